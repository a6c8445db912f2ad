"""Depth-first search with two branches per node, and branch and bound."""

from collections.abc import Callable

import cython
import numpy as np
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.tablebench.engine.core.bits import Long, Longs, rarely
from cython.cimports.tablebench.engine.core.kernel import begin_epoch
from cython.cimports.tablebench.engine.core.native import data_of, now
from cython.cimports.tablebench.engine.core.store import OTHER, RESTORING, Store
from cython.cimports.tablebench.engine.core.watchdog import must_stop
from cython.cimports.tablebench.engine.restoration.strategy import Strategy
from cython.cimports.tablebench.engine.search.brancher import Brancher
from cython.cimports.tablebench.engine.search.objective import ObjectiveBound
from cython.cimports.tablebench.engine.search.path import Path
from numpy.typing import NDArray

from tablebench.engine.search.sampler import Sampler

#: Solutions are handed over in batches of about this many values.
BATCH_VALUES = 1 << 18
#: A batch that is not full is handed over after this long.
PATIENCE_S = cython.declare(cython.double, 0.2)
#: Restoration is timed at this many nodes, and from then on at one node in `SAMPLE_STRIDE`.
EXACT_NODES = cython.declare(Long, 2048)
SAMPLE_STRIDE = cython.declare(cython.int, 127)


@cython.final
@cython.cclass
class Search:
    """Explores the tree once. Set the public fields, call `run`, then read the counts."""

    store: Store
    path: Path
    brancher: Brancher
    strategy: Strategy
    objective: ObjectiveBound
    depth: cython.int
    until_sample: cython.int
    clock_cost: cython.double
    batch: object
    batch_rows: Longs
    batch_count: Long
    batch_capacity: Long
    on_solutions: object
    started: cython.double
    #: Only when profiling.
    sampler: Sampler | None

    node_limit = cython.declare(Long, visibility="public")
    solution_limit = cython.declare(Long, visibility="public")
    #: From this place in the search order on, one way to fix the variables is enough.
    auxiliary_start = cython.declare(cython.int, visibility="public")

    nodes = cython.declare(Long, visibility="readonly")
    failures = cython.declare(Long, visibility="readonly")
    solutions = cython.declare(Long, visibility="readonly")
    peak_depth = cython.declare(cython.int, visibility="readonly")
    first_failure_depth = cython.declare(cython.int, visibility="readonly")
    shallow_failures = cython.declare(Long, visibility="readonly")
    restoration_s = cython.declare(cython.double, visibility="readonly")
    #: The seconds spent searching, without those in `on_solutions`.
    elapsed = cython.declare(cython.double, visibility="readonly")

    def __init__(
        self, path: Path, brancher: Brancher, strategy: Strategy, sampler: Sampler | None
    ) -> None:
        self.sampler = sampler
        self.store = path.store
        self.objective = path.objective
        self.path, self.brancher, self.strategy = path, brancher, strategy
        self.node_limit = self.solution_limit = INT64_MAX
        self.auxiliary_start = brancher.length
        self.first_failure_depth = -1
        self.clock_cost = clock_cost()

    def run(self, on_solutions: Callable[[NDArray[np.int64]], None]) -> str:
        """Search, and say why it ended: complete, solution-limit, node-limit or timeout."""
        width = self.store.variable_count
        most = 1 if self.objective is not None else max(1, BATCH_VALUES // max(1, width))
        self.batch_capacity = min(most, self.solution_limit)
        self.batch = np.empty((self.batch_capacity, width), np.int64)
        self.batch_rows = cython.cast(Longs, data_of(self.batch))
        self.on_solutions = on_solutions
        with self.store.watchdog.raising():
            self.start_clocks()
            try:
                ending = self.explore()
            finally:
                self.stop_clocks()
        self.hand_over()
        # The handler refers back to the search, and that cycle would keep the store alive.
        self.on_solutions = None
        if self.store.kernel.arena.exhausted:
            raise MemoryError
        return ending

    @cython.cfunc
    def explore(self) -> str:
        store, path = self.store, self.path
        start: cython.int = 0
        while True:
            if rarely(must_stop(store.kernel.watchdog) or store.kernel.arena.exhausted):
                return "timeout"
            if rarely(self.nodes == self.node_limit):
                return "node-limit"
            if rarely(self.batch_count) and store.watchdog.last_look > self.started + PATIENCE_S:
                self.hand_over()
            self.nodes += 1
            if not store.inconsistent and store.propagate():
                choice = path.open_slot(self.depth)
                if rarely(choice == cython.NULL):
                    continue
                if self.brancher.choose(start, self.depth, choice):
                    start = choice.start
                    self.descend()
                    continue
                self.accept_solution()
            elif rarely(store.watchdog.stopped):
                continue
            else:
                self.count_failure()
            while self.depth > 0 and path.choices[self.depth - 1].closed:
                self.depth -= 1
            if self.depth == 0:
                return "complete"
            if rarely(self.solutions == self.solution_limit):
                return "solution-limit"
            start = path.choices[self.depth - 1].start
            self.backtrack()

    @cython.cfunc
    @cython.inline
    def descend(self) -> cython.void:
        if self.objective is not None:
            self.path.choices[self.depth].limit = self.objective.limit
        began = self.begin_sample()
        self.strategy.record(self.depth)
        self.end_sample(began)
        begin_epoch(cython.address(self.store.kernel))
        self.path.commit(self.depth)
        self.depth += 1
        self.peak_depth = max(self.peak_depth, self.depth)

    @cython.cfunc
    @cython.inline
    def backtrack(self) -> cython.void:
        """Take the second alternative of the last choice on the path."""
        if rarely(self.store.kernel.arena.exhausted):
            return
        began = self.begin_sample()
        # Propagation that a strategy repeats is its own cost, so it is not counted twice.
        profiling, self.store.profiling = self.store.profiling, False
        self.strategy.restore(self.depth - 1)
        self.store.profiling = profiling
        self.end_sample(began)
        begin_epoch(cython.address(self.store.kernel))
        if rarely(self.store.watchdog.stopped):
            return
        self.path.choices[self.depth - 1].closed = True
        self.path.commit(self.depth - 1)
        if self.objective is not None:
            self.objective.impose(self.objective.limit)

    @cython.cfunc
    @cython.inline
    def count_failure(self) -> cython.void:
        self.failures += 1
        if rarely(self.first_failure_depth < 0):
            self.first_failure_depth = self.depth
            self.strategy.first_failure(self.depth)
        self.shallow_failures += self.depth < self.first_failure_depth
        if not self.store.inconsistent:
            self.brancher.blame(self.store.culprit)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def accept_solution(self) -> cython.int:
        self.solutions += 1
        row = self.batch_rows + self.batch_count * self.store.variable_count
        for variable in range(self.store.variable_count):
            row[variable] = self.store.smallest_value(variable)
        self.batch_count += 1
        if self.batch_count == self.batch_capacity:
            self.hand_over()
        if self.objective is not None:
            self.objective.limit = self.objective.least_sum() - 1
        else:
            while self.depth and self.path.choices[self.depth - 1].start >= self.auxiliary_start:
                self.depth -= 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def hand_over(self) -> cython.int:
        """Give the batch to the caller, whose time is not the search's."""
        running: cython.bint = self.stop_clocks()
        if self.batch_count:
            self.on_solutions(self.batch[: self.batch_count].copy())  # type: ignore[operator, index]
        self.batch_count = 0
        if running:
            self.start_clocks()
        return 0

    def start_clocks(self) -> None:
        if self.sampler is not None:
            self.sampler.resume()
        self.started = now()

    def stop_clocks(self) -> bool:
        """Says whether they were running."""
        if not self.started:
            return False
        self.elapsed += now() - self.started
        self.started = 0
        if self.sampler is not None:
            self.sampler.pause()
        return True

    @cython.cfunc
    @cython.inline
    def begin_sample(self) -> cython.double:
        self.store.activity = RESTORING
        self.until_sample -= 1
        return now() if rarely(self.until_sample <= 0) else 0

    @cython.cfunc
    @cython.inline
    def end_sample(self, began: cython.double) -> cython.void:
        self.store.activity = OTHER
        if rarely(self.until_sample <= 0):
            self.until_sample = 1 if self.nodes < EXACT_NODES else SAMPLE_STRIDE
            self.restoration_s += (now() - began - self.clock_cost) * self.until_sample


@cython.cfunc
def clock_cost() -> cython.double:
    """What one reading of the clock adds to an interval."""
    least: cython.double = 1
    for _ in range(8):
        began = now()
        for _ in range(15):
            now()
        least = min(least, (now() - began) / 16)
    return least
