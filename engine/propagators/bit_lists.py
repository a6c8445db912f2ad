"""The masks of STRbit and Compact-Diagram, in memory that is linear in the table or the graph."""

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Long, Longs, bit_of, word_of
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.propagators.bit_lists import Piece, Pieces
from numpy.typing import NDArray

from tablebench.engine.core.numbering import require_numbers


@cython.final
@cython.cclass
class BitLists:
    def __init__(self, sets_of: NDArray[np.int32], bits: NDArray[np.int64], set_count: int) -> None:
        """Each row of `sets_of` lists the sets that have its bit. `bits` ascends."""
        require_numbers(sets_of.size, "entries in its bit-sets")
        count: Long = sets_of.shape[0]
        width: Long = sets_of.shape[1]
        sets, bit = cython.cast(Ints, data_of(sets_of)), cython.cast(Longs, data_of(bits))
        heads, latest = np.zeros(set_count + 2, np.int32), np.full(set_count, -1, np.int32)
        starts, last_word = cython.cast(Ints, data_of(heads)), cython.cast(Ints, data_of(latest))
        for row in range(count):
            for at in range(row * width, (row + 1) * width):
                starts[sets[at] + 2] += last_word[sets[at]] != word_of(bit[row])
                last_word[sets[at]] = word_of(bit[row])
        for number in range(cython.cast(Long, set_count)):
            starts[number + 2] += starts[number + 1]
            last_word[number] = -1
        memory = np.zeros(
            (starts[cython.cast(Long, set_count) + 1], cython.sizeof(Piece)), np.uint8
        )
        self.arrays = (heads, memory)
        self.starts, self.pieces = starts, cython.cast(Pieces, data_of(memory))
        for row in range(count):
            for at in range(row * width, (row + 1) * width):
                starts[sets[at] + 1] += last_word[sets[at]] != word_of(bit[row])
                last_word[sets[at]] = word_of(bit[row])
                piece = self.pieces + starts[sets[at] + 1] - 1
                piece.word = word_of(bit[row])
                piece.mask |= bit_of(bit[row])

    def lengths(self) -> NDArray[np.int32]:
        """How many pieces each set has."""
        return np.diff(self.arrays[0][:-1])
