"""What an entry of a hybrid table can say besides one value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tablebench.model.domain import Domain, Integers

_OPERATORS = {
    "eq": np.equal,
    "ne": np.not_equal,
    "lt": np.less,
    "le": np.less_equal,
    "gt": np.greater,
    "ge": np.greater_equal,
}


@dataclass(frozen=True, slots=True)
class ColumnComparison:
    """An entry such as `≤c0+1`: its column, `operator`, and a sum of other columns and `offset`.

    The sum has at most two operands, so it cannot overflow.
    """

    operator: str
    #: Pairs of a sign, 1 or -1, and a column.
    terms: tuple[tuple[int, int], ...]
    offset: int = 0

    @property
    def columns(self) -> set[int]:
        return {column for _, column in self.terms}

    def operand(self, rows: Integers) -> NDArray[np.int64]:
        """What the column is compared with, in each row."""
        total = np.full(len(rows), self.offset, np.int64)
        for sign, column in self.terms:
            total += sign * rows[:, column].astype(np.int64)
        return total


#: The set `UNBOUNDED` is a plain star.
Condition = Domain | ColumnComparison


def meets(condition: Condition, rows: Integers, column: int) -> NDArray[np.bool_]:
    """Which of these rows of values satisfy `condition` as the entry of `column`."""
    if isinstance(condition, Domain):
        return condition.contains(rows[:, column])
    return np.asarray(_OPERATORS[condition.operator](rows[:, column], condition.operand(rows)))
