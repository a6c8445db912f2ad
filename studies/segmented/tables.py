"""Table 1, the numbers behind Figure 5, and the times of one tree."""

from typing import Any

import pandas as pd

from tablebench.report.content import ReportTable
from tablebench.report.text import number
from tablebench.studies.segmented.runs import (
    BITS_A,
    PAPER_BOUNDS,
    REG_A,
    SEG_A,
    grid,
    has_own_words,
)

_WITHOUT_BOUND = {"timeout": "TO", "memout": "MO"}


def _bound_text(run: Any) -> str:
    if pd.isna(run.objective):
        return _WITHOUT_BOUND.get(run.status, str(run.status))
    proof = "*" if run.status == "optimal" else ""
    return f"{number(run.objective)}{proof} in {number(run.bound_s)} s"


def _shown(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.dropna(axis=1, how="all").rename_axis(index="n", columns=None).reset_index()


def bounds_table(runs: pd.DataFrame) -> ReportTable:
    frame = _shown(grid(runs.assign(text=[_bound_text(run) for run in runs.itertuples()]), "text"))
    if has_own_words(runs):
        frame["paper's best, Romanian words"] = frame["n"].map(PAPER_BOUNDS)
    caption = (
        "Table 1: the best bound and the time to it. A star marks a proved optimum, and the time "
        "is then that of the proof. TO and MO: no solution before the time or the memory ran out."
    )
    return ReportTable("table-1", caption, frame)


def memory_table(runs: pd.DataFrame) -> ReportTable:
    caption = "The memory that the runs of Table 1 added, in MB."
    return ReportTable("memory", caption, _shown(grid(runs, "added_memory_mb")))


def decisions_table(runs: pd.DataFrame) -> ReportTable:
    caption = "The wrong decisions of Figure 5, counted as failed nodes."
    return ReportTable("wrong-decisions", caption, _shown(grid(runs, "failures")))


def tree_times(runs: pd.DataFrame) -> pd.DataFrame:
    """Search times, by size and rival, of the runs that got through the nodes asked for."""
    return grid(runs[runs["status"].isin(["node-limit", "optimal"])], "search_s").astype(float)


def same_tree_table(runs: pd.DataFrame) -> ReportTable:
    times = tree_times(runs)[[REG_A, SEG_A, BITS_A]]
    for rival in (SEG_A, BITS_A):
        times[f"reg-a over {rival}"] = times[REG_A] / times[rival]
    caption = "Seconds of search for the same first nodes of the tree under dom."
    return ReportTable("same-tree", caption, _shown(times))
