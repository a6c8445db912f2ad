"""Ratios between configurations, and the one rule for their 95 % intervals.

An interval is Student's, on the logarithms of the ratios. Instances of one series resemble each
other, so where there are several series, the spread is measured between the series' means.
docs/reference/statistics.md gives the formula.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import exp, inf, log, sqrt
from sys import float_info
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from tablebench.report.text import counted, number

#: Fewer ratios than this get no interval, and so no verdict.
FEWEST_FOR_VERDICT = 3
#: Ratios within this factor of each other count as a tie.
TIE = 1.03

_LARGEST_LOG = log(float_info.max) - 1
_PAIR_COLUMNS = ["propagator", "propagator_hash", "idle", "status", "tree", "nodes", "failures"]


@dataclass(frozen=True)
class Ratio:
    """A ratio with its 95 % interval. Without an interval, that reaches from 0 to infinity."""

    mean: float
    low: float = 0.0
    high: float = inf
    #: How many ratios it is the geometric mean of; 0 if it is not such a mean.
    count: int = 0
    #: How many series they come from.
    series: int = 1
    #: Is shown in place of the figures.
    words: str = ""
    #: Whether the configuration that a high ratio favours gave a wrong answer.
    wrong: bool = False

    @classmethod
    def exact(cls, value: float) -> Self:
        return cls(value, value, value)

    @property
    def has_interval(self) -> bool:
        return (self.low, self.high) != (0, inf)

    def __str__(self) -> str:
        instances = counted(self.count, "instance") + f" in {self.series} series" * (
            self.series > 1
        )
        return self._shown(instances if self.count else "")

    @property
    def brief(self) -> str:
        """Without the count, which is not always of instances."""
        return self._shown("")

    def _shown(self, count: str) -> str:
        if self.words:
            return self.words
        interval = f"{number(self.low)} to {number(self.high)}" if self.low != self.high else ""
        details = ", ".join(filter(None, [interval if self.has_interval else "no interval", count]))
        figures = f"{number(self.mean)}× ({details})" if details else f"{number(self.mean)}×"
        return f"{figures}, but with wrong answers" if self.wrong else figures

    def exceeds(self, bar: float = 1.0, tie: float = TIE) -> bool | None:
        """Whether it is clearly above `bar`. False for a tie or less, and None if that is open."""
        if self.wrong:
            return False
        if 0 < self.count < FEWEST_FOR_VERDICT:
            return None
        if self.high < bar * tie:
            return False
        return True if self.low > bar and self.mean >= bar * tie else None

    def within(self, least: float, most: float) -> bool | None:
        """Whether the interval lies inside this range or outside it. None if it does neither."""
        if self.high < least or self.low > most:
            return False
        return True if least <= self.low and self.high <= most else None


class _Mean(NamedTuple):
    value: float
    #: Its standard error, and that error's degrees of freedom; 0 of them if there is no interval.
    error: float
    freedom: int
    size: int
    series: int


def _mean(values: NDArray[np.float64], series: ArrayLike | None) -> _Mean:
    """Sums are taken in sorted order, so that nothing depends on the order of the records."""
    order = np.argsort(values)
    names = np.zeros(values.size) if series is None else np.asarray(series)[order]
    values, codes = values[order], pd.factorize(names, use_na_sentinel=False)[0]
    count = int(codes.max()) + 1
    if values.size < FEWEST_FOR_VERDICT:
        return _Mean(float(values.mean()), inf, 0, values.size, count)
    # In a single series, each instance is a sample of its own.
    samples = codes if count > 1 else np.arange(values.size)
    sizes = np.bincount(samples)
    means = np.bincount(samples, values) / sizes
    error = sqrt(means.var(ddof=1) * np.square(sizes / values.size).sum())
    return _Mean(float(values.mean()), error, sizes.size - 1, values.size, count)


def _log_mean(ratios: ArrayLike, series: ArrayLike | None) -> _Mean | None:
    values = np.asarray(ratios, dtype=float)
    usable = np.isfinite(values) & (values > 0)
    if not usable.any():
        return None
    return _mean(np.log(values[usable]), None if series is None else np.asarray(series)[usable])


def _student(freedom: int) -> float:
    """The 97.5 % quantile of Student's t. The Cornish-Fisher series is within 0.2 % of it."""
    if freedom <= 2:
        return (12.706, 4.303)[freedom - 1]
    terms = (1.960, 2.372, 2.822, 2.556, 1.590)
    return sum(term / freedom**power for power, term in enumerate(terms))


def _ratio(logs: _Mean) -> Ratio:
    ratio = Ratio(exp(logs.value), count=logs.size, series=logs.series)
    if not logs.freedom:
        return ratio
    margin = _student(logs.freedom) * logs.error
    high = exp(min(logs.value + margin, _LARGEST_LOG))
    return replace(ratio, low=exp(logs.value - margin), high=high)


def geometric_mean(ratios: ArrayLike, series: ArrayLike | None = None) -> Ratio | None:
    """Over the finite, positive ratios; None if there is none. `series` names that of each."""
    logs = _log_mean(ratios, series)
    return _ratio(logs) if logs else None


def quotient(
    first: ArrayLike,
    second: ArrayLike,
    first_series: ArrayLike | None = None,
    second_series: ArrayLike | None = None,
) -> Ratio | None:
    """One geometric mean over another, from unpaired samples. The smaller sample is its count."""
    above, below = _log_mean(first, first_series), _log_mean(second, second_series)
    if not above or not below:
        return None
    difference = _Mean(
        value=above.value - below.value,
        error=sqrt(above.error**2 + below.error**2),
        freedom=min(above.freedom, below.freedom),
        size=min(above.size, below.size),
        series=min(above.series, below.series),
    )
    return _ratio(difference)


def count_ratio(first: ArrayLike, second: ArrayLike, series: ArrayLike | None = None) -> Ratio:
    """How often one thing is true of some instances, over how often another is true of the same.

    The margin is that of the mean difference. It is never less than that of McNemar's test, since
    a few instances that all differ in one way have no spread, and may still be chance.
    """
    differences = np.asarray(first, dtype=float) - np.asarray(second, dtype=float)
    above, below = int(np.count_nonzero(first)), int(np.count_nonzero(second))
    counts = f"{above:,} against {below:,}"
    if (differing := int(np.count_nonzero(differences))) < FEWEST_FOR_VERDICT:
        return Ratio(1.0, words=f"{counts} (too close to tell)")
    mean = _mean(differences, series)
    margin = max(
        _student(mean.freedom) * mean.error * mean.size, _student(differing - 1) * sqrt(differing)
    )
    if not below:
        # A count of 0 may stand for one as large as the margin.
        return Ratio(inf, above / margin, inf, words=counts)
    ratio = Ratio(above / below, max(above - margin, 0) / below, (above + margin) / below)
    return replace(ratio, words=f"{counts}, or {ratio}")


def comparable(first: pd.DataFrame, second: pd.DataFrame) -> "pd.Series[bool]":
    """For the runs of two configurations, indexed by instance: where a ratio means anything.

    It does not where a propagator ran no constraint, unless both runs name that very propagator.
    Nor does it where a node limit stopped both runs on different trees.
    """
    one, other = (each.reindex(columns=_PAIR_COLUMNS) for each in (first, second))
    one, other = one.align(other, join="inner", axis=0)
    same = (one == other) | (one.isna() & other.isna())
    idle = one["idle"].eq(True) | other["idle"].eq(True)
    stopped = one["status"].eq("node-limit") & other["status"].eq("node-limit")
    same_propagator = same["propagator"] & same["propagator_hash"]
    same_tree = one["tree"].notna() & same["tree"] & same["nodes"] & same["failures"]
    return (~idle | same_propagator) & (~stopped | same_tree)


def speed_up(
    runs: pd.DataFrame,
    first: object,
    second: object,
    *,
    by: str = "configuration",
    value: str = "total_s",
    on: str | Sequence[str] = "key",
    only_solved: bool = True,
) -> Ratio | None:
    """`value` where `by` is `first`, over `value` where it is `second`, on rows paired by `on`."""
    usable = runs[runs["solved"]] if only_solved else runs
    pairing = [on] if isinstance(on, str) else list(on)
    if usable.empty or not {by, value, *pairing} <= set(usable.columns):
        return None
    above, below = (usable[usable[by] == side].groupby(pairing) for side in (first, second))
    facts = [name for name in (*_PAIR_COLUMNS, "series") if name in usable]
    one, other = above[facts].first(), below[facts].first()
    fair = comparable(one, other)
    ratios = (above[value].median() / below[value].median())[fair.index[fair]]
    ratio = geometric_mean(ratios, one["series"][ratios.index] if "series" in one else None)
    wrong = "status" in runs and bool(runs["status"][runs[by] == second].eq("wrong").any())
    return ratio and replace(ratio, wrong=wrong)


def all_of(verdicts: Sequence[bool | None]) -> bool | None:
    """False if any part fails; otherwise undecided if any part is, or if there is none."""
    if False in verdicts:
        return False
    return None if None in verdicts or not verdicts else True
