"""Compact forms are expanded over the real domains, and each constraint is credited rightly."""

from dataclasses import replace

import numpy as np
import pytest

from tablebench.engine.assembly import assemble
from tablebench.engine.propagators.diagrams.graph_propagator import post_graphs
from tablebench.engine.propagators.diagrams.mdd4r import Mdd4r
from tablebench.engine.propagators.reduction.str2 import Str2
from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.model.automaton import Automaton, Regular
from tablebench.model.domain import UNBOUNDED, Domain
from tablebench.model.model import Model
from tablebench.model.search import VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.obligations import explore
from tablebench.plugins.harness.oracle import reference_search
from tablebench.plugins.harness.random_models import plain_table, variables_of

NAMES = [entry.name for entry in PROPAGATORS]
NARROW = tuple(range(6, 12))
FIRST = np.array([[True] + [False] * 5])
RELATIONS = {
    "conflict": (Relation(np.full((1, 6), 3), positive=False), 63),
    "star": (Relation(np.full((1, 6), 3), stars=~FIRST), 32),
    "starred conflict": (Relation(np.full((1, 6), 3), False, ~FIRST), 32),
    "set": (
        Relation(np.ones((1, 6), int), True, FIRST | True, (UNBOUNDED, Domain.of(range(24)))),
        64,
    ),
    "forbidden set": (
        Relation(FIRST.astype(int), False, FIRST | True, (UNBOUNDED, Domain.of(range(5)))),
        32,
    ),
}


def beside_wide_table(*constraints):
    """The last six variables have two values, and share a relation with variables that have 26."""
    rng = np.random.default_rng(0)
    rows = np.vstack([rng.integers(26, size=(600, 6)), rng.choice([3, 7], (40, 6))])
    wide = Table(tuple(range(6)), shared := Relation(rows))
    variables = variables_of(*[range(26)] * 6, *[(3, 7)] * 6)
    return Model(variables, (wide, Table(NARROW, shared), *constraints))


@pytest.mark.parametrize("form", RELATIONS)
def test_a_table_is_expanded_over_the_real_domains(form):
    counts = []

    class Counting:
        def post_tables(self, posting, tables):
            counts.extend(table.plain().count for _, table in tables)

    posting = assemble(beside_wide_table(Table(NARROW, RELATIONS[form][0])), Counting())
    assert posting.universes[6].size == 26
    assert counts[2] == RELATIONS[form][1]


@pytest.mark.parametrize("search", [VariableOrder.FIRST_FAIL, VariableOrder.DOM_WDEG])
@pytest.mark.parametrize("form", RELATIONS)
def test_every_propagator_takes_it_and_gives_one_tree(form, search):
    model = beside_wide_table(Table(NARROW, RELATIONS[form][0]))
    runs = [explore(model, propagator=name, search=search, node_limit=60) for name in NAMES]
    assert runs[0][0] and all(found == runs[0][0] for found, _ in runs)
    assert all(model.constraints[2].holds(np.array(runs[0][0])[:, 6:]))
    assert len({(outcome.nodes, outcome.failures) for _, outcome in runs}) == 1


def test_one_relation_on_unequal_domains_is_expanded_for_each():
    shared = Relation(np.argwhere(np.ones((8, 8, 8))))
    clause = Relation(np.array([[1, 1, 1]]), positive=False)
    tables = [Table(at, each) for each in (shared, clause) for at in [(0, 1, 2), (3, 4, 5)]]
    model = Model(variables_of(*[(0, 1)] * 3, *[(1, 2)] * 3), tuple(tables))
    for name in NAMES:
        assert explore(model, propagator=name)[0] == reference_search(model)[0]


def test_an_automaton_is_unrolled_over_the_real_domains():
    anything = Automaton(np.array([(0, value, 0) for value in range(26)]), 0, (0,))
    counts = []

    class Counting:
        post_tables = Str2.post_tables

        def post_automata(self, posting, automata):
            post_graphs(posting, automata, lambda graph: counts.append(graph.count) or Mdd4r(graph))

    assemble(
        beside_wide_table(Regular(NARROW, anything), Regular(tuple(range(6)), anything)), Counting()
    )
    assert counts == [6 * 2, 6 * 26]


@pytest.mark.parametrize("name", NAMES)
def test_automata_and_tabulated_tables_count_for_the_propagator_that_runs_them(name):
    differ = [(0, 1), (1, 0), (0, 0)]
    stated = [plain_table(scope, differ) for scope in [(0, 1), (1, 2), (2, 3)]]
    automaton = Regular((0, 3), Automaton(np.array([(0, 0, 0), (0, 1, 0)]), 0, (0,)))
    constraints = (*stated[:2], replace(stated[2], tabulated=True), automaton)
    model = Model(variables_of(*[range(2)] * 4), constraints)
    on_graphs = name in ("dfa", "mdd4r", "cd", "auto")
    for tabulated in (None, "auto"):
        outcome = explore(model, propagator=name, tabulated=tabulated)[1]
        own = 2 + on_graphs + (not tabulated or name == "auto")
        assert (outcome.own_constraints, outcome.posted_constraints) == (own, 4)
    empty = Model(model.variables, (*constraints, plain_table((0, 1), [])))
    outcome = explore(empty, propagator=name)[1]
    assert (outcome.own_constraints, outcome.posted_constraints, outcome.counters) == (0, 0, None)


@pytest.mark.parametrize("name", ["str3", "strbit"])
@pytest.mark.parametrize("restoration", ["trail", "copy", "recompute", "recollect"])
def test_rows_that_die_at_the_root_are_dropped_without_changing_the_tree(name, restoration):
    """A chain of tables kills them in several steps."""
    rng = np.random.default_rng(1)
    scopes = [(0, 1, 2, 3), (1, 2, 3, 4), (0, 2, 4, 5), (5, 1, 3, 0)]
    tables = [plain_table(scope, rng.integers(12, size=(5000, 4))) for scope in scopes]
    below = [plain_table((at, at + 1), np.argwhere(np.tri(12, k=-1))) for at in range(5)]
    model = Model(variables_of(*[range(12)] * 6), (*tables, *below))
    expected, outcome = explore(model, propagator="str2")
    found, own = explore(model, propagator=name, restoration=restoration, copy_distance=2)
    assert (found, own.nodes) == (expected, outcome.nodes) and outcome.nodes > 5
