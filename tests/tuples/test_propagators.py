"""Awkward steps and ties must give the tree of the reference, under every restoration."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.cost_step import CostStep
from tablebench.model.domain import MAX_VALUE, Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.model.tuples import Components, IntervalPair, Tuples, TupleVariable
from tablebench.model.variable import Variable
from tests.tuples.reference import explore, reference

KINDS = (Variable, TupleVariable, IntervalPair)


def some(rng, low, high):
    """The values `low` to `high`, in half of the cases with holes."""
    values = np.arange(low, high + 1)
    kept = rng.random(len(values)) < rng.choice([1, 1, 0.9, 0.5])
    kept[rng.integers(len(values))] = True
    return values[kept].tolist()


def random_pair(rng, kind, name, width):
    rows = []
    for state in some(rng, -1, 1):
        low, high = sorted(rng.integers(-2, 3, 2) + np.array([0, width]))
        costs = range(low, high + 1) if kind is IntervalPair else some(rng, low, high)
        rows += [(state, cost) for cost in costs]
    return kind.of(name, rows)


def random_model(kind, seed):
    """A chain or a ring of steps, whose last state and cost are held by an ordinary table."""
    rng = np.random.default_rng(seed)
    width, steps = [(4, 3), (9, 2), (140, 1)][seed % 3]
    variables, constraints = [], []

    def integer(low, high):
        variables.append(Variable(f"x{len(variables)}", Domain.of(some(rng, low, high))))
        return len(variables) - 1

    def stop():
        if kind is Variable:
            return integer(-1, 1), integer(-2, width)
        variables.append(random_pair(rng, kind, f"p{len(variables)}", width))
        return (len(variables) - 1,)

    rows = rng.integers([-2, 0, -1, -width // 2], [2, 4, 2, width // 2], (rng.integers(25), 4))
    stops = [stop() for _ in range(steps + 1)]
    if rng.random() < 0.25:
        stops[-1] = stops[0]
        # Random costs seldom add up to nothing, so a ring needs free loops to have solutions.
        rows = np.concatenate((rows, [(state, 1, state, 0) for state in (-1, 0, 1)]))
    for before, after in pairwise(stops):
        scope = (*before, integer(0, 2), *after)
        constraints.append(CostStep.on(variables, scope, Relation(rows)))
    last = stops[-1]
    if kind is not Variable:
        last = (integer(-1, 1),) * 2 if rng.random() < 0.15 else (integer(-1, 1), integer(0, width))
        constraints.append(Components.on(variables, (*stops[-1], *last)))
    if last[0] != last[1]:
        ends = rng.integers([-1, -2], [2, width], (min(2 * width, 30), 2))
        constraints.append(Table(last, Relation(ends)))
    order = Phase(tuple(rng.permutation(len(variables)).tolist()), VariableOrder.INPUT_ORDER)
    return Model(tuple(variables), tuple(constraints), search=(order,) if seed % 2 else ())


@cache
def cases(kind):
    models = [random_model(kind, seed) for seed in range(90)]
    return [(model, reference(model)) for model in models]


def repeats_a_variable(model):
    return any(len(set(each.scope)) < len(each.scope) for each in model.constraints)


@pytest.mark.parametrize("restoration", [entry.name for entry in RESTORATIONS])
@pytest.mark.parametrize("kind", KINDS)
def test_the_tree_is_the_references(kind, restoration):
    for number, (model, expected) in enumerate(cases(kind)):
        found = explore(
            model,
            restoration=restoration,
            copy_distance=2 + number % 5 * 9,
            adaptive_distance=number % 4,
            collection=("chunk", "variable")[number // 3 % 2],
        )
        if kind is TupleVariable and repeats_a_variable(model):
            # A tie is a table there, which also knows that its equal columns are equal.
            assert sorted(found[0]) == sorted(expected[0])
        else:
            assert found == expected


@pytest.mark.parametrize("kind", KINDS)
def test_the_cases_reach_solutions_and_repeated_variables(kind):
    solved = [model for model, (solutions, _, _) in cases(kind) if len(solutions) > 3]
    assert len(solved) > 30
    assert sum(map(repeats_a_variable, solved)) > 1
    assert any(failures and solutions for _, (solutions, _, failures) in cases(kind))


@pytest.mark.parametrize("kind", KINDS[1:])
def test_no_order_of_search_repeats_or_loses_a_pair(kind):
    for model, (expected, _, _) in cases(kind)[:6]:
        orders = [{"search": order} for order in VariableOrder]
        for order in orders + [{"value_order": order} for order in ValueOrder]:
            found, _, _ = explore(model, restoration="recompute", **order)
            assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("restoration", [entry.name for entry in RESTORATIONS])
@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_component_can_be_optimised(kind, restoration):
    for model, (solutions, _, _) in cases(kind)[:30]:
        cost = model.constraints[-1].scope[-1]
        best = Objective((cost,), (1,), maximize=True)
        problem = Model(model.variables, model.constraints, best, model.search)
        outcome = solve(problem, Settings(restoration=restoration))
        assert outcome.objective == max((each[cost] for each in solutions), default=None)


@pytest.mark.parametrize("entry", PROPAGATORS, ids=lambda entry: entry.name)
@pytest.mark.parametrize("dimension", [1, 3, 12])
def test_exact_tuples_of_any_dimension_are_tied(entry, dimension):
    rows = np.random.default_rng(dimension).integers(-3, 4, (150, dimension)) * 10**12
    values = Domain.of(np.arange(-3, 3) * 10**12)
    parts = [Variable(f"x{at}", values) for at in range(dimension)]
    variables = (TupleVariable.of("t", rows), *parts)
    model = Model(variables, (Components.on(variables, range(dimension + 1)),))
    found, _, failures = explore(model, propagator=entry.name)
    inside = {tuple(row) for row in rows.tolist() if max(row) <= values.max}
    assert sorted(found) == [(row, *row) for row in sorted(inside)]
    assert found and not failures


def test_a_table_may_narrow_an_exact_pair_by_its_numbers():
    pairs = Tuples.from_runs([(0, 0, 299), (1, 0, 299)])
    variables = (*(TupleVariable.of(name, pairs) for name in "pq"), Variable("a", Domain.of([7])))
    step = CostStep.on(variables, (0, 2, 1), Relation(np.array([(0, 7, 1, 2), (1, 7, 0, -1)])))
    few = Table((0,), Relation(np.array([[1], [2], [4], [299], [300], [301], [900]])))
    found, _, _ = explore(Model(variables, (step, few)))
    assert [each[:2] for each in found] == [
        ((0, 1), (1, 3)),
        ((0, 2), (1, 4)),
        ((0, 4), (1, 6)),
        ((1, 1), (0, 0)),
    ]


@pytest.mark.parametrize("count", [1, 63, 64, 65, 128, 129])
def test_a_free_interval_pair_lists_each_pair_once(count):
    pair = IntervalPair.of("p", Tuples.from_runs([(3 * at, -at, 1 - at) for at in range(count)]))
    expected = [((3 * at, second - at),) for at in range(count) for second in (0, 1)]
    assert explore(Model((pair,), ()), restoration="recompute")[0] == expected


@pytest.mark.parametrize("kind", KINDS[1:])
def test_costs_at_the_limit_do_not_overflow(kind):
    ends = [(0, -MAX_VALUE), (1, 0), (2, MAX_VALUE)]
    variables = (kind.of("p", ends), Variable("a", Domain.of([0])), kind.of("q", ends))
    rows = [(a, 0, b, sign * MAX_VALUE) for a in range(3) for b in range(3) for sign in (-1, 1)]
    model = Model(variables, (CostStep.on(variables, range(3), Relation(np.array(rows))),))
    assert explore(model) == reference(model)
    assert len(explore(model)[0]) == 4


@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_variable_without_pairs_is_unsatisfiable(kind):
    empty = kind.of("p", np.empty((0, 2), int))
    variables = (empty, Variable("a", Domain.of([0])), kind.of("q", [(0, 0)]))
    steps = Relation(np.zeros((1, 4), int))
    constraints = [CostStep.on(variables, scope, steps) for scope in ((0, 1, 2), (2, 1, 0))]
    model = Model(variables, (*constraints, Components.on(variables, (0, 1, 1))))
    assert solve(model).status == "unsat"


def test_an_interval_pair_is_refused_in_a_table():
    model = Model(
        (IntervalPair.of("p", [(0, 0), (0, 1)]),), (Table((0,), Relation(np.eye(1, dtype=int))),)
    )
    with pytest.raises(UnsupportedError, match="p keeps only bounds"):
        solve(model)


def test_a_constraint_from_another_model_is_refused():
    small, large = (TupleVariable.of("p", Tuples.from_runs([(0, 0, most)])) for most in (1, 900))
    part = Variable("x", Domain.interval(0, 5))
    tie = Components.on((large, part), (0, 1, 1))
    with pytest.raises(InputError, match="on p was built for another variable"):
        solve(Model((small, part), (tie,)))
