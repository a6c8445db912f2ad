"""How many constraints each variable is in, for the orders that prefer the most constrained.

They are counted on the model, so they are the same whichever propagators stand for its constraints.
"""

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Longs
from cython.cimports.tablebench.engine.core.kernel import size_of
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.store import Store
from cython.cimports.tablebench.engine.search.degrees import Fixing, Unfixed

from tablebench.model.model import Model


@cython.final
@cython.cclass
class Degrees:
    """The dynamic degree follows Bessière and Régin, "MAC and Combined Heuristics" (1996)."""

    def __init__(self, store: Store, model: Model) -> None:
        self.store = store
        self.fixed_count = 0
        count, width = len(model.constraints), max(1, store.variable_count)
        # A variable that stands twice in a scope counts once.
        pairs = np.sort(model.constraints.owners * width + model.constraints.variables)
        owners, variables = np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], width)
        owners, arities = owners.astype(np.int32), np.bincount(owners, minlength=count)
        occurrences = np.bincount(variables, minlength=store.variable_count).astype(np.int32)
        shared = variables[arities[owners] > 1]
        fixed_degrees = np.bincount(shared, minlength=store.variable_count).astype(np.int32)
        starts = np.append(0, np.cumsum(occurrences, dtype=np.int64))
        constraints = owners[np.argsort(variables, kind="stable")]
        degrees = fixed_degrees.copy()
        self.arrays = (occurrences, fixed_degrees, degrees, starts, constraints)
        self.occurrences = cython.cast(Ints, data_of(occurrences))
        self.fixed_degrees = cython.cast(Ints, data_of(fixed_degrees))
        self.degrees = cython.cast(Ints, data_of(degrees))
        self.starts = cython.cast(Longs, data_of(starts))
        self.constraints = cython.cast(Ints, data_of(constraints))
        unfixed = store.pool.take(count * cython.sizeof(Unfixed))
        self.unfixed = cython.cast(cython.pointer[Unfixed], unfixed)
        fixings = store.pool.take(store.variable_count * cython.sizeof(Fixing))
        self.fixings = cython.cast(cython.pointer[Fixing], fixings)
        for variable in range(store.variable_count):
            self.fixings[variable].variable = variable
            for at in range(self.starts[variable], self.starts[variable + 1]):
                self.unfixed[self.constraints[at]].count += 1
                self.unfixed[self.constraints[at]].checksum ^= variable

    @cython.cfunc
    def update(self, depth: cython.int) -> cython.void:
        """Bring `degrees` to the current node. It keeps its own history, outside the arena."""
        fixings = self.fixings
        while self.fixed_count and fixings[self.fixed_count - 1].depth >= depth:
            self.fixed_count -= 1
            self.count(fixings[self.fixed_count].variable, 1)
        for at in range(self.fixed_count, self.store.variable_count):
            variable = fixings[at].variable
            if size_of(self.store.domains + variable) == 1:
                fixings[at] = fixings[self.fixed_count]
                fixings[self.fixed_count] = Fixing(variable, depth)
                self.fixed_count += 1
                self.count(variable, -1)

    @cython.cfunc
    def count(self, variable: cython.int, change: cython.int) -> cython.void:
        """Take a variable out of its constraints (-1), or put it back (1)."""
        for at in range(self.starts[variable], self.starts[variable + 1]):
            unfixed = self.unfixed + self.constraints[at]
            others = unfixed.checksum ^ variable if change < 0 else unfixed.checksum
            # Where one other variable is unfixed, the checksum of the others is its number.
            if unfixed.count - (change < 0) == 1:
                self.degrees[others] += change
            unfixed.count += change
            unfixed.checksum ^= variable
