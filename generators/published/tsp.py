"""The table model of the XCSP travelling-salesman series."""

from typing import Annotated

import numpy as np

from tablebench.generators.family import family
from tablebench.generators.parameter import About
from tablebench.generators.parts import all_different, relation, require_room
from tablebench.generators.published.tours import Costs, shortest_tour
from tablebench.generators.stream import Stream
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Table
from tablebench.model.variable import Variable

_COSTS = 100
#: What it costs a city to follow itself. No shortest tour is nearly so long.
_STAYING = 1000


@family("tsp", "same model")
def tsp(
    stream: Stream,
    *,
    cities: Annotated[int, About("Number of cities.", least=3, most=60)] = 15,
    quaternary: Annotated[
        bool, About("Join the cost tables of cities two by two into tables of arity 4.")
    ] = False,
) -> Model:
    """Give each city a successor, at the total cost of a shortest tour.

    Costs are random from 0 to 99 and differ by direction. Successors all differ, and a chain of
    ternary tables adds up their costs. As in the published series nothing forbids several
    cycles, and there is always a solution.
    """
    costs = stream.integers(_COSTS, (cities, cities))
    np.fill_diagonal(costs, _STAYING)
    return successor_model(costs, shortest_tour(costs), quaternary=quaternary)


def successor_model(costs: Costs, length: int, *, quaternary: bool = False) -> Model:
    """City i has its successor in variable 2i and the cost of going there in variable 2i + 1."""
    cities = len(costs)
    require_room(values=3 * (length + 1) * (length + 2) // 2)
    city, cost = Domain.interval(1, cities), Domain.interval(0, _STAYING)
    variables = [
        *(
            Variable(f"{name}{at}", domain)
            for at in range(cities)
            for name, domain in (("next", city), ("cost", cost))
        ),
        *(Variable(f"sum{at}", Domain.interval(0, length)) for at in range(1, cities)),
        Variable("total", Domain.of([length])),
        Variable("zero", Domain.of([0])),
    ]
    legs = [
        Table((2 * at, 2 * at + 1), relation(np.column_stack((city.values, costs[at]))))
        for at in range(cities)
    ]
    apart = all_different(range(0, 2 * cities, 2), city)
    if quaternary:
        joined = [_joined(*legs[at : at + 2]) for at in range(0, cities - 1, 2)]
        legs = joined + legs[2 * len(joined) :]
        covered = {table.scope[::2] for table in joined}
        apart = [table for table in apart if table.scope not in covered]
    return Model(tuple(variables), (*legs, *apart, *_running_sum(cities, length)))


def _joined(first: Table, second: Table) -> Table:
    """Two cities' cost tables and the difference of their successors, as one table."""
    mine, theirs = np.nonzero(~np.eye(len(first.relation.rows), dtype=np.bool_))
    rows = np.hstack((first.relation.rows[mine], second.relation.rows[theirs]))
    return Table(first.scope + second.scope, relation(rows))


def _running_sum(cities: int, length: int) -> list[Table]:
    before, after = np.triu_indices(length + 1)
    adds = relation(np.column_stack((before, after - before, after)))
    sums = [1, *range(2 * cities, 3 * cities - 1)]
    total, zero = 3 * cities - 1, 3 * cities
    return [
        *(Table((sums[at - 1], 2 * at + 1, sums[at]), adds) for at in range(1, cities)),
        Table((sums[-1], zero, total), relation([[length, 0, length]])),
    ]


tsp_20 = tsp.preset("tsp-20", "The salesman's table model with 20 cities.", cities=20)
tsp_25 = tsp.preset("tsp-25", "The salesman's table model with 25 cities.", cities=25)
tsp_quat_20 = tsp.preset(
    "tsp-quat-20", "20 cities, with cost tables of arity 4.", "stand-in", cities=20, quaternary=True
)
