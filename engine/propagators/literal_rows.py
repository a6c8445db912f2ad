"""A table's rows as bit-sets of their literals, so that one operation handles a whole row."""

from mmap import MAP_PRIVATE, mmap

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import (
    Ints,
    Long,
    Word,
    Words,
    bit_of,
    words_for,
)
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.propagators.literal_rows import Packing


def first_bits(table: CodedTable) -> list[int]:
    """Where each column starts in a row, then where the row ends.

    No word of a domain straddles two words of the row.
    """
    starts, end = [], 0
    for size in table.sizes:
        starts.append(end if end % 64 + size <= 64 else 64 * words_for(end))
        end = starts[len(starts) - 1] + size
    return [*starts, end]


def packed_width(table: CodedTable) -> int:
    return words_for(table.shared(first_bits)[table.arity])


def packs_tightly(table: CodedTable) -> bool:
    """Whether a row takes no more room as a bit-set than as 32-bit integers."""
    return 2 * packed_width(table) <= table.arity + 1


@cython.final
@cython.cclass
class LiteralRows:
    def __init__(self, table: CodedTable, filled: bool = True) -> None:
        """Unless they are `filled`, the rows are left to the caller, and take no memory yet."""
        width: Long = packed_width(table)
        starts = np.array(table.shared(first_bits), np.int32)
        # A vector may be read from the last row, so a spare word follows it.
        size = table.count * width + 1
        # numpy would write the zeros where it reuses memory, and a new mapping never does.
        rows = np.zeros(size, np.uint64) if filled else mmap(-1, 8 * size, MAP_PRIVATE)
        self.arrays = (starts, rows)
        first, literals = cython.cast(Ints, data_of(starts)), cython.cast(Words, data_of(rows))
        self.packing = Packing(literals, width, first)
        self.sizes, self.filled = table.sizes, filled
        self.users = self.calls_without = 0
        codes, arity = table.codes, table.arity
        for row in range(table.count if filled else 0):
            if width == 1:
                word: Word = 0
                for column in range(arity):
                    word |= bit_of(first[column] + codes[row * arity + column])
                literals[row] = word
                continue
            # Each word is gathered in a register. Reading it back from memory would stall.
            word = 0
            previous: cython.int = -1
            for column in range(arity):
                literal = first[column] + codes[row * arity + column]
                word = (word if literal >> 6 == previous else 0) | bit_of(literal)
                previous = literal >> 6
                literals[row * width + previous] = word
