from tablebench.engine.core.bits cimport Ints, Long, Word, Words
from tablebench.engine.core.kernel cimport DomainRef
from tablebench.engine.search.path cimport ChoiceRef
from tablebench.engine.core.store cimport Store
from tablebench.engine.search.degrees cimport Degrees
from tablebench.engine.search.ranking cimport Ranking

import cython

cdef enum VariableRule:
    INPUT_ORDER
    FIRST_FAIL
    DOM_WDEG
    DOM_DEG
    DOM_DDEG
    ANTI_FIRST_FAIL
    SMALLEST
    LARGEST
    OCCURRENCE
    MOST_CONSTRAINED
    MAX_REGRET

cdef enum ValueRule:
    MIN
    MAX
    MEDIAN
    MIDDLE
    RANDOM
    SPLIT
    REVERSE_SPLIT
    EXCLUDE_MIN
    EXCLUDE_MAX

# One place in the search order.
cdef struct Candidate:
    Words size
    int variable
    int phase

cdef struct Rules:
    int end
    VariableRule variable
    ValueRule value
    # Whether `ranking` finds its best variable.
    bint ranked


@cython.final
cdef class Brancher:
    cdef Store store
    cdef Candidate* order
    cdef int length
    cdef Rules* phases
    # Each is None unless some phase needs it.
    cdef Degrees degrees
    cdef Degrees weighted
    cdef Ranking ranking
    cdef bint dynamic
    # Each variable's first place in the order, if some phase goes by degrees that change.
    cdef Ints places
    cdef Word random

    cdef bint choose(self, int start, int depth, ChoiceRef choice) noexcept
    cdef int best_ranked(self, int start, Rules* rules) noexcept
    cdef int smallest_domain(self, int start, int end) noexcept
    cdef int best_scored(self, int start, int end, VariableRule rule) noexcept
    cdef int best_by_degree(self, int start, Rules* rules) noexcept
    cdef double score(self, DomainRef domain, VariableRule rule) noexcept
    cdef void choose_value(self, DomainRef domain, ValueRule rule, ChoiceRef choice) noexcept
    cdef void blame(self, int propagator) noexcept
