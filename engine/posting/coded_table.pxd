from tablebench.engine.core.bits cimport Ints, Long

import cython


@cython.final
cdef class CodedTable:
    cdef readonly object rows
    # The entries of `rows`, row after row.
    cdef Ints codes
    cdef readonly tuple sizes
    cdef readonly bint positive
    cdef readonly tuple sets
    cdef readonly tuple domains
    cdef readonly Long count
    cdef readonly Long arity
    cdef readonly Long literal_count
    # Whether any entry is a star or a set.
    cdef readonly bint starred
    # These two decide when its propagator runs. They come from the table as the model states it,
    # so that the order is the same under every algorithm.
    cdef public object wake_sizes
    cdef public Long ranked_rows
    cdef dict _shared

    cpdef object shared(self, build)
