"""Tables read off random decision diagrams, binary (BDD) and multi-valued (MDD)."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tablebench.generators.family import Family, family
from tablebench.generators.parameter import About
from tablebench.generators.parts import array, digits, relation, require_room
from tablebench.generators.scopes import random_scopes
from tablebench.generators.stream import Stream
from tablebench.model.domain import BOOLEAN, Domain
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table

#: One array for each variable: at [node, value], the node that follows in the next layer. The
#: root is node 0 of the first layer, and after the last come the terminals, 0 to reject and 1.
Diagram = list[NDArray[np.int64]]

#: A diagram is drawn as a full tree, so its arity is bounded by the size of that tree.
Arity = Annotated[int, About("Variables in each constraint.", least=1, most=24)]
VariableCount = Annotated[int, About("Number of variables.", least=1)]
ConstraintCount = Annotated[int, About("Number of constraints.", least=1)]
Density = Annotated[float, About("Probability that a path is accepted.", least=0, most=1)]
Sharing = Annotated[
    float, About("Probability that a node is replaced by another.", least=0, most=1)
]


def random_diagram(
    stream: Stream, values: int, arity: int, *, density: float, sharing: float
) -> Diagram:
    """Grow a tree from its leaves, replacing each new node by an earlier one at random."""
    edges = stream.coins(density, values**arity).astype(np.int64)
    layers = []
    for _ in range(arity):
        nodes = edges.reshape(-1, values)
        kept = ~stream.coins(sharing, len(nodes))
        kept[0] = True
        layers.append(nodes[kept])
        edges = np.where(kept, np.cumsum(kept) - 1, stream.integers(len(layers[-1]), len(nodes)))
    return layers[::-1]


def accepted_paths(diagram: Diagram) -> Relation:
    reached = np.zeros(1, dtype=np.int64)
    for layer in diagram:
        reached = layer[reached].ravel()
    return relation(digits(np.flatnonzero(reached), diagram[0].shape[1], len(diagram)))


@family("bdd", "same model")
def bdd(
    stream: Stream,
    *,
    arity: Arity = 10,
    variables: VariableCount = 16,
    constraints: ConstraintCount = 100,
    density: Density = 0.21,
    sharing: Sharing = 0.0,
) -> Model:
    """One table, the paths of a random BDD, on many scopes.

    The variables are Boolean. Without sharing the BDD is that of a random Boolean function, which
    is what the published tables hold.
    """
    require_room(values=2**arity * arity)
    scopes = random_scopes(stream, variables, arity, constraints)
    paths = accepted_paths(random_diagram(stream, 2, arity, density=density, sharing=sharing))
    return Model(array("x", variables, BOOLEAN), tuple(Table(scope, paths) for scope in scopes))


@family("mdd", "stand-in")
def mdd(
    stream: Stream,
    *,
    arity: Arity = 5,
    variables: VariableCount = 15,
    values: Annotated[int, About("Size of each domain.", least=1)] = 5,
    constraints: ConstraintCount = 35,
    density: Density = 0.5,
    sharing: Sharing = 0.5,
) -> Model:
    """Tables that each list the paths of a random MDD.

    Each diagram is built from the leaves up, and a finished node is replaced by another node of
    its layer with the probability of sharing. The more sharing, the smaller the diagram, while
    the table keeps its size.
    """
    require_room(values=constraints * values**arity * arity)
    tables = []
    for scope in random_scopes(stream, variables, arity, constraints):
        diagram = random_diagram(stream, values, arity, density=density, sharing=sharing)
        tables.append(Table(scope, accepted_paths(diagram)))
    return Model(array("x", variables, Domain.interval(0, values - 1)), tuple(tables))


def _mdd_series(tenths: int, variables: int) -> Family:
    return mdd.preset(
        f"mdd-0{tenths}",
        f"56 MDD tables of arity 7, with sharing 0.{tenths}.",
        arity=7,
        variables=variables,
        constraints=56,
        sharing=tenths / 10,
    )


bdd_large = bdd.preset(
    "bdd-large",
    "A BDD table of arity 15 on 2,713 scopes.",
    arity=15,
    variables=21,
    constraints=2713,
)
bdd_small = bdd.preset(
    "bdd-small", "A BDD table of arity 18 on 133 scopes.", arity=18, variables=21, constraints=133
)
mdd_05 = _mdd_series(5, variables=25)
mdd_07 = _mdd_series(7, variables=24)
mdd_09 = _mdd_series(9, variables=24)
