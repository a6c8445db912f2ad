"""Relations, and the table constraints that apply them to variables."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tablebench.model.constraint import Constraint
from tablebench.model.domain import UNBOUNDED, Domain, Integers
from tablebench.model.errors import InputError
from tablebench.model.hybrid.conditions import ColumnComparison, Condition, meets

#: Up to this many assignments, scanning the rows is cheaper than indexing them.
_FEW_ASSIGNMENTS = 4


@dataclass(frozen=True, eq=False)
class Relation:
    """Allowed (`positive`) or forbidden rows. Constraints that share the object share the work.

    Rows may repeat, come in any order, and hold values that no domain has. Where `stars` is true
    the entry stands for any value, and the number in `rows` is ignored.

    A hybrid relation has `conditions`. There a starred entry stands for the values that meet one of
    them, and its number in `rows` says which.
    """

    rows: Integers
    positive: bool = True
    stars: NDArray[np.bool_] | None = None
    conditions: tuple[Condition, ...] = ()

    def __post_init__(self) -> None:
        if self.rows.ndim != 2 or self.rows.dtype.kind != "i":
            raise InputError("the rows of a relation must be a 2-D array of signed integers")
        if self.stars is not None and self.stars.shape != self.rows.shape:
            raise InputError("the stars of a relation must have the shape of its rows")
        if self.conditions and self.stars is None:
            raise InputError("the stars of a hybrid relation must mark its conditions")

    @property
    def arity(self) -> int:
        return int(self.rows.shape[1])

    @cached_property
    def hybrid_type(self) -> int:
        """0 without conditions, 1 if they are all sets, and 2 if some compare columns."""
        return max((1 + isinstance(each, ColumnComparison) for each in self.conditions), default=0)

    def listed_values(self, column: int) -> Domain | None:
        """The values that the allowed rows have in a column, or None if that may be any."""
        values = self.rows[:, column]
        if not self.positive:
            return None
        if self.stars is None or not (starred := self.stars[:, column]).any():
            return Domain.of(values)
        if not self.conditions:
            return None
        ranges = list(Domain.of(values[~starred]).ranges)
        for number in np.unique(values[starred]).tolist():
            condition = self.conditions[number]
            ranges += condition.ranges if isinstance(condition, Domain) else UNBOUNDED.ranges
        listed = Domain.from_ranges(ranges)
        return None if listed == UNBOUNDED else listed

    def allows(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Which rows of `assignments` the relation accepts."""
        if self.stars is not None or len(assignments) <= _FEW_ASSIGNMENTS or not self.rows.size:
            listed = self._listed_by_scan(assignments)
        else:
            listed = self._listed_by_search(assignments)
        return listed if self.positive else ~listed

    def _listed_by_scan(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        listed = np.zeros(len(assignments), dtype=np.bool_)
        step = max(1, 2**22 // max(1, self.rows.size))
        for start in range(0, len(assignments), step):
            some = assignments[start : start + step]
            if self.conditions:
                matches = self._hybrid_matches(some).T
            else:
                # By column, row and assignment. numpy is slow along a short last axis.
                matches = np.equal(self.rows.T[:, :, None], some.T[:, None, :], order="C")
                if self.stars is not None:
                    matches |= self.stars.T[:, :, None]
            listed[start : start + step] = np.any(matches.all(axis=0), axis=0)
        return listed

    def _listed_by_search(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        narrowed = assignments.astype(self.rows.dtype)
        keys = _as_keys(narrowed)
        places = np.searchsorted(self._sorted_keys, keys).clip(max=len(self.rows) - 1)
        return np.asarray((self._sorted_keys[places] == keys) & (narrowed == assignments).all(1))

    def _hybrid_matches(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        """For each assignment, which entries it meets."""
        lows, highs, others = self._entries
        matches = (lows <= assignments[:, None, :]) & (assignments[:, None, :] <= highs)
        for (number, column), rows in others.items():
            matches[:, rows, column] = meets(self.conditions[number], assignments, column)[:, None]
        return matches

    @cached_property
    def _entries(self) -> tuple[Integers, Integers, dict[tuple[int, int], list[int]]]:
        """The lower and upper bounds of the entries that are a value or one range.

        The third result has the rows of all other entries, by condition number and column.
        """
        assert self.stars is not None
        lows, highs = self.rows.astype(np.int64), self.rows.astype(np.int64)
        others = defaultdict(list)
        for row, column in np.argwhere(self.stars).tolist():
            condition = self.conditions[number := int(self.rows[row, column])]
            if isinstance(condition, Domain) and len(condition.ranges) == 1:
                lows[row, column], highs[row, column] = condition.ranges[0]
            else:
                others[number, column].append(row)
        return lows, highs, others

    @cached_property
    def _sorted_keys(self) -> NDArray[np.void]:
        return np.sort(_as_keys(self.rows))


def _as_keys(rows: Integers) -> NDArray[np.void]:
    key = np.dtype((np.void, rows.dtype.itemsize * rows.shape[1]))
    return np.ascontiguousarray(rows).view(key).ravel()


def arity_error(name: str, variables: int, relation: Relation) -> InputError:
    return InputError(
        f"{name or 'a table'} has {variables} variables, but rows of {relation.arity} values"
    )


@dataclass(frozen=True, slots=True)
class Table(Constraint):
    """The variables of `scope` take a row that `relation` accepts."""

    scope: tuple[int, ...]
    relation: Relation
    name: str = ""
    #: Whether tabulation made it from another kind of constraint, so the file does not state it.
    tabulated: bool = False

    def __post_init__(self) -> None:
        if len(self.scope) != self.relation.rows.shape[1]:
            raise arity_error(self.name, len(self.scope), self.relation)

    def holds(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        return self.relation.allows(assignments)
