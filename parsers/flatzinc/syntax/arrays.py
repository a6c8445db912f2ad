"""FlatZinc's arrays of integers, with no Python object per value. `push` is in the .pxd."""

import cython
import numpy as np
from cython.cimports.cpython.bytearray import PyByteArray_Resize

from tablebench.parsers.limits import MAX_TABLE_VALUES, require_within

_TYPES = {width: np.dtype(f"i{width}") for width in (1, 2, 4, 8)}


@cython.final
@cython.cclass
class Arrays:
    """Builds read-only arrays of the narrowest type, one at a time. Equal ones are one object."""

    def __init__(self) -> None:
        self.known: dict[tuple[int, bytes], object] = {}
        self.buffer = bytearray()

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
            array = self.known[key] = np.frombuffer(content, _TYPES[self.width])
        return array
