"""Posts an algorithm with guard words around its rows, its state and each block of its pool."""

import mmap
from collections.abc import Iterable
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.tablebench.engine.core.bits import Long
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import Propagator
from cython.cimports.tablebench.engine.core.store import Store
from cython.cimports.tablebench.plugins.harness.guard import UNDER_SANITIZER, guard_at

from tablebench.engine.posting.algorithm import Algorithm
from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.posting.posting import Posting
from tablebench.engine.posting.table_stream import TableStream
from tablebench.model.automaton import Regular
from tablebench.model.segmented.table import SegmentedTable

GUARD_BYTES = cython.declare(Long, 256)
#: Only the pages that are written cost anything. What does not fit goes without guards.
REGION_BYTES = cython.declare(Long, 1 << 27)
#: The store lays out small states apart from bulky ones, so each kind needs its fence.
FENCE_WORDS = (8, 128)


@cython.final
@cython.cclass
class GuardedPool(Pool):
    region: Any
    start: cython.p_char
    used: Long
    #: The address and the number of words of each guard.
    guards: list[tuple[int, int]]
    #: The store's first pool, which holds its domains.
    earlier: Pool

    def __init__(self, earlier: Pool) -> None:
        super().__init__(0)
        self.earlier = earlier
        # Under the sanitizer the region holds only its first guard.
        size = GUARD_BYTES if UNDER_SANITIZER else REGION_BYTES
        self.region = mmap.mmap(-1, size, mmap.MAP_PRIVATE)
        self.start = cython.cast(cython.p_char, data_of(self.region))
        self.guards = []
        self.guard(self.start, GUARD_BYTES)
        self.used = GUARD_BYTES

    @cython.cfunc
    @cython.exceptval(check=True)
    def take(self, size: Long) -> cython.p_void:
        if size < 0:
            raise ValueError(f"pool.take was asked for {size} bytes")
        end: Long = self.used + ((size + 3) & ~3)
        # The address sanitizer is the better guard, for blocks that are allocated one by one.
        if UNDER_SANITIZER or end + 2 * GUARD_BYTES > REGION_BYTES:
            return Pool.take(self, size)
        block = self.start + self.used
        self.used = (end + GUARD_BYTES + 7) & ~7
        self.guard(self.start + end, self.used - end)
        return block

    @cython.cfunc
    def guard(self, start: cython.p_void, size: Long) -> cython.void:
        cells = cython.cast(cython.p_uint, start)
        for at in range(size // 4):
            cells[at] = guard_at(cells + at)
        self.guards.append((cython.cast(cython.size_t, start), size // 4))

    def is_intact(self) -> bool:
        address: cython.size_t
        count: Long
        for address, count in self.guards:
            cells = cython.cast(cython.p_uint, address)
            for at in range(count):
                if cells[at] != guard_at(cells + at):
                    return False
        return True

    def enclosed(self, table: CodedTable) -> CodedTable:
        """The same table, with its rows between guards."""
        if UNDER_SANITIZER or self.used + table.rows.nbytes + 4 * GUARD_BYTES > REGION_BYTES:
            return table
        rows = np.frombuffer(self.region, np.int32, table.rows.size, self.used)
        self.take(rows.nbytes)
        rows[:] = table.rows.ravel()
        rows = rows.reshape(table.rows.shape)
        copy = CodedTable(rows, table.sizes, table.positive, table.sets, table.domains)
        copy.wake_sizes, copy.ranked_rows = table.wake_sizes, table.ranked_rows
        return copy


@cython.final
@cython.cclass
class Fence(Propagator):
    """A propagator on no variable. Its state is a guard between those of its neighbours."""

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        if not UNDER_SANITIZER:
            cython.cast(GuardedPool, pool).guard(self.state, 8 * self.state_size)


@cython.final
@cython.cclass
class Guarded:
    """An `Algorithm` for one store, which posts what `algorithm` does."""

    algorithm: Any
    store: Store
    pool: GuardedPool

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm

    def post_tables(self, posting: Posting, tables: TableStream) -> None:
        """The engine calls this one first, also when there are no tables."""
        if self.store is None:
            self.store = posting.store
            self.store.pool = self.pool = GuardedPool(self.store.pool)
        tables.passing = self.fenced
        self.algorithm.post_tables(posting, tables)
        self.add_fences()

    def post_automata(self, posting: Posting, automata: Iterable[Regular]) -> None:
        self.algorithm.post_automata(posting, automata)
        self.add_fences()

    def post_segmented(self, posting: Posting, tables: Iterable[SegmentedTable]) -> None:
        self.algorithm.post_segmented(posting, tables)
        self.add_fences()

    def fenced(self, table: CodedTable) -> CodedTable:
        self.add_fences()
        return table.shared(self.pool.enclosed)

    def add_fences(self) -> None:
        for words in FENCE_WORDS:
            self.store.add(Fence(words), ())

    def is_intact(self) -> bool:
        return self.pool.is_intact()

    def spoil_scratch(self) -> None:
        """Any other propagator may overwrite it between two calls."""
        propagator: Propagator
        for propagator in self.store.propagators:
            memset(propagator.scratch, 0xA5, 8 * propagator.scratch_size)
