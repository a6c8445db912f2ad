"""The store: every domain and propagator of a problem, and propagation to their fixpoint."""

from __future__ import annotations

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.stdlib import free, qsort
from cython.cimports.tablebench.engine.core.arena import save_words
from cython.cimports.tablebench.engine.core.backlog import (
    RANKS,
    Backlog,
    Link,
    Links,
    Waiter,
    Waiters,
    defer,
    take_emptiest,
)
from cython.cimports.tablebench.engine.core.bits import (
    COUNT,
    Ints,
    Long,
    Longs,
    Word,
    Words,
    add,
    bit_of,
    fill,
    rarely,
    words_for,
)
from cython.cimports.tablebench.engine.core.kernel import (
    ALL_COLUMNS,
    BUSY,
    COLUMN_BITS,
    FRESH,
    Domain,
    DomainRef,
    Watcher,
    empty_kernel,
    lowest_of,
    schedule,
    size_of,
)
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Propagator,
    Status,
)
from cython.cimports.tablebench.engine.core.store import BATCHED, FILTERING, OTHER, UPDATING
from cython.cimports.tablebench.engine.core.variable_kind import VariableKind
from cython.cimports.tablebench.engine.core.watchdog import Watchdog, must_stop
from numpy.typing import NDArray

from tablebench.model.domain import Domain as Universe

#: The trail addresses the arena with 32 bits.
MAX_ARENA_WORDS = 2**32 - 1
#: The fewest rows of a table that waits in the backlog.
LARGE_TABLE = cython.declare(cython.int, 65)
#: Up to this many words, a state is cheaper to copy along with the others than to look at.
SMALL_STATE = cython.declare(Long, 32)


@cython.cclass
class Batch:
    """Runs many tiny propagators straight from the queue, since a call for each would cost more."""

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def start(self, store: Store) -> cython.int:
        """Mark its propagators as `BATCHED`. The store is otherwise complete."""
        return 0

    @cython.cfunc
    def run(self, store: Store) -> cython.int:
        """Run some of its own from the head of the queue. Returns the one that failed, or -1."""
        return -1


@cython.final
@cython.cclass
class Store:
    """Built in three steps: the variables, `add` for each propagator, then `post`.

    The arena holds the domains, then one word of events per propagator, then their states: the
    small ones first, and the bulky ones last.
    """

    def __init__(self, universes: list[Universe], kinds: dict[int, VariableKind]) -> None:
        """Each variable has the values that it numbers, unless it is of one of the `kinds`."""
        self.kernel = empty_kernel()
        self.universes = universes
        self.variable_count = len(universes)
        self.propagators = []  # type: ignore[var-annotated]
        self.kinds = kinds
        self.pool = Pool()
        self.batch: Batch = None  # type: ignore[assignment]
        self.watchdog = Watchdog()
        self.kernel.watchdog = cython.cast(cython.p_void, self.watchdog)
        self.inconsistent = self.profiling = False
        self.propagations = 0
        #: Without it, all propagators run in the order in which they were woken.
        self.emptiest_first = True
        #: By their numbers, propagators that keep their first rank while they wait in the backlog,
        #: and those that run after all the others.
        self.ranked_once: list[int] = []
        self.run_last: list[int] = []
        self.domains = cython.cast(
            DomainRef, self.pool.take(len(universes) * cython.sizeof(Domain))
        )
        for index in range(self.variable_count):
            domain = self.domains + index
            domain.index = index
            if kinds and index in kinds:
                variable: VariableKind = kinds[index]
                variable.kernel, variable.domain = cython.address(self.kernel), domain
                domain.word_count = variable.word_count
                domain.kind = cython.cast(cython.p_void, variable)
            elif index and universes[index] is universes[index - 1] and not domain[-1].kind:
                domain.capacity, domain.values = domain[-1].capacity, domain[-1].values
                domain.word_count = domain[-1].word_count
            else:
                domain.capacity = universes[index].size
                domain.word_count = max(1, words_for(domain.capacity))
                domain.values = cython.cast(Longs, data_of(universes[index].values))

    def __dealloc__(self) -> None:
        free(self.kernel.arena.trail.words)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def add(self, propagator: Propagator, scope: Sequence[int]) -> cython.int:
        """Put `propagator` on these variables, and return its number."""
        propagator.attach(cython.address(self.kernel), self.domains, self.pool, scope)
        self.propagators.append(propagator)
        return len(self.propagators) - 1

    def post(self, initial: dict[int, NDArray[np.intp]]) -> None:
        """Lay out the arena and queue all. `initial` lists partial domains, as numbers."""
        propagator: Propagator
        count: cython.int = len(self.propagators)
        domain_size: Long = 0
        state_size: Long = 0
        scratch_size: Long = 0
        for index in range(self.variable_count):
            domain_size += 1 + self.domains[index].word_count
        for propagator in self.propagators:
            state_size += propagator.seen_size + propagator.state_size
            scratch_size = max(scratch_size, propagator.scratch_size)
        arena = cython.address(self.kernel.arena)
        arena.size = domain_size + count + state_size
        if arena.size > MAX_ARENA_WORDS:
            raise MemoryError
        arena.words = cython.cast(Words, self.pool.take(arena.size * cython.sizeof(Word)))
        scratch = cython.cast(Words, self.pool.take(scratch_size * cython.sizeof(Word)))
        self.place_domains(initial)

        self.kernel.events = arena.words + domain_size
        self.kernel.queue_mask = (1 << len(self.propagators).bit_length()) - 1
        self.kernel.queue = cython.cast(Ints, self.pool.take(4 * (self.kernel.queue_mask + 1)))
        self.runnable = cython.cast(cython.pp_void, self.pool.take(count * 8))
        with self.watchdog.raising():
            self.place_propagators(self.kernel.events + count, scratch)
        self.subscribe()
        self.open_backlog()
        if self.batch is not None:
            self.batch.start(self)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def place_propagators(self, memory: Words, scratch: Words) -> cython.int:
        arena = cython.address(self.kernel.arena)
        back = arena.words + arena.size
        self.bulky_count = 0
        self.bulky = cython.cast(Ints, self.pool.take(4 * len(self.propagators)))
        for number in range(len(self.propagators)):
            propagator: Propagator = self.propagators[number]
            self.runnable[number] = cython.cast(cython.p_void, propagator)
            size = propagator.seen_size + propagator.state_size
            if size <= SMALL_STATE:
                propagator.place(memory, scratch)
                memory += size
            else:
                back -= size
                propagator.place(back, scratch)
                self.bulky[self.bulky_count] = number
                self.bulky_count += 1
            propagator.post(self.pool)
            if self.watchdog.stopped:
                break
            schedule(cython.address(self.kernel), number, FRESH | ALL_COLUMNS)
        self.front_size = memory - arena.words
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def place_domains(self, initial: dict) -> cython.int:  # type: ignore[type-arg]
        memory = self.kernel.arena.words
        for index in range(self.variable_count):
            domain = self.domains + index
            domain.words = memory + 1
            memory += 1 + domain.word_count
            if domain.kind != cython.NULL:
                cython.cast(VariableKind, self.kinds[index]).post()
            elif initial and index in initial:
                domain.words[COUNT] = len(initial[index])
                for number in initial[index].tolist():
                    add(domain.words, number)
            else:
                domain.words[COUNT] = domain.capacity
                fill(domain.words, domain.capacity)
            self.inconsistent |= size_of(domain) == 0
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def subscribe(self) -> cython.int:
        """Give each domain its watchers, the most eager first."""
        propagator: Propagator
        holder = bytearray(8 * self.variable_count + 8)
        counts = cython.cast(Longs, data_of(holder))
        total: Long = self.variable_count
        for propagator in self.propagators:
            total += propagator.arity
            for column in range(propagator.arity):
                counts[propagator.columns[column].domain.index] += 1
        room = cython.cast(cython.pointer[Watcher], self.pool.take(total * cython.sizeof(Watcher)))
        for index in range(self.variable_count):
            self.domains[index].watchers = room
            room[counts[index]].wake_size = -1
            room += counts[index] + 1
            counts[index] = 0
        any_sleeps = False
        for number in range(len(self.propagators)):
            propagator = self.propagators[number]
            for column in range(propagator.arity):
                domain = propagator.columns[column].domain
                watcher = domain.watchers + counts[domain.index]
                counts[domain.index] += 1
                watcher[0] = Watcher(BUSY | bit_of(column % COLUMN_BITS), number, INT_MAX)
                if propagator.wake_sizes is not None:
                    # It sleeps through some changes, so on waking it must look at every column.
                    watcher.events |= bit_of(propagator.arity) - 1
                    watcher.wake_size, any_sleeps = propagator.wake_sizes[column], True
        for index in range(self.variable_count if any_sleeps else 0):
            qsort(self.domains[index].watchers, counts[index], cython.sizeof(Watcher), by_eagerness)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def open_backlog(self) -> cython.int:
        count: cython.int = len(self.propagators)
        links = cython.cast(Links, self.pool.take((RANKS + count) * cython.sizeof(Link))) + RANKS
        waiters = cython.cast(Waiters, self.pool.take(count * cython.sizeof(Waiter)))
        self.backlog = Backlog(links, waiters, 0)
        for number in range(-RANKS, count):
            links[number] = Link(number, number)
        for number in range(count):
            propagator: Propagator = self.propagators[number]
            # Binary and Boolean tables are filtered about as fast as they would be ranked.
            wide: cython.bint = 2 < propagator.arity < propagator.literal_count // 2
            if wide and self.emptiest_first and propagator.row_count >= LARGE_TABLE:
                density: cython.double = propagator.row_count
                for column in range(propagator.arity):
                    density /= propagator.columns[column].domain.capacity
                waiters[number] = Waiter(propagator.columns, propagator.arity, True, density)
        for number in self.ranked_once:
            waiters[number].reranked = False
        for number in self.run_last:
            # No table can expect as many rows as this.
            waiters[number] = Waiter(
                cython.cast(Propagator, self.runnable[number]).columns, 1, False, INT_MAX
            )
        return 0

    @cython.cfunc
    def propagate(self) -> cython.bint:
        """Run until the queue is empty. False means a failure, or that the watchdog stopped it."""
        kernel, backlog = cython.address(self.kernel), cython.address(self.backlog)
        while True:
            if kernel.queue_head != kernel.queue_tail:
                number = kernel.queue[kernel.queue_head & kernel.queue_mask]
                if backlog.waiters[number].arity == BATCHED:
                    if rarely(self.profiling):
                        self.activity = FILTERING
                    self.culprit = self.batch.run(self)
                    if rarely(self.profiling):
                        self.activity = OTHER
                    if self.culprit < 0 and not must_stop(kernel.watchdog):
                        continue
                    self.clear_queue()
                    return False
                kernel.queue_head += 1
                if backlog.waiters[number].arity:
                    if backlog.waiters[number].reranked:
                        # A further event queues it again, which ranks it anew.
                        kernel.events[number] &= ~BUSY
                    defer(backlog, number)
                    continue
            else:
                number = take_emptiest(backlog)
                if number < 0:
                    return True
                kernel.events[number] |= BUSY
            self.propagations += 1
            events = kernel.events + number
            propagator = self.runnable[number]
            if rarely(self.profiling):
                status = self.run_profiled(propagator, events[0])
            else:
                status = cython.cast(Propagator, propagator).advise(events[0])
                if status == FIXPOINT:
                    status = cython.cast(Propagator, propagator).propagate()
            events[0] = 0
            if status == SUBSUMED:
                save_words(cython.address(kernel.arena), events, 1)
                events[0] = BUSY
            if status == FAILED or rarely(must_stop(kernel.watchdog)):
                self.culprit = number
                self.clear_queue()
                return False

    @cython.cfunc
    def run_profiled(self, propagator: cython.p_void, events: Word) -> Status:
        self.activity = UPDATING
        status = cython.cast(Propagator, propagator).advise(events)
        if status == FIXPOINT:
            self.activity = FILTERING
            status = cython.cast(Propagator, propagator).propagate()
        self.activity = OTHER
        return status

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def list_changes(self) -> cython.int:
        """From now on, `kernel.changed` lists the variables that change in each epoch."""
        if self.kernel.changed == cython.NULL:
            self.kernel.changed = cython.cast(Ints, self.pool.take(4 * self.variable_count))
        return 0

    @cython.cfunc
    def save_live(self) -> cython.void:
        """At a fixpoint, call `save_words` on all that a copy must hold.

        A subsumed propagator never runs in this branch again, so its state is left out.
        """
        save_words(cython.address(self.kernel.arena), self.kernel.arena.words, self.front_size)
        for at in range(self.bulky_count):
            if not self.kernel.events[self.bulky[at]] & BUSY:
                cython.cast(Propagator, self.runnable[self.bulky[at]]).save_live()

    @cython.cfunc
    def clear_queue(self) -> cython.void:
        kernel = cython.address(self.kernel)
        head, tail, mask = kernel.queue_head, kernel.queue_tail, kernel.queue_mask
        events, queue = kernel.events, kernel.queue
        while head != tail:
            events[queue[head & mask]] = 0
            head += 1
        kernel.queue_head = tail
        number = take_emptiest(cython.address(self.backlog))
        while number >= 0:
            events[number] = 0
            number = take_emptiest(cython.address(self.backlog))

    @cython.cfunc
    def smallest_value(self, variable: cython.int) -> Long:
        domain = self.domains + variable
        if rarely(domain.kind != cython.NULL):
            return cython.cast(VariableKind, domain.kind).smallest()
        return domain.values[lowest_of(domain)]


@cython.cfunc
@cython.nogil
def by_eagerness(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    one = cython.cast(cython.pointer[Watcher], first)
    other = cython.cast(cython.pointer[Watcher], second)
    return other.wake_size - one.wake_size or one.propagator - other.propagator
