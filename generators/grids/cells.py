"""Grids of black and white cells, as crosswords and Kakuro have them."""

import numpy as np
from numpy.typing import NDArray

from tablebench.generators.stream import Stream
from tablebench.model.domain import Domain
from tablebench.model.errors import InputError
from tablebench.model.variable import Variable

#: True for a white cell.
Grid = NDArray[np.bool_]
Cell = tuple[int, int]

MAX_SIDE = 100
_DIRECTIONS = ((0, 1), (0, -1), (1, 0), (-1, 0))


def random_grid(stream: Stream, shape: tuple[int, int], *, black: float, longest: int) -> Grid:
    """A grid that looks the same upside down, whose runs have 2 to `longest` cells.

    It has more than the share `black` of black cells if the runs could not be cut otherwise.
    """
    rows, columns = shape
    white = {(row, column) for row in range(rows) for column in range(columns)}
    order = [divmod(at, columns) for at in stream.permutation(rows * columns).tolist()]
    wanted = rows * columns - round(black * rows * columns)
    # A black cell may strand its neighbours, which go black too. Cheap cuts are tried first.
    for most_lost in (2, 2, 4, 8, rows * columns):
        for cell in order:
            if cell not in white:
                continue
            too_white = len(white) > wanted and most_lost <= 4
            if too_white or (longest < max(shape) and max(_run_lengths(white, cell)) > longest):
                mirror = (rows - 1 - cell[0], columns - 1 - cell[1])
                _blacken(white, [cell, mirror], most_lost)
    if not white:
        raise InputError(
            f"no white cell is left in a {rows} by {columns} grid; "
            "allow longer runs or fewer black cells"
        )
    return np.array([[(row, column) in white for column in range(columns)] for row in range(rows)])


def _blacken(white: set[Cell], cells: list[Cell], most_lost: int) -> None:
    """Remove `cells` and each cell then left in a run of length 1, unless those are too many."""
    lost = []
    while cells:
        row, column = cell = cells.pop()
        if cell not in white:
            continue
        white.remove(cell)
        lost.append(cell)
        if len(lost) > most_lost:
            white.update(lost)
            return
        for down, right in _DIRECTIONS:
            if (row + 2 * down, column + 2 * right) not in white:
                cells.append((row + down, column + right))


def _run_lengths(white: set[Cell], cell: Cell) -> tuple[int, int]:
    reach = []
    for down, right in _DIRECTIONS:
        steps = 1
        while (cell[0] + steps * down, cell[1] + steps * right) in white:
            steps += 1
        reach.append(steps)
    return reach[0] + reach[1] - 1, reach[2] + reach[3] - 1


def cell_variables(grid: Grid, domain: Domain) -> tuple[Variable, ...]:
    """One for each white cell, row by row."""
    return tuple(Variable(f"x[{row}][{column}]", domain) for row, column in np.argwhere(grid))


def runs(grid: Grid) -> list[tuple[int, ...]]:
    """The maximal runs across and then down, as indices into `cell_variables`."""
    numbers = np.cumsum(grid).reshape(grid.shape) - 1
    found = []
    for lines, cells in ((grid, numbers), (grid.T, numbers.T)):
        for line, members in zip(lines, cells.tolist(), strict=True):
            edges = np.flatnonzero(np.diff(line, prepend=False, append=False))
            found += [tuple(members[start:end]) for start, end in edges.reshape(-1, 2)]
    return found
