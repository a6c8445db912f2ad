"""How many constraints each variable is in, for the orders that prefer the most constrained.

The dynamic degree follows Bessière and Régin, "MAC and Combined Heuristics", and its weights follow
Boussemart and others, "Boosting Systematic Search by Weighting Constraints".
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Long, Longs
from cython.cimports.tablebench.engine.core.kernel import size_of
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.propagator import Propagator
from cython.cimports.tablebench.engine.core.store import Store
from cython.cimports.tablebench.engine.search.degrees import Edge, Fixing, Hyperedge, Member

from tablebench.model.model import Model


def degrees_in_model(store: Store, model: Model, rivals: Sequence[int]) -> "Degrees":
    """They are the same whichever propagators stand for the model's constraints."""
    width = max(1, store.variable_count)
    # A variable that stands twice in a scope counts once.
    pairs = np.sort(model.constraints.owners * width + model.constraints.variables)
    return Degrees(store, pairs[np.diff(pairs, prepend=-1) != 0], len(model.constraints), rivals)


def degrees_in_store(store: Store, rivals: Sequence[int]) -> "Degrees":
    """Over the propagators, which are what a failure is blamed on."""
    propagator: Propagator
    total: Long = 0
    for propagator in store.propagators:
        total += propagator.arity
    pairs = np.empty(total, np.int64)
    pair = cython.cast(Longs, data_of(pairs))
    for number in range(len(store.propagators)):
        propagator = store.propagators[number]
        for column in range(propagator.arity):
            pair[column] = number * store.variable_count + propagator.columns[column].domain.index
        pair += propagator.arity
    return Degrees(store, np.sort(pairs), len(store.propagators), rivals)


def _starts(numbers: Any, count: int) -> Any:
    return np.append(0, np.cumsum(np.bincount(numbers, minlength=count), dtype=np.int64))


@cython.final
@cython.cclass
class Degrees:
    """The degrees are kept up to date as variables are fixed, with a history outside the arena."""

    def __init__(self, store: Store, pairs: Any, count: int, rivals: Sequence[int]) -> None:
        """`pairs` are `constraint * variable_count + variable`, ascending, for `count` constraints.

        `rivals` are the distinct variables among which the search chooses by their degrees.
        """
        self.store, self.fixed_count, self.rival_count = store, 0, len(rivals)
        width, pool = store.variable_count, store.pool
        firsts = np.flatnonzero(np.diff(pairs, prepend=-1))
        times = np.diff(firsts, append=len(pairs))
        owners, variables = np.divmod(pairs[firsts], max(1, width))
        arities = np.bincount(owners, minlength=count)
        is_binary = (arities == 2) & (np.bincount(owners, times, minlength=count) == 2)
        shared = arities[owners] > 1
        degrees = np.bincount(variables[shared], times[shared], width).astype(np.float64)
        # Edges and members are each numbered in the order of their variables.
        shares, starts = np.empty(len(owners), np.int32), []
        for chosen in np.flatnonzero(is_binary[owners]), np.flatnonzero(~is_binary[owners]):
            shares[chosen[np.argsort(variables[chosen], kind="stable")]] = np.arange(len(chosen))
            starts.append(_starts(variables[chosen], width))
        positions = np.full(width, -1, np.int32)
        positions[list(rivals)] = np.arange(len(rivals))
        self.arrays = arrays = (
            np.bincount(variables, minlength=width).astype(np.int32),
            degrees.astype(np.int32),
            np.array(rivals, np.int32),
            _starts(owners, count),
            (degrees, shares, starts, positions, is_binary),
        )
        self.occurrences = cython.cast(Ints, data_of(arrays[0]))
        self.fixed_degrees = cython.cast(Ints, data_of(arrays[1]))
        self.rivals = cython.cast(Ints, data_of(arrays[2]))
        self.constraint_starts = cython.cast(Longs, data_of(arrays[3]))
        self.degrees = cython.cast(cython.p_double, data_of(degrees))
        self.shares = cython.cast(Ints, data_of(shares))
        self.edge_starts = cython.cast(Longs, data_of(starts[0]))
        self.member_starts = cython.cast(Longs, data_of(starts[1]))
        self.positions = cython.cast(Ints, data_of(positions))
        self.is_binary = cython.cast(cython.p_char, data_of(is_binary))
        self.is_fixed = cython.cast(cython.p_char, pool.take(width))
        self.fixings = cython.cast(cython.pointer[Fixing], pool.take(width * cython.sizeof(Fixing)))
        self._link(count, variables, times)
        store.list_changes()

    def _link(self, count: Long, variables: Any, times: Any) -> None:
        pool, width = self.store.pool, self.store.variable_count
        edges = pool.take(self.edge_starts[width] * cython.sizeof(Edge))
        members = pool.take(self.member_starts[width] * cython.sizeof(Member))
        hyperedges = pool.take(count * cython.sizeof(Hyperedge))
        self.edges = cython.cast(cython.pointer[Edge], edges)
        self.members = cython.cast(cython.pointer[Member], members)
        self.hyperedges = cython.cast(cython.pointer[Hyperedge], hyperedges)
        variable, repeats = (
            cython.cast(Longs, data_of(variables)),
            cython.cast(Longs, data_of(times)),
        )
        for constraint in range(count):
            first, end = self.constraint_starts[constraint], self.constraint_starts[constraint + 1]
            hyperedge = self.hyperedges + constraint
            hyperedge.weight = 1
            for at in range(first, end):
                share = self.shares[at]
                if self.is_binary[constraint]:
                    other = 2 * first + 1 - at
                    self.edges[share] = Edge(1, variable[other], self.shares[other])
                else:
                    self.members[share] = Member(constraint, variable[at], repeats[at])
                    hyperedge.checksum ^= share
                    hyperedge.unfixed += 1
                    hyperedge.last = share

    @cython.cfunc
    def update(self, depth: cython.int) -> cython.void:
        """Bring `degrees` to the current node. Call it at every node that branches."""
        while self.fixed_count and self.fixings[self.fixed_count - 1].depth >= depth:
            self.fixed_count -= 1
            variable = self.fixings[self.fixed_count].variable
            self.is_fixed[variable] = False
            self.rival_count += self.positions[variable] >= 0
            self.count(variable, 1)
        kernel = cython.address(self.store.kernel)
        for at in range(kernel.changed_count if depth else self.store.variable_count):
            variable = kernel.changed[at] if depth else at
            if size_of(self.store.domains + variable) == 1 and not self.is_fixed[variable]:
                self.fix(variable, depth)

    @cython.cfunc
    def fix(self, variable: cython.int, depth: cython.int) -> cython.void:
        self.fixings[self.fixed_count] = Fixing(variable, depth)
        self.fixed_count += 1
        self.is_fixed[variable] = True
        position = self.positions[variable]
        if position >= 0:
            self.rival_count -= 1
            moved = self.rivals[position] = self.rivals[self.rival_count]
            self.rivals[self.rival_count] = variable
            self.positions[moved] = position
            self.positions[variable] = self.rival_count
        self.count(variable, -1)

    @cython.cfunc
    def count(self, variable: cython.int, change: cython.int) -> cython.void:
        """Take a variable out of its constraints (-1), or put it back (1)."""
        degrees, edges = self.degrees, self.edges
        sign: cython.double = change
        for at in range(self.edge_starts[variable], self.edge_starts[variable + 1]):
            degrees[edges[at].other] += sign * edges[at].weight
        for at in range(self.member_starts[variable], self.member_starts[variable + 1]):
            hyperedge = self.hyperedges + self.members[at].constraint
            others = hyperedge.checksum ^ at if change < 0 else hyperedge.checksum
            # Where one other member is unfixed, the checksum of the others is its number.
            if hyperedge.unfixed - (change < 0) == 1:
                hyperedge.last = others
                member = self.members + others
                degrees[member.variable] += sign * hyperedge.weight * member.times
            hyperedge.unfixed += change
            hyperedge.checksum ^= at

    @cython.cfunc
    def blame(self, constraint: cython.int) -> cython.void:
        """Add one to the weight of a constraint that has failed."""
        hyperedge = self.hyperedges + constraint
        hyperedge.weight += 1
        for at in range(self.constraint_starts[constraint], self.constraint_starts[constraint + 1]):
            share = self.shares[at]
            if self.is_binary[constraint]:
                edge = self.edges + share
                edge.weight += 1
                self.degrees[edge.other] += not self.is_fixed[self.edges[edge.reverse].other]
            elif hyperedge.unfixed > 1 or share != hyperedge.last:
                self.degrees[self.members[share].variable] += self.members[share].times
