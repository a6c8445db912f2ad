"""What DFA, MDD-4R and Compact-Diagram share: how they are posted, and how a call ends."""

from collections.abc import Callable, Iterable
from typing import Any

import cython
from cython.cimports.libc.string import memset
from cython.cimports.tablebench.engine.core.bits import (
    Long,
    Word,
    next_member,
    words_for,
)
from cython.cimports.tablebench.engine.core.kernel import ALL_COLUMNS, announce
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Status,
    column_size,
    has_changed,
)
from cython.cimports.tablebench.engine.propagators.diagrams.graph_propagator import (
    BACKWARDS,
    FORWARDS,
    Span,
)
from cython.cimports.tablebench.engine.propagators.table import TablePropagator

from tablebench.engine.posting.posting import Posting
from tablebench.engine.propagators.diagrams.layered_graph import (
    LayeredGraph,
    graph_of_automaton,
)
from tablebench.engine.propagators.diagrams.repeated_variables import RepeatedVariables
from tablebench.model.automaton import Regular


@cython.cclass
class GraphPropagator(TablePropagator):
    """A value is supported while it has an edge, and a node alive while it has edges both ways.

    Subclasses are built from a `LayeredGraph`, and write `update_column` and `sweep_graph`.
    """

    takes = ("diagrams",)

    def __init__(self, graph: LayeredGraph, state_size: Long, scratch_size: Long) -> None:
        """The subclass's state starts at word 1, and its scratch at `own_scratch`."""
        super().__init__(1 + state_size, 3 * words_for(graph.arity) + scratch_size)

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.span = cython.cast(cython.pointer[Span], self.state)
        self.span[0] = Span(0, self.arity - 1)
        self.dirty[FORWARDS] = self.scratch
        self.dirty[BACKWARDS] = self.scratch + words_for(self.arity)
        self.pruned = self.scratch + 2 * words_for(self.arity)
        self.own_scratch = self.scratch + 3 * words_for(self.arity)

    @cython.cfunc
    def begin(self) -> cython.void:
        if self.arity <= 64:
            memset(self.scratch, 0, 3 * cython.sizeof(Word))
        else:
            memset(self.scratch, 0, 3 * words_for(self.arity) * cython.sizeof(Word))

    @cython.cfunc
    def sweep_graph(self) -> cython.bint:
        """Follow the deaths of nodes forwards, then backwards. Neither causes the other kind.

        Each column's values are given to `discard` as soon as the sweep has passed it, so that a
        repeated variable is announced at the same column under every algorithm.
        """
        return True

    @cython.cfunc
    def propagate(self) -> Status:
        while self.sweep_graph():
            word_count = words_for(self.arity)
            column = next_member(self.pruned, word_count, 0)
            while column >= 0:
                announce(self.kernel, self.columns[column].domain)
                column = next_member(self.pruned, word_count, column + 1)
            if self.repeats and self.is_behind():
                if self.advise(ALL_COLUMNS) == FAILED:
                    return FAILED
                continue
            first, last = self.span.first, self.span.last
            while first < last and column_size(self.columns + first) == 1:
                first += 1
            while first < last and column_size(self.columns + last) == 1:
                last -= 1
            self.span[0] = Span(first, last)
            return SUBSUMED if first == last else FIXPOINT
        return FAILED

    @cython.cfunc
    def is_behind(self) -> cython.bint:
        column = self.span.first
        while column <= self.span.last and not has_changed(self.columns + column):
            column += 1
        return column <= self.span.last


def post_graphs(
    posting: Posting, automata: Iterable[Regular], build: Callable[[LayeredGraph], Any]
) -> None:
    """Unroll each automaton, and post the `TablePropagator` that `build` makes of its graph."""
    graphs = {}
    for constraint in automata:
        scope, automaton = constraint.scope, constraint.automaton
        if not scope:
            posting.store.inconsistent |= automaton.start not in automaton.finals
            continue
        universes = posting.require_plain(scope)
        domains = posting.code_domains and [posting.code_domains[at] for at in scope]
        key = (automaton, *map(id, domains or universes))
        if key not in graphs:
            initial = [posting.domains[at] for at in scope]
            graphs[key] = graph_of_automaton(automaton, universes, initial)
        if not graphs[key].count:
            posting.store.inconsistent = True
            continue
        propagator = build(graphs[key])
        propagator.weak = not propagator.domain_consistent
        unfixed = [at for at, universe in zip(scope, universes, strict=True) if universe.size > 1]
        if len(set(unfixed)) < len(unfixed):
            if isinstance(propagator, GraphPropagator):
                propagator.repeats = True
            else:
                propagator = RepeatedVariables(propagator, graphs[key].sizes)
        posting.store.add(propagator, scope)
