"""Pesant's layered graph as it is before any value is removed. Constraints share it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from tablebench.engine.core.numbering import LITERALS, require_numbers
from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.propagators.diagrams.diagram import minimal_layers
from tablebench.engine.propagators.diagrams.unrolling import unrolled_layers
from tablebench.model.automaton import Automaton
from tablebench.model.domain import Domain

#: Rows of (node, code, next node), with the nodes of each layer numbered from 0.
Edges = NDArray[np.int32]
T = TypeVar("T")


class LayeredGraph:
    """Every edge lies on a path from the root to the last layer.

    Nodes are numbered across the layers, and edges are grouped by literal.
    """

    is_diagram = True

    def __init__(self, layers: Sequence[Edges], sizes: Sequence[int]) -> None:
        self.sizes, self.arity, self.literal_count = tuple(sizes), len(sizes), sum(sizes)
        #: How many edges each column has, and all together.
        self.lengths = lengths = [len(layer) for layer in layers]
        self.count = sum(lengths)
        if not self.count:
            return
        require_numbers(sum(sizes), LITERALS)
        require_numbers(2 * self.count + 2, "ends of edges")
        edges = np.concatenate(layers)
        layer_of = np.repeat(np.arange(len(layers), dtype=np.int32), lengths)
        widths = np.maximum.reduceat(edges[:, 2], np.cumsum([0, *lengths[:-1]])) + 1
        #: Where each layer's nodes and each literal's edges start, with a closing entry.
        self.node_starts = np.cumsum([0, 1, *widths], dtype=np.int32)
        literals = edges[:, 1] + np.cumsum([0, *sizes], dtype=np.int32)[layer_of]
        self.edge_counts = np.bincount(literals, minlength=sum(sizes)).astype(np.int32)
        self.edge_starts = np.cumsum(np.append(0, self.edge_counts), dtype=np.int32)
        sources = edges[:, 0] + self.node_starts[layer_of]
        targets = edges[:, 2] + self.node_starts[layer_of + 1]
        self.edges = np.column_stack((sources, targets))[np.argsort(literals, kind="stable")]
        #: Each node's edges in and out. The root and the last layer get one, so as to stay alive.
        self.degrees = np.column_stack(
            [np.bincount(ends, minlength=self.node_starts[-1]) for ends in (targets, sources)]
        ).astype(np.int32)
        self.degrees[0, 0] = self.degrees[self.node_starts[-2] :, 1] = 1
        self.node_count = len(self.degrees)
        self.set_count = 2 * self.node_count + sum(sizes)
        for array in (self.node_starts, self.edge_counts, self.edge_starts, self.edges):
            array.flags.writeable = False
        self._shared: dict[Callable[[LayeredGraph], Any], Any] = {}

    @cached_property
    def layers(self) -> tuple[Edges, ...]:
        """For each column, its edges as rows of (source node, code, target node)."""
        codes = np.concatenate([np.arange(size, dtype=np.int32) for size in self.sizes])
        edges = np.insert(self.edges, 1, np.repeat(codes, self.edge_counts), axis=1)
        edges.flags.writeable = False
        return tuple(np.split(edges, np.cumsum(self.lengths[:-1], dtype=np.intp)))

    def shared(self, build: Callable[[LayeredGraph], T]) -> T:
        """`build(self)`, computed once for all the constraints on this graph."""
        if build not in self._shared:
            self._shared[build] = build(self)
        return self._shared[build]

    def edge_sets(self) -> NDArray[np.int32]:
        """The three sets of each edge, out of `set_count`.

        Set 2n has the edges that leave node n, and set 2n + 1 those that enter it. After the sets
        of all nodes comes one for each literal.
        """
        require_numbers(self.set_count + self.arity + 1, "sets of edges")
        sets = np.empty((self.count, 3), np.int32)
        sets[:, :2] = 2 * self.edges
        sets[:, 1] += 1
        sets[:, 2] = np.repeat(np.arange(2 * self.node_count, self.set_count), self.edge_counts)
        return sets


def graph_of_table(table: CodedTable) -> LayeredGraph:
    return LayeredGraph(minimal_layers(table.rows) if table.count else [], table.sizes)


def graph_of_automaton(
    automaton: Automaton, universes: Sequence[Domain], domains: Sequence[Domain]
) -> LayeredGraph:
    sizes = [universe.size for universe in universes]
    return LayeredGraph(unrolled_layers(automaton, universes, domains), sizes)
