"""CT's masks from packed rows, or those from the masks: each is the other's transpose."""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.tablebench.engine.core.bits import Long, Word, Words, word_of, words_for
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.propagators.compact_table.supports import Supports, mask_of
from cython.cimports.tablebench.engine.propagators.literal_rows import LiteralRows

from tablebench.engine.propagators.literal_rows import packed_width

#: So many squares of 64 by 64 bits are transposed side by side, which fills a line of each mask.
SQUARES = cython.declare(Long, 8)


def suits_transposing(table: CodedTable) -> bool:
    """Setting bit after bit is faster where a word of a row has few."""
    return table.count >= 64 * SQUARES and 3 * packed_width(table) <= table.arity


def supports_from_rows(table: CodedTable) -> Supports:
    """For plain rows and dense masks."""
    if not suits_transposing(table):
        return table.shared(Supports)
    supports: Supports = Supports(table, filled=False)
    write_one_from_other(supports, table.shared(LiteralRows))
    return supports


@cython.cfunc
def write_one_from_other(supports: Supports, rows: LiteralRows) -> cython.void:
    """The masks if the rows are filled, and otherwise the rows."""
    literals, width, count = rows.packing.literals, rows.packing.width, supports.row_count
    squares = cython.declare(Word[512])
    for batch in range((words_for(count) + SQUARES - 1) // SQUARES):
        first = batch * SQUARES
        for at in range(width):
            memset(squares, 0, cython.sizeof(squares))
            if not rows.filled:
                exchange(supports, rows, squares, first, at)
                transpose(squares)
            for row in range(64 * first, min(count, 64 * (first + SQUARES))):
                place = (row & 63) * 8 + word_of(row) - first
                if rows.filled:
                    squares[place] = literals[row * width + at]
                else:
                    literals[row * width + at] = squares[place]
            if rows.filled:
                transpose(squares)
                exchange(supports, rows, squares, first, at)
    rows.filled = True


@cython.cfunc
def exchange(
    supports: Supports, rows: LiteralRows, squares: Words, first: Long, at: Long
) -> cython.void:
    """Copy between `squares` and the masks of a row's word `at`, from their word `first` on."""
    size = 8 * min(SQUARES, supports.columns[0].stride - first)
    for column in range(len(rows.sizes)):
        start: Long = rows.packing.first_bit[column] - 64 * at
        for bit in range(max(start, 0), min(start + cython.cast(Long, rows.sizes[column]), 64)):
            mask = mask_of(supports.columns + column, bit - start) + first
            if rows.filled:
                memcpy(mask, squares + 8 * bit, size)
            else:
                memcpy(squares + 8 * bit, mask, size)


@cython.cfunc
def transpose(squares: Words) -> cython.void:
    """Word i of square s is `squares[8 * i + s]`. Ever smaller quarters change places."""
    size: Long = 32
    low_halves: Word = 0xFFFFFFFF
    while size:
        for upper in range(64):
            if not upper & size:
                ones, others = squares + 8 * upper, squares + 8 * (upper + size)
                for square in range(8):
                    swapped: Word = (ones[square] >> size ^ others[square]) & low_halves
                    ones[square] ^= swapped << size
                    others[square] ^= swapped
        size >>= 1
        low_halves ^= low_halves << size
