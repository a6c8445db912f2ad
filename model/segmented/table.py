"""Segmented relations, and the constraints that apply them to variables (Definitions 2 and 3)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tablebench.model.constraint import Constraint
from tablebench.model.domain import Domain
from tablebench.model.errors import InputError
from tablebench.model.segmented.segments import Equal, Segment, Star, SubTable

_COMPARISONS_AT_ONCE = 1 << 22


@dataclass(frozen=True, eq=False)
class SegmentedRelation:
    """The union of its tuples, each of which is the Cartesian product of its segments.

    In each tuple, every column is in exactly one segment. Different tuples may share rows.
    """

    arity: int
    tuples: Sequence[Sequence[Segment]]

    def __post_init__(self) -> None:
        if self.arity < 1:
            raise InputError("a segmented table needs at least one column")
        object.__setattr__(self, "tuples", tuple(map(tuple, self.tuples)))
        for number, segments in enumerate(self.tuples, start=1):
            if fault := _fault_in(segments, self.arity):
                raise InputError(f"segmented tuple {number}: {fault}")

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        """The distinct segments, in the order of their first use."""
        return tuple(dict.fromkeys(each for segments in self.tuples for each in segments))

    def listed_values(self, column: int) -> Domain | None:
        """The values that the column has in some segment, or None if it has a star."""
        parts = [np.empty(0, np.int64)]
        for segment in self.segments:
            if column in segment.columns:
                if isinstance(segment, Star):
                    return None
                if isinstance(segment, Equal):
                    parts.append(np.array([segment.value]))
                else:
                    parts.append(np.unique(segment.relation.rows[:, segment.columns.index(column)]))
        return Domain.of(np.concatenate(parts))

    def allows(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Which rows of `assignments` the relation accepts."""
        key_columns, by_key = self._index
        groups = defaultdict(list)
        for row, key in enumerate(assignments[:, key_columns].tolist()):
            groups[tuple(key)].append(row)
        accepted = np.zeros(len(assignments), np.bool_)
        for key in groups.keys() & by_key.keys():
            step = max(1, _COMPARISONS_AT_ONCE // (len(by_key[key]) * self.arity))
            for start in range(0, len(groups[key]), step):
                rows = groups[key][start : start + step]
                accepted[rows] = self._allowed_by(by_key[key], assignments[rows])
        return accepted

    def _allowed_by(self, numbers: list[int], assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        values, free = (each[numbers, None] for each in self._equalities)
        fitting = ((values == assignments) | free).all(axis=2)
        accepted = np.zeros(len(assignments), np.bool_)
        for at in np.flatnonzero(fitting.any(axis=1)).tolist():
            rows = np.flatnonzero(fitting[at] & ~accepted)
            for each in self.tuples[numbers[at]]:
                if isinstance(each, SubTable) and len(rows):
                    rows = rows[each.relation.allows(assignments[rows[:, None], each.columns])]
            accepted[rows] = True
        return accepted

    @cached_property
    def _index(self) -> tuple[NDArray[np.intp], dict[tuple[int, ...], list[int]]]:
        """The columns that every tuple fixes, as in a join, and the tuples by their values."""
        values, free = self._equalities
        key_columns = np.flatnonzero(~free.any(axis=0))
        by_key: dict[tuple[int, ...], list[int]] = {}
        for number, key in enumerate(values[:, key_columns].tolist()):
            by_key.setdefault(tuple(key), []).append(number)
        return key_columns, by_key

    @cached_property
    def _equalities(self) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """For each tuple, the values that it fixes and the columns that it does not."""
        values = np.zeros((len(self.tuples), self.arity), np.int64)
        free = np.ones(values.shape, np.bool_)
        for number, segments in enumerate(self.tuples):
            for each in segments:
                if isinstance(each, Equal):
                    values[number, each.column] = each.value
                    free[number, each.column] = False
        return values, free


def _fault_in(segments: Sequence[Segment], arity: int) -> str | None:
    for segment in segments:
        if not isinstance(segment, Segment):
            return f"{segment!r} is none of Equal, Star and SubTable"
    columns = [column for segment in segments for column in segment.columns]
    if len(columns) == arity and set(columns) == set(range(arity)):
        return None
    counts = Counter(columns)
    for column, count in counts.items():
        if column not in range(arity):
            return f"there is no column {column!r}: the columns are 0 to {arity - 1}"
        if count > 1:
            return f"its segments overlap in column {column}"
    return f"column {next(at for at in range(arity) if at not in counts)} is in no segment"


@dataclass(frozen=True, slots=True, eq=False)
class SegmentedTable(Constraint):
    """The variables of `scope`, which are distinct, take a row that `relation` accepts."""

    scope: tuple[int, ...]
    relation: SegmentedRelation
    name: str = ""

    def __post_init__(self) -> None:
        if len(self.scope) != self.relation.arity:
            raise InputError(
                f"a segmented table has {len(self.scope)} variables, "
                f"but {self.relation.arity} columns"
            )
        firsts: dict[int, int] = {}
        for column, variable in enumerate(self.scope):
            if (first := firsts.setdefault(variable, column)) != column:
                raise InputError(
                    f"columns {first} and {column} of a segmented table are the same variable, "
                    f"so its segments overlap"
                )

    def holds(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        return self.relation.allows(assignments)
