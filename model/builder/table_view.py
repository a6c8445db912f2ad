"""A table as an encoding reads it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tablebench.model.domain import Domain
from tablebench.model.table import Relation


@dataclass(frozen=True, eq=False)
class TableView:
    """Its variables are distinct. Its rows are distinct too, and lie within the domains."""

    scope: tuple[str, ...]
    _relation: Relation = field(repr=False)

    @cached_property
    def rows(self) -> NDArray[np.int64]:
        return self._relation.rows.astype(np.int64)

    @property
    def forbidden(self) -> bool:
        return not self._relation.positive

    @cached_property
    def stars(self) -> NDArray[np.bool_] | None:
        return None if self._relation.stars is None else self._relation.stars.copy()

    @property
    def is_plain(self) -> bool:
        """Whether it lists allowed rows without stars."""
        return self._relation.positive and self._relation.stars is None

    @property
    def count(self) -> int:
        """The number of rows, which is known without making them."""
        return len(self._relation.rows)

    def column(self, name: str) -> NDArray[np.int64]:
        return self._relation.rows[:, self.scope.index(name)].astype(np.int64)


def normalised(relation: Relation, domains: Sequence[Domain], firsts: Sequence[int]) -> Relation:
    """The relation as a `TableView` shows it. `firsts` has each variable's first column."""
    rows = relation.rows.copy()
    stars = np.zeros(rows.shape, np.bool_) if relation.stars is None else relation.stars.copy()
    kept = np.ones(len(rows), np.bool_)
    for column, (domain, first) in enumerate(zip(domains, firsts, strict=True)):
        kept &= stars[:, column] | domain.contains(rows[:, column])
        if first != column:
            kept &= stars[:, column] | stars[:, first] | (rows[:, column] == rows[:, first])
            rows[:, first] = np.where(stars[:, first], rows[:, column], rows[:, first])
            stars[:, first] &= stars[:, column]
    rows[stars] = 0
    chosen = np.ix_(np.flatnonzero(kept), np.array(sorted(set(firsts)), np.intp))
    rows, stars = rows[chosen], stars[chosen]
    starred = stars.any()
    distinct = np.unique(row_numbers([*rows.T, *(stars.T if starred else ())]), return_index=True)[
        1
    ]
    return Relation(rows[distinct], relation.positive, stars[distinct] if starred else None)


def row_numbers(columns: Sequence[NDArray[np.generic]]) -> NDArray[np.int64]:
    """A number for each row, in the rows' lexicographic order. Equal rows get the same."""
    numbers, span = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        values = column.astype(np.int64)
        values -= values.min(initial=0)
        if (size := int(values.max(initial=0)) + 1) * span >= 2**62:
            # Only their order matters, so both can shrink to their ranks.
            numbers, values = (
                np.unique(each, return_inverse=True)[1] for each in (numbers, values)
            )
            span, size = (int(each.max(initial=0)) + 1 for each in (numbers, values))
        numbers, span = numbers * size + values, span * size
    return numbers
