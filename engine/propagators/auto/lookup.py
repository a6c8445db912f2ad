"""Tiny tables, such as clauses: the answer to every possible set of domains is tabulated."""

import cython
from cython.cimports.tablebench.engine.core.bits import Word, bits_below, popcount
from cython.cimports.tablebench.engine.core.kernel import announce, remove_bits
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.propagator import FAILED, FIXPOINT, SUBSUMED, Status
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.propagators.table import TablePropagator

#: A table may have this many (column, value) pairs, so that a set of them is one byte.
MOST_LITERALS = 8

#: For one set of literals: those without support, and the status once they are gone.
Answer = cython.struct(lost=cython.uchar, status=cython.uchar)


def answers_of(table: CodedTable) -> bytearray:
    sets: cython.int = 1 << table.literal_count
    arity: cython.int = table.arity
    supported = cython.declare(cython.int[256])
    rows_within = cython.declare(cython.int[256])
    offsets = cython.declare(cython.int[9])
    offsets[0] = 0
    for column in range(arity):
        offsets[column + 1] = offsets[column] + table.sizes[column]
    for members in range(sets):
        supported[members] = rows_within[members] = 0
    codes = table.codes
    for row in range(cython.cast(cython.int, table.count)):
        members = 0
        for column in range(arity):
            members |= 1 << (offsets[column] + codes[row * arity + column])
        supported[members], rows_within[members] = members, 1
    # Every set inherits from its subsets, one literal at a time.
    for literal in range(offsets[arity]):
        for members in range(sets):
            if members >> literal & 1:
                supported[members] |= supported[members ^ (1 << literal)]
                rows_within[members] += rows_within[members ^ (1 << literal)]
    array = bytearray(sets * cython.sizeof(Answer))
    answers = cython.cast(cython.pointer[Answer], data_of(array))
    for members in range(sets):
        combinations: cython.int = 1
        for column in range(arity):
            values = supported[members] & bits_below(offsets[column + 1])
            combinations *= popcount(values >> offsets[column])
        status = SUBSUMED if rows_within[members] == combinations else FIXPOINT
        answers[members].lost = members & ~supported[members]
        answers[members].status = status if rows_within[members] else FAILED
    return array


@cython.final
@cython.cclass
class Lookup(TablePropagator):
    """It has no state, and is subsumed as soon as every combination left is allowed."""

    array: bytearray
    answers: cython.pointer[Answer]

    def __init__(self, table: CodedTable) -> None:
        TablePropagator.__init__(self, 0, 0, False)
        self.array = table.shared(answers_of)
        self.answers = cython.cast(cython.pointer[Answer], data_of(self.array))

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        return FIXPOINT

    @cython.cfunc
    def propagate(self) -> Status:
        columns = self.columns
        members: Word = 0
        for column in range(self.arity):
            members |= columns[column].words[0] << columns[column].first_literal
        answer = self.answers[members]
        if answer.lost and answer.status != FAILED:
            for column in range(self.arity):
                variable = columns + column
                lost = answer.lost >> variable.first_literal & bits_below(variable.domain.capacity)
                if lost:
                    remove_bits(self.kernel, variable.domain, 0, lost)
                    announce(self.kernel, variable.domain)
        return cython.cast(Status, answer.status)
