"""The static masks of Compact-Table, shared by every constraint on a table."""

import cython
from cython.cimports.tablebench.engine.core.bits import (
    Ints,
    Long,
    Word,
    Words,
    add,
    bit_of,
    word_of,
    words_for,
)
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.propagators.compact_table.sets import Sets, first_range
from cython.cimports.tablebench.engine.propagators.compact_table.supports import (
    Masks,
    MasksRef,
    Piece,
)

#: Dense masks take values × rows bits, so a column past both of these keeps only non-zero words.
MOST_DENSE_VALUES = 256
MOST_DENSE_WORDS = 1 << 14
#: Masks of at most this many bytes in all lie in one block.
ONE_BLOCK_BYTES = 1 << 14


def is_dense(size: int, row_count: int) -> bool:
    return size <= MOST_DENSE_VALUES or size * words_for(row_count) <= MOST_DENSE_WORDS


def has_dense_masks(table: CodedTable) -> bool:
    return is_dense(max(table.sizes), table.count)


@cython.final
@cython.cclass
class Supports:
    def __init__(self, table: CodedTable, filled: bool = True) -> None:
        """Unless they are `filled`, the dense masks are left for the caller to write."""
        arity: cython.int = table.arity
        self.row_count = table.count
        stride = words_for(self.row_count)
        whole: Long = arity * cython.sizeof(Masks) + table.literal_count * stride * 8
        self.pool = Pool(whole if whole <= ONE_BLOCK_BYTES else 0)
        self.columns = cython.cast(MasksRef, self.pool.take(arity * cython.sizeof(Masks)))
        self.dense_scratch = cython.NULL
        if table.sets:
            self.sets = Sets(table)
        codes = table.codes
        for column in range(arity):
            masks = self.columns + column
            masks.stride = stride
            size: Long = table.sizes[column]
            if is_dense(size, self.row_count):
                masks.dense = cython.cast(Words, self.pool.take(size * stride * 8))
                if filled:
                    self.fill_dense(masks, codes + column, arity)
            else:
                self.fill_compressed(masks, codes + column, arity, size)
            for row in range(self.row_count if table.starred else 0):
                entry = codes[row * arity + column]
                if entry < 0:
                    rows = (
                        cython.address(masks.stars)
                        if entry == -1
                        else cython.address(masks.set_rows)
                    )
                    if rows[0] == cython.NULL:
                        rows[0] = cython.cast(Words, self.pool.take(stride * 8))
                    add(rows[0], row)
            if masks.set_rows != cython.NULL and masks.dense != cython.NULL:
                self.fill_sets(masks, codes + column, arity, size)

    @cython.cfunc
    def fill_dense(self, masks: MasksRef, codes: Ints, arity: cython.int) -> cython.void:
        dense, stride = masks.dense, masks.stride
        for row in range(self.row_count):
            if codes[row * arity] >= 0:
                add(dense + codes[row * arity] * stride, row)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def fill_sets(self, masks: MasksRef, codes: Ints, arity: cython.int, size: Long) -> cython.int:
        stride, whole = masks.stride, size * masks.stride
        temporary = Pool(0)
        # A row's bit is flipped where a range of its set begins, and again after the range's end.
        flips = cython.cast(Words, temporary.take((whole + stride) * 8))
        only_bounds = True
        for row in range(self.row_count):
            entry = codes[row * arity]
            if entry < -1:
                only_bounds = only_bounds and self.sets.is_bound_or_exclusion(entry, size)
                span = first_range(self.sets, entry)
                while span != first_range(self.sets, entry - 1):
                    flips[span.low * stride + word_of(row)] ^= bit_of(row)
                    flips[(span.high + 1) * stride + word_of(row)] ^= bit_of(row)
                    span += 1
        for at in range(whole):
            masks.dense[at] |= flips[at]
            flips[at + stride] ^= flips[at]
        if only_bounds:
            at_least = masks.at_least = cython.cast(Words, self.pool.take(whole * 8))
            at_most = masks.at_most = cython.cast(Words, self.pool.take(whole * 8))
            for at in range(whole):
                back = whole - 1 - at
                at_most[at] = masks.dense[at] | (at_most[at - stride] if at >= stride else 0)
                at_least[back] = masks.dense[back] | (
                    at_least[back + stride] if at >= stride else 0
                )
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def fill_compressed(
        self, masks: MasksRef, codes: Ints, arity: cython.int, size: Long
    ) -> cython.int:
        if self.dense_scratch == cython.NULL:
            size_in_bytes = masks.stride * cython.sizeof(Word)
            self.dense_scratch = cython.cast(Words, self.pool.take(size_in_bytes))
        starts = masks.starts = cython.cast(Ints, self.pool.take((size + 1) * 4))
        temporary = Pool(0)
        # For each value, 1 + the place of its latest piece.
        latest = cython.cast(Ints, temporary.take(size * 4))
        for row in range(self.row_count):
            value = codes[row * arity]
            if value >= 0 and latest[value] != 1 + word_of(row):
                latest[value] = 1 + word_of(row)
                starts[value] += 1
        for value in range(size):
            starts[value + 1] += starts[value]
            latest[value] = 0
        pieces = self.pool.take(starts[size] * cython.sizeof(Piece))
        masks.pieces = cython.cast(cython.pointer[Piece], pieces)
        # Each start now marks its value's end, and moves down as the pieces are filled in.
        for row in range(self.row_count - 1, -1, -1):
            value = codes[row * arity]
            if value >= 0:
                if latest[value] != 1 + word_of(row):
                    latest[value] = 1 + word_of(row)
                    starts[value] -= 1
                    masks.pieces[starts[value]].place = word_of(row)
                masks.pieces[starts[value]].bits |= bit_of(row)
        return 0
