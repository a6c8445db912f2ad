"""The orders that keep a history of their own: by degree, and the ranking of long phases."""

from dataclasses import replace
from fractions import Fraction
from math import inf

import numpy as np
import pytest

from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.engine.search import brancher
from tablebench.engine.search.phases import free_variables
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import Phase, VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.obligations import explore
from tablebench.plugins.harness.random_models import variables_of

BY_DEGREE = pytest.mark.parametrize("order", [VariableOrder.DOM_DEG, VariableOrder.DOM_DDEG])


def network(seed, count, tables, free=0):
    """Tables of arity 1 to 3 on domains of 3 to 5 values. The first `free` are in none."""
    rng = np.random.default_rng(seed)
    constraints = []
    for arity in rng.choice([1, 2, 2, 3, 3, 3], tables).tolist():
        scope = tuple((free + rng.permutation(count - free)[:arity]).tolist())
        allowed = rng.random((5,) * arity) < (0.9 if arity == 1 else 0.65)
        constraints.append(Table(scope, Relation(np.argwhere(allowed))))
    return Model(variables_of(*map(range, rng.integers(3, 6, count))), tuple(constraints))


def hard_network(count):
    """Ternary tables so loose that the root prunes nothing, and so many that the search fails."""
    rng = np.random.default_rng(0)
    scopes = [tuple(rng.permutation(count)[:3].tolist()) for _ in range(4 * count)]
    tables = [Table(scope, Relation(np.argwhere(rng.random((5, 5, 5)) < 0.65))) for scope in scopes]
    return Model(variables_of(*[range(5)] * count), tuple(tables))


def tree(model, **settings):
    found, outcome = explore(model, **settings)
    return found, outcome.nodes, outcome.failures


def tree_by_definition(model, dynamic):
    tables = [(each.scope, each.relation.rows.tolist()) for each in model.constraints]
    solutions, counts = [], [0, 0]

    def score(at, domains):
        scopes = [scope for scope, _ in tables if at in scope and len(scope) > 1]
        live = [s for s in scopes if any(other != at and len(domains[other]) > 1 for other in s)]
        degree = len(live if dynamic else scopes)
        return not scopes, Fraction(len(domains[at]), degree) if degree else inf

    def visit(domains):
        counts[0] += 1
        before = None
        while before != domains:
            before = list(domains)
            for scope, rows in tables:
                valid = [r for r in rows if all(r[c] in domains[at] for c, at in enumerate(scope))]
                for column, at in enumerate(scope):
                    domains[at] = {row[column] for row in valid}
        if not all(domains):
            counts[1] += 1
        elif unfixed := [at for at, domain in enumerate(domains) if len(domain) > 1]:
            chosen = min(unfixed, key=lambda at: score(at, domains))
            least = {min(domains[chosen])}
            for part in (least, domains[chosen] - least):
                visit([part if at == chosen else each for at, each in enumerate(domains)])
        else:
            solutions.append(tuple(map(min, domains)))

    visit([set(variable.domain.values.tolist()) for variable in model.variables])
    return solutions, *counts


@BY_DEGREE
def test_the_tree_is_the_one_of_the_definition_under_every_propagator_and_strategy(order):
    solutions = failures = 0
    for seed in range(2):
        model = network(seed, 8, 17, free=1)
        expected = tree_by_definition(model, order == VariableOrder.DOM_DDEG)
        solutions, failures = solutions + len(expected[0]), failures + expected[2]
        for entry in PROPAGATORS:
            assert tree(model, search=order, propagator=entry.name) == expected
        for entry in RESTORATIONS:
            assert tree(model, search=order, restoration=entry.name) == expected
    assert solutions > 20 and failures > 3


def hopeless_after_free_variables():
    differ = Relation(np.array([[0, 0], [1, 1], [2, 2]]), positive=False)
    tables = [Table((a, b), differ) for a in range(30, 34) for b in range(30, a)]
    return Model(variables_of(*[range(2)] * 30, *[range(3)] * 4), tuple(tables))


@BY_DEGREE
def test_variables_in_no_constraint_come_last(order):
    outcome = solve(hopeless_after_free_variables(), Settings(search=order, node_limit=100))
    assert (outcome.status, outcome.nodes) == ("unsat", 11)


def test_the_other_orders_name_those_variables():
    model = hopeless_after_free_variables()
    names = [variable.name for variable in model.variables]
    assert free_variables(model, Settings()) == names[:30]
    assert free_variables(model, Settings(search=VariableOrder.DOM_DDEG)) == []
    weighed = replace(model, objective=Objective((0,), (1,), False, 0))
    assert free_variables(weighed, Settings()) == names[1:30]


@pytest.mark.parametrize("order", VariableOrder)
def test_ranking_a_long_phase_gives_the_tree_that_scanning_does(order, monkeypatch):
    model = network(1, 300, 620)
    shuffled = np.random.default_rng(0).permutation(300).tolist()
    # The phases overlap, and one names a variable twice.
    phases = Phase((*shuffled[:3], shuffled[0]), order), Phase(tuple(shuffled[2:]), order)
    for each in (replace(model, search=phases), hard_network(40)):
        common = {"node_limit": 500, "search": None if each.search else order}
        expected = tree(each, **common)
        assert expected[1] > 50 and (each.search or expected[2] > 20)
        with monkeypatch.context() as patch:
            patch.setattr(brancher, "LONG_PHASE", 2)
            for entry in RESTORATIONS:
                assert tree(each, restoration=entry.name, **common) == expected
