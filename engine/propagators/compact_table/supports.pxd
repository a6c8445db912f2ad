from tablebench.engine.core.bits cimport Ints, Long, Word, Words
from tablebench.engine.core.pool cimport Pool
from tablebench.engine.propagators.compact_table.sets cimport Sets

import cython

# One non-zero word of a compressed mask.
cdef struct Piece:
    Word bits
    Long place

# The masks of one column: for each value, the rows that hold it.
cdef struct Masks:
    # One mask after another, or NULL if the column is compressed.
    Words dense
    Long stride
    # Compressed: the mask of value v is pieces[starts[v] : starts[v + 1]].
    Ints starts
    Piece* pieces
    # The rows with a star in this column, which are in no value's mask; NULL if there are none.
    Words stars
    # Likewise the rows with a set. In a dense column they are in the mask of each of its values,
    # and in a compressed one in no mask.
    Words set_rows
    # If the column is dense and its sets are all ≤ v, ≥ v or ≠ v: for each value, the rows that
    # take it or a greater one, and those that take it or a smaller one. Otherwise NULL.
    Words at_least
    Words at_most

ctypedef Masks* MasksRef


@cython.final
cdef class Supports:
    cdef Pool pool
    cdef MasksRef columns
    cdef Long row_count
    # As many words as a mask, all zero between uses, where a column is compressed.
    cdef Words dense_scratch
    # None unless the table is hybrid.
    cdef Sets sets

    cdef void fill_dense(self, MasksRef masks, Ints codes, int arity) noexcept
    cdef int fill_sets(self, MasksRef masks, Ints codes, int arity, Long size) except -1
    cdef int fill_compressed(self, MasksRef masks, Ints codes, int arity, Long size) except -1


cdef inline Words mask_of(const Masks* masks, Long value) noexcept:
    return masks.dense + value * masks.stride


cdef inline void toggle_pieces(const Masks* masks, Long value, Words dense) noexcept:
    """Add a compressed mask to `dense`, or take it out again: no two values share a row."""
    cdef Piece* piece = masks.pieces + masks.starts[value]
    cdef Piece* end = masks.pieces + masks.starts[value + 1]
    while piece != end:
        dense[piece.place] ^= piece.bits
        piece += 1
