from tablebench.engine.core.bits cimport Word, Words

import cython


@cython.final
cdef class Matrices:
    cdef bytearray holder
    # For each value of a column, the other column's values that go with it.
    cdef Words[2] of_column
    # For each column, the most of its values that one value of the other forbids.
    cdef int[2] wake_sizes
    # For each column, some of its values, such that every conflict has one. All, if one is wide.
    cdef Word[2] covers
    # Whether it says that two domains of one word have the same value.
    cdef bint is_equality
