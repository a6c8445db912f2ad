"""A file's constraints as one row of numbers, while they wait for the solve item to be read.

As Python lists they would take several times the memory, and longer to walk than to parse.
"""

from typing import Any

import cython
from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING, PyByteArray_Resize
from cython.cimports.cpython.object import PyObject_GenericSetAttr
from cython.cimports.tablebench.parsers.flatzinc.syntax.tape import (
    LIST,
    NUMBER,
    OBJECT,
    VARIABLE,
    Cell,
    Cells,
    kind_of,
    number_of,
)

from tablebench.parsers.tabulation.expressions.expression import Var

_VAR = cython.declare(object, Var)
_blank = cython.declare(object, object.__new__)
#: A longer list stays an object, since any number of constraints may name it.
_LONGEST_LIST = cython.declare(cython.Py_ssize_t, 64)
_LARGEST = cython.declare(cython.longlong, 2**59)


@cython.final
@cython.cclass
class Tape:
    """A constraint is the number of its predicate, its line, and the list of its arguments."""

    def __init__(self) -> None:
        self.holder = bytearray()
        self.length = self.room = self.count = 0
        self.objects: list[Any] = []
        self.predicates: list[tuple[str, int, int]] = []
        self.numbers: dict[Any, Any] = {}

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def add(self, name: str, values: list, line: cython.Py_ssize_t) -> cython.int:  # type: ignore[type-arg]
        self.count += 1
        key = (name, len(values))
        number = self.numbers.get(key)
        if number is None:
            number = self.numbers[key] = len(self.predicates)
            self.predicates.append((name, len(values), line))
        self.write(NUMBER, number)
        self.write(NUMBER, line)
        return self.write_list(values)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def write_list(self, values: list) -> cython.int:  # type: ignore[type-arg]
        self.write(LIST, len(values))
        for value in values:
            if type(value) is _VAR:
                self.write(VARIABLE, value.index)
            elif type(value) is int and abs(cython.cast(cython.longlong, value)) < _LARGEST:
                self.write(NUMBER, value)
            elif type(value) is list and len(value) <= _LONGEST_LIST:
                self.write_list(value)
            else:
                self.write(OBJECT, len(self.objects))
                self.objects.append(value)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def write(self, kind: cython.int, number: cython.longlong) -> cython.int:
        if self.length == self.room:
            self.room = 2 * self.room + 256
            PyByteArray_Resize(self.holder, self.room * cython.sizeof(Cell))
            self.cells = cython.cast(Cells, PyByteArray_AS_STRING(self.holder))
        self.cells[self.length] = number * 8 + kind
        self.length += 1
        return 0

    @cython.cfunc
    def read_list(self, cursor: cython.pointer[Cells]) -> list:  # type: ignore[type-arg]
        """The list that starts at the cursor, which moves on to the cell after it."""
        values: list[Any] = []
        length: cython.Py_ssize_t = number_of(cursor[0][0])
        cursor[0] += 1
        while len(values) < length:
            cell: Cell = cursor[0][0]
            if kind_of(cell) == LIST:
                values.append(self.read_list(cursor))
                continue
            cursor[0] += 1
            if kind_of(cell) == VARIABLE:
                values.append(variable := _blank(_VAR))
                PyObject_GenericSetAttr(variable, "index", number_of(cell))
            elif kind_of(cell) == OBJECT:
                values.append(self.objects[number_of(cell)])
            else:
                values.append(number_of(cell))
        return values
