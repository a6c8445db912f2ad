"""Every pair of propagator and strategy explores the tree that brute force defines."""

import signal
import time
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable
from tablebench.plugins.harness.cases import STRATEGIES
from tablebench.plugins.harness.obligations import explore
from tablebench.plugins.harness.oracle import reference_search
from tablebench.plugins.harness.random_models import (
    random_network,
    random_regular,
    variables_of,
)

every_propagator = pytest.mark.parametrize("propagator", [entry.name for entry in PROPAGATORS])


def tree(found, outcome):
    return found, outcome.nodes, outcome.failures


@cache
def small_cases():
    return [(model, reference_search(model)) for model in map(random_network, range(100, 116))]


def with_objective(model, seed):
    rng = np.random.default_rng(seed)
    variables = tuple(rng.integers(len(model.variables), size=rng.choice([1, 6])).tolist())
    weights = tuple(rng.integers(-4, 5, len(variables)).tolist())
    return replace(model, objective=Objective(variables, weights, seed % 2 == 0, 7))


def pigeons(count):
    differ = Relation(np.repeat(np.arange(count - 1), 2).reshape(-1, 2), positive=False)
    pairs = combinations(range(count), 2)
    return Model(variables_of(*[range(count - 1)] * count), tuple(Table(p, differ) for p in pairs))


@every_propagator
def test_every_strategy_gives_the_reference_tree(propagator):
    for (model, expected), strategy in product(small_cases(), STRATEGIES):
        assert tree(*explore(model, propagator=propagator, **strategy)) == expected, strategy


@cache
def deep_case(seed, search, optimise):
    model = random_network(seed, 24, size=7, constraint_count=70, density=0.65)
    model = with_objective(model, seed) if optimise else model
    common = {"search": search, "node_limit": 400}
    return model, common, tree(*explore(model, propagator="ct", restoration="copy", **common))


@every_propagator
@pytest.mark.parametrize("search", [VariableOrder.FIRST_FAIL, VariableOrder.DOM_WDEG])
@pytest.mark.parametrize("optimise", [False, True])
def test_deep_trees_are_equal_everywhere(propagator, search, optimise):
    failures = 0
    for seed in (1, 2, 4, 7):
        model, common, expected = deep_case(seed, search, optimise)
        failures += expected[2]
        for strategy in STRATEGIES[seed % 4 :: 4]:
            assert tree(*explore(model, propagator=propagator, **strategy, **common)) == expected
    assert failures > 50


@every_propagator
def test_large_tables_fail_in_the_same_order_everywhere(propagator):
    rng = np.random.default_rng(0)
    tables = tuple(
        Table(tuple(rng.permutation(14)[:4].tolist()), Relation(rng.integers(6, size=(count, 4))))
        for count in rng.integers(300, 900, 28)
    )
    model = Model(variables_of(*[range(6)] * 14), tables)
    common = {"search": VariableOrder.DOM_WDEG, "node_limit": 300}
    expected = tree(*explore(model, propagator="ct", **common))
    assert expected[2] > 100
    for strategy in STRATEGIES[:5]:
        assert tree(*explore(model, propagator=propagator, **strategy, **common)) == expected


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_wide_binary_tables_give_the_same_tree(strategy):
    rng = np.random.default_rng(0)
    pairs = [(at, (at + step) % 9) for at in range(9) for step in (1, 2)]
    tables = tuple(Table(pair, Relation(rng.integers(150, size=(1600, 2)))) for pair in pairs)
    model = Model(variables_of(*[range(150)] * 9), tables)
    expected = tree(*explore(model, propagator="ct", node_limit=2000))
    assert expected[2] > 100
    assert tree(*explore(model, node_limit=2000, **strategy)) == expected


@pytest.mark.parametrize("strategy", STRATEGIES[:5], ids=lambda each: each["restoration"])
def test_branch_and_bound_finds_the_optimum(strategy):
    for seed, (model, (solutions, _, _)) in enumerate(small_cases()):
        model = with_objective(model, seed)
        values = sorted(map(model.objective.value, solutions), reverse=model.objective.maximize)
        found, outcome = explore(model, **strategy)
        assert outcome.status == ("optimal" if solutions else "unsat")
        assert outcome.objective == (values[0] if solutions else None)
        assert set(found) <= set(solutions)
        assert len({value for _, value in outcome.bounds}) == len(found)


@pytest.mark.parametrize(
    ("variable_order", "value_order"), list(product(VariableOrder, ValueOrder))
)
def test_every_order_finds_every_solution_once(variable_order, value_order):
    for model, (solutions, _, _) in small_cases()[:6]:
        ordered = replace(model, search=(Phase((4, 0, 3, 1), variable_order, value_order),))
        found, _ = explore(ordered, restoration="recompute")
        assert sorted(found) == sorted(solutions)


@pytest.mark.parametrize(
    ("value_order", "expected"),
    [
        ("min", [-9, -8, 0, 3, 20]),
        ("max", [20, 3, 0, -8, -9]),
        ("median", [0, -8, 3, -9, 20]),
        ("middle", [3, 0, -8, -9, 20]),
        ("split", [-9, -8, 0, 3, 20]),
        ("reverse-split", [20, 3, 0, -8, -9]),
        ("exclude-min", [20, 3, 0, -8, -9]),
        ("exclude-max", [-9, -8, 0, 3, 20]),
    ],
)
def test_value_orders(value_order, expected):
    found, _ = explore(Model(variables_of([-9, -8, 0, 3, 20]), ()), value_order=value_order)
    assert [value for (value,) in found] == expected


@pytest.mark.parametrize(
    ("variable_order", "first"),
    [
        ("input-order", 0),
        ("first-fail", 1),
        ("most-constrained", 2),
        ("anti-first-fail", 3),
        ("smallest", 4),
        ("largest", 5),
        ("max-regret", 6),
        ("occurrence", 7),
        ("dom-wdeg", 7),
    ],
)
def test_variable_orders(variable_order, first):
    three = [1, 2, 3]
    domains = three, [1, 2], [1, 2], range(1, 6), [0, 1, 2], [1, 2, 99], [1, 9, 10], three
    harmless = Relation(np.array([[1, 1]]), positive=False)
    scopes = [(7, 0), (7, 2), (7, 3), (7, 5)]
    model = Model(variables_of(*domains), tuple(Table(scope, harmless) for scope in scopes))
    found, _ = explore(model, search=VariableOrder(variable_order), value_order=ValueOrder.MAX)
    # The variable chosen at the root keeps its first value the longest.
    held_for = [
        next(n for n, row in enumerate(found) if row[at] != found[0][at]) for at in range(8)
    ]
    assert held_for.index(max(held_for)) == first


def test_an_automaton_may_repeat_a_variable():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        variables = variables_of(*[range(3)] * 3)
        regular = random_regular(rng, variables, rng.integers(3, size=6).tolist())
        words = np.array(list(product(range(3), repeat=3)))
        expected = words[regular.holds(words[:, list(regular.scope)])]
        for strategy in STRATEGIES[:5]:
            found, _ = explore(Model(variables, (regular,)), **strategy)
            assert sorted(found) == list(map(tuple, expected.tolist()))


def test_auxiliary_variables_come_last_and_do_not_multiply_solutions():
    variables = (Variable("extra", Domain.interval(0, 1), auxiliary=True), *variables_of(range(3)))
    found, outcome = explore(Model(variables, ()))
    assert found == [(0, 0), (0, 1), (0, 2)]
    assert outcome.complete


def test_a_failed_root_is_one_node_and_one_failure():
    outcome = solve(pigeons(2))
    assert (outcome.status, outcome.nodes, outcome.failures) == ("unsat", 1, 1)


def test_limits():
    whole = solve(pigeons(5))
    assert solve(pigeons(5), Settings(node_limit=whole.nodes)).status == "unsat"
    cut = solve(pigeons(5), Settings(node_limit=whole.nodes - 1))
    assert (cut.status, cut.nodes, cut.complete) == ("node-limit", whole.nodes - 1, False)
    some = solve(Model(variables_of(range(9)), ()), Settings(solution_limit=4))
    assert (some.status, some.solutions, some.complete) == ("sat", 4, False)
    late = solve(pigeons(30), timeout=0.1)
    assert (late.status, late.complete) == ("timeout", False)


@pytest.mark.parametrize("restoration", ["trail", "recompute"])
def test_ctrl_c_ends_the_search(restoration):
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            solve(pigeons(30), Settings(restoration=restoration), timeout=60)
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_a_solution_is_handed_over_while_the_search_goes_on():
    # The first value of the last variable allows one solution, and the second is hopeless.
    switch = Relation(np.array([[1, value, value] for value in range(29)]), positive=False)
    fixed = Relation(np.array([[0, value] for value in range(1, 29)]), positive=False)
    tables = [Table((30, *table.scope), switch) for table in pigeons(30).constraints]
    tables += [Table((30, at), fixed) for at in range(30)]
    model = Model(variables_of(*[range(29)] * 30, range(2)), tuple(tables))

    def leave(batch):
        raise LookupError(time.monotonic())

    deadline = time.monotonic() + 20
    with pytest.raises(LookupError) as left:
        solve(model, Settings(all_solutions=True), timeout=20, on_solutions=leave)
    assert left.value.args[0] < deadline


def test_an_error_in_the_handler_ends_the_search():
    def refuse(batch):
        raise LookupError

    with pytest.raises(LookupError):
        solve(
            Model(variables_of(*[range(9)] * 30), ()),
            Settings(all_solutions=True),
            on_solutions=refuse,
        )


def test_only_profiling_splits_the_time():
    assert solve(pigeons(7)).update_s is None
    profiled = solve(pigeons(7), Settings("ct", "copy", profile=True))
    assert profiled.update_s is not None and profiled.propagation_s is not None
    assert profiled.nodes == solve(pigeons(7)).nodes


def test_recomputation_and_recollection_hold_a_fraction_of_copyings_memory():
    differ = Relation(np.array([[0, 0], [1, 1], [2, 2]]), positive=False)
    chain = Model(
        variables_of(*[range(3)] * 400), tuple(Table((at, at + 1), differ) for at in range(399))
    )
    held = {
        entry.name: solve(chain, Settings("ct", entry.name)).restoration_bytes
        for entry in RESTORATIONS
    }
    assert held["hybrid"] < held["recompute"] < held["recollect"] < held["copy"] / 6
    assert 0 < held["trail"] < held["copy"] / 6
