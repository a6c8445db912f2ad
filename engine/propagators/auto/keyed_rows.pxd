from tablebench.engine.core.bits cimport Ints, Long, Words
from tablebench.engine.propagators.compact_table.supports cimport Supports
from tablebench.engine.propagators.literal_rows cimport LiteralRows

import cython


@cython.final
cdef class KeyedRows:
    cdef tuple arrays
    cdef readonly int key
    cdef Long row_count
    # For each word of rows: the bits that are rows, and its word of the key's domain.
    cdef Long word_count
    cdef Words present
    cdef Ints key_words
    # The other columns. In one that has stars, a star is one more value, whose bit is in `stars`.
    cdef Supports supports
    cdef LiteralRows rows
    cdef Words stars
