"""The pigeonhole problem with a large table attached to each pigeon."""

from math import comb
from typing import Annotated

import numpy as np

from tablebench.generators.family import family
from tablebench.generators.parameter import About
from tablebench.generators.parts import all_different, array, digits, relation, require_room
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Table


@family("pigeons-plus", "exact")
def pigeons_plus(
    *,
    pigeons: Annotated[int, About("One more than there are holes.", least=2, most=1000)] = 8,
    arity: Annotated[int, About("Arity of each pigeon's large table.", least=1, most=64)] = 5,
) -> Model:
    """The unsatisfiable pigeonhole problem, plus a large table for each pigeon.

    The large table allows every tuple of holes, and one tuple of a spare value. Its first variable
    is the pigeon's hole or the spare. It never helps the search, but it must be kept up to date.
    """
    holes = pigeons - 1
    require_room(constraints=comb(pigeons, 2) + 2 * pigeons, values=(holes**arity + 1) * arity)
    hole = Domain.interval(0, holes - 1)
    large = relation(np.vstack((digits(np.arange(holes**arity), holes, arity), [[holes] * arity])))
    link = relation([(at, other) for at in range(holes) for other in (at, holes)])
    firsts = range(pigeons, pigeons + pigeons * arity, arity)
    tables = (
        *all_different(range(pigeons), hole, positive=True),
        *(Table(tuple(range(first, first + arity)), large) for first in firsts),
        *(Table(scope, link) for scope in enumerate(firsts)),
    )
    attached = array("y", pigeons * arity, Domain.interval(0, holes))
    return Model(array("x", pigeons, hole) + attached, tables)
