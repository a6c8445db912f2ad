from tablebench.engine.core.bits cimport Ints, Long, Longs

import cython

# A column's universe. `values` is NULL if that is all of `low` to `high`.
cdef struct ColumnCoding:
    Longs values
    Long size
    Long low
    Long high
    int target

# Rows that are coded together, a column at a time, and which of them lie outside the universes.
cdef struct Batch:
    Ints codes
    Long count
    Long arity
    char* lost


@cython.final
cdef class RowCoder:
    cdef readonly list universes
    cdef readonly object targets
    cdef readonly tuple sizes
    cdef bytearray holder
    cdef ColumnCoding* codings
    cdef int width

    cpdef object encode(self, relation)
