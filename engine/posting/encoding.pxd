from tablebench.engine.core.bits cimport Long, Longs

import cython

# A column's universe. `values` is NULL if that is all of `low` to `high`.
cdef struct Source:
    Longs values
    Long size
    Long low
    Long high
    int target


@cython.final
cdef class Encoder:
    cdef readonly list universes
    cdef readonly object targets
    cdef readonly tuple sizes
    cdef bytearray holder
    cdef Source* sources
    cdef int width

    cpdef object encode(self, relation)
