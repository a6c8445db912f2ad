"""The study's figures, tables and claims."""

import pandas as pd

from tablebench.report.charts.lines import Panel, line_chart
from tablebench.report.content import Chart, ReportTable, Section
from tablebench.report.study import StudyRuns
from tablebench.report.text import counted
from tablebench.studies.tuple_variables.claims import claims
from tablebench.studies.tuple_variables.sweeps import (
    MODELS,
    THESIS,
    TOTAL,
    Sweep,
    finished_runs,
)

MEASURES = {
    "solutions": "solutions",
    "nodes": "nodes",
    "failures": "failures",
    "post_s": "posting (s)",
    "search_s": "search (s)",
    "node_kb": "size of a node (KB)",
    "added_memory_mb": "added memory (MB)",
}


def build(study: StudyRuns) -> list[Section]:
    words, copies = finished_runs(study, "words"), finished_runs(study, "copies")
    # The size of a node comes from the runs under copying, and all else from the timed ones.
    both = pd.concat(
        [words.drop(columns="node_kb"), copies[["series", "configuration", "x", "node_kb"]]]
    )
    return [
        Section(
            "The thesis's four sweeps (Figures 4 to 7)",
            "Each run finds every word of a random automaton. Time is that of the search alone, "
            "since posting outweighs the smallest searches. A point is the median over automata.",
            charts=[_chart(sweep, both, "node_kb") for sweep in THESIS if len(sweep.of(words))],
            tables=[_table(sweep, both) for sweep in THESIS if len(sweep.of(words))],
            claims=claims(study),
            notes=_left_out(study.runs("words"), words),
        ),
        Section(
            "A tight total cost",
            "The thesis allows a total that no word reaches, so costs prune nothing. Under a tight "
            "one, a pair knows which states can still afford to finish, and integers do not.",
            charts=[_chart(TOTAL, both, "failures")] if len(TOTAL.of(words)) else [],
            tables=[_table(TOTAL, both)] if len(TOTAL.of(words)) else [],
        ),
    ]


def _chart(sweep: Sweep, runs: pd.DataFrame, third: str) -> Chart:
    """Linear axes above and logarithmic ones below."""
    upper = [(measure, False) for measure in ("nodes", "search_s", third)]
    lower = [("nodes", True), ("search_s", True), ("added_memory_mb", False)]
    panels = [
        Panel("x", measure, sweep.noun, MEASURES[measure] + ", log" * log, log_y=log)
        for measure, log in upper + lower
    ]
    figure = f" (Figure {sweep.figure})" if sweep.figure else ""
    caption = f"Varying the {sweep.noun}{figure}. {_fixed(sweep, runs)} Equal curves overlap."
    return line_chart(f"sweep-{sweep.key}", caption, sweep.of(runs), panels=panels)


def _fixed(sweep: Sweep, runs: pd.DataFrame) -> str:
    own = sweep.of(runs)
    values = {each.key: own[f"parameter_{each.key}"].max() for each in THESIS if each != sweep}
    return f"Fixed: {', '.join(f'{key} {value:.0f}' for key, value in values.items())}."


def _table(sweep: Sweep, runs: pd.DataFrame) -> ReportTable:
    own = sweep.of(runs)
    models = pd.Categorical(own["configuration"], list(MODELS.values()))
    medians = (
        own.assign(model=models).groupby(["x", "model"], observed=True)[list(MEASURES)].median()
    )
    frame = medians.dropna(axis=1, how="all").reset_index().astype({"model": str})
    caption = f"Medians by the {sweep.noun}. {_fixed(sweep, runs)}"
    return ReportTable(
        f"sweep-{sweep.key}", caption, frame.rename(columns={"x": sweep.noun, **MEASURES})
    )


def _left_out(runs: pd.DataFrame, finished: pd.DataFrame) -> list[str]:
    if len(runs) == len(finished):
        return []
    count = counted(len(runs) - len(finished), "run")
    return [f"Left out of the figures: {count} on problems that not all four models finished."]
