"""A binary table on wide domains in which a value has at most one conflict, as in x ≠ y."""

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Word, bit_of, has, word_of
from cython.cimports.tablebench.engine.core.kernel import announce, lowest_of
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Status,
    column_size,
)
from cython.cimports.tablebench.engine.propagators.auto.wide_domain import (
    begin_changes,
    keep_in_word,
)
from cython.cimports.tablebench.engine.propagators.table import TablePropagator
from numpy.typing import NDArray

from tablebench.engine.posting.coded_table import CodedTable


def is_disequality(table: CodedTable) -> bool:
    if table.arity != 2 or table.positive or table.starred:
        return False
    return all(np.bincount(column).max() == 1 for column in table.rows.T)


def conflicts_of(table: CodedTable) -> NDArray[np.int32]:
    """For each literal, the other column's value that it rules out, or -1."""
    conflicts = np.full(table.literal_count, -1, np.int32)
    first, second = table.rows.T
    conflicts[first], conflicts[table.sizes[0] + second] = second, first
    return conflicts


@cython.final
@cython.cclass
class Disequality(TablePropagator):
    """It has no state, and nothing to do until a variable is fixed."""

    array: object
    conflicts: Ints

    def __init__(self, table: CodedTable) -> None:
        TablePropagator.__init__(self, 0, 0, False)
        self.array = table.shared(conflicts_of)
        self.conflicts = cython.cast(Ints, data_of(self.array))

    @classmethod
    def prepare(cls, table: CodedTable) -> CodedTable:
        return table

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        return FIXPOINT

    @cython.cfunc
    def propagate(self) -> Status:
        side: cython.int = column_size(self.columns) != 1
        fixed, other = self.columns + side, self.columns + 1 - side
        if column_size(fixed) != 1:
            return FIXPOINT
        value = self.conflicts[fixed.first_literal + lowest_of(fixed.domain)]
        if value >= 0 and has(other.words, value):
            if column_size(other) == 1:
                return FAILED
            begin_changes(self.kernel, other.domain, 1)
            keep_in_word(self.kernel, other.domain, word_of(value), ~bit_of(value))
            announce(self.kernel, other.domain)
        return SUBSUMED
