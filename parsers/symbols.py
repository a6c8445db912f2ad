"""What a file's names stand for, looked up where they stand in its text.

A `dict` would need a string for each use, and three reads from memory in place of one.
"""

from typing import Any

import cython
from cython.cimports.cpython.ref import PyObject
from cython.cimports.tablebench.parsers.symbols import Slot

_LONGEST = cython.declare(cython.Py_ssize_t, 24)
_MIXER = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)


@cython.final
@cython.cclass
class Symbols:
    """A hash table with linear probing. A name is UTF-8 without a zero byte."""

    def __init__(self, known: dict[str, Any]) -> None:
        self.values: list[Any] = []
        self.long_names: dict[bytes, Any] = {}
        self.holder = bytearray()
        self.bits = len(known).bit_length()
        self.grow()
        for name, value in known.items():
            encoded: bytes = name.encode()
            self.add(encoded, len(encoded), value)

    @cython.cfunc
    def find(self, name: cython.p_const_uchar, length: cython.Py_ssize_t) -> object:
        """None if it is unknown."""
        if length > _LONGEST:
            return self.long_names.get(name[:length])
        slot = self.slot_for(_keyed(name, length))
        return cython.cast(object, slot.value) if slot.value else None

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add(self, name: cython.p_const_uchar, length: cython.Py_ssize_t, value: Any) -> cython.int:
        if length > _LONGEST:
            self.long_names[name[:length]] = value
            return 0
        self.values.append(value)
        if 2 * len(self.values) >> self.bits:
            self.grow()
        entry: Slot = _keyed(name, length)
        entry.value = cython.cast(cython.pointer[PyObject], value)
        self.slot_for(entry)[0] = entry
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def slot_for(self, wanted: Slot) -> cython.pointer[Slot]:
        """The slot that has this name, or else the free one where it belongs."""
        mixed: cython.ulonglong = wanted.first * _MIXER
        mixed = ((mixed ^ mixed >> 32) + wanted.second) * _MIXER
        mixed = ((mixed ^ mixed >> 32) + wanted.third) * _MIXER
        at: cython.size_t = mixed >> (64 - self.bits)
        while self.slots[at].value and (
            self.slots[at].first != wanted.first
            or self.slots[at].second != wanted.second
            or self.slots[at].third != wanted.third
        ):
            at = (at + 1) & ((cython.cast(cython.size_t, 1) << self.bits) - 1)
        return self.slots + at

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def grow(self) -> cython.int:
        old: bytearray = self.holder
        slots = cython.cast(cython.pointer[Slot], cython.cast(cython.p_char, old))
        self.bits += 1
        self.holder = bytearray(cython.sizeof(Slot) << self.bits)
        self.slots = cython.cast(cython.pointer[Slot], cython.cast(cython.p_char, self.holder))
        at: cython.size_t
        for at in range(len(old) // cython.sizeof(Slot)):
            if slots[at].value:
                self.slot_for(slots[at])[0] = slots[at]
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _keyed(name: cython.p_const_uchar, length: cython.Py_ssize_t) -> Slot:
    second: cython.ulonglong = _packed(name + 8, length - 8)
    third: cython.ulonglong = _packed(name + 16, length - 16)
    return Slot(_packed(name, length), second, third, cython.NULL)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _packed(name: cython.p_const_uchar, length: cython.Py_ssize_t) -> cython.ulonglong:
    word: cython.ulonglong = 0
    at: cython.Py_ssize_t
    for at in range(min(length, 8)):
        word = word << 8 | name[at]
    return word
