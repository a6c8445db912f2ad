"""The sparse sets of GAC-4R and MDD-4R as they are before any removal. Constraints share them."""

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.propagators.sparse_sets import SparseSets
from numpy.typing import NDArray

from tablebench.engine.core.numbering import require_numbers


@cython.final
@cython.cclass
class Partition:
    def __init__(self, set_of: NDArray[np.int32], set_count: int) -> None:
        """`set_of` has each item's set."""
        require_numbers(max(set_of.size, set_count + 2), "entries in its sparse sets")
        self.item_count, self.set_count = set_of.size, set_count
        memory = np.zeros(set_count + 2 + 2 * set_of.size, np.int32)
        self.arrays = (set_of, memory)
        sets, starts = cython.cast(Ints, data_of(set_of)), cython.cast(Ints, data_of(memory))
        members = starts + self.set_count + 2
        positions = members + self.item_count
        self.full = SparseSets(sets, starts, cython.NULL, members, positions)
        # A counting sort. While it fills set s, `starts[s + 1]` is the next free position there,
        # so that it ends as the start of set s + 1.
        for item in range(self.item_count):
            starts[sets[item] + 2] += 1
        for number in range(self.set_count):
            starts[number + 2] += starts[number + 1]
        for item in range(self.item_count):
            positions[item] = starts[sets[item] + 1]
            members[positions[item]] = item
            starts[sets[item] + 1] += 1
