from tablebench.engine.core.backlog cimport Backlog
from tablebench.engine.core.bits cimport Ints, Long, Word, Words
from tablebench.engine.core.kernel cimport DomainRef, Kernel
from tablebench.engine.core.pool cimport Pool
from tablebench.engine.core.propagator cimport Propagator, Status
from tablebench.engine.core.watchdog cimport Watchdog

import cython

# What the search is doing, for the profile.
cdef enum:
    OTHER
    UPDATING
    FILTERING
    RESTORING


# In place of a `Waiter`'s arity: the store's `batch` runs this propagator.
cdef enum:
    BATCHED = -1


cdef class Batch:
    cdef int start(self, Store store) except -1
    cdef int run(self, Store store) noexcept


@cython.final
cdef class Store:
    cdef Kernel kernel
    cdef Backlog backlog
    cdef DomainRef domains
    cdef int variable_count
    cdef void** runnable
    cdef readonly list universes
    cdef readonly list propagators
    cdef readonly dict kinds
    cdef Pool pool
    cdef public Batch batch
    cdef public list ranked_once
    cdef public list run_last
    cdef readonly Watchdog watchdog
    cdef public bint inconsistent
    cdef readonly Long propagations
    cdef int culprit
    cdef bint profiling
    cdef int activity
    cdef public bint emptiest_first
    # How many words at the front of the arena are copied whole, and the propagators behind them.
    cdef Long front_size
    cdef Ints bulky
    cdef int bulky_count

    cpdef int add(self, Propagator propagator, object scope) except -1
    cdef int place_domains(self, dict initial) except -1
    cdef int place_propagators(self, Words memory, Words scratch) except -1
    cdef int subscribe(self) except -1
    cdef int open_backlog(self) except -1
    cdef bint propagate(self) noexcept
    cdef Status run_profiled(self, void* propagator, Word events) noexcept
    cdef int list_changes(self) except -1
    cdef void save_live(self) noexcept
    cdef void clear_queue(self) noexcept
    cdef Long smallest_value(self, int variable) noexcept
