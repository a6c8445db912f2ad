from tablebench.engine.core.bits cimport Ints, Long, Longs
from tablebench.engine.core.store cimport Store
from tablebench.engine.posting.coded_table cimport CodedTable
from tablebench.engine.posting.encoding cimport Encoder
from tablebench.model.constraint_arrays cimport Constraints

import cython


@cython.final
cdef class TableStream:
    cdef Constraints tables
    cdef Store store
    cdef object universes_of
    cdef Encoder encoder
    cdef bint eager
    cdef public object passing
    # For each table, the number of the first that is like it; for that one, its users to come.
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
    cdef bint suits_encoder(self) noexcept
    cdef tuple scope(self)
