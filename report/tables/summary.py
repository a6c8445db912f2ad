"""The tables of a comparison."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from tablebench.records.record import SOLVED
from tablebench.report.comparison import Comparison, common_mean
from tablebench.report.content import Column, ReportTable
from tablebench.report.runs.labels import told_apart
from tablebench.report.runs.measures import COUNTER
from tablebench.report.text import number

VIRTUAL_BEST = "virtual best"
#: The summary has this column where the search trees differ.
MEAN_NODES = "mean nodes"


def scores(comparison: Comparison, values: pd.DataFrame | None = None) -> dict[str, float]:
    """For each column of `values`, by default the times: its PAR-2, or its mean memory or count.

    PAR-2 is the mean time, with twice the limit for each unsolved instance. It leaves out the
    instances on which some run has no search time. The other measures are averaged over the
    instances that all solved.
    """
    values = comparison.times if values is None else values
    if comparison.measure.is_time:
        values = values.apply(lambda own: own.where(np.isfinite(own), 2 * comparison.limits))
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


def default_subject(comparison: Comparison, baseline: str | None = None) -> str:
    """The best configuration with a user's own propagator or encoding, or else the best of all.

    Among the user's own, the baseline is chosen last.
    """
    runs = comparison.runs
    own = (runs["source"].notna() & ~runs["outside"]) | runs["encoding_source"].notna()
    labels = set(runs.loc[own, "configuration"])
    return min(
        ranking(comparison),
        key=lambda label: (label not in labels, label in labels and label == baseline),
    )


def _best(values: Mapping[Any, float], out: Collection[Any], highest: bool) -> frozenset[Any]:
    """The keys of the best value as it is printed, leaving aside `out`. None if all are equal."""
    known = {key: value for key, value in values.items() if key not in out and pd.notna(value)}
    if len(set(map(number, known.values()))) < 2:
        return frozenset()
    best = number((max if highest else min)(known.values()))
    return frozenset(key for key, value in known.items() if number(value) == best)


def ratio_cells(comparison: Comparison, ratios: "pd.Series[float]") -> dict[str, Any]:
    """The cells of a row that give the mean of `ratios`, its interval and its instances."""
    ratio = comparison.mean(ratios)
    bounded = ratio if ratio and ratio.has_interval else None
    return {
        comparison.measure.gain: ratio.mean if ratio else np.nan,
        "95 % low": bounded.low if bounded else np.nan,
        "95 % high": bounded.high if bounded else np.nan,
        "both solved": int(ratios.count()),
    }


def ratio_columns(comparison: Comparison, group: str) -> dict[str, Column]:
    """How the cells of `ratio_cells` are shown, under the heading `group`."""
    gain, both = comparison.measure.gain, f"both {comparison.solved_word}"
    return {
        gain: Column(gain, "mean", group),
        **{name: Column(name, name, group) for name in ("95 % low", "95 % high")},
        "both solved": Column(both, both, group),
    }


def summary_table(name: str, comparison: Comparison, baseline: str | None = None) -> ReportTable:
    """Speed-ups are over `baseline`, or else over `default_baseline`."""
    if not comparison.count:
        return ReportTable(name, "No instance counts.", pd.DataFrame(columns=["configuration"]))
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
        row = {
            "configuration": label,
            "instances": comparison.count,
            "solved": solved,
            "solved %": 100 * solved / comparison.count,
            _score_column(comparison): score,
            **ratio_cells(comparison, ratios[label]),
        }
        if label != best:
            row |= _details(comparison, label, runs[label], repeated)
        rows.append(row)
    frame = pd.DataFrame(rows)
    looks = _summary_columns(comparison, frame, baseline)
    return ReportTable(name, _caption(comparison, baseline, repeated), frame, baseline, looks)


def _summary_columns(
    comparison: Comparison, frame: pd.DataFrame, baseline: str
) -> dict[str, Column]:
    word, gain = comparison.solved_word, comparison.measure.gain
    looks = {name: Column(name, name, in_latex=False) for name in map(str, frame)}
    looks |= ratio_columns(comparison, f"{gain} over {baseline}")
    looks["solved"] = Column(word, f"{word} of {comparison.count:,}")
    looks["solved %"] = Column(f"{word} %", f"{word} %", in_latex=False)
    # A paper needs this count only if some mean leaves instances out.
    partial = bool((frame["both solved"] < comparison.count).any())
    looks["both solved"] = replace(looks["both solved"], in_latex=partial)
    for name in {"configuration", _score_column(comparison), MEAN_NODES, "wrong"} & set(looks):
        looks[name] = replace(looks[name], in_latex=True)
    # The virtual best, in the last row, takes no part.
    out = [
        row
        for row, label in enumerate(frame["configuration"])
        if label in (*comparison.wrong, *comparison.idle) or row == len(comparison.labels)
    ]
    highest = {"solved": True, "solved %": True, gain: True}
    for name in {*highest, _score_column(comparison), MEAN_NODES} & set(looks):
        best = _best(dict(enumerate(frame[name])), out, highest.get(name, False))
        looks[name] = replace(looks[name], best=best)
    return looks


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
        details[MEAN_NODES] = comparison.mean_nodes[label]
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
        details["spread %"] = 100 * comparison.measure.spread(runs[runs["solved"]])
    if comparison.wrong:
        details["wrong"] = comparison.wrong.get(label, 0)
    return details


def series_table(
    name: str, comparisons: Sequence[tuple[str, Comparison]], baseline: str | None = None
) -> ReportTable:
    """Speed-ups are over `baseline`, or else over the `default_baseline` of all the series."""
    if not (comparisons := [(series, each) for series, each in comparisons if each.count]):
        return ReportTable(
            name, "No instance counts.", pd.DataFrame(columns=["series", "instances"])
        )
    # Ratios are taken once for all the series. A step between their keys keeps those apart.
    step = 1 + max(each.runs["key"].max() for _, each in comparisons)
    parts = (
        each.runs.assign(key=each.runs["key"] + step * n) for n, (_, each) in enumerate(comparisons)
    )
    whole = replace(
        comparisons[0][1],
        runs=pd.concat(parts, ignore_index=True),
        wrong={label: count for _, each in comparisons for label, count in each.wrong.items()},
    )
    if baseline not in whole.labels:
        baseline = default_baseline(whole)
    word, score, gain = whole.solved_word, _score_column(whole), whole.measure.gain
    # Each kind of column: its heading, and whether a higher value is better.
    kinds = {"solved": (word, True), score: (score, False), gain: (gain, True)}
    all_ratios = pd.DataFrame({label: whole.ratios(label, baseline) for label in whole.labels})
    rows, best = [], defaultdict(set)
    for place, (series, each) in enumerate(comparisons):
        keys = each.limits.index
        own = all_ratios.reindex(keys + step * place).set_axis(keys)
        ratios = {label: each.mean(own[label]) for label in each.labels}
        values: dict[str, Mapping[str, float]] = {
            "solved": {label: int(np.isfinite(each.times[label]).sum()) for label in each.labels},
            score: scores(each),
            gain: {label: ratio.mean for label, ratio in ratios.items() if ratio},
        }
        rows.append({"series": series, "instances": each.count})
        for kind, (_, highest) in kinds.items():
            rows[-1] |= {f"{label} {kind}": value for label, value in values[kind].items()}
            for label in _best(values[kind], (*whole.wrong, *each.idle), highest):
                best[label, kind].add(place)
    # If every run is solved, LaTeX says so once, and not for each configuration.
    all_solved = bool(np.isfinite(whole.times).all(axis=None))
    pairs = [(label, kind) for label in whole.labels for kind in kinds]
    pairs.remove((baseline, gain))
    looks = {
        f"{label} {kind}": Column(
            f"{label} {kinds[kind][0]}",
            kinds[kind][0],
            label,
            frozenset(best[label, kind]),
            in_csv=kind != gain,
            in_latex=kind != "solved" or not all_solved,
        )
        for label, kind in pairs
    }
    if all_solved:
        looks["instances"] = Column("instances", f"{word} by all")
    names = [f"{label} {kind}" for kind in kinds for label in whole.labels]
    frame = pd.DataFrame(rows, columns=["series", "instances", *filter(looks.get, names)])
    caption = (
        f"{word.capitalize()} instances, {score_name(whole)} and {gain} over {baseline} in each "
        f"series. {whole.method}"
    )
    return ReportTable(name, caption, frame, baseline, looks)


def runs_table(runs: pd.DataFrame) -> ReportTable:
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
    table = ReportTable("runs", "Every run; repeats are given as their median and range.", frame)
    return table.with_latex_columns(
        "instance", "configuration", "status", "nodes", "search_s", "total_s"
    )
