"""A binary table as bit matrices (Lecoutre and Vion, "Enforcing Arc Consistency using Bitwise
Operations")."""

import cython
from cython.cimports.tablebench.engine.core.bits import (
    ALL_BITS,
    Long,
    Word,
    Words,
    add,
    bit_of,
    fill,
    popcount,
    without_lowest,
    words_for,
)
from cython.cimports.tablebench.engine.core.native import zeroed
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable


@cython.final
@cython.cclass
class Matrices:
    """A binary table without sets, as one bit matrix for each direction."""

    def __init__(self, table: CodedTable) -> None:
        of_column: cython.pointer[Words] = self.of_column  # type: ignore[attr-defined]
        wake_sizes: cython.p_int = self.wake_sizes  # type: ignore[attr-defined]
        covers: Words = self.covers  # type: ignore[attr-defined]
        sizes = cython.declare(Long[2])
        sizes[0], sizes[1] = table.sizes
        first_size = sizes[0] * words_for(sizes[1])
        # The last words gather the values that go with a star. A reader may overrun a row by three.
        spare = first_size + sizes[1] * words_for(sizes[0])
        self.holder = zeroed(8 * (spare + 3 + words_for(max(sizes[0], sizes[1]))))
        words = cython.cast(Words, cython.cast(cython.p_char, self.holder))
        of_column[0], of_column[1] = words, words + first_size
        codes, with_all = table.codes, words + spare
        count: Long = table.count
        flip: Word = 0 if table.positive else ALL_BITS
        for source in range(2):
            matrix, other_size = of_column[source], sizes[1 - source]
            stride = words_for(other_size)
            for at in range(stride):
                with_all[at] = 0
            for row in range(count):
                value, other = codes[2 * row + source], codes[2 * row + 1 - source]
                partners = with_all if value < 0 else matrix + value * stride
                if other < 0:
                    fill(partners, other_size)
                else:
                    add(partners, other)
            for _ in range(sizes[source]):
                for at in range(stride):
                    matrix[at] = (matrix[at] | with_all[at]) ^ flip
                matrix[stride - 1] &= 2 * bit_of(other_size - 1) - 1
                forbidden = other_size
                for at in range(stride):
                    forbidden -= popcount(matrix[at])
                wake_sizes[1 - source] = max(wake_sizes[1 - source], forbidden)
                matrix += stride
        self.is_equality = sizes[0] == sizes[1] <= 64
        for value in range(sizes[0] if self.is_equality else 0):
            self.is_equality &= words[value] == bit_of(value)
        covers[0] = covers[1] = ALL_BITS if max(sizes[0], sizes[1]) > 64 else 0
        for value in range(0 if covers[0] else sizes[0]):
            conflicts = ~words[value] & 2 * bit_of(sizes[1] - 1) - 1
            if without_lowest(conflicts):
                covers[0] |= bit_of(value)
            else:
                covers[1] |= conflicts
