from tablebench.engine.core.bits cimport Ints, Long, Longs
from tablebench.engine.core.store cimport Store
from tablebench.engine.posting.coded_table cimport CodedTable
from tablebench.engine.posting.row_coding cimport RowCoder
from tablebench.model.constraint_arrays cimport Constraints

import cython


@cython.final
cdef class TableStream:
    cdef Constraints tables
    cdef Store store
    cdef object posting
    cdef RowCoder coder
    cdef bint eager
    cdef public object passing
    # How many tables it has given out.
    cdef readonly Long given
    # For each table, the number of the first one that is like it. For each such first table, how
    # many of those like it are still to be posted.
    cdef Ints firsts
    cdef Ints users
    cdef bytearray holder
    cdef dict repeats
    cdef list live
    # The table in hand: its number, its coded rows, and its distinct variables.
    cdef Long number
    cdef CodedTable table
    cdef Longs variables
    cdef object distinct

    cdef int advance(self) except -1
    cdef CodedTable code(self, relation, targets)
    cdef bint suits_coder(self) noexcept
    cdef tuple scope(self)
