"""Warnings that a comparison does not measure what its reader may think."""

import math

import numpy as np
import pandas as pd

from tablebench.records.wording import listed
from tablebench.report.comparison import UNLIKE_TREES, Comparison
from tablebench.report.runs.labels import as_given
from tablebench.report.text import counted

#: A propagator that runs less than this share of the constraints draws a warning.
SMALL_SHARE = 0.5
#: A shorter time depends more on caches and the clock than on the algorithm.
SHORT_S = 0.001


def measure_warnings(comparison: Comparison) -> list[str]:
    rules = (_unmeasured, _never_searched, _short, _loading, _start_up, _node_limit)
    found = [warning for rule in rules if (warning := rule(comparison))]
    return share_warnings(comparison.runs) + found


def share_warnings(runs: pd.DataFrame) -> list[str]:
    """Of configurations whose propagator left all or most of the constraints to others."""
    warnings = []
    known = runs[runs["own_constraints"].notna() & runs["posted_constraints"].gt(0)]
    share = known["own_constraints"] / known["posted_constraints"]
    for label in as_given(known[share < SMALL_SHARE]):
        own = known["configuration"] == label
        total = counted(known.loc[own, "key"].nunique(), "instance")
        if len(none := known[own & (share == 0)]):
            warnings.append(
                f"{label} ran no constraint on {none['key'].nunique():,} of {total} "
                f"({listed(none['series'])}). Other propagators did the work, so it has no "
                "speed-up there."
            )
        if len(few := known[own & share.between(0, SMALL_SHARE, "neither")]):
            warnings.append(
                f"{label} ran under {100 * SMALL_SHARE:.0f} % of the constraints on "
                f"{few['key'].nunique():,} of {total} ({listed(few['series'])}). Its figures "
                "there may be mostly those of other propagators."
            )
    return warnings


def _never_searched(comparison: Comparison) -> str | None:
    runs = comparison.runs[comparison.never_searched]
    if runs.empty:
        return None
    return (
        f"The time or memory limit stopped {counted(len(runs), 'run')} of {listed(as_given(runs))} "
        "before the search began. Such a run has no search time, so speed-ups and PAR-2 leave "
        "its instance out."
    )


def _short(comparison: Comparison) -> str | None:
    if not comparison.measure.is_time or len(comparison.labels) < 2:
        return None
    times = comparison.times.to_numpy()
    short = times[np.isfinite(times).all(axis=1) & (times.min(axis=1) < SHORT_S)]
    if not short.size:
        return None
    floor = max(SHORT_S, _round_number_above(short.max()))
    return (
        f"On {len(short):,} of {comparison.scope}, a {comparison.measure.name} is under "
        f"{1000 * SHORT_S:g} ms. That is mostly noise, yet has full weight in the speed-ups. "
        f"To drop those instances, give plot or export the option --floor {floor:g}."
    )


def _round_number_above(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (2, 5, 10, 20) if step * power > value)


def _unmeasured(comparison: Comparison) -> str | None:
    if not comparison.unmeasured:
        return None
    measure = comparison.measure
    return (
        f"Left out: {listed(comparison.unmeasured)}, whose records lack the {measure.name}. "
        f"{measure.why_missing}"
    ).strip()


def _loading(comparison: Comparison) -> str | None:
    """Warns if loading outweighs search in at least half of the solved runs of any series."""
    measure, runs = comparison.measure, comparison.runs
    if not (measure.is_time and measure.has_loading):
        return None
    runs = runs.loc[runs["solved"] & ~runs["outside"], ["series", "parse_s", "post_s", "search_s"]]
    outweighs = runs[["parse_s", "post_s"]].sum(axis=1) > runs["search_s"]
    shares = outweighs.groupby(runs["series"]).mean()
    if not (series := list(shares[shares >= 0.5].index)):
        return None
    return (
        f"Loading took longer than search in {outweighs.sum():,} of "
        f"{counted(len(runs), 'solved run')}, so the times of {listed(series)} say little about "
        "the propagators. To compare the search alone, use --measure search."
    )


def _start_up(comparison: Comparison) -> str | None:
    measure, runs = comparison.measure, comparison.runs
    outside = runs.loc[runs["outside"], "propagator_label"]
    if not measure.has_loading or len(outside) in (0, len(runs)):
        return None
    if not measure.is_time:
        return (
            f"The memory of {listed(outside)} is that of a whole program, while tablebench's "
            "leaves out what Python holds at the start."
        )
    return (
        f"The time of {listed(outside)} includes the start-up of a program, while tablebench's "
        "leaves out the start-up of Python. That favours tablebench on short runs."
    )


def _node_limit(comparison: Comparison) -> str | None:
    if count := dict(comparison.dropped).get(UNLIKE_TREES):
        return (
            f"On {counted(count, 'instance')}, runs reached the node limit on different trees, so "
            "they did different work and are not compared. Encodings, external solvers, other "
            "search orders and propagators that prune less have trees of their own. Run without a "
            "node limit, or report on one tree at a time with -p or --encoding."
        )
    count = int((comparison.runs["status"] == "node-limit").sum())
    if count and not comparison.measure.takes_node_limit:
        return (
            f"The node limit stopped {counted(count, 'run')}, which this report counts as "
            "unsolved. To compare such runs, use --measure search."
        )
    return None
