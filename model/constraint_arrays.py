"""The constraints of a model, in arrays, since a file may have millions of small tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.mem import PyMem_Free, PyMem_Realloc
from cython.cimports.libc.stdint import int64_t
from cython.cimports.tablebench.model.constraint_arrays import ScopeRecord
from numpy.typing import NDArray

from tablebench.model.constraint import Constraint
from tablebench.model.table import Relation, Table, arity_error

_RELATION = cython.declare(object, Relation)


@cython.final
@cython.cclass
class Constraints:
    """A sequence of `Constraint`s. A `Table` object is only built when an item is read.

    Compiled readers add a table with `push` for each of its variables, and then `close`.
    """

    def __init__(self, constraints: Iterable[Constraint] = ()) -> None:
        self.subjects: list[Any] = []
        self.names: list[str] = []
        self.place_count = self.place_room = self.closed = self.entry_room = self.other_count = 0
        for constraint in constraints:
            self.append(constraint)

    def __dealloc__(self) -> None:
        PyMem_Free(self.entries)
        PyMem_Free(self.places)

    def __reduce__(self) -> tuple[Any, ...]:
        return Constraints, (list(self),)

    def __len__(self) -> int:
        return len(self.subjects)

    def __getitem__(self, index: int) -> Constraint:
        at: cython.Py_ssize_t = range(len(self.subjects))[index]
        subject, name, entry = self.subjects[at], self.names[at], self.entries[at]
        if type(subject) is not _RELATION:
            return subject
        if entry.line:
            before, _, after = name.rpartition("{}")
            name = f"{before}{entry.line}{after}"
        return Table(self.scope_at(at), subject, name, entry.tabulated)

    def __iter__(self) -> Iterator[Constraint]:
        return map(self.__getitem__, range(len(self.subjects)))

    def append(self, constraint: Constraint) -> None:
        if type(constraint) is Table:
            self.add_table(
                constraint.scope, constraint.relation, constraint.name, constraint.tabulated
            )
        else:
            self.push_scope(constraint.scope)
            self.close(constraint, "", 0, False)

    def add_table(
        self, scope: Iterable[int], relation: Relation, name: str, tabulated: bool = False
    ) -> None:
        """Like `append` of a `Table`, without building that object."""
        arity = self.push_scope(scope)
        if arity != relation.rows.shape[1]:
            self.drop_pushed()  # type: ignore[attr-defined]
            raise arity_error(name, arity, relation)
        self.close(relation, name, 0, tabulated)

    def clear(self) -> None:
        del self.subjects[:], self.names[:]
        self.place_count = self.closed = self.other_count = 0

    @property
    def variables(self) -> NDArray[np.int64]:
        """All the scopes, one after another."""
        data = cython.cast(cython.p_char, self.places)
        return np.frombuffer(data[: 8 * self.closed] if self.closed else b"", np.int64)

    @property
    def arities(self) -> NDArray[np.int64]:
        arities = bytearray(8 * len(self.subjects))
        data: cython.p_char = arities
        at: cython.Py_ssize_t
        for at in range(len(self.subjects)):
            cython.cast(cython.p_longlong, data)[at] = self.entries[at].arity
        return np.frombuffer(arities, np.int64)

    @property
    def owners(self) -> NDArray[np.int64]:
        """For each entry of `variables`, the number of its constraint."""
        return np.repeat(np.arange(len(self.subjects)), self.arities)

    def others(self) -> list[Constraint]:
        """The constraints that are not tables."""
        if not self.other_count:
            return []
        return [subject for subject in self.subjects if type(subject) is not _RELATION]

    def tables(self, tabulated: bool | None = None) -> Constraints:
        """All the tables, or only those that tabulation did or did not make."""
        if tabulated is None and not self.other_count:
            return self
        chosen: Constraints = Constraints()
        at: cython.Py_ssize_t
        for at in range(len(self.subjects)):
            wanted = tabulated is None or self.entries[at].tabulated == tabulated
            if wanted and type(self.subjects[at]) is _RELATION:
                chosen.take(self, at)
        return chosen

    def on(self, variables: Iterable[int]) -> Iterator[Constraint]:
        """The constraints that have any of these variables. Later additions are not seen."""
        numbers = np.unique(self.owners[np.isin(self.variables, list(variables))])
        return map(self.__getitem__, numbers.tolist())

    def relations(self) -> list[Relation]:
        """The relation of each table, in order and with repeats."""
        return [subject for subject in self.subjects if type(subject) is _RELATION]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def push_scope(self, scope: object) -> cython.Py_ssize_t:
        """Start the next constraint with these variables, and return how many they are."""
        self.drop_pushed()  # type: ignore[attr-defined]
        for variable in scope:  # type: ignore[attr-defined]
            self.push(variable)  # type: ignore[attr-defined]
        return self.pushed()  # type: ignore[attr-defined]

    @cython.cfunc
    def scope_at(self, at: cython.Py_ssize_t) -> tuple:  # type: ignore[type-arg]
        entry: ScopeRecord = self.entries[at]
        scope = []
        column: cython.int
        for column in range(entry.arity):
            scope.append(self.places[entry.start + column])
        return tuple(scope)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take(self, source: Constraints, at: cython.Py_ssize_t) -> cython.int:
        entry: ScopeRecord = source.entries[at]
        column: cython.int
        for column in range(entry.arity):
            self.push(source.places[entry.start + column])  # type: ignore[attr-defined]
        return self.close(source.subjects[at], source.names[at], entry.line, entry.tabulated)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def close(
        self, subject: object, name: str, line: cython.longlong, tabulated: cython.bint
    ) -> cython.int:
        count: cython.Py_ssize_t = len(self.subjects)
        if count == self.entry_room:
            entries = _resized(self.entries, (2 * count + 8) * cython.sizeof(ScopeRecord))
            self.entries: cython.pointer[ScopeRecord] = cython.cast(
                cython.pointer[ScopeRecord], entries
            )
            self.entry_room = 2 * count + 8
        self.entries[count] = ScopeRecord(
            self.closed, self.place_count - self.closed, tabulated, line
        )
        self.closed = self.place_count
        self.other_count += type(subject) is not _RELATION
        self.subjects.append(subject)
        self.names.append(name)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def make_room(self) -> cython.int:
        places = _resized(self.places, (2 * self.place_room + 16) * 8)
        self.places: cython.pointer[int64_t] = cython.cast(cython.pointer[int64_t], places)
        self.place_room = 2 * self.place_room + 16
        return 0


@cython.cfunc
@cython.exceptval(check=True)
def _resized(memory: cython.p_void, size: cython.size_t) -> cython.p_void:
    memory = PyMem_Realloc(memory, size)
    if memory == cython.NULL:
        raise MemoryError
    return memory
