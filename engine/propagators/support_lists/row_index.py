"""For each (column, value) of a table, the rows that hold it. B, I and STR3 walk these lists."""

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Long, Words
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.propagator import ColumnRef
from cython.cimports.tablebench.engine.propagators.literal_rows import LiteralRows, Packing
from cython.cimports.tablebench.engine.propagators.support_lists.row_index import RowLists, is_valid

from tablebench.engine.core.numbering import require_numbers
from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.propagators.literal_rows import packs_tightly

#: In a smaller table, too few rows are checked in a call to pay for packing the domains.
LEAST_PACKED = 64
#: Dead rows are dropped whenever three quarters of the valid ones among so many have died.
SAMPLED_ROWS = cython.declare(Long, 256)


@cython.final
@cython.cclass
class RowIndex:
    def __init__(self, table: CodedTable, may_pack: bool = True) -> None:
        arity: cython.int = table.arity
        count: Long = table.count
        require_numbers(count * arity + table.literal_count, "entries in its lists of rows")
        starts = np.zeros(table.literal_count, np.int32)
        rows = np.full(count * arity + table.literal_count, -1, np.int32)
        packed: LiteralRows = None
        packing = Packing(cython.NULL, 0, cython.NULL)
        if may_pack and arity > 2 and count >= LEAST_PACKED and packs_tightly(table):
            packed = LiteralRows(table)
            packing = packed.packing
        absent = bytearray(8 * packing.width)
        self.arrays = (table.rows, starts, rows, packed, absent)
        codes, heads = cython.cast(Ints, data_of(table.rows)), cython.cast(Ints, data_of(starts))
        listed, outside = cython.cast(Ints, data_of(rows)), cython.cast(Words, data_of(absent))
        self.lists = RowLists(codes, heads, listed, arity, packing, outside)
        end: cython.int = -1
        for column in range(arity):
            size: cython.int = table.sizes[column]
            for row in range(count):
                heads[codes[row * arity + column]] += 1
            for value in range(size):
                end += heads[value] + 1
                heads[value] = end
            for row in range(count - 1, -1, -1):
                value = codes[row * arity + column]
                heads[value] -= 1
                self.lists.rows[heads[value]] = row
            heads += size


@cython.final
@cython.cclass
class OwnLists:
    """One propagator's lists. They are the table's, until most rows have died at the root."""

    def __init__(self, table: CodedTable) -> None:
        self.index, self.row_count = table.shared(RowIndex), table.count
        self.lists = self.index.lists
        self.valid_sampled = SAMPLED_ROWS if table.count >= 4 * SAMPLED_ROWS else 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def drop_dead_rows(self, columns: ColumnRef, last: Ints, literal_count: Long) -> cython.int:
        """Call at the root. `last` has the place that each literal has reached, and is kept so."""
        arity, codes = self.lists.arity, self.lists.codes
        sampled: Long = 0
        for at in range(SAMPLED_ROWS if self.valid_sampled else 0):
            sampled += is_valid(columns, arity, codes + at * self.row_count // SAMPLED_ROWS * arity)
        if not self.valid_sampled or 4 * sampled > self.valid_sampled:
            return 0
        self.valid_sampled = sampled
        holder = bytearray(self.row_count)
        valid = cython.cast(cython.p_char, data_of(holder))
        count: Long = 0
        for row in range(self.row_count):
            valid[row] = is_valid(columns, arity, codes + row * arity)
            count += valid[row]
        array = np.empty(count * arity + literal_count, np.int32)
        kept = cython.cast(Ints, data_of(array))
        end: cython.int = 0
        for literal in range(literal_count):
            listed, last[literal] = self.lists.rows + last[literal], end
            while listed[0] >= 0:
                kept[end] = listed[0]
                end += valid[listed[0]]
                listed += 1
            kept[end] = -1
            end += 1
        self.array, self.lists.rows = array, kept
        return 0
