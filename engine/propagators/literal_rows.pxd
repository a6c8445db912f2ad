from tablebench.engine.core.bits cimport Ints, Long, Words

import cython

cdef struct Packing:
    # Row r is literals[r * width : (r + 1) * width].
    Words literals
    Long width
    # For each column, the bit of its value 0.
    Ints first_bit


@cython.final
cdef class LiteralRows:
    cdef tuple arrays
    cdef Packing packing
    cdef tuple sizes
    # Whether the rows are written yet, for how many propagators, and the calls without them.
    cdef bint filled
    cdef Long users
    cdef Long calls_without
