"""B: each value remembers its last support (Ingmar 2017, Algorithm 9).

After Bessière, Régin, Yap and Zhang, "An Optimal Coarse-Grained Arc Consistency Algorithm".
"""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.tablebench.engine.core.arena import write_int
from cython.cimports.tablebench.engine.core.bits import (
    Ints,
    Word,
    Words,
    add,
    bit_of,
    lowest_bit,
    member_at,
    without_lowest,
    words_for,
    words_for_ints,
)
from cython.cimports.tablebench.engine.core.kernel import announce, remove_bits
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Status,
    column_size,
)
from cython.cimports.tablebench.engine.propagators.support_lists.row_index import (
    OwnLists,
    RowLists,
    next_support,
    note_domains,
    row_at,
)
from cython.cimports.tablebench.engine.propagators.table import TablePropagator
from cython.cimports.tablebench.plugin import at_root

from tablebench.engine.posting.coded_table import CodedTable


@cython.cclass
class Basic(TablePropagator):
    own: OwnLists
    lists: cython.pointer[RowLists]
    #: A benchmark turns this off, so that rows are tested column by column as in the thesis.
    packed_rows = cython.declare(cython.bint, visibility="public")
    #: The thesis's L: for each literal, the place in the index of its latest support.
    last: Ints
    #: The thesis's S, in the scratch: for each column, the values supported in this call.
    supported: cython.pointer[Words]

    def __init__(self, table: CodedTable) -> None:
        domain_words = sum([words_for(size) for size in table.sizes])
        super().__init__(words_for_ints(table.literal_count), domain_words, incremental=False)
        self.own = OwnLists(table)
        self.packed_rows = True

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.lists = cython.address(self.own.lists)
        if not self.packed_rows:
            self.lists.packing.width = 0
        self.last = cython.cast(Ints, self.state)
        memcpy(self.last, self.lists.starts, 4 * self.literal_count)
        self.supported = cython.cast(cython.pointer[Words], pool.take(8 * self.arity))
        memory = self.scratch
        for column in range(self.arity):
            self.supported[column] = memory
            memory += self.columns[column].word_count

    @cython.cfunc
    def save(self) -> cython.void:
        """Each entry of `last` is saved as it is written."""

    @cython.cfunc
    def propagate(self) -> Status:
        memset(self.scratch, 0, self.scratch_size * cython.sizeof(Word))
        note_domains(self.lists, self.columns)
        unfixed: cython.int = 0
        for column in range(self.arity):
            variable = self.columns + column
            before = column_size(variable)
            for at in range(variable.word_count):
                lost = self.unsupported(column, at)
                if lost:
                    remove_bits(self.kernel, variable.domain, at, lost)
            if column_size(variable) != before:
                if column_size(variable) == 0:
                    return FAILED
                announce(self.kernel, variable.domain)
            unfixed += column_size(variable) > 1
        if at_root(self):
            self.own.drop_dead_rows(self.columns, self.last, self.literal_count)
        return SUBSUMED if unfixed <= 1 else FIXPOINT

    @cython.final
    @cython.cfunc
    @cython.inline
    def unsupported(self, column: cython.int, at: cython.int) -> Word:
        columns, arity, supported = self.columns, self.arity, self.supported
        last = self.last + columns[column].first_literal
        candidates = columns[column].words[at] & ~supported[column][at]
        lost: Word = 0
        while candidates:
            value = member_at(at, lowest_bit(candidates))
            candidates = without_lowest(candidates)
            place = next_support(self.lists, columns, last[value])
            if place < 0:
                lost |= bit_of(value)
                continue
            if place != last[value]:
                write_int(cython.address(self.kernel.arena), last + value, place)
            row = row_at(self.lists, place)
            for later in range(column + 1, arity):
                add(supported[later], row[later])
        return lost
