"""Runs a user's propagator on an automaton in whose scope a variable stands more than once."""

from collections.abc import Sequence

import cython
from cython.cimports.tablebench.engine.core.bits import COUNT, Long, Word, fill, words_for
from cython.cimports.tablebench.engine.core.kernel import (
    ALL_COLUMNS,
    FRESH,
    Domain,
    DomainRef,
    Kernel,
    Watcher,
    announce,
    empty_kernel,
    keep_only,
    size_of,
)
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Propagator,
    Status,
)


@cython.final
@cython.cclass
class RepeatedVariables(Propagator):
    """Gives `inner` a copy of the domain for each column, so that its columns are independent.

    It is called until the copies of each variable agree. The state is the copies, then all that
    `inner` keeps, and is saved whole.
    """

    inner: Propagator
    #: A kernel with no trail and no queue, so that `inner` saves nothing and wakes nobody.
    inner_kernel: Kernel
    no_watcher: Watcher
    copies: DomainRef
    memory: Pool

    def __init__(self, inner: Propagator, sizes: Sequence[int]) -> None:
        self.inner, self.inner_kernel, self.memory = inner, empty_kernel(), Pool(0)
        self.no_watcher.wake_size = -1
        self.copies = cython.cast(DomainRef, self.memory.take(len(sizes) * cython.sizeof(Domain)))
        words: Long = 0
        for at in range(len(sizes)):
            copy = self.copies + at
            copy.capacity, copy.word_count = sizes[at], words_for(sizes[at])
            copy.watchers = cython.address(self.no_watcher)
            words += 1 + copy.word_count
        inner.attach(cython.address(self.inner_kernel), self.copies, self.memory, range(len(sizes)))
        super().__init__(words + inner.seen_size + inner.state_size, inner.scratch_size)

    @property
    def counter_sums(self) -> Sequence[int]:
        return getattr(self.inner, "counter_sums", ())

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.inner_kernel.watchdog = self.kernel.watchdog
        words = self.state
        for at in range(self.arity):
            copy = self.copies + at
            copy.words, copy.values = words + 1, self.columns[at].domain.values
            copy.words[COUNT] = copy.capacity
            fill(copy.words, copy.capacity)
            words += 1 + copy.word_count
        self.inner.place(words, self.scratch)
        self.inner.post(pool)

    @cython.cfunc
    def propagate(self) -> Status:
        self.inner_kernel.arena.epoch = self.kernel.arena.epoch
        events: Word = ALL_COLUMNS | (FRESH if self.fresh else 0)
        status: Status = FIXPOINT
        while self.update_copies() or events & FRESH:
            if self.inner.advise(events) == FAILED:
                return FAILED
            events, status = ALL_COLUMNS, self.inner.propagate()
            if status == FAILED:
                return FAILED
            for at in range(self.arity):
                domain = self.columns[at].domain
                if keep_only(self.kernel, domain, self.copies[at].words):
                    if size_of(domain) == 0:
                        return FAILED
                    announce(self.kernel, domain)
            if status == SUBSUMED:
                break
        return status

    @cython.cfunc
    def update_copies(self) -> cython.bint:
        """Remove from the copies what their variables have lost, and say whether there was any."""
        changed: cython.bint = False
        kernel = cython.address(self.inner_kernel)
        for at in range(self.arity):
            changed |= keep_only(kernel, self.copies + at, self.columns[at].words)
        return changed
