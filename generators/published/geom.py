"""Random binary constraints between points that lie close together."""

from typing import Annotated

import numpy as np

from tablebench.generators.family import family
from tablebench.generators.parameter import About
from tablebench.generators.parts import array, require_room
from tablebench.generators.published.random_tables import random_relation
from tablebench.generators.stream import Stream
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Table

#: The side of the square. Points have integer coordinates, so that distances are exact.
_SIDE = 2**20


@family("geom", "same model")
def geom(
    stream: Stream,
    *,
    variables: Annotated[int, About("Number of points.", least=1, most=2000)] = 50,
    values: Annotated[int, About("Size of each domain.", least=1, most=10_000)] = 20,
    distance: Annotated[
        float, About("Points at most this far apart are constrained.", least=0, most=2)
    ] = 0.4,
    density: Annotated[
        float, About("Share of the pairs of values that a table allows.", least=0, most=1)
    ] = 0.75,
) -> Model:
    """Random binary tables between nearby points.

    Each variable is a random point in the unit square, so the constraints form dense clusters.
    """
    x, y = stream.integers(_SIDE, (2, variables, 1))
    near = (x - x.T) ** 2 + (y - y.T) ** 2 <= round(distance * _SIDE) ** 2
    pairs = np.argwhere(np.triu(near, 1))
    tuples = round(density * values**2)
    require_room(constraints=len(pairs), values=len(pairs) * tuples * 2)
    tables = (
        Table(tuple(pair), random_relation(stream, values, 2, tuples)) for pair in pairs.tolist()
    )
    return Model(array("x", variables, Domain.interval(0, values - 1)), tuple(tables))
