"""FlatZinc's arrays of integers, with no Python object per value. `push` is in the .pxd."""

import cython
import numpy as np
from cython.cimports.cpython.bytearray import PyByteArray_Resize
from cython.cimports.libc.string import memcpy

from tablebench.parsers.limits import MAX_TABLE_VALUES, require_within

_TYPES = {width: np.dtype(f"i{width}") for width in (1, 2, 4, 8)}
_SMALL_BYTES = cython.declare(cython.Py_ssize_t, 256)
_BLOCK_BYTES = 1 << 14


@cython.final
@cython.cclass
class Arrays:
    """Builds read-only arrays of the narrowest type, one at a time. Equal ones are one object."""

    def __init__(self) -> None:
        self.known: dict[tuple[int, bytes], object] = {}
        self.buffer, self.block, self.used = bytearray(), bytearray(), 0

    def of(self, items: list) -> object:  # type: ignore[type-arg]
        self.begin()
        for item in items:
            self.push(item)  # type: ignore[attr-defined]
        return self.finish()

    @cython.cfunc
    @cython.exceptval(check=False)
    def begin(self) -> cython.void:
        self.count, self.width, self.largest = 0, 1, 127
        self.capacity = len(self.buffer)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def make_room(self, value: cython.longlong) -> cython.int:
        require_within(self.count + 1, MAX_TABLE_VALUES, "values in an array")
        if abs(value) > self.largest:
            kept = np.frombuffer(self.buffer, _TYPES[self.width], self.count)
            while abs(value) > self.largest:
                self.width *= 2
                self.largest = self.largest * (self.largest + 2) * 2 + 1
            self.buffer = bytearray(self.count * self.width)
            np.frombuffer(self.buffer, _TYPES[self.width])[:] = kept
        self.capacity = min(2 * self.count + 256, MAX_TABLE_VALUES)
        PyByteArray_Resize(self.buffer, self.capacity * self.width)
        self.data: cython.p_char = self.buffer
        return 0

    @cython.cfunc
    def finish(self) -> object:
        content: bytes = self.data[: self.count * self.width] if self.count else b""
        key = (self.width, content)
        array = self.known.get(key)
        if array is None:
            array = self.known[key] = self.array_of(content)
        return array

    @cython.cfunc
    def array_of(self, content: bytes) -> object:
        """Small arrays are slices of a block, which numpy makes three times as fast."""
        size: cython.Py_ssize_t = len(content)
        if self.width > 1 or not 0 < size <= _SMALL_BYTES:
            return np.frombuffer(content, _TYPES[self.width])
        if self.used + size > len(self.block):
            self.block, self.used = bytearray(_BLOCK_BYTES), 0
            self.whole = np.frombuffer(memoryview(self.block).toreadonly(), np.int8)
        memcpy(cython.cast(cython.p_char, self.block) + self.used, self.data, size)
        self.used += size
        return self.whole[self.used - size : self.used]
