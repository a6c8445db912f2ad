"""Finite sets of integers, kept as ranges so that a wide interval takes little memory."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tablebench.model.errors import UnsupportedError

#: An array of signed integers of any width. Widen it before doing arithmetic.
Integers = NDArray[np.signedinteger[Any]]

#: The largest magnitude of a value. The size of any domain then fits 63 bits.
MAX_VALUE = 2**62 - 1

#: The most values that a domain may have when they have to be listed or searched.
MAX_DOMAIN_SIZE = 2**26


@dataclass(frozen=True)
class Domain:
    """Sorted inclusive ranges that neither overlap nor touch. Build one with a class method."""

    ranges: tuple[tuple[int, int], ...]

    @classmethod
    def interval(cls, low: int, high: int) -> Domain:
        """The values `low` to `high`, both included."""
        return cls._within_limit(((int(low), int(high)),) if low <= high else ())

    @classmethod
    def from_ranges(cls, ranges: Iterable[tuple[int, int]]) -> Domain:
        """The union of inclusive ranges, given in any order."""
        merged: list[tuple[int, int]] = []
        for low, high in sorted((int(low), int(high)) for low, high in ranges if low <= high):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        return cls._within_limit(tuple(merged))

    @classmethod
    def of(cls, values: ArrayLike) -> Domain:
        """The given values, in any order and with any repeats."""
        lows, highs = runs(values)
        return cls._within_limit(tuple(zip(lows.tolist(), highs.tolist(), strict=True)))

    @classmethod
    def _within_limit(cls, ranges: tuple[tuple[int, int], ...]) -> Domain:
        if ranges and (ranges[0][0] < -MAX_VALUE or ranges[-1][1] > MAX_VALUE):
            raise UnsupportedError(f"a domain has a value beyond the limit of ±{MAX_VALUE}")
        return cls(ranges)

    def __hash__(self) -> int:
        return hash(self.ranges) if len(self.ranges) < 8 else self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.ranges)

    @cached_property
    def size(self) -> int:
        return sum(high - low + 1 for low, high in self.ranges)

    @property
    def min(self) -> int:
        return self.ranges[0][0]

    @property
    def max(self) -> int:
        return self.ranges[-1][1]

    @cached_property
    def values(self) -> NDArray[np.int64]:
        """Every value, ascending, as a read-only array."""
        if self.size > MAX_DOMAIN_SIZE:
            raise UnsupportedError(
                f"a domain of {self.size:,} values is past the limit of {MAX_DOMAIN_SIZE:,}"
            )
        lows, highs = self._bounds
        lengths = highs - lows + 1
        values = np.arange(self.size, dtype=np.int64)
        values += np.repeat(lows - (np.cumsum(lengths) - lengths), lengths)
        values.flags.writeable = False
        return values

    def contains(self, values: ArrayLike) -> NDArray[np.bool_]:
        """Which of `values` belong to the domain."""
        wanted = np.asarray(values)
        if not self.ranges:
            return np.zeros(wanted.shape, dtype=np.bool_)
        lows, highs = self._bounds
        nearest = np.searchsorted(lows, wanted, side="right") - 1
        return np.asarray((nearest >= 0) & (wanted <= highs[nearest]))

    def intersection(self, other: Domain) -> Domain:
        common = []
        mine = theirs = 0
        while mine < len(self.ranges) and theirs < len(other.ranges):
            (low, high), (other_low, other_high) = self.ranges[mine], other.ranges[theirs]
            if max(low, other_low) <= min(high, other_high):
                common.append((max(low, other_low), min(high, other_high)))
            if high < other_high:
                mine += 1
            else:
                theirs += 1
        return Domain(tuple(common))

    def complement(self) -> Domain:
        """Every other value up to `MAX_VALUE` in magnitude."""
        lows = [-MAX_VALUE, *(high + 1 for _, high in self.ranges)]
        highs = [*(low - 1 for low, _ in self.ranges), MAX_VALUE]
        return Domain.from_ranges(zip(lows, highs, strict=True))

    @cached_property
    def _bounds(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        bounds = np.array(self.ranges, dtype=np.int64).reshape(-1, 2)
        return bounds[:, 0].copy(), bounds[:, 1].copy()


def magnitude(values: NDArray[Any]) -> int:
    """The largest absolute value, or 0. Unlike `np.abs`, it cannot overflow."""
    return max(-int(values.min(initial=0)), int(values.max(initial=0)))


def runs(values: ArrayLike) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first and the last of each run of consecutive integers among `values`, ascending."""
    given = np.asarray(values)
    # A radix sort for narrow types. Either sort is several times faster than `np.unique`.
    ordered = np.sort(given, axis=None, kind="stable" if given.itemsize <= 2 else "quicksort")
    distinct = np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]).astype(np.int64)
    gaps = np.flatnonzero(np.diff(distinct) != 1)
    return np.append(distinct[:1], distinct[gaps + 1]), np.append(distinct[gaps], distinct[-1:])


BOOLEAN = Domain.interval(0, 1)

#: The domain of a variable declared without one. Its tables must narrow it.
UNBOUNDED = Domain.interval(-MAX_VALUE, MAX_VALUE)
