# Where the propagators of large tables wait until the cheap ones have reached their fixpoint.
#
# They run in the order of how many valid rows they would have if the rows were spread evenly. The
# emptiest table is the cheapest to filter and the likeliest to fail, and the fuller ones meanwhile
# gather their changes into one call. The order depends on the tables and the domains alone, so it
# is the same under every algorithm.

from tablebench.engine.core.bits cimport Word, bit_of, lowest_bit, without_lowest
from tablebench.engine.core.propagator cimport Column, column_size

cdef extern from *:
    """
    static inline int tablebench_exponent(double number) {
        union { double real; uint64_t bits; } both = { number };
        return (int)(both.bits >> 52) - 1023;
    }
    """
    # The binary logarithm of a positive number, rounded down.
    int exponent_of "tablebench_exponent"(double number)
    const int RANKS "64"

# Rings of propagators, one for each rank. Entry -1 - r is the head of ring r.
cdef struct Link:
    int following
    int preceding

cdef struct Waiter:
    const Column* columns
    # 0 if the propagator does not wait here.
    int arity
    # Whether it is ranked anew at each change while it waits.
    bint reranked
    # The share of all combinations of values that are rows.
    double density

ctypedef Link* Links
ctypedef Waiter* Waiters

cdef struct Backlog:
    Links links
    Waiters waiters
    # The ranks that may have a propagator.
    Word occupied


cdef inline int rank_of(const Waiter* waiter) noexcept:
    """One step for each doubling of the rows expected, from 2^-40 on."""
    cdef double rows = waiter.density
    cdef int column
    for column in range(waiter.arity):
        rows *= column_size(waiter.columns + column)
    return min(max(exponent_of(rows) + 40, 0), RANKS - 1)


cdef inline void unlink(Links links, int number) noexcept:
    """An entry that is in no ring is linked to itself, so this is then harmless."""
    cdef Link link = links[number]
    links[link.preceding].following = link.following
    links[link.following].preceding = link.preceding
    links[number].following = links[number].preceding = number


cdef inline void defer(Backlog* backlog, int number) noexcept:
    """Put a propagator at the end of its rank, wherever it was."""
    cdef Links links = backlog.links
    cdef int rank = rank_of(backlog.waiters + number)
    cdef int head = -1 - rank
    unlink(links, number)
    links[number].following = head
    links[number].preceding = links[head].preceding
    links[links[head].preceding].following = number
    links[head].preceding = number
    backlog.occupied |= bit_of(rank)


cdef inline int take_emptiest(Backlog* backlog) noexcept:
    """The propagator to run next, or -1."""
    cdef int number
    while backlog.occupied:
        number = backlog.links[-1 - lowest_bit(backlog.occupied)].following
        if number >= 0:
            unlink(backlog.links, number)
            return number
        backlog.occupied = without_lowest(backlog.occupied)
    return -1
