"""Kakuro: every run of white cells holds different digits with a given sum."""

from functools import cache
from itertools import combinations, permutations
from typing import Annotated

import numpy as np

from tablebench.generators.family import family
from tablebench.generators.grids.cells import MAX_SIDE, cell_variables, random_grid, runs
from tablebench.generators.parameter import About
from tablebench.generators.parts import relation
from tablebench.generators.stream import Stream
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table

_DIGITS = range(1, 10)


@family("kakuro", "stand-in")
def kakuro(
    stream: Stream,
    *,
    rows: Annotated[int, About("Height, without the clues' margin.", least=2, most=MAX_SIDE)] = 9,
    columns: Annotated[int, About("Width, without the clues' margin.", least=2, most=MAX_SIDE)] = 9,
    black: Annotated[float, About("Share of black cells.", least=0, most=0.5)] = 0.25,
    longest: Annotated[int, About("Most cells in a run.", least=2, most=9)] = 9,
    extreme: Annotated[
        float,
        About(
            "Share of digits chosen to make sums extreme, which eases the puzzle.", least=0, most=1
        ),
    ] = 0.7,
) -> Model:
    """A Kakuro grid that has a solution.

    A random symmetric grid is filled with digits, and the clues are their sums. Each run has the
    table of all orders of different digits with its sum. Unlike a printed puzzle, the grid may
    have more than one solution.
    """
    grid = random_grid(stream, (rows, columns), black=black, longest=longest)
    slots = runs(grid)
    filling = fill_runs(stream, slots, extreme)
    clues = [(len(slot), sum(filling[cell] for cell in slot)) for slot in slots]
    tables = {clue: _ways_to_sum(*clue) for clue in set(clues)}
    return Model(
        cell_variables(grid, Domain.of(_DIGITS)),
        tuple(Table(slot, tables[clue]) for slot, clue in zip(slots, clues, strict=True)),
    )


def fill_runs(stream: Stream, slots: list[tuple[int, ...]], extreme: float) -> dict[int, int]:
    """A digit for each cell, with none twice in a run.

    Cells are the edges of a bipartite graph on the runs, so nine digits always suffice (Kőnig's
    edge-colouring theorem), and a cell that is stuck is freed by swapping two digits along a path.
    """
    crossing: dict[int, list[int]] = {}
    for number, slot in enumerate(slots):
        for cell in slot:
            crossing.setdefault(cell, []).append(number)
    #: For each run: the run that crosses it at each digit placed so far.
    placed: list[dict[int, int]] = [{} for _ in slots]
    leans = [stream.choice((min, max)) for _ in slots]
    for across, down in crossing.values():
        free = [digit for digit in _DIGITS if digit not in placed[across]]
        options = [digit for digit in free if digit not in placed[down]]
        if not options:
            spare = next(digit for digit in _DIGITS if digit not in placed[down])
            _swap_along_path(placed, down, free[0], spare)
            options = free[:1]
        lean = leans[max(across, down, key=lambda number: len(slots[number]))]
        digit = lean(options) if stream.chance(extreme) else stream.choice(options)
        placed[across][digit], placed[down][digit] = down, across
    return {
        cell: next(digit for digit, other in placed[across].items() if other == down)
        for cell, (across, down) in crossing.items()
    }


def _swap_along_path(placed: list[dict[int, int]], start: int, taken: int, spare: int) -> None:
    """Make `taken` free in run `start`, which lacks `spare`."""
    run: int | None = start
    while run is not None:
        onward, back = placed[run].pop(taken, None), placed[run].pop(spare, None)
        for digit, other in ((spare, onward), (taken, back)):
            if other is not None:
                placed[run][digit] = other
        run, taken, spare = onward, spare, taken


@cache
def _ways_to_sum(length: int, total: int) -> Relation:
    sets = np.array([each for each in combinations(_DIGITS, length) if sum(each) == total], np.int8)
    orders = np.array(list(permutations(range(length))), dtype=np.int8)
    rows = sets[:, orders].reshape(-1, length)
    return relation(rows[np.lexsort(rows.T[::-1])])


easy = kakuro.preset("kakuro-easy", "A 9 by 9 Kakuro with mostly extreme sums.", extreme=0.9)
medium = kakuro.preset("kakuro-medium", "A 13 by 13 Kakuro.", rows=13, columns=13)
hard = kakuro.preset(
    "kakuro-hard", "A 19 by 11 Kakuro with more mid-range sums.", rows=19, columns=11, extreme=0.5
)
