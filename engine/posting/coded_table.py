"""A relation as the propagators get it, with the structures that its constraints share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import prod
from typing import Any, TypeVar

import cython
import numpy as np
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.tablebench.engine.core.bits import Ints, Long
from cython.cimports.tablebench.engine.core.native import data_of, zeroed
from numpy.typing import NDArray

from tablebench.engine.core.numbering import LITERALS, require_numbers
from tablebench.engine.posting.row_coding import STAR, complement, sorted_distinct
from tablebench.model.domain import UNBOUNDED, Domain
from tablebench.model.expansion import MAX_EXPANDED_VALUES, plain_rows, without_conditions
from tablebench.model.table import Relation

T = TypeVar("T")


@cython.final
@cython.cclass
class CodedTable:
    """Sorted, distinct rows on distinct variables. Column i holds 0 .. sizes[i] - 1, or `STAR`.

    A hybrid table, which is always positive, also has entries below `STAR`. Such an entry e stands
    for the codes of `sets[-2 - e]`, an array of sorted ranges (low, high). That is at least two
    codes of its column, and never all.

    `domains` has the codes in each column's initial domain, or is None if those are all of them.
    Stars, sets and forbidden rows are expanded over these codes alone.
    """

    is_diagram = False

    def __init__(
        self,
        rows: NDArray[np.int32],
        sizes: tuple[int, ...],
        positive: bool,
        sets: tuple[NDArray[np.int32], ...] = (),
        domains: tuple[Domain, ...] | None = None,
    ) -> None:
        self.rows, self.sizes, self.positive, self.sets = rows, sizes, positive, sets
        self.count, self.arity, self.domains = len(rows), len(sizes), domains
        self._shared: dict[Any, Any] = {}
        literals: Long = 0
        for size in sizes:
            literals += cython.cast(Long, size)
        self.literal_count = literals
        if literals > INT_MAX or self.count > INT_MAX:
            require_numbers(literals, LITERALS)
            require_numbers(self.count, "rows")
        codes = self.codes = cython.cast(Ints, data_of(rows))
        signs: cython.int = 0
        for at in range(self.count * self.arity):
            signs |= codes[at]
        self.starred = signs < 0
        self.wake_sizes: object = None
        self.ranked_rows = self.count if positive else min(self.allowed_count, INT_MAX)
        if self.arity == 2 and not self.starred and sizes[0] and sizes[1]:
            self.wake_sizes = wake_sizes(codes, self.count, sizes[0], sizes[1], positive)

    @cython.ccall
    def shared(self, build: Callable[[CodedTable], T]) -> T:
        """`build(self)`, computed once for all the constraints on this table."""
        if (result := self._shared.get(build, self._shared)) is self._shared:
            result = self._shared[build] = build(self)
        return result

    def plain(self) -> CodedTable:
        """The same relation as allowed rows without stars or sets."""
        return self if self.positive and not self.starred else self.shared(_expand)

    def without_sets(self) -> CodedTable:
        """The same relation with a row for each code of a set. Stars stay."""
        return self.shared(_list_sets) if self.sets else self

    def without_stars(self) -> CodedTable:
        """The same relation without stars or sets. Forbidden rows stay forbidden rows."""
        if self.positive:
            return self.plain()
        return self.shared(_list_conflicts) if self.starred else self

    def literals(self) -> NDArray[np.int32]:
        """The rows of a table without stars, with each code replaced by its literal's number."""
        return self.rows + np.cumsum([0, *self.sizes[:-1]], dtype=np.int32)

    @property
    def forbidden(self) -> bool:
        return not self.positive

    @property
    def stars(self) -> NDArray[np.bool_] | None:
        return self.shared(_stars) if self.starred else None

    @property
    def product(self) -> int:
        product: Any = 1
        for size in self.sizes:
            product *= size
        return product

    @property
    def allowed_count(self) -> int:
        """Counts a starred row as one."""
        return self.count if self.positive else max(self.product - self.count, 0)


@cython.cfunc
def wake_sizes(
    codes: Ints, count: Long, first_size: Long, second_size: Long, positive: cython.bint
) -> tuple[object, object]:
    """For each column of a binary table, the most of its values that one value forbids.

    While the column has more values than that, every value of the other keeps a support.
    """
    holder = zeroed(4 * (first_size + second_size))
    first = cython.cast(Ints, cython.cast(cython.p_char, holder))
    second = first + first_size
    for row in range(count):
        first[codes[2 * row]] += 1
        second[codes[2 * row + 1]] += 1
    return (
        most_forbidden(second, second_size, first_size, positive),
        most_forbidden(first, first_size, second_size, positive),
    )


@cython.cfunc
def most_forbidden(rows: Ints, size: Long, other_size: Long, positive: cython.bint) -> Long:
    """`rows` has the number of rows that hold each value of a column."""
    most: Long = 0
    for value in range(size):
        most = max(most, other_size - rows[value] if positive else rows[value])
    return most


def _stars(table: CodedTable) -> NDArray[np.bool_]:
    stars: NDArray[np.bool_] = table.rows == STAR
    stars.flags.writeable = False
    return stars


def _expand(table: CodedTable) -> CodedTable:
    sizes = table.sizes if table.domains is None else [each.size for each in table.domains]
    if table.starred or prod(sizes) * table.arity > MAX_EXPANDED_VALUES:
        return _recoded(plain_rows(*_as_relation(table)), table.sizes, True, None)
    rows = _rows_in_domains(table)
    for column, domain in enumerate(table.domains or ()):
        rows[:, column] = domain.values.searchsorted(rows[:, column])
    allowed = complement(rows, sizes, prod(sizes) - len(rows))
    for column, domain in enumerate(table.domains or ()):
        allowed[:, column] = domain.values[allowed[:, column]]
    return CodedTable(allowed, table.sizes, positive=True)


def _list_sets(table: CodedTable) -> CodedTable:
    listed = without_conditions(*_as_relation(table))
    rows = listed.rows if listed.stars is None else np.where(listed.stars, STAR, listed.rows)
    return _recoded(rows, table.sizes, True, table.domains)


def _list_conflicts(table: CodedTable) -> CodedTable:
    relation, domains = _as_relation(table)
    rows = plain_rows(replace(relation, positive=True), domains)
    return _recoded(rows, table.sizes, False, table.domains)


def _rows_in_domains(table: CodedTable) -> NDArray[np.int32]:
    """A copy, unless `table.domains` is None."""
    if table.domains is None:
        return table.rows
    inside = np.ones(table.count, np.bool_)
    for codes, domain in zip(table.rows.T, table.domains, strict=True):
        inside &= (codes < 0) | domain.contains(codes)
    return table.rows[inside]


def _as_relation(table: CodedTable) -> tuple[Relation, list[Domain]]:
    """A relation on the codes, and their domains."""
    rows = _rows_in_domains(table)
    stars = rows < 0 if table.starred else None
    conditions = [Domain.from_ranges(ranges.tolist()) for ranges in table.sets]
    if conditions:
        rows, conditions = np.where(rows < 0, STAR - rows, rows), [UNBOUNDED, *conditions]
    domains = list(table.domains or [Domain.interval(0, size - 1) for size in table.sizes])
    return Relation(rows, table.positive, stars, tuple(conditions)), domains


def _recoded(
    rows: NDArray[Any], sizes: tuple[int, ...], positive: bool, domains: tuple[Domain, ...] | None
) -> CodedTable:
    rows = sorted_distinct(np.ascontiguousarray(rows, np.int32), sizes)
    return CodedTable(rows, sizes, positive, (), domains)
