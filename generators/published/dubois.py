"""Olivier Dubois's unsatisfiable parity problems, from the DIMACS collection."""

from typing import Annotated

from tablebench.generators.family import family
from tablebench.generators.parameter import About
from tablebench.generators.parts import array, relation, require_room
from tablebench.model.domain import BOOLEAN
from tablebench.model.model import Model
from tablebench.model.table import Table


@family("dubois", "exact")
def dubois(*, degree: Annotated[int, About("A third of the variables.", least=3)] = 20) -> Model:
    """An unsatisfiable ring of ternary parity constraints.

    Every variable is in two constraints, and the parities contradict each other only when all are
    added up. Each further degree doubles the search tree.
    """
    require_room(variables=3 * degree)
    odd = relation([[0, 0, 1], [0, 1, 0], [1, 0, 0], [1, 1, 1]])
    even = relation([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]])
    rungs = 2 * degree
    ends = (rungs - 2, rungs - 1)
    scopes = [
        (*ends, 0),
        *((at, rungs + at, at + 1) for at in range(degree - 2)),
        *((at, 3 * degree - 2, 3 * degree - 1) for at in (degree - 2, degree - 1)),
        *((at, 4 * degree - 3 - at, at - 1) for at in range(degree, rungs - 2)),
    ]
    tables = [*(Table(scope, odd) for scope in scopes), Table((*ends, rungs - 3), even)]
    return Model(array("x", 3 * degree, BOOLEAN), tuple(tables))
