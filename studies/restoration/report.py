"""The study's figures, tables and claims."""

import pandas as pd

from tablebench.report.charts.bars import bar_chart
from tablebench.report.charts.heat_map import heat_map
from tablebench.report.charts.lines import Panel, line_chart
from tablebench.report.content import Chart, Section
from tablebench.report.runs.labels import in_order, restoration_label
from tablebench.report.study import StudyRuns
from tablebench.studies.restoration import claims, tables, thesis
from tablebench.studies.restoration.measures import among, grid, repeats_of, runs_of

#: The experiments that run each of the thesis's problems under each strategy.
PROBLEMS = ("first-or-best", "longest", "longest-others", "all")


def build(study: StudyRuns) -> list[Section]:
    runs, sweep = runs_of(study, *PROBLEMS), runs_of(study, "distances")
    repeats = repeats_of(study, *PROBLEMS)
    swept = repeats_of(study, "distances")
    everything = runs_of(study, *PROBLEMS, "distances", "deep", "propagators")
    return [
        Section(
            "The search trees (Tables 5.1 and 7.1)",
            "Tables prune more than the thesis's sums and less than its global constraints, so "
            "only Queens and BIBD can have its trees.",
            tables=[
                tables.failure_depths(among(runs, thesis.TABLE_7_5)),
                tables.tree_sizes(runs),
            ],
            claims=[
                claims.same_tree(everything),
                claims.printed_trees(runs),
                claims.failures_lie_deep(runs),
            ],
            notes=[*thesis.LEFT_OUT, *_unfinished(everything)],
        ),
        Section(
            "Recomputation and recollection (Tables 7.2 and 7.3)",
            charts=_distance_charts(sweep),
            tables=[
                tables.costs("7.2", among(runs, thesis.TABLE_7_2), ["recompute", "recollect"]),
                tables.distances(sweep),
            ],
            claims=[
                claims.no_consistent_winner(repeats),
                *(each.decide(repeats) for each in claims.SECTION_7_2),
                claims.distance_hardly_matters(swept),
                claims.recollection_leads_at_every_distance(swept),
            ],
        ),
        Section(
            "Copying and trailing (Table 7.4)",
            tables=[
                tables.costs(
                    "7.4",
                    among(runs, thesis.TABLE_7_4),
                    ["copy", "recompute", "recollect"],
                ),
                tables.memory_shares(among(runs_of(study, *PROBLEMS, "deep"), thesis.DEEPEST)),
            ],
            claims=[each.decide(repeats) for each in claims.SECTION_7_3],
        ),
        Section(
            "The hybrid (Table 7.5)",
            tables=[
                tables.costs(
                    "7.5", among(runs, thesis.TABLE_7_5), ["recompute", "recollect", "hybrid"]
                )
            ],
            claims=[each.decide(repeats) for each in claims.SECTION_7_4],
        ),
        Section(
            "All five strategies",
            tables=[tables.added_memory(runs)],
            charts=[*_strategy_charts(runs), *_propagator_charts(runs_of(study, "propagators"))],
        ),
    ]


def _unfinished(runs: pd.DataFrame) -> list[str]:
    return [
        f"{problem} has no figures for {', '.join(ended['configuration'].unique())}: {status}."
        for (problem, status), ended in runs[~runs["solved"]].groupby(["problem", "status"])
    ]


def _strategy_charts(runs: pd.DataFrame) -> list[Chart]:
    times = grid(runs, "search_s").rename(columns=restoration_label)
    memory = grid(runs, "restoration_bytes").rename(columns=restoration_label) / 1024
    return [
        heat_map(
            "restoration-time",
            "Search time as a multiple of the fastest strategy's on the same problem.",
            times.div(times.min(axis=1), axis=0),
            value_label="search time over the fastest strategy's",
        ),
        bar_chart(
            "restoration-memory",
            "Peak memory held for restoration.",
            memory,
            y_label="peak memory held for restoration (KB)",
            log=True,
        ),
    ]


def _distance_charts(sweep: pd.DataFrame) -> list[Chart]:
    solved = sweep[sweep["solved"]]
    # A column for each problem, since the panels of a chart share their rows.
    times = {
        name: 1000 * solved["search_s"].where(solved["problem"] == name)
        for name in solved["problem"]
    }
    panels = [
        Panel("copy_distance", name, "copy distance", "search time (ms)", log_x=True, title=name)
        for name in times
    ]
    lines = solved.assign(**times, strategy=solved["restoration"].map(restoration_label))
    caption = "Search time by copy distance."
    return (
        [line_chart("copy-distance", caption, lines, by="strategy", panels=panels)]
        if panels
        else []
    )


def _propagator_charts(runs: pd.DataFrame) -> list[Chart]:
    charts = []
    for problem, own in runs.groupby("problem"):
        times = 1000 * grid(own.assign(problem=own["propagator_label"]), "search_s")
        times = times.reindex(in_order(times.index)).rename(columns=restoration_label)
        caption = f"{problem}: each propagator under each strategy."
        value_label = f"{problem}: search time (ms)"
        charts.append(heat_map(f"propagators-{problem}", caption, times, value_label=value_label))
    return charts
