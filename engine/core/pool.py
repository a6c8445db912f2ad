"""Zeroed memory that lives as long as its owner, handed out in order so that it stays close."""

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Long
from cython.cimports.tablebench.engine.core.native import data_of


@cython.cclass
class Pool:
    def __init__(self, block_size: int = 1 << 18) -> None:
        self.block_size = block_size
        self.blocks = []  # type: ignore[var-annotated]
        self.free = cython.NULL
        self.left = -1

    @cython.cfunc
    @cython.exceptval(check=True)
    def take(self, size: Long) -> cython.p_void:
        size = (size + 7) & ~7
        if size > self.left:
            # The first blocks are smaller, which a small model notices.
            self.left = max(size, min(self.block_size, 1 << 14 + min(len(self.blocks), 16)))
            # numpy's pages cost nothing until they are written, but a small array costs more.
            small: cython.bint = self.left < 1 << 14
            self.blocks.append(bytearray(self.left) if small else np.zeros(self.left, np.uint8))
            self.free = cython.cast(cython.p_char, data_of(self.blocks[len(self.blocks) - 1]))
        self.free += size
        self.left -= size
        return self.free - size
