"""The tables of a comparison."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from tablebench.records.record import SOLVED
from tablebench.report.comparison import Comparison, common_mean
from tablebench.report.content import Table
from tablebench.report.runs.labels import as_given, told_apart
from tablebench.report.runs.measures import COUNTER

VIRTUAL_BEST = "virtual best"


def scores(comparison: Comparison, values: pd.DataFrame | None = None) -> dict[str, float]:
    """For each column of `values`, by default the times: its PAR-2, or its mean memory or count.

    PAR-2 is the mean time, with twice the limit for each unsolved instance. It leaves out the
    instances on which some run has no search time. The other measures are averaged over the
    instances that all solved.
    """
    values = comparison.times if values is None else values
    if comparison.measure.is_time:
        values = values.where(np.isfinite(values), 2 * comparison.limits, axis=0)
        lacking = comparison.runs.loc[comparison.never_searched, ["key", "configuration"]]
        for label, keys in lacking.groupby("configuration")["key"]:
            values.loc[keys, label] = np.nan
    means = common_mean(values.replace(np.inf, np.nan))
    return {str(label): float(mean) for label, mean in means.items()}


def score_name(comparison: Comparison) -> str:
    return "PAR-2" if comparison.measure.is_time else f"mean {comparison.measure.noun}"


def _score_column(comparison: Comparison) -> str:
    return comparison.measure.heading(score_name(comparison))


def ranking(comparison: Comparison) -> list[str]:
    """The configurations, best score first.

    Last come those whose propagator never ran, and after them those that gave a wrong answer.
    """
    score, wrong, idle = scores(comparison), comparison.wrong, comparison.idle
    return sorted(
        score, key=lambda each: (each in wrong, each in idle, np.isnan(score[each]), score[each])
    )


def default_baseline(comparison: Comparison) -> str:
    """The weakest configuration that solved something itself and gave no wrong answer.

    Where the runs have several labels, it is chosen under the label that ran first.
    """
    ranked = ranking(comparison)
    sound = [
        label
        for label in ranked
        if np.isfinite(comparison.times[label]).any()
        and label not in (*comparison.wrong, *comparison.idle)
    ] or ranked
    runs = comparison.runs
    sets = runs["label"].fillna("")
    if sets.nunique() > 1:
        first = min(runs["finished"].fillna("").groupby(sets).min().items(), key=itemgetter(1))[0]
        earliest = set(runs.loc[sets == first, "configuration"])
        sound = [label for label in sound if label in earliest] or sound
    return sound[-1]


def summary_table(name: str, comparison: Comparison, baseline: str | None = None) -> Table:
    """Speed-ups are over `baseline`, or else over `default_baseline`."""
    if not comparison.count:
        return Table(name, "No instance counts.", pd.DataFrame(columns=["configuration"]))
    if baseline not in comparison.labels:
        baseline = default_baseline(comparison)
    values = comparison.times.copy()
    ratios = {label: comparison.ratios(label, baseline) for label in comparison.labels}
    # A configuration may itself be called so.
    best = told_apart([*comparison.labels, VIRTUAL_BEST])[-1]
    if len(comparison.labels) > 1:
        sound = [label for label in comparison.labels if label not in comparison.wrong]
        values[best] = values[sound].min(axis=1).fillna(np.inf)
        ratios[best] = pd.DataFrame(ratios)[sound].max(axis=1)

    runs = dict(iter(comparison.runs.groupby("configuration")))
    repeated = bool((comparison.runs["repeats"] > 1).any())
    rows = []
    for label, score in scores(comparison, values).items():
        solved = int(np.isfinite(values[label]).sum())
        ratio = comparison.mean(ratios[label])
        bounded = ratio if ratio and ratio.has_interval else None
        row = {
            "configuration": label,
            "instances": comparison.count,
            "solved": solved,
            "solved %": 100 * solved / comparison.count,
            _score_column(comparison): score,
            comparison.measure.gain: ratio.mean if ratio else np.nan,
            "95 % low": bounded.low if bounded else np.nan,
            "95 % high": bounded.high if bounded else np.nan,
            "both solved": int(ratios[label].count()),
        }
        if label != best:
            row |= _details(comparison, label, runs[label], repeated)
        rows.append(row)
    return Table(name, _caption(comparison, baseline, repeated), pd.DataFrame(rows), baseline)


def _caption(comparison: Comparison, baseline: str, repeated: bool) -> str:
    word = comparison.solved_word
    score = f"PAR-2 is the mean time with twice the limit for an un{word} instance"
    if not comparison.measure.is_time:
        score = f"The mean is over the instances that all {word}"
    caption = (
        f"{comparison.scope}. {comparison.method} {score}. The {comparison.measure.gain} over "
        f"{baseline} is a geometric mean over the instances that both {word}, with its 95 % "
        "interval."
    )
    if comparison.trees_differ:
        caption += f" The trees differ; nodes are averaged over the instances that all {word}."
    if repeated:
        caption += " Values are medians; the spread is the typical range of repeats over that."
    if comparison.wrong:
        caption += " The virtual best leaves out every configuration that gave a wrong answer."
    return caption


def _details(
    comparison: Comparison, label: str, runs: pd.DataFrame, repeated: bool
) -> dict[str, Any]:
    details: dict[str, Any] = {}
    if comparison.trees_differ and comparison.measure.column != "nodes":
        details["mean nodes"] = comparison.mean_nodes[label]
    unsolved = runs.loc[~runs["solved"], "status"]
    timeouts = unsolved.isin(["timeout", *SOLVED]).sum()
    memouts = (unsolved == "memout").sum()
    details |= {"timeouts": timeouts, "memouts": memouts}
    details["other"] = len(unsolved) - timeouts - memouts
    if comparison.never_searched.any():
        details["never searched"] = (~runs["searched"]).sum()
    if comparison.at_node_limit:
        details["at node limit"] = (runs["solved"] & (runs["status"] == "node-limit")).sum()
    if repeated:
        lowest, highest = comparison.measure.extremes
        spread = (runs[highest] - runs[lowest]) / runs["time"]
        details["spread %"] = 100 * spread[runs["solved"] & (runs["repeats"] > 1)].median()
    if comparison.wrong:
        details["wrong"] = comparison.wrong.get(label, 0)
    return details


def series_table(name: str, comparisons: Sequence[tuple[str, Comparison]]) -> Table:
    labels = as_given(pd.concat([each.runs for _, each in comparisons])) if comparisons else []
    column, caption = "PAR-2 (s)", "Solved instances in each series."
    word = "finished" if any(each.at_node_limit for _, each in comparisons) else "solved"
    rows = []
    for series, comparison in comparisons:
        column = _score_column(comparison)
        caption = f"{word.capitalize()} instances and {score_name(comparison)} in each series. "
        caption += comparison.measure.includes
        row: dict[str, Any] = {"series": series, "instances": comparison.count}
        for label, score in scores(comparison).items():
            row[f"{label} solved"] = int(np.isfinite(comparison.times[label]).sum())
            row[f"{label} {column}"] = score
        rows.append(row)
    columns = [f"{label} {each}" for each in ("solved", column) for label in labels]
    return Table(name, caption, pd.DataFrame(rows, columns=["series", "instances", *columns]))


def runs_table(runs: pd.DataFrame) -> Table:
    """Every run, unfiltered, under the names of the record's fields."""
    columns = [
        *("series", "instance", "configuration", "propagator", "restoration", "profile", "status"),
        *("solutions", "objective", "nodes", "failures", "parse_s", "post_s", "search_s"),
        *("total_s", "cpu_s", "peak_memory_mb", "repeats", "total_min_s", "total_max_s"),
        *("added_memory_mb", "label", "table_rows", "table_arity", "table_domain"),
        *("encoding", "propagations", "own_constraints", "posted_constraints"),
        *(name for name in runs.columns if name.startswith(COUNTER)),
    ]
    frame = runs[columns].replace(np.inf, np.nan).sort_values(columns[:3])
    return Table("runs", "Every run; repeats are given as their median and range.", frame)
