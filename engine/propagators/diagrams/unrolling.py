"""Unrolls an automaton over the variables of a constraint."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Long
from cython.cimports.tablebench.engine.core.native import data_of
from numpy.typing import NDArray

from tablebench.model.automaton import Automaton
from tablebench.model.domain import Domain
from tablebench.model.errors import UnsupportedError

#: The most edges that unrolling one automaton over its variables may give.
MAX_EDGES = 100_000_000

Numbers = NDArray[np.int32]


def unrolled_layers(
    automaton: Automaton, universes: Sequence[Domain], domains: Sequence[Domain]
) -> list[Numbers]:
    """For each variable, the edges on accepting paths in `domains`, as (node, code, next node)."""
    moves = automaton.transitions[np.argsort(automaton.transitions[:, 0], kind="stable")]
    values = moves[:, 1].astype(np.int64)
    columns = list(zip(universes, domains, strict=True))
    numbered = {
        (universe, domain): np.where(
            domain.contains(values), np.searchsorted(universe.values, values), -1
        ).astype(np.int32)
        for universe, domain in set(columns)
    }
    codes = [numbered[column] for column in columns]
    sources, targets = moves[:, 0].astype(np.int32), moves[:, 2].astype(np.int32)
    reached = reach_forwards(automaton, sources, targets, codes)
    return keep_accepting(automaton, sources, targets, codes, reached)


def reach_forwards(
    automaton: Automaton, sources: Numbers, targets: Numbers, codes: list[Numbers]
) -> list[Numbers]:
    """For each layer, the moves that a path from the start can take there."""
    state_count: Long = automaton.state_count
    arrays = (
        np.searchsorted(sources, np.arange(state_count + 1)).astype(np.int32),
        np.zeros(state_count, np.int32),
        np.zeros(state_count, np.int32),
        np.zeros(len(sources), np.int32),
    )
    starts, states = cython.cast(Ints, data_of(arrays[0])), cython.cast(Ints, data_of(arrays[1]))
    met_in, taken = cython.cast(Ints, data_of(arrays[2])), cython.cast(Ints, data_of(arrays[3]))
    target = cython.cast(Ints, data_of(targets))
    states[0] = automaton.start
    width: Long = 1
    total: Long = 0
    reached = []
    for layer in range(len(codes)):
        code = cython.cast(Ints, data_of(codes[layer]))
        count: Long = 0
        for at in range(width):
            for move in range(starts[states[at]], starts[states[at] + 1]):
                if code[move] >= 0:
                    taken[count] = move
                    count += 1
        total += count
        if total > MAX_EDGES:
            raise UnsupportedError(f"the automaton unrolls past the limit of {MAX_EDGES:,} edges")
        reached.append(arrays[3][:count].copy())
        width = 0
        for at in range(count):
            if met_in[target[taken[at]]] <= layer:
                met_in[target[taken[at]]] = layer + 1
                states[width] = target[taken[at]]
                width += 1
    return reached


def keep_accepting(
    automaton: Automaton,
    sources: Numbers,
    targets: Numbers,
    codes: list[Numbers],
    reached: list[Numbers],
) -> list[Numbers]:
    """Uses up `reached`. The final states become one node."""
    # For two layers in turn: each state's node, and the layer for which that was noted.
    array = np.full((2, automaton.state_count, 2), -1, np.int32)
    array[0, list(automaton.finals)] = (0, len(codes))
    after = cython.cast(Ints, data_of(array))
    before = after + 2 * cython.cast(Long, automaton.state_count)
    source, target = cython.cast(Ints, data_of(sources)), cython.cast(Ints, data_of(targets))
    layers = []
    for layer in range(len(codes) - 1, -1, -1):
        moves = reached.pop()
        edges = np.empty((len(moves), 3), np.int32)
        taken, code = cython.cast(Ints, data_of(moves)), cython.cast(Ints, data_of(codes[layer]))
        edge = cython.cast(Ints, data_of(edges))
        count: Long = 0
        width: cython.int = 0
        for at in range(len(moves)):
            tail, head = before + 2 * source[taken[at]], after + 2 * target[taken[at]]
            if head[1] == layer + 1:
                if tail[1] != layer:
                    tail[0], tail[1] = width, layer
                    width += 1
                edge[0], edge[1], edge[2] = tail[0], code[taken[at]], head[0]
                edge += 3
                count += 1
        layers.append(edges[:count])
        before, after = after, before
    return layers[::-1]
