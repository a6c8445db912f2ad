"""The thesis's tables, with trailing as a further column."""

from collections.abc import Sequence

import pandas as pd

from tablebench.report.content import ReportTable
from tablebench.report.runs.labels import restoration_label
from tablebench.studies.restoration.measures import STRATEGIES, grid, one_tree_each
from tablebench.studies.restoration.thesis import TREES


def failure_depths(runs: pd.DataFrame) -> ReportTable:
    trees = one_tree_each(runs)
    columns = {
        "problem": trees["problem"],
        "failures": trees["failures"],
        "first": trees["first_failure_depth"],
        "peak": trees["peak_depth"],
        "[1, first)": trees["shallow_failures"],
        "[first, peak]": trees["failures"] - trees["shallow_failures"],
    }
    caption = "Table 5.1: the depth of the first failure, and the failures above and from there on."
    return ReportTable("table-5-1", caption, pd.DataFrame(columns))


def tree_sizes(runs: pd.DataFrame) -> ReportTable:
    trees = one_tree_each(runs)
    goal = trees["all_solutions"].map({True: "all", False: "first"})
    printed = [TREES.get(problem, (None, None)) for problem in trees["problem"]]
    columns = {
        "problem": trees["problem"],
        "solutions": goal.where(trees["objective"].isna(), "best"),
        "tables": trees["constraints"],
        "propagations": trees["propagations"],
        "nodes": trees["nodes"],
        "failures": trees["failures"],
        "depth": trees["peak_depth"],
    }
    frame = pd.DataFrame(columns)
    for place, name in enumerate(("nodes in the thesis", "failures in the thesis")):
        frame[name] = pd.Series([each[place] for each in printed], frame.index, dtype=float)
    return ReportTable("table-7-1", "Table 7.1: the search trees.", frame)


def costs(number: str, runs: pd.DataFrame, strategies: Sequence[str]) -> ReportTable:
    times, memory = 1000 * grid(runs, "search_s"), grid(runs, "restoration_bytes") / 1024
    columns = {
        f"{restoration_label(strategy)} {unit}": values[strategy]
        for strategy in (*strategies, "trail")
        for unit, values in (("ms", times), ("KB", memory))
    }
    frame = pd.DataFrame(columns).reset_index(names="problem")
    caption = f"Table {number}: search time, and the peak memory held for restoration."
    return ReportTable(f"table-{number.replace('.', '-')}", caption, frame)


def added_memory(runs: pd.DataFrame) -> ReportTable:
    frame = grid(runs, "added_memory_mb").rename(columns=restoration_label)
    caption = "All the memory that a run added, in MB, with the model as it was read."
    return ReportTable("added-memory", caption, frame.reset_index(names="problem"))


def memory_shares(runs: pd.DataFrame) -> ReportTable:
    others = [strategy for strategy in STRATEGIES if strategy != "copy"]
    rows = []
    for (problem, propagator), own in runs.groupby(["problem", "propagator_label"], sort=False):
        held = grid(own, "restoration_bytes").iloc[0]
        rows.append(
            {"problem": problem, "propagator": propagator, "depth": own["peak_depth"].max()}
            | {"copying KB": held["copy"] / 1024}
            | {f"{restoration_label(each)} %": 100 * held[each] / held["copy"] for each in others}
        )
    caption = "Deep trees: the peak memory held for restoration, as a percentage of copying's."
    return ReportTable("deep-trees", caption, pd.DataFrame(rows))


def distances(runs: pd.DataFrame) -> ReportTable:
    recomputed, recollected = (
        1000 * grid(runs[runs["restoration"] == strategy], "search_s", by="copy_distance")
        for strategy in ("recompute", "recollect")
    )
    parts = {
        "recomputation": recomputed,
        "recollection": recollected,
        "difference": recomputed - recollected,
    }
    rows = [
        {"problem": problem, "ms": name}
        | {f"d = {distance:.0f}": time for distance, time in part.loc[problem].items()}
        for problem in runs["problem"].unique()
        for name, part in parts.items()
        if problem in part.index
    ]
    return ReportTable("table-7-3", "Table 7.3: search time by copy distance.", pd.DataFrame(rows))
