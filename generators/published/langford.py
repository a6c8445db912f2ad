"""Langford's problem with binary tables."""

from math import comb
from typing import Annotated

import numpy as np

from tablebench.generators.family import family
from tablebench.generators.parameter import About
from tablebench.generators.parts import all_different, array, relation, require_room
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Table


@family("langford", "exact")
def langford(
    *,
    copies: Annotated[int, About("How often each number occurs.", least=2)] = 2,
    numbers: Annotated[int, About("The sequence holds 1 up to this number.", least=1)] = 10,
) -> Model:
    """Langford's problem: k numbers lie between consecutive copies of k.

    x[i][j] is the position of copy i of the number j + 1. Binary tables give the distances and
    keep all positions apart.
    """
    length = copies * numbers
    require_room(constraints=comb(length, 2) + length - numbers)
    positions = Domain.interval(0, length - 1)
    tables = []
    for number in range(numbers):
        earlier = np.arange(length - number - 2)
        spaced = relation(np.column_stack((earlier + number + 2, earlier)))
        tables += [
            Table((at + numbers, at), spaced) for at in range(number, length - numbers, numbers)
        ]
    tables += all_different(range(length), positions)
    return Model(array("x", (copies, numbers), positions), tuple(tables))


langford_2 = langford.preset("langford-2", "Langford's problem with pairs.", copies=2)
langford_3 = langford.preset("langford-3", "Langford's problem with triples.", copies=3)
langford_4 = langford.preset("langford-4", "Langford's problem with quadruples.", copies=4)
