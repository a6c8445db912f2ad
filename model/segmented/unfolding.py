"""A segmented relation as a non-deterministic diagram, without listing its rows.

Each segment has a small diagram of its own. Between two columns, some segments of a tuple are
unfinished, and a path is at one node in the diagram of each. Segments are independent, so every
combination of those nodes occurs. A node of the result is such a combination, numbered in mixed
radix. Tuples that have the same unfinished segments share their nodes.
"""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from tablebench.model.segmented.layers import Layer, Numbers, diagram_of_rows, require_edges
from tablebench.model.segmented.segments import Segment

#: The numbers of a tuple's unfinished segments, in ascending order.
_Unfinished = tuple[int, ...]


class _Step(NamedTuple):
    """A segment's edges in one column, for every combination of the other segments' nodes."""

    edges: Layer
    #: The number of the result's first node, before and after the column.
    firsts: tuple[int, int]
    #: How many nodes the segment has, before and after the column.
    widths: tuple[int, int]
    #: How many combinations of nodes the earlier segments have, and the later ones.
    others: tuple[int, int]

    @property
    def size(self) -> int:
        return len(self.edges) * prod(self.others)

    def spelled_out(self) -> Layer:
        major, minor = self.others
        outer, inner = np.arange(major)[:, None, None], np.arange(minor)[:, None]
        edges = np.empty((major, minor, len(self.edges), 3), np.int64)
        edges[..., 1] = self.edges[:, 1]
        for end, first, width in zip((0, 2), self.firsts, self.widths, strict=True):
            edges[..., end] = first + (outer * width + self.edges[:, end]) * minor + inner
        return edges.reshape(-1, 3)


class _SegmentDiagram:
    """One segment's diagram, spread over the columns of the whole relation."""

    def __init__(self, columns: Sequence[int], rows: Numbers) -> None:
        layers = diagram_of_rows(rows[:, np.argsort(columns)])
        self.layers = dict(zip(sorted(columns), layers, strict=True))
        self.last = max(columns)
        #: The number of nodes in its current layer, which `_steps` advances.
        self.width = 1


def unfolded(
    arity: int, tuples: Sequence[Sequence[Segment]], rows: dict[Segment, Numbers]
) -> list[Layer]:
    """The diagram's layers. `tuples` is not empty, and `rows` has a row for every segment."""
    numbers = {segment: number for number, segment in enumerate(rows)}
    pieces = [_SegmentDiagram(segment.columns, own) for segment, own in rows.items()]
    firsts = {tuple(sorted(numbers[each] for each in segments)): 0 for segments in tuples}
    plan = []
    total = 0
    for column in range(arity):
        steps, firsts = _steps(column, firsts, pieces)
        require_edges(total := total + sum(step.size for step in steps))
        plan.append(steps)
    return [np.concatenate([step.spelled_out() for step in steps]) for steps in plan]


def _steps(
    column: int, firsts: dict[_Unfinished, int], pieces: Sequence[_SegmentDiagram]
) -> tuple[list[_Step], dict[_Unfinished, int]]:
    """The edges of a column, and the first node after it for each set of unfinished segments."""
    widths = {
        number: int(piece.layers[column][:, 2].max()) + 1
        for number, piece in enumerate(pieces)
        if column in piece.layers
    }
    steps = []
    following: dict[_Unfinished, int] = {}
    node_count = 0
    for rest, first in firsts.items():
        at = next(at for at, number in enumerate(rest) if number in widths)
        piece, width = pieces[rest[at]], widths[rest[at]]
        major = prod(pieces[number].width for number in rest[:at])
        minor = prod(pieces[number].width for number in rest[at + 1 :])
        after = rest[:at] + rest[at + 1 :] if column == piece.last else rest
        if after not in following:
            following[after] = node_count
            node_count += major * width * minor
        ends = (first, following[after])
        steps.append(_Step(piece.layers[column], ends, (piece.width, width), (major, minor)))
    for number, width in widths.items():
        pieces[number].width = width
    return steps, following
