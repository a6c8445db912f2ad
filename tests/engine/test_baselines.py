"""The field's baselines where the common tests do not reach: large states, and automata."""

from functools import cache

import numpy as np
import pytest

from tablebench.engine.propagators.registry import find_propagator
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.model.automaton import Automaton, Regular
from tablebench.model.model import Model
from tablebench.model.search import VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.obligations import explore
from tablebench.plugins.harness.oracle import reference_search
from tablebench.plugins.harness.random_models import plain_table, variables_of

STRATEGIES = [{"restoration": entry.name, "copy_distance": 3} for entry in RESTORATIONS]


def tree(model, **settings):
    found, outcome = explore(model, **settings)
    return found, outcome.nodes, outcome.failures


@cache
def large_case(sizes, rows, count):
    """Tables whose state is too large to be saved whole, and the tree under CT."""
    rng = np.random.default_rng(0)
    tables = []
    for _ in range(count):
        scope = [3 * place + int(rng.integers(3)) for place in range(len(sizes))]
        tables.append(Table(tuple(scope), Relation(rng.integers(sizes, size=(rows, len(sizes))))))
    model = Model(variables_of(*(range(size) for size in sizes for _ in range(3))), tuple(tables))
    return model, tree(model, propagator="ct", node_limit=200)


@pytest.mark.parametrize("propagator", ["str3", "strbit", "gac4r", "mdd4r", "cd", "dfa"])
@pytest.mark.parametrize("shape", [((5,) * 7, 3000, 7), ((500, 9, 400, 5), 5000, 6)])
def test_a_large_state_is_restored_by_every_strategy(propagator, shape):
    model, expected = large_case(*shape)
    assert expected[2] > 20
    for strategy in STRATEGIES:
        assert tree(model, propagator=propagator, node_limit=200, **strategy) == expected, strategy


def automata(seed, variable_count, length, states, count):
    """They are not deterministic, and their scopes repeat variables."""
    rng = np.random.default_rng(seed)
    constraints = []
    for _ in range(count):
        moves = rng.integers([states, 3, states], size=(int(3.3 * states), 3))
        moves[:6, :2] = [(0, value % 3) for value in range(6)]
        finals = tuple(np.flatnonzero(rng.random(states) < 0.6).tolist())
        scope = tuple(rng.integers(variable_count, size=length).tolist())
        constraints.append(Regular(scope, Automaton(moves, 0, finals)))
    return Model(variables_of(*[range(3)] * variable_count), tuple(constraints))


@pytest.mark.parametrize("search", VariableOrder)
def test_automata_give_the_tree_of_dfa(search):
    failures = 0
    for seed, shape in enumerate([(24, 10, 60, 24)] * 4 + [(60, 70, 30, 2)]):
        model, common = automata(seed, *shape), {"search": search, "node_limit": 80}
        expected = tree(model, propagator="dfa", **common)
        failures += expected[2]
        for propagator in ("mdd4r", "cd", "auto"):
            assert tree(model, propagator=propagator, **STRATEGIES[seed], **common) == expected
    assert failures > 50


@pytest.mark.parametrize("propagator", ["dfa", "mdd4r", "cd"])
def test_automata_keep_every_solution(propagator):
    solutions = 0
    for seed in range(20):
        model = automata(seed, 5, 6, 4, 2)
        expected = sorted(reference_search(model)[0])
        solutions += len(expected)
        assert sorted(explore(model, propagator=propagator)[0]) == expected
    assert solutions > 50


@pytest.mark.parametrize("propagator", ["basic", "incremental"])
def test_the_packed_row_test_can_be_turned_off(propagator):
    class Unpacked(find_propagator(propagator).load()):
        def __init__(self, table):
            super().__init__(table)
            self.packed_rows = False

    model, expected = large_case((5,) * 7, 3000, 7)
    assert tree(model, algorithm=Unpacked, node_limit=200) == expected


@pytest.mark.parametrize("name", ["basic", "incremental", "str3", "strbit"])
@pytest.mark.parametrize("restoration", ["trail", "recollect"])
def test_the_tree_stays_when_rows_that_die_at_the_root_are_dropped(name, restoration):
    """Each unary table halves a domain, which leaves about one row in sixteen."""
    rng = np.random.default_rng(0)
    scopes = [rng.choice(9, 5, replace=False).tolist() for _ in range(5)]
    tables = [plain_table(each, rng.integers(8, size=(6000, 5))) for each in scopes]
    tables += [plain_table([at], [0, 2, 3, 7]) for at in range(7)]
    model = Model(variables_of(*[range(8)] * 9), tables)
    expected, ct = explore(model, propagator="ct", node_limit=400)
    found, own = explore(model, propagator=name, restoration=restoration, node_limit=400)
    assert (found, own.failures) == (expected, ct.failures)
    assert ct.failures > 20
