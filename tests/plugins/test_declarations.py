"""What a class may declare: the forms that it takes, its parameters and its counters."""

import re

import numpy as np
import pytest

import tablebench
from tablebench.plugins.harness.examination import Examination
from tablebench.plugins.harness.random_models import automata_network, random_network
from tablebench.plugins.named import find_algorithm, names_a_file
from tests.plugins.support import (
    FEW,
    FILTER,
    HEAD,
    examine,
    template,
    tree_of,
    written,
)

MODEL = random_network(101)
STARS = [[False, True, True]]
TUNED = f"""{HEAD}{FILTER}        self.count("calls")
        self.count("weighted", self.k)
    counters = ("calls", "weighted", "unused")
    def __init__(self, table, k=2, mode="slow", *, eager=False, depth: int = 0, other=None):
        self.table, self.k = table, k
"""


def seen_by(takes, size=3, **table):
    """What `__init__` gets for one table."""
    seen = []

    class Mine(tablebench.Propagator):
        def __init__(self, table):
            seen.append(table)

        def propagate(self, domains):
            domains[0][:] = False

    Mine.takes = takes
    builder = tablebench.ModelBuilder()
    builder.table(builder.variables("x", len(table["rows"][0]), range(size)), **table)
    tablebench.solve(builder.build(), Mine)
    return seen[0]


@pytest.mark.parametrize(
    ("takes", "forbidden", "stars", "expected"),
    [
        ((), False, STARS, (9, False, None)),
        ((), True, None, (26, False, None)),
        (("stars",), False, STARS, (1, False, STARS)),
        (("stars",), True, STARS, (18, False, None)),
        (("conflicts",), True, None, (1, True, None)),
        (("conflicts",), True, STARS, (9, True, None)),
        (("conflicts",), False, STARS, (9, False, None)),
        (("conflicts", "stars"), True, STARS, (1, True, STARS)),
        (("diagrams", "stars"), False, STARS, (1, False, STARS)),
    ],
)
def test_a_propagator_gets_the_forms_that_it_declares(takes, forbidden, stars, expected):
    table = seen_by(takes, rows=[[1, 0, 0]], forbidden=forbidden, stars=stars)
    given = None if table.stars is None else table.stars.tolist()
    assert (table.count, table.forbidden, given) == expected


def test_conflicts_whose_complement_is_past_the_limit_stay_compact():
    rows = [[0] * 8, [1] * 8]
    assert seen_by(("conflicts",), 20, rows=rows, forbidden=True).rows.tolist() == rows
    builder = tablebench.ModelBuilder()
    builder.table(builder.variables("x", 30, range(20)), [[0] * 30, [0] * 29 + [1]], forbidden=True)
    assert tablebench.solve(builder.build(), "str-n").solution["x[29]"] == 2


def test_a_table_arrives_as_a_layered_graph():
    graph = seen_by(("diagrams",), rows=[[0, 2], [1, 2]])
    assert [layer.tolist() for layer in graph.layers] == [[[0, 0, 1], [0, 1, 1]], [[1, 2, 2]]]
    assert (graph.is_diagram, graph.node_count, graph.count) == (True, 3, 3)


@pytest.mark.parametrize("restoration", ["trail", "copy", "recollect"])
def test_a_prototype_on_diagrams_runs_the_automata_also_where_they_repeat_variables(
    tmp_path, restoration
):
    path = written(tmp_path, template("diagram_prototype"))
    models = [
        MODEL,
        automata_network(1),
        *(automata_network(seed, repeats=True) for seed in range(8)),
    ]
    trees = [tree_of(model, "dfa") for model in models]
    assert [tree_of(model, path, restoration=restoration) for model in models] == trees
    assert sum(failures for _, _, failures in trees[2:]) > 5
    result = tablebench.solve(models[1], path)
    assert result.own_constraints == result.posted_constraints == 5


def test_a_prototype_that_takes_no_automata_is_not_credited_with_them(tmp_path):
    result = tablebench.solve(automata_network(1), written(tmp_path, f"{HEAD}        1 / 0\n"))
    assert (result.own_constraints, result.posted_constraints) == (0, 5)


@pytest.mark.parametrize("form", ["stars", "conflicts"])
def test_the_harness_catches_a_form_that_is_declared_and_not_handled(tmp_path, form):
    named = find_algorithm(written(tmp_path, f"{HEAD}{FILTER}    takes = ({form!r},)\n"))
    [table] = Examination(named, FEW[:1]).run().case.model.constraints
    assert table.relation.stars.any() if form == "stars" else not table.relation.positive


def test_the_harness_uses_the_given_parameters(tmp_path):
    path = written(tmp_path, TUNED.replace('self.count("calls")', "1 / self.k"))
    assert "ZeroDivisionError" in examine(f"{path}:k=0").breach.detail


def test_parameters_have_one_spelling_and_are_in_the_label(tmp_path):
    path = written(tmp_path / "a:b", TUNED)
    named = find_algorithm(f"{path}:mode=1: k = 0.50:eager=true:other=x.py")
    assert named.name == "mine.py:eager=True:k=0.5:mode=1:other=x.py"
    assert named.label == "mine (eager=True, k=0.5, mode=1, other=x.py)"
    assert named.parameters == {"eager": True, "k": 0.5, "mode": "1", "other": "x.py"}
    assert named == find_algorithm(path.with_name(named.name)) != find_algorithm(path)
    assert named.fingerprint == find_algorithm(path).fingerprint
    assert names_a_file(named.name) and not names_a_file("ct:k=1")


@pytest.mark.parametrize(
    ("spelling", "message"),
    [
        (":kk=1", "has no parameter kk: it has k, mode, eager, depth, other"),
        (":table=1", "has no parameter table"),
        (":k", "write a parameter as :name=value, not :k"),
        (":k=1:k=2", "the parameter k is given twice"),
        (":k=nan", "k must be a number, not 'nan'"),
        (":depth=0.5", "depth must be a whole number"),
        (":eager=2", "eager must be true or false"),
    ],
)
def test_a_wrong_parameter_is_refused_before_any_run(tmp_path, spelling, message):
    with pytest.raises(tablebench.InputError, match=re.escape(message)):
        find_algorithm(f"{written(tmp_path, TUNED)}{spelling}")


def test_a_missing_parameter_and_one_of_a_built_in_are_refused(tmp_path):
    with pytest.raises(tablebench.InputError, match="the parameter k has no default"):
        find_algorithm(written(tmp_path, TUNED.replace("k=2", "k")))
    with pytest.raises(tablebench.InputError, match="ct has no parameters"):
        find_algorithm("ct:k=1")


def test_counters_are_summed_over_the_constraints_for_a_file_and_for_a_class(tmp_path):
    path, scope = written(tmp_path, TUNED), {}
    exec(TUNED, scope)
    builder = tablebench.ModelBuilder()
    x = builder.variables("x", 4, range(3))
    for at in range(3):
        builder.table(x[at : at + 2], np.argwhere(~np.eye(3, dtype=bool)))
    for given, parameters in [(f"{path}:k=5", None), (path, {"k": 5}), (scope["Mine"], {"k": 5})]:
        result = tablebench.solve(builder.build(), given, parameters=parameters)
        calls = result.propagations
        assert result.counters == {"calls": calls, "weighted": 5 * calls, "unused": 0}
    with pytest.raises(tablebench.InputError, match="Mine has no parameter j"):
        tablebench.solve(MODEL, scope["Mine"], parameters={"j": 1})
    with pytest.raises(ValueError, match="'weighted' is not among the counters"):
        tablebench.solve(MODEL, written(tmp_path, TUNED.replace('"weighted", "unused"', "")))


def test_a_class_may_still_use_these_names_for_other_things(tmp_path):
    text = f"{HEAD}{FILTER}        self.count = self.counters[0] = 1\n    counters = {{}}\n"
    assert tablebench.solve(MODEL, written(tmp_path, text)).counters is None
