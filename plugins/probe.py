"""Drives a store by hand, for the harness."""

from collections.abc import Iterable

import cython
from cython.cimports.tablebench.engine.core.arena import undo_trail
from cython.cimports.tablebench.engine.core.bits import has
from cython.cimports.tablebench.engine.core.kernel import (
    ALL_COLUMNS,
    BUSY,
    announce,
    remove_value,
    schedule,
    size_of,
)
from cython.cimports.tablebench.engine.core.propagator import Propagator
from cython.cimports.tablebench.engine.core.store import Store

from tablebench.engine.assembly import assemble
from tablebench.engine.posting.algorithm import Algorithm
from tablebench.model.model import Model


@cython.cclass
class Probe:
    """A posted model whose values can be removed at will, and put back by the trail."""

    store: Store
    marks: list[int]

    def __init__(self, model: Model, algorithm: Algorithm) -> None:
        self.store = assemble(model, algorithm).finish()
        self.marks = []

    def domains(self) -> list[set[int]]:
        domains = []
        for variable in range(self.store.variable_count):
            domain = self.store.domains + variable
            values = set()
            for number in range(domain.capacity):
                if has(domain.words, number):
                    values.add(domain.values[number])
            domains.append(values)
        return domains

    def sizes(self) -> list[int]:
        """As the engine has counted them."""
        return [size_of(self.store.domains + at) for at in range(self.store.variable_count)]

    def remove(self, variable: cython.int, values: Iterable[int]) -> None:
        """Remove some of the variable's values, but not all, and wake its propagators."""
        domain = self.store.domains + variable
        for number in self.store.universes[variable].values.searchsorted(list(values)).tolist():
            remove_value(cython.address(self.store.kernel), domain, number)
        announce(cython.address(self.store.kernel), domain)

    def propagate(self) -> bool:
        with self.store.watchdog.raising():
            return not self.store.inconsistent and self.store.propagate()

    def wake_all(self) -> None:
        """Queue every propagator that is not subsumed, as if all its variables had changed."""
        for number in range(len(self.store.propagators)):
            schedule(cython.address(self.store.kernel), number, ALL_COLUMNS)

    def subsumed(self) -> list[bool]:
        """At a fixpoint, whether each propagator that has variables is subsumed."""
        flags = []
        for number in range(len(self.store.propagators)):
            if cython.cast(Propagator, self.store.propagators[number]).arity:
                flags.append((self.store.kernel.events[number] & BUSY) != 0)
        return flags

    def push(self) -> None:
        self.marks.append(self.store.kernel.arena.trail.size)
        self.store.kernel.arena.trailing = True
        self.store.kernel.arena.epoch += 1

    def pop(self) -> None:
        undo_trail(cython.address(self.store.kernel.arena), self.marks.pop())
        self.store.kernel.arena.epoch += 1
