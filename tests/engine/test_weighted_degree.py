"""dom/wdeg, whose tree depends on which constraint fails first."""

from dataclasses import replace

import numpy as np
import pytest

from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.automaton import Automaton, Regular
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import Phase, VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.random_models import variables_of


def network(seed):
    """Mostly binary tables, some on the same pair. Every fourth has domains of several words."""
    rng = np.random.default_rng(seed)
    count, size, density = (10, 66, 0.33) if seed % 4 == 3 else (36, 7, 0.66)
    variables = variables_of(*[range(size)] * count)
    constraints = []
    for arity in rng.permutation([2] * (4 * count) + [3] * (seed % 2) * 2):
        scope = tuple(rng.choice(count, arity, replace=False).tolist())
        allowed = rng.random([size] * arity) < (density if arity == 2 else 0.8)
        if arity == 2 and rng.random() < 0.1:
            allowed = ~np.eye(size, dtype=bool)
        rows = np.argwhere(allowed)
        stars = np.arange(rows.size).reshape(rows.shape) == 0 if rng.random() < 0.05 else None
        constraints.append(Table(scope, Relation(rows, stars=stars)))
    if seed % 3 == 0:
        moves = [(state, v, (state + v) % 3) for state in range(3) for v in range(size)]
        constraints.append(Regular((0, 1, 0, 2), Automaton(np.array(moves), 0, (0, 1))))
    objective = Objective((3, 4, 3), (1, 2, 1), False) if seed % 5 == 1 else None
    halves = (tuple(range(count - 1, 5, -1)), tuple(range(9)))
    search = tuple(Phase(each, VariableOrder.DOM_WDEG) for each in halves)
    return Model(variables, constraints, objective, search)


def tree(model, **settings):
    outcome = solve(model, Settings(all_solutions=True, node_limit=1500, **settings))
    return outcome.nodes, outcome.failures, outcome.solutions


#: From version 0.2, which summed each weighted degree anew at every node.
TREES = [
    (1500, 19, 725),
    (85, 41, 2),
    (1500, 13, 735),
    (331, 166, 0),
    (1500, 39, 703),
    (1500, 6, 738),
    (211, 106, 0),
    (1500, 748, 1),
    (1500, 4, 742),
    (1500, 262, 482),
    (1137, 47, 522),
    (893, 444, 3),
    (1313, 311, 346),
    (1500, 2, 741),
    (1500, 22, 724),
    (1417, 704, 5),
]


@pytest.mark.parametrize("seed", range(16))
def test_the_tree_is_the_same_under_any_propagator_and_restoration(seed):
    model = network(seed)
    assert tree(model, propagator="ct-delta") == TREES[seed]
    for each in RESTORATIONS:
        assert tree(model, restoration=each.name, copy_distance=3) == TREES[seed]


def test_the_weights_matter_in_these_trees():
    unweighted = [tree(replace(network(seed), search=()), search="dom-ddeg") for seed in range(8)]
    weighted = [tree(replace(network(seed), search=()), search="dom-wdeg") for seed in range(8)]
    assert sum(one != other for one, other in zip(weighted, unweighted, strict=True)) >= 5
