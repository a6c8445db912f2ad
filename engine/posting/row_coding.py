"""Turns rows of values into sorted, distinct rows of codes.

The code of a value is its index in its variable's universe: see `universes`.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.buffer import PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.tablebench.engine.core.bits import Ints, Long, Longs, Word
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.posting.row_coding import Batch, ColumnCoding
from numpy.typing import NDArray

from tablebench.model.domain import Domain
from tablebench.model.table import Relation

#: The code of a starred entry.
STAR = -1
#: Up to this many rows and codes are sorted here, since a call to numpy would cost more.
FEW_ROWS = cython.declare(cython.int, 96)
FEW_CODES = cython.declare(cython.int, 2048)

_CODE = cython.declare(object, np.dtype(np.int32))
_empty = cython.declare(object, np.empty)

#: A 2-D array of signed integers of `width` bytes. Its steps are in bytes too.
Grid = cython.struct(data=cython.p_char, rows=Long, row_step=Long, column_step=Long, width=Long)


@cython.final
@cython.cclass
class RowCoder:
    """Codes relations for variables of these `universes`, one for each column of the result.

    Column i of a relation goes to column `targets[i]`, by default i. Where two go to the same
    one, the variable is repeated in the scope, and only the rows that agree on it are kept.
    """

    def __init__(self, universes: list[Domain], targets: Sequence[int] | None = None) -> None:
        self.universes, self.targets = universes, targets
        self.sizes = tuple([universe.size for universe in universes])
        self.width = len(universes if targets is None else targets)
        self.holder = bytearray(self.width * cython.sizeof(ColumnCoding))
        self.codings = cython.cast(
            cython.pointer[ColumnCoding], cython.cast(cython.p_char, self.holder)
        )
        for column in range(self.width):
            target: cython.int = column if targets is None else targets[column]
            ranges, coding = universes[target].ranges, self.codings + column
            coding[0] = ColumnCoding(cython.NULL, self.sizes[target], 1, 0, target)
            if ranges:
                coding.low, coding.high = ranges[0][0], ranges[len(ranges) - 1][1]
            if len(ranges) > 1:
                coding.values = cython.cast(Longs, data_of(universes[target].values))

    @cython.ccall
    def encode(self, relation: Relation) -> NDArray[np.int32]:
        """The rows that lie within the universes."""
        arity: cython.int = len(self.sizes)
        rows = relation.rows
        rows = rows if rows.dtype.isnative else rows.astype(np.int64)
        grid = grid_of(rows)
        stars: cython.p_char = cython.NULL
        if relation.stars is not None:
            flags = np.ascontiguousarray(relation.stars, np.bool_)
            stars = cython.cast(cython.p_char, data_of(flags))
        coded = _empty((grid.rows, arity), _CODE)
        codes = cython.cast(Ints, data_of(coded))
        merging: cython.bint = self.width != arity or stars != cython.NULL
        values, lost = cython.declare(Long[256]), cython.declare(cython.char[256])
        count: Long = 0
        for batch in range((grid.rows + 255) // 256):
            first = 256 * batch
            part = Batch(
                codes + count * arity, min(256, grid.rows - first), arity, cython.address(lost[0])
            )
            memset(lost, 0, part.count)
            memset(part.codes, -1, 4 * part.count * arity if merging else 0)
            for column in range(self.width):
                coding = self.codings[column]
                read_column(cython.address(grid), first, part.count, column, values)
                if merging or coding.values != cython.NULL:
                    starred = stars + first * self.width + column if stars else stars
                    code_column(part, coding, values, starred, self.width, merging)
                else:
                    code_interval(part, coding, values)
            count += without_lost(part)
        return distinct_front(coded, codes, count, self.sizes)


@cython.cfunc
@cython.exceptval(check=True)
def grid_of(array: object) -> Grid:  # type: ignore[valid-type]
    """The caller keeps the array alive."""
    view = cython.declare(cython.Py_buffer)
    PyObject_GetBuffer(array, cython.address(view), PyBUF_STRIDES)
    data = cython.cast(cython.p_char, view.buf)
    grid = Grid(data, view.shape[0], view.strides[0], view.strides[1], view.itemsize)
    PyBuffer_Release(cython.address(view))
    return grid


@cython.cfunc
@cython.inline
def read_column(
    grid: cython.pointer[Grid], first: Long, count: Long, column: Long, out: Longs
) -> cython.void:
    start = grid.data + first * grid.row_step + column * grid.column_step
    step, size = grid.row_step, grid.width
    for row in range(count):
        at = start + row * step
        if size == 1:
            out[row] = cython.cast(cython.p_schar, at)[0]
        elif size == 2:
            out[row] = cython.cast(cython.p_short, at)[0]
        else:
            out[row] = cython.cast(Ints, at)[0] if size == 4 else cython.cast(Longs, at)[0]


@cython.cfunc
@cython.inline
def code_interval(batch: Batch, coding: ColumnCoding, values: Longs) -> cython.void:
    for row in range(batch.count):
        above: Word = cython.cast(Word, values[row]) - coding.low
        batch.lost[row] |= above >= cython.cast(Word, coding.size)
        batch.codes[row * batch.arity + coding.target] = above


@cython.cfunc
@cython.inline
def code_column(
    batch: Batch,
    coding: ColumnCoding,
    values: Longs,
    stars: cython.p_char,
    width: Long,
    merging: cython.bint,
) -> cython.void:
    """If `merging`, a code must agree with what an earlier column of that variable wrote."""
    for row in range(batch.count):
        if not (stars and stars[row * width]):
            code = code_of(cython.address(coding), values[row])
            target = batch.codes + row * batch.arity + coding.target
            batch.lost[row] |= code < 0 or (merging and 0 <= target[0] != code)
            target[0] = code


@cython.cfunc
@cython.inline
def without_lost(batch: Batch) -> Long:
    """Remove the rows that are marked as lost, and return how many are left."""
    codes, arity = batch.codes, batch.arity
    kept: Long = 0
    for row in range(batch.count):
        if not batch.lost[row]:
            if kept != row:
                memcpy(codes + kept * arity, codes + row * arity, 4 * arity)
            kept += 1
    return kept


@cython.cfunc
@cython.inline
def code_of(coding: cython.pointer[ColumnCoding], value: Long) -> Long:
    if value < coding.low or value > coding.high:
        return -1
    if coding.values == cython.NULL:
        return value - coding.low
    # A binary search without a branch to mispredict.
    found: Longs = coding.values
    span: Long = coding.size
    while span > 1:
        found += (span >> 1) * (found[span >> 1] <= value)
        span -= span >> 1
    return found - coding.values if found[0] == value else -1


def sorted_distinct(rows: NDArray[np.int32], sizes: Sequence[int]) -> NDArray[np.int32]:
    """Coded rows in lexicographic order, each once. It may reuse the memory of `rows`.

    The entries of column i span at most `sizes[i] + 1` numbers.
    """
    return distinct_front(rows, cython.cast(Ints, data_of(rows)), len(rows), sizes)


@cython.cfunc
def distinct_front(rows: Any, codes: Ints, count: Long, sizes: Sequence[int]) -> Any:
    """`sorted_distinct` of the first `count` rows, whose data is `codes`."""
    arity: cython.int = len(sizes)
    if is_ascending(codes, count, arity):
        return rows if count == len(rows) else rows[:count]
    if count <= FEW_ROWS and count * arity <= FEW_CODES:
        sort_few(codes, count, arity)
    else:
        rows = rows.take(lexicographic_order(rows[:count], sizes), axis=0)
        codes = cython.cast(Ints, data_of(rows))
    last = codes
    for row in range(1, count):
        if compare(last, codes + row * arity, arity) != 0:
            last += arity
            if last != codes + row * arity:
                memcpy(last, codes + row * arity, arity * 4)
    distinct: Long = (last - codes) // arity + 1
    return rows if distinct == len(rows) else rows[:distinct]


@cython.cfunc
def is_ascending(codes: Ints, count: Long, arity: cython.int) -> cython.bint:
    row: Long = 1
    while row < count and compare(codes + (row - 1) * arity, codes + row * arity, arity) < 0:
        row += 1
    return row >= count


@cython.cfunc
def sort_few(codes: Ints, count: Long, arity: cython.int) -> cython.void:
    """Insertion sort of pointers into a copy of the rows."""
    order = cython.declare(Ints[96])
    room = cython.declare(cython.int[2048])
    copy: Ints = room
    memcpy(copy, codes, 4 * count * arity)
    for row in range(count):
        at = row
        while at and compare(order[at - 1], copy + row * arity, arity) > 0:
            order[at] = order[at - 1]
            at -= 1
        order[at] = copy + row * arity
    for row in range(count):
        for column in range(arity):
            codes[row * arity + column] = order[row][column]


def complement(rows: NDArray[np.int32], sizes: Sequence[int], count: Long) -> NDArray[np.int32]:
    """The `count` rows that are not among these sorted, distinct ones, in the same order."""
    arity: cython.int = len(sizes)
    limits, others = np.array(sizes, np.int32), np.zeros((count + 1, arity), np.int32)
    limit, current = cython.cast(Ints, data_of(limits)), cython.cast(Ints, data_of(others))
    listed = cython.cast(Ints, data_of(rows))
    last_listed = listed + cython.cast(Long, len(rows)) * arity
    for _ in range(count + cython.cast(Long, len(rows))):
        if listed != last_listed and compare(listed, current, arity) == 0:
            listed += arity
        else:
            for column in range(arity):
                current[arity + column] = current[column]
            current += arity
        for column in range(arity - 1, -1, -1):
            current[column] += 1
            if current[column] < limit[column]:
                break
            current[column] = 0
    return others[:count]


def lexicographic_order(rows: NDArray[np.int32], sizes: Sequence[int]) -> NDArray[np.intp]:
    """Sorts on as many columns at once as fit one integer."""
    count: Long = len(rows)
    arity: cython.int = len(sizes)
    holder = bytearray(arity * cython.sizeof(Long))
    radices, codes = cython.cast(Longs, data_of(holder)), cython.cast(Ints, data_of(rows))
    for column in range(arity):
        radices[column] = sizes[column] + 1
    keys = []
    first: cython.int = 0
    while first < arity:
        end: cython.int = first
        room: Long = 1 << 62
        while end < arity and room >= radices[end]:
            room //= radices[end]
            end += 1
        keys.append(np.empty(count, np.int64))
        key = cython.cast(Longs, data_of(keys[len(keys) - 1]))
        for row in range(count):
            packed: Long = 0
            for column in range(first, end):
                packed = packed * radices[column] + codes[row * arity + column]
            key[row] = packed
        first = end
    return keys[0].argsort() if len(keys) == 1 else np.lexsort(keys[::-1])


@cython.cfunc
@cython.inline
def compare(first: Ints, second: Ints, arity: cython.int) -> cython.int:
    for column in range(arity):
        if first[column] != second[column]:
            return first[column] - second[column]
    return 0
