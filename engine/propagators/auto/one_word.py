"""Compact-Table for at most 64 rows, on domains of at most 64 values: every set is one word."""

import cython
from cython.cimports.tablebench.engine.core.arena import first_write, save_words
from cython.cimports.tablebench.engine.core.bits import (
    Word,
    Words,
    fill,
    lowest_bit,
    without_lowest,
)
from cython.cimports.tablebench.engine.core.kernel import ALL_COLUMNS, announce, remove_bits
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import FAILED, FIXPOINT, SUBSUMED, Status
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.propagators.auto.one_word import rows_of
from cython.cimports.tablebench.engine.propagators.compact_table.supports import Supports
from cython.cimports.tablebench.engine.propagators.table import TablePropagator

from tablebench.engine.propagators.compact_table.supports import has_dense_masks


def fits_one_word(table: CodedTable) -> bool:
    small = table.count <= 64 and max(table.sizes) <= 64 and table.arity <= 62
    plain = not table.sets and (table.positive or not table.starred)
    return small and plain and has_dense_masks(table)


def masks_with_stars(table: CodedTable) -> Supports:
    """A row with a star is in the mask of every value of that column."""
    supports: Supports = Supports(table)
    for column in range(table.arity):
        masks = supports.columns + column
        for value in range(table.sizes[column] if masks.stars != cython.NULL else 0):
            masks.dense[value] |= masks.stars[0]
    return supports


@cython.cclass
class OneWordTable(TablePropagator):
    """The state is the word of valid rows. It needs no index, no residues and no deltas."""

    takes = ("stars",)

    def __init__(self, table: CodedTable) -> None:
        TablePropagator.__init__(self, 1, 0, False)
        self.supports = table.shared(masks_with_stars if table.starred else Supports)

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        fill(self.state, self.supports.row_count)

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        valid = self.state[0]
        flagged: Word = events & ALL_COLUMNS & ((cython.cast(Word, 1) << self.arity) - 1)
        self.sole_change = -1 if without_lowest(events << 1) else lowest_bit(flagged)
        while flagged:
            column = lowest_bit(flagged)
            flagged = without_lowest(flagged)
            valid &= rows_of(self.supports.columns[column].dense, self.columns[column].words[0])
        if not valid:
            return self.without_rows()
        if first_write(cython.address(self.kernel.arena), cython.address(self.stamp)):
            save_words(cython.address(self.kernel.arena), self.state, 1)
        self.state[0] = valid
        return FIXPOINT

    @cython.cfunc
    def without_rows(self) -> Status:
        return FAILED

    @cython.cfunc
    def propagate(self) -> Status:
        valid = self.state[0]
        unfixed: cython.int = 0
        for column in range(self.arity):
            values = candidates = self.columns[column].words[0]
            if without_lowest(values) and column != self.sole_change:
                masks: Words = self.supports.columns[column].dense
                lost: Word = 0
                while candidates:
                    bit = lowest_bit(candidates)
                    candidates = without_lowest(candidates)
                    lost |= cython.cast(Word, not valid & masks[bit]) << bit
                if lost:
                    values ^= lost
                    remove_bits(self.kernel, self.columns[column].domain, 0, lost)
                    announce(self.kernel, self.columns[column].domain)
            unfixed += without_lowest(values) != 0
        # With one row left, only its stars are unfixed.
        return SUBSUMED if unfixed <= 1 or not without_lowest(valid) else FIXPOINT
