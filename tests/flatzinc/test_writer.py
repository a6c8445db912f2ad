"""The written file has the model's solutions and tree, for Gecode and for our own reader."""

from dataclasses import replace

import numpy as np
import pytest

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.checker import check_solutions
from tablebench.model.domain import UNBOUNDED, Domain
from tablebench.model.errors import UnsupportedError, WrongAnswerError
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable
from tablebench.parsers.flatzinc.answers import read_answer
from tablebench.parsers.flatzinc.vocabulary import VARIABLE_ORDERS
from tablebench.parsers.load import load
from tablebench.parsers.write import write
from tablebench.plugins.harness.obligations import explore
from tablebench.plugins.harness.random_models import (
    random_network,
    random_regular,
    variables_of,
)
from tests.flatzinc.support import gecode, needs_gecode
from tests.segmented import samples

GECODE_VARIABLE_ORDERS = [
    *("input-order", "first-fail", "anti-first-fail", "smallest", "largest", "max-regret")
]
GECODE_VALUE_ORDERS = ["min", "max", "median"]


def varied_model(seed, variable_orders=GECODE_VARIABLE_ORDERS, value_orders=GECODE_VALUE_ORDERS):
    """A network with, now and then, an automaton, a repeated variable, phases and an objective."""
    rng = np.random.default_rng(seed)
    model = random_network(seed)
    constraints = list(model.constraints)
    if seed % 3 == 0:
        constraints.append(random_regular(rng, model.variables, rng.choice(6, 4).tolist()))
    if seed % 4 == 0:
        scope = constraints[0].scope
        constraints[0] = replace(constraints[0], scope=(*scope[:-1], scope[0]))
    search = tuple(
        Phase(
            tuple(rng.choice(6, 3).tolist()),
            VariableOrder(rng.choice(variable_orders)),
            ValueOrder(rng.choice(value_orders)),
        )
        for _ in range(rng.integers(3))
    )
    objective = None
    if seed % 5 == 0:
        objective = Objective((0, 2, 5), (3, -2, 1), bool(seed % 2), 7)
    elif seed % 5 == 1:
        objective = Objective((4,), (1,), bool(seed % 2))
    return Model(model.variables, tuple(constraints), objective, search)


def written(model, folder, form):
    path = folder / "written.fzn"
    write(model, path, form)
    return path


def assert_gecode_agrees(model, folder):
    found, outcome = explore(model)
    answer = read_answer(gecode(written(model, folder, "gecode-fzn")), model)
    check_solutions(model, answer.solutions)
    assert list(map(tuple, answer.solutions.tolist())) == found
    assert answer.complete
    # Gecode does not count a root that fails.
    tree = max(answer.statistics["nodes"], 1), answer.statistics["failures"]
    assert tree == (outcome.nodes, outcome.failures)


def assert_round_trip(model, folder, form):
    found, outcome = explore(model)
    again, repeated = explore(load(written(model, folder, form)))
    assert [each[: len(model.variables)] for each in again] == found
    assert (repeated.nodes, repeated.failures) == (outcome.nodes, outcome.failures)
    assert repeated.objective == outcome.objective


@needs_gecode
@pytest.mark.parametrize("seed", range(60))
def test_gecode_explores_our_tree(seed, tmp_path):
    assert_gecode_agrees(varied_model(seed), tmp_path)


@pytest.mark.parametrize("form", ["fzn", "gecode-fzn"])
@pytest.mark.parametrize("seed", range(30))
def test_a_round_trip_keeps_the_tree(seed, form, tmp_path):
    value_orders = list(ValueOrder)
    assert_round_trip(varied_model(seed, value_orders=value_orders), tmp_path, form)


@pytest.mark.parametrize("order", ["dom-wdeg", "occurrence", "most-constrained"])
@pytest.mark.parametrize("seed", range(8))
def test_a_round_trip_keeps_the_orders_that_count_constraints(seed, order, tmp_path):
    search = (Phase(tuple(range(6)), VariableOrder(order)),)
    assert_round_trip(replace(varied_model(seed), search=search), tmp_path, "fzn")


@needs_gecode
@pytest.mark.parametrize("seed", range(6))
def test_segmented_tables_are_written_as_automata(seed, tmp_path):
    assert_gecode_agrees(samples.network(seed), tmp_path)


def awkward_models():
    x, y = variables_of([1, 2, 3], [1, 2, 3])
    pairs = Relation(np.array([[1, 2], [2, 3], [3, 3]]))
    nothing = np.empty((0, 2), np.int8)
    names = [
        "x[1]",
        "x_1",
        "var",
        "first_fail",
        "complete",
        "é;%",
        "",
        "x_1",
        "table_1",
        "objective",
    ]
    named = tuple(
        Variable(name, Domain.interval(1, 3)) for name in [*names, "tablebench_auxiliary"]
    )
    chain = tuple(Table((at, at + 1), pairs) for at in range(len(names)))
    yield "names", Model(named, chain, Objective((0, 1), (2, 1)), aliases={"solve": 0, "x[1]": 1})
    yield "auxiliary", Model((replace(y, auxiliary=True), x), (Table((1, 0), pairs),))
    yield "unbounded", Model((replace(x, domain=UNBOUNDED), y), (Table((0, 1), pairs),))
    half = Domain.interval(2, UNBOUNDED.max)
    yield "half bounded", Model((replace(x, domain=half), y), (Table((0, 1), pairs),))
    yield "no rows", Model((x, y), (Table((0, 1), Relation(nothing)),))
    yield "no conflicts", Model((x, y), (Table((0, 1), Relation(nothing, False)),))
    yield "no scope", Model((x,), (Table((), Relation(nothing[:, :0])),))
    yield "no values", Model((replace(x, domain=Domain(())), y), ())
    yield "no variables", Model((), ())
    yield "huge rows", Model((x, y), (Table((0, 1), Relation(np.array([[1, 2], [2**40, 1]]))),))
    for finals in (), (0,):
        idle = Automaton(np.empty((0, 3), np.int8), 0, finals)
        yield f"no transitions to {finals}", Model((x, y), (Regular((0, 1), idle),))
    looping = Automaton(np.array([[0, 1, 0], [0, 2, 0]]), 0, ())
    yield "no final state", Model((x, y), (Regular((0, 1), looping),))
    sparse = Automaton(np.array([[0, -(10**6), 1], [1, 10**6, 0], [0, 10**6, 0]]), 0, (0,))
    yield "sparse", Model(variables_of(*[[-(10**6), 10**6]] * 3), (Regular((0, 1, 2), sparse),))


AWKWARD = dict(awkward_models())


@needs_gecode
@pytest.mark.parametrize("name", AWKWARD)
def test_gecode_takes_awkward_models(name, tmp_path):
    assert_gecode_agrees(AWKWARD[name], tmp_path)


@pytest.mark.parametrize("form", ["fzn", "gecode-fzn"])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_models_survive_a_round_trip(name, form, tmp_path):
    assert_round_trip(AWKWARD[name], tmp_path, form)


def test_a_round_trip_keeps_phases_objective_and_auxiliary_variables(tmp_path):
    x, y, z = variables_of([1, 2], [1, 2, 5], [0, 1])
    search = tuple(Phase((1, 0), order, ValueOrder.SPLIT) for order in VARIABLE_ORDERS)
    model = Model(
        (x, replace(y, auxiliary=True), z), (), Objective((0, 2), (2, -3), True, 4), search
    )
    again = load(written(model, tmp_path, "fzn"))
    assert (again.search, again.objective) == (search, model.objective)
    assert [each.auxiliary for each in again.variables] == [False, True, False]


@pytest.mark.parametrize("positive", [True, False])
def test_a_shared_relation_is_written_once(positive, tmp_path):
    relation = Relation(np.array([[1, 2], [2, 1]]), positive)
    tables = tuple(Table(scope, relation) for scope in [(0, 1), (1, 2), (2, 0)])
    text = written(
        Model(variables_of([1, 2], [1, 2, 3], [2, 3]), tables), tmp_path, "fzn"
    ).read_text()
    assert (text.count("\narray "), text.count("\nconstraint fzn_table_int(")) == (1, 3)


@pytest.mark.parametrize(
    ("form", "size", "conflicts", "kept"),
    [
        ("gecode-fzn", 4, 4, True),
        ("gecode-fzn", 2, 2, False),
        ("fzn", 4, 4, False),
        ("fzn", 300, 9, True),
    ],
)
def test_a_negative_table_is_complemented_unless_that_is_much_larger(
    form, size, conflicts, kept, tmp_path
):
    relation = Relation(np.array([[value, value] for value in range(conflicts)]), False)
    model = Model(variables_of(range(size), range(size)), (Table((0, 1), relation),))
    [again] = load(written(model, tmp_path, form)).constraints
    count = conflicts if kept else size**2 - conflicts
    assert (again.relation.positive, len(again.relation.rows)) == (not kept, count)


def test_values_that_gecode_cannot_hold_are_refused(tmp_path):
    model = Model(variables_of([0, 2**31]), ())
    assert load(written(model, tmp_path, "fzn")).variables[0].domain == model.variables[0].domain
    with pytest.raises(UnsupportedError, match="Gecode's limit"):
        written(model, tmp_path, "gecode-fzn")


def test_an_answer_that_is_cut_off_keeps_its_whole_solutions():
    text = "% x0 = 9;\nx1 = -2;\r\nx0 = 1;\n----------\n"
    text += '%%%mzn-stat: a=0.5\n%%%mzn-stat: b="c"\nx0 = 2;'
    answer = read_answer(text, Model(variables_of([1, 2], [-2]), ()))
    assert (answer.solutions.tolist(), answer.complete, answer.marker) == ([[1, -2]], False, "")
    assert answer.statistics == {"a": 0.5, "b": "c"}


@pytest.mark.parametrize("marker", ["UNKNOWN", "UNSATISFIABLE", "ERROR"])
def test_the_markers_of_an_answer(marker):
    answer = read_answer(f"====={marker}=====\n", Model(variables_of([1]), ()))
    assert (answer.marker, answer.complete) == (marker, marker == "UNSATISFIABLE")


@pytest.mark.parametrize("line", ["", "x0 = 1..2;", f"x0 = {2**70};"])
def test_a_solution_without_a_value_is_wrong(line):
    with pytest.raises(WrongAnswerError, match="for x0"):
        read_answer(f"{line}\n----------\n", Model(variables_of([1]), ()))


@pytest.mark.parametrize("auxiliary", [False, True])
def test_variables_that_the_search_has_already_are_not_listed_again(auxiliary, tmp_path):
    x, y, z = (Variable(name, Domain.interval(0, 2)) for name in "xyz")
    variables = (x, y, replace(z, auxiliary=True)) if auxiliary else (x, y)
    search = (Phase((1, 0), VariableOrder.INPUT_ORDER),)
    write(Model(variables, (), None, search), tmp_path / "out.fzn", "fzn")
    assert (tmp_path / "out.fzn").read_text().count("int_search") == 1 + auxiliary
    assert load(tmp_path / "out.fzn").search == search
