"""Binary tables revised one by one, in the order of the queue, for dom/wdeg.

That order decides which constraint fails first, and so the weights and the tree. The loop here
keeps to it, but makes no call for a table. It also leaves out of the queue the tables that are
entailed, since those would do nothing wherever they stood.
"""

import cython
from cython.cimports.tablebench.engine.core.bits import (
    ALL_BITS,
    COUNT,
    Long,
    Word,
    Words,
    highest_bit,
    lowest_bit,
    member_at,
    rarely,
    without_lowest,
)
from cython.cimports.tablebench.engine.core.kernel import (
    BUSY,
    DomainRef,
    KernelRef,
    announce,
    lowest_of,
    remove_bits,
)
from cython.cimports.tablebench.engine.core.propagator import Propagator
from cython.cimports.tablebench.engine.core.store import BATCHED, Batch, Store
from cython.cimports.tablebench.engine.propagators.auto.binary_queue import (
    Arc,
    ArcRef,
    Neighbour,
    NeighbourRef,
)
from cython.cimports.tablebench.engine.propagators.auto.matrices import Matrices

#: The loop has no state, so it reads a whole domain in each call. That suits up to four words.
MOST_VALUES = 256
#: After so many tables, the store gets to look at the clock.
LONGEST_RUN = cython.declare(cython.int, 4096)


@cython.final
@cython.cclass
class QueuedTable(Propagator):
    """It stands for one table in the store, but only the `BinaryQueue` runs it."""

    matrices: Matrices

    def __init__(self, matrices: Matrices, wake_sizes: tuple[int, int] | None) -> None:
        self.matrices, self.wake_sizes = matrices, wake_sizes


@cython.final
@cython.cclass
class BinaryQueue(Batch):
    #: Two for each of the store's propagators. Those of other kinds have no matrix.
    arcs: ArcRef
    neighbours: cython.pointer[NeighbourRef]
    domains: DomainRef
    #: Stands for the other variable where that is wide, or the propagator is not ours: two values.
    unfixed: Word

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def start(self, store: Store) -> cython.int:
        count: Long = len(store.propagators)
        room = cython.cast(cython.size_t, store.pool.take((2 * count + 2) * cython.sizeof(Arc)))
        # The two arcs of a table fill one cache line.
        self.arcs, self.domains = cython.cast(ArcRef, (room + 63) // 64 * 64), store.domains
        for number in range(count):
            if type(store.propagators[number]) is QueuedTable:
                store.backlog.waiters[number].arity = BATCHED
                self.link(store.propagators[number], self.arcs + 2 * number)
        self.unfixed = 3
        self.neighbours = cython.cast(
            cython.pointer[NeighbourRef], store.pool.take(8 * store.variable_count)
        )
        for variable in range(store.variable_count):
            self.list_neighbours(store, variable)
        return 0

    @cython.cfunc
    def link(self, table: QueuedTable, arcs: ArcRef) -> cython.void:
        is_wide = table.columns[0].word_count + table.columns[1].word_count > 2
        for side in range(2):
            source, target = table.columns + side, table.columns + 1 - side
            matrix = table.matrices.of_column[side]
            arcs[side] = Arc(source.words, target.words, matrix, target.domain.index, is_wide)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def list_neighbours(self, store: Store, variable: cython.int) -> cython.int:
        watchers = self.domains[variable].watchers
        count: Long = 0
        while watchers[count].wake_size >= 0:
            count += 1
        neighbours = cython.cast(NeighbourRef, store.pool.take(count * cython.sizeof(Neighbour)))
        self.neighbours[variable] = neighbours
        for at in range(count):
            arc = self.arcs + 2 * watchers[at].propagator
            neighbours[at] = Neighbour(cython.address(self.unfixed), cython.NULL, 0, ALL_BITS)
            if arc.matrix != cython.NULL:
                side: cython.int = arc.variable == variable
                # A change that it slept through left every support, so it may know the column.
                watchers[at].events = BUSY | (1 + side)
                if self.domains[arc[side].variable].word_count == 1:
                    table: QueuedTable = store.propagators[watchers[at].propagator]
                    covers = table.matrices.covers
                    neighbours[at] = Neighbour(
                        arc[side].target, arc[side].matrix, covers[side], covers[1 - side]
                    )
        return 0

    @cython.cfunc
    def run(self, store: Store) -> cython.int:
        kernel = cython.address(store.kernel)
        queue, mask, events, arcs = kernel.queue, kernel.queue_mask, kernel.events, self.arcs
        head = first = kernel.queue_head
        culprit: cython.int = -1
        while head != kernel.queue_tail and head - first != cython.cast(cython.uint, LONGEST_RUN):
            number = queue[head & mask]
            pair = arcs + 2 * cython.cast(Long, number)
            if pair.matrix == cython.NULL:
                break
            head += 1
            changed: Word = events[number] & 3
            consistent: cython.bint = True
            if changed == 3 or rarely(pair.is_wide):
                consistent = self.revise_both(kernel, pair, changed)
            else:
                arc = pair + (changed >> 1)
                lost = unsupported(arc.source[0], arc.matrix, arc.target[0])
                if lost:
                    consistent = lost != arc.target[0]
                    if consistent:
                        remove_bits(kernel, self.domains + arc.variable, 0, lost)
                        self.wake(kernel, self.domains + arc.variable)
            events[number] = 0
            if not consistent:
                culprit = number
                break
        kernel.queue_head = head
        store.propagations += head - first
        return culprit

    @cython.cfunc
    @cython.inline
    def revise_both(self, kernel: KernelRef, pair: ArcRef, changed: Word) -> cython.bint:
        """From the columns that have `changed`. False means that the table fails."""
        first, second = self.domains + pair[1].variable, self.domains + pair[0].variable
        second_lost: cython.bint = changed & 1 and revise(kernel, pair, first, second)
        if not second.words[COUNT]:
            return False
        first_lost: cython.bint = changed & 2 and revise(kernel, pair + 1, second, first)
        if not first.words[COUNT]:
            return False
        if first_lost and second_lost:
            # `wake` would take the second for a variable whose tables have already been woken.
            announce(kernel, first)
        if first_lost or second_lost:
            self.wake(kernel, second if second_lost else first)
        return True

    @cython.cfunc
    @cython.inline
    def wake(self, kernel: KernelRef, domain: DomainRef) -> cython.void:
        """As `announce`, but not for the tables that are easily seen to be entailed.

        A table is also left out if its other variable is fixed, since that variable's own change
        has queued the table or made it entailed.
        """
        watcher, neighbour = domain.watchers, self.neighbours[domain.index]
        queue, mask, events, tail = (
            kernel.queue,
            kernel.queue_mask,
            kernel.events,
            kernel.queue_tail,
        )
        size: Long = domain.words[COUNT]
        if size == 1:
            value: Long = lowest_of(domain)
            while watcher.wake_size > 0:
                if neighbour.matrix == cython.NULL or neighbour.words[0] & ~neighbour.matrix[value]:
                    before = events[watcher.propagator]
                    events[watcher.propagator] = before | watcher.events
                    queue[tail & mask] = watcher.propagator
                    tail += not before & BUSY
                watcher, neighbour = watcher + 1, neighbour + 1
        else:
            values = domain.words[0]
            while watcher.wake_size >= size:
                others = neighbour.words[0]
                threats = values & neighbour.own_cover | others & neighbour.cover
                woken: Word = watcher.events & -cython.cast(
                    Word, min(threats, without_lowest(others)) != 0
                )
                before = events[watcher.propagator]
                events[watcher.propagator] = before | woken
                queue[tail & mask] = watcher.propagator
                tail += (woken & ~before) >> 63
                watcher, neighbour = watcher + 1, neighbour + 1
        kernel.queue_tail = tail


@cython.cfunc
@cython.inline
def unsupported(values: Word, matrix: Words, candidates: Word) -> Word:
    """Those of `candidates` that go with none of `values`. Each set is one word."""
    last: Word = cython.cast(Word, 1) << highest_bit(values)
    while True:
        # Three values to a branch, since it is the branches that cost. The last may be read again.
        for _ in range(3):
            candidates &= ~matrix[lowest_bit(values | last)]
            values = without_lowest(values)
        if not min(values, candidates):
            return candidates


@cython.cfunc
@cython.inline
def revise(kernel: KernelRef, arc: ArcRef, source: DomainRef, target: DomainRef) -> cython.bint:
    """Remove the target's values that have no support, and say whether there were any."""
    if not arc.is_wide:
        lost = unsupported(arc.source[0], arc.matrix, arc.target[0])
        if lost:
            remove_bits(kernel, target, 0, lost)
        return lost != 0
    stride: Long = target.word_count
    # All four words are worked on, however many the target has. The others stay zero.
    left = cython.declare(Word[4])
    for at in range(4):
        left[at] = arc.target[at] if at < stride else 0
    for word in range(source.word_count):
        values = arc.source[word]
        while values and left[0] | left[1] | left[2] | left[3]:
            partners = arc.matrix + member_at(word, lowest_bit(values)) * stride
            values = without_lowest(values)
            for at in range(4):
                left[at] &= ~partners[at]
    for at in range(stride):
        if left[at]:
            remove_bits(kernel, target, at, left[at])
    return left[0] | left[1] | left[2] | left[3] != 0
