"""Layered diagrams, and the operations that make them deterministic and reduced."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tablebench.model.automaton import Automaton
from tablebench.model.errors import UnsupportedError

#: The most edges that a conversion may build, also on the way to a smaller result.
MAX_EDGES = 30_000_000

Numbers = NDArray[np.int64]
#: Rows of (node, value, next node). The nodes of each layer are numbered densely from 0, and
#: every edge of a diagram lies on a path from its one root to its one terminal.
Layer = NDArray[np.int64]


def require_edges(count: int) -> None:
    if count > MAX_EDGES:
        raise UnsupportedError(
            f"the diagram of a segmented table is past the limit of {MAX_EDGES:,} edges"
        )


def sorted_distinct(rows: Numbers) -> Numbers:
    rows = rows[np.lexsort(rows.T[::-1])]
    return rows[_run_starts(rows)]


def diagram_of_rows(rows: Numbers) -> list[Layer]:
    """The reduced diagram of one or more rows, by way of their trie."""
    rows = sorted_distinct(rows)
    layers = []
    nodes = np.zeros(len(rows), np.int64)
    for values in rows.T:
        edges = np.column_stack((nodes, values))
        starts = _run_starts(edges)
        nodes = np.cumsum(starts) - 1
        layers.append(np.column_stack((edges[starts], nodes[starts])))
    layers[-1][:, 2] = 0
    return reduced(layers)


def reduced(layers: Sequence[Layer]) -> list[Layer]:
    """From the last layer up, merge the nodes that have the same edges."""
    merged = []
    renamed = np.zeros(1, np.int64)
    for layer in reversed(layers):
        edges = sorted_distinct(np.column_stack((layer[:, :2], renamed[layer[:, 2]])))
        renamed, is_new = _number_runs(edges[:, 1:], _run_starts(edges[:, :1]))
        edges = edges[is_new[edges[:, 0]]]
        edges[:, 0] = renamed[edges[:, 0]]
        merged.append(edges)
    return merged[::-1]


def determinised(layers: Sequence[Layer]) -> list[Layer]:
    """The subset construction, a layer at a time."""
    result = []
    total = 0
    subsets = members = np.zeros(1, np.int64)
    for layer in layers:
        layer = layer[np.argsort(layer[:, 0], kind="stable")]
        degrees = np.bincount(layer[:, 0])
        counts, ends = degrees[members], np.cumsum(degrees)[members]
        require_edges(total + int(counts.sum()))
        taken = np.arange(counts.sum()) + np.repeat(ends - np.cumsum(counts), counts)
        moves = sorted_distinct(np.column_stack((np.repeat(subsets, counts), layer[taken, 1:])))
        starts = _run_starts(moves[:, :2])
        targets, is_new = _number_runs(moves[:, 2:], starts)
        result.append(np.column_stack((moves[starts, :2], targets)))
        total += len(targets)
        runs = np.cumsum(starts) - 1
        subsets, members = targets[runs[is_new[runs]]], moves[is_new[runs], 2]
    return result


def automaton_of(layers: Sequence[Layer]) -> Automaton:
    """The diagram as an automaton. With no layers, it accepts nothing."""
    if not layers:
        return Automaton(np.empty((0, 3), np.int64), 0, (1,))
    firsts = np.cumsum([0, *(layer[:, 0].max() + 1 for layer in layers)])
    shifted = [layer + np.array([firsts[at], 0, firsts[at + 1]]) for at, layer in enumerate(layers)]
    return Automaton(np.concatenate(shifted), 0, (int(firsts[-1]),))


def _run_starts(rows: Numbers) -> NDArray[np.bool_]:
    """Which rows differ from the one before."""
    starts = np.ones(len(rows), np.bool_)
    starts[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return starts


def _number_runs(rows: Numbers, starts: NDArray[np.bool_]) -> tuple[Numbers, NDArray[np.bool_]]:
    """Number the runs of rows, equal runs alike. Also marks the first run with each number."""
    data = rows.tobytes()
    bounds = (np.flatnonzero(starts) * rows.itemsize * rows.shape[1]).tolist()
    known: dict[bytes, int] = {}
    spans = zip(bounds, [*bounds[1:], len(data)], strict=True)
    numbers = np.array([known.setdefault(data[start:end], len(known)) for start, end in spans])
    return numbers, np.diff(np.maximum.accumulate(numbers), prepend=-1) > 0
