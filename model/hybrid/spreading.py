"""Expands a hybrid table, one column at a time.

To spread a column is to replace each row that has a condition there by one row for each value that
meets the condition.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tablebench.model.domain import UNBOUNDED, Domain, Integers
from tablebench.model.hybrid.conditions import ColumnComparison, Condition, meets

#: Row counts are capped at this, which is above every limit and cannot overflow a float.
_COUNT_CAP = 2.0**200


@dataclass(frozen=True)
class HybridRows:
    """The fields of a hybrid `Relation`, with `rows` wide enough for any value of `domains`."""

    rows: Integers
    stars: NDArray[np.bool_]
    conditions: Sequence[Condition]
    domains: Sequence[Domain]
    #: Whether spreading leaves a plain star as it is.
    keep_stars: bool = False

    def taken(self, chosen: NDArray[Any]) -> HybridRows:
        return replace(self, rows=self.rows[chosen], stars=self.stars[chosen])

    def counts(self, columns: Iterable[int]) -> NDArray[np.float64]:
        """How many rows each one becomes if these columns are spread."""
        counts = np.ones(len(self.rows))
        for column in columns:
            chosen, options, which = self._options(column)
            counts[chosen] *= np.array([float(each.size) for each in options])[which]
            counts = counts.clip(max=_COUNT_CAP)
        return counts

    def spread(self, column: int) -> HybridRows:
        """Each row once for each value that its entry stands for. A comparison counts as a star."""
        chosen, options, which = self._options(column)
        if not options:
            return self
        sizes = np.array([each.size for each in options])
        own = sizes[which]
        counts = np.ones(len(self.rows), np.int64)
        counts[chosen] = own
        rows, stars = self.rows.repeat(counts, axis=0), self.stars.repeat(counts, axis=0)
        chosen = chosen.repeat(counts)
        values = np.concatenate([each.values.astype(rows.dtype) for each in options])
        places = np.repeat((sizes.cumsum() - sizes)[which] - (own.cumsum() - own), own)
        places += np.arange(len(places))
        rows[chosen, column], stars[chosen, column] = values[places], False
        return replace(self, rows=rows, stars=stars)

    def _options(self, column: int) -> tuple[NDArray[np.bool_], list[Domain], NDArray[np.intp]]:
        """The rows to spread, the different sets in their entries, and which one each row has."""
        chosen = self.stars[:, column].copy()
        if self.keep_stars:
            plain = np.array([each == UNBOUNDED for each in self.conditions])
            chosen[chosen] = ~plain[self.rows[chosen, column]]
        numbers, which = np.unique(self.rows[chosen, column], return_inverse=True)
        entries = (self.conditions[number] for number in numbers.tolist())
        sets = (each if isinstance(each, Domain) else UNBOUNDED for each in entries)
        return chosen, [self.domains[column].intersection(each) for each in sets], which

    def by_comparisons(self) -> Iterator[HybridRows]:
        """Groups of rows with the same comparisons. The methods below need one such group."""
        comparing = np.array([isinstance(each, ColumnComparison) for each in self.conditions])
        numbers = np.where(self.stars, self.rows, 0)
        patterns = np.where(self.stars & comparing[numbers], numbers, -1)
        order = np.lexsort(patterns.T)
        changes = np.flatnonzero((patterns[order[1:]] != patterns[order[:-1]]).any(axis=1)) + 1
        return map(self.taken, np.split(order, changes) if len(order) else ())

    @cached_property
    def comparisons(self) -> dict[int, ColumnComparison]:
        """The comparison in each column that has one."""
        starred = np.flatnonzero(self.stars[0]).tolist()
        entries = {column: self.conditions[self.rows[0, column]] for column in starred}
        return {
            column: each for column, each in entries.items() if isinstance(each, ColumnComparison)
        }

    def tried_columns(self) -> list[int]:
        """The compared columns that must be spread, since no equality determines their value."""
        comparisons = self.comparisons
        known = {other for each in comparisons.values() for other in each.columns} - {*comparisons}
        tried = sorted(known)
        for column, comparison in comparisons.items():
            if comparison.operator != "eq" or not comparison.columns <= known:
                tried.append(column)
            known.add(column)
        return tried

    def compared(self) -> HybridRows:
        """The rows with each comparison replaced by the values that satisfy it."""
        tried = self.tried_columns()
        result = self.taken(self.counts(tried) > 0)
        for column in tried:
            result = result.spread(column)
        passing = np.ones(len(result.rows), np.bool_)
        for column, comparison in self.comparisons.items():
            if column not in tried:
                values = comparison.operand(result.rows)
                passing &= self.domains[column].contains(values)
                result.rows[:, column], result.stars[:, column] = (
                    np.where(passing, values, 0),
                    False,
                )
        for column, comparison in self.comparisons.items():
            passing &= meets(comparison, result.rows, column)
        return result.taken(passing)
