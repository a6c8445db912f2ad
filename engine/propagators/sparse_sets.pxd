# A partition of the items 0, 1, ... into sparse sets, as Perez and Régin use them.
#
# Set s is members[starts[s] : ends[s]], and the items that it has lost lie behind that. Items only
# swap positions within what the set held at the last choice, so `ends` is all that is restored.

from libc.string cimport memcpy

from tablebench.engine.core.bits cimport Ints, Long
from tablebench.engine.core.pool cimport Pool

import cython

cdef struct SparseSets:
    Ints set_of
    Ints starts
    Ints ends
    Ints members
    # Where each item is in `members`.
    Ints positions


@cython.final
cdef class Partition:
    cdef tuple arrays
    cdef SparseSets full
    cdef Long set_count
    cdef Long item_count


cdef inline SparseSets full_sets(Partition partition, Ints ends, Pool pool) except *:
    """One propagator's own sets, with `ends` in its state."""
    cdef SparseSets sets = partition.full
    cdef Long size = partition.item_count * sizeof(int)
    sets.ends = <Ints>memcpy(ends, sets.starts + 1, partition.set_count * sizeof(int))
    sets.members = <Ints>memcpy(pool.take(size), sets.members, size)
    sets.positions = <Ints>memcpy(pool.take(size), sets.positions, size)
    return sets


cdef inline int set_size(SparseSets sets, int number) noexcept:
    return sets.ends[number] - sets.starts[number]


cdef inline void move(SparseSets sets, int item, int position) noexcept:
    cdef int other = sets.members[position], before = sets.positions[item]
    sets.members[before], sets.positions[other] = other, before
    sets.members[position], sets.positions[item] = item, position


cdef inline bint take_out(SparseSets sets, int number, int item) noexcept:
    """Remove an item from its set, and say whether that is now empty."""
    cdef int end = sets.ends[number] - 1
    sets.ends[number] = end
    move(sets, item, end)
    return end == sets.starts[number]


cdef inline void clear_set(SparseSets sets, int number) noexcept:
    sets.ends[number] = sets.starts[number]


cdef inline void put_back(SparseSets sets, int number, int item) noexcept:
    """Add an item that the set held until it was cleared."""
    cdef int end = sets.ends[number]
    sets.ends[number] = end + 1
    move(sets, item, end)
