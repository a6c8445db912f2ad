from tablebench.engine.core.bits cimport ALL_BITS, Ints, Long, Word, Words, has, word_of
from tablebench.engine.core.propagator cimport Column, ColumnRef
from tablebench.engine.propagators.literal_rows cimport Packing

import cython

# The list of a literal begins at rows[starts[literal]], ascends, and is closed by -1.
cdef struct RowLists:
    Ints codes
    Ints starts
    Ints rows
    int arity
    # The rows as bit-sets, or a width of 0. `absent` has the literals outside the domains.
    Packing packing
    Words absent


@cython.final
cdef class RowIndex:
    cdef tuple arrays
    cdef RowLists lists


@cython.final
cdef class OwnLists:
    cdef RowIndex index
    cdef RowLists lists
    cdef object array
    cdef Long row_count
    cdef Long valid_sampled

    cdef int drop_dead_rows(self, ColumnRef columns, Ints last, Long literal_count) except -1


cdef inline bint is_valid(const Column* columns, int arity, Ints row) noexcept:
    cdef int column
    for column in range(arity):
        if not has(columns[column].words, row[column]):
            return False
    return True


cdef inline Ints row_at(const RowLists* lists, int place) noexcept:
    return lists.codes + <Long>lists.rows[place] * lists.arity


cdef inline void note_domains(const RowLists* lists, const Column* columns) noexcept:
    """Call before `next_support`, and again once a valid row may have become invalid."""
    cdef int column, at, first
    if lists.packing.width:
        for at in range(lists.packing.width):
            lists.absent[at] = ALL_BITS
        for column in range(lists.arity):
            first = lists.packing.first_bit[column]
            for at in range(columns[column].word_count):
                lists.absent[word_of(first) + at] ^= columns[column].words[at] << (first & 63)


cdef inline int next_support(const RowLists* lists, const Column* columns, int place) noexcept:
    """The first place of `rows`, from `place` on, whose row is valid; -1 at the end of the list."""
    cdef Ints rows = lists.rows
    cdef Words literals = lists.packing.literals, absent = lists.absent
    cdef Long at, width = lists.packing.width
    cdef Word clash
    if width == 0:
        while rows[place] >= 0 and not is_valid(columns, lists.arity, row_at(lists, place)):
            place += 1
    elif width == 1:
        while rows[place] >= 0 and literals[rows[place]] & absent[0]:
            place += 1
    else:
        while rows[place] >= 0:
            clash = literals[rows[place] * width] & absent[0]
            clash |= literals[rows[place] * width + 1] & absent[1]
            at = 2
            while not clash and at < width:
                clash = literals[rows[place] * width + at] & absent[at]
                at += 1
            if not clash:
                break
            place += 1
    return place if rows[place] >= 0 else -1
