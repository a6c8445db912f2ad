from tablebench.engine.core.bits cimport Ints, Long, Longs
from tablebench.engine.core.store cimport Store

import cython

# A variable's share in a constraint on two variables.
cdef struct Edge:
    double weight
    int other
    # Where the other variable has its edge for the same constraint.
    int reverse

# A variable's share in any other constraint, where it counts `times` times.
cdef struct Member:
    int constraint
    int variable
    int times

cdef struct Hyperedge:
    double weight
    # The exclusive or of the numbers of its unfixed members, and how many those are.
    int checksum
    int unfixed
    # The member that was the last to be left unfixed. The constraint does not count for it.
    int last

cdef struct Fixing:
    int variable
    int depth


@cython.final
cdef class Degrees:
    cdef Store store
    cdef object arrays
    # For each variable: all its constraints; those with another variable; with an unfixed one.
    cdef Ints occurrences
    cdef Ints fixed_degrees
    cdef double* degrees
    # Each variable's edges and members, from its start on.
    cdef Longs edge_starts
    cdef Edge* edges
    cdef Longs member_starts
    cdef Member* members
    # Each constraint's edges or members, by their numbers, from its start on.
    cdef Longs constraint_starts
    cdef Ints shares
    cdef Hyperedge* hyperedges
    cdef char* is_binary
    # The variables that were found fixed, in that order.
    cdef Fixing* fixings
    cdef int fixed_count
    cdef char* is_fixed
    # The variables that compete, with the unfixed ones in front, and where each is in that list.
    cdef Ints rivals
    cdef Ints positions
    cdef int rival_count

    cdef void update(self, int depth) noexcept
    cdef void fix(self, int variable, int depth) noexcept
    cdef void count(self, int variable, int change) noexcept
    cdef void blame(self, int constraint) noexcept
