"""Segmented tables under the obligations of every propagator, and under every restoration."""

from functools import cache

import numpy as np
import pytest

from tablebench.engine.propagators.registry import PROPAGATORS, find_propagator
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.domain import UNBOUNDED
from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.search import VariableOrder
from tablebench.model.segmented.segments import Equal, Star, SubTable
from tablebench.model.segmented.table import SegmentedRelation, SegmentedTable
from tablebench.model.table import Relation
from tablebench.model.variable import Variable
from tablebench.plugins.harness.obligations import explore, hold_to_obligations, walk
from tablebench.plugins.harness.oracle import reference_search
from tablebench.plugins.harness.random_models import variables_of
from tablebench.plugins.probe import Probe
from tests.segmented.samples import network, single_model

NATIVE = ("seg", "seg-ct")


@cache
def walks():
    models = [*map(single_model, range(195)), *map(network, range(30))]
    return [(model, walk(model, seed, 14)) for seed, model in enumerate(models)]


@pytest.mark.parametrize("name", [*NATIVE, "dfa", "ct"])
def test_obligations(name):
    for model, moves in walks():
        hold_to_obligations(model, moves, find_propagator(name).load())


def test_the_walks_reach_failures_and_solutions():
    outcomes = [expected for _, moves in walks() for _, expected in moves[1:]]
    assert sum(expected is None for expected in outcomes) > 50
    assert sum(bool(expected) and max(map(len, expected)) == 1 for expected in outcomes) > 50


@cache
def searches():
    return [(model, reference_search(model)) for model in map(network, range(12))]


@pytest.mark.parametrize("restoration", [entry.name for entry in RESTORATIONS])
@pytest.mark.parametrize("name", NATIVE)
def test_the_tree_is_that_of_brute_force(name, restoration):
    assert sum(failures for _, (_, _, failures) in searches()) > 20
    for model, expected in searches():
        for distance in (2, 8):
            settings = {"restoration": restoration, "copy_distance": distance}
            found, outcome = explore(model, propagator=name, **settings)
            assert (found, outcome.nodes, outcome.failures) == expected


@pytest.mark.parametrize("restoration", [entry.name for entry in RESTORATIONS])
def test_sub_tables_of_many_words_are_restored(restoration):
    rng = np.random.default_rng(1)
    triples = [Relation(rng.integers(7, size=(102, 3))) for _ in range(6)]
    tables = []
    for _ in range(10):
        splits = [rng.permutation(6).reshape(2, 3).tolist() for _ in range(3)]
        tuples = [[SubTable(half, rng.choice(triples)) for half in split] for split in splits]
        scope = tuple(rng.choice(12, 6, replace=False).tolist())
        tables.append(SegmentedTable(scope, SegmentedRelation(6, tuples)))
    model = Model(variables_of(*[range(7)] * 12), tuple(tables))
    expected, reference = explore(model, propagator="ct", node_limit=4000)
    assert reference.failures > 300 and expected
    for name in NATIVE:
        found, outcome = explore(model, propagator=name, restoration=restoration, node_limit=4000)
        assert (found, outcome.failures) == (expected, reference.failures)


@pytest.mark.parametrize("search", [VariableOrder.FIRST_FAIL, VariableOrder.DOM_WDEG])
def test_every_name_gives_the_same_tree(search):
    for model, _ in searches()[:6]:
        runs = [explore(model, propagator=entry.name, search=search) for entry in PROPAGATORS]
        assert len({(tuple(found), each.nodes, each.failures) for found, each in runs}) == 1


def too_many_rows():
    pairs = Relation(np.array([(a, b) for a in range(10) for b in range(10) if a != b]))
    relation = SegmentedRelation(12, [[SubTable((at, at + 1), pairs) for at in range(0, 12, 2)]])
    return Model(
        variables_of(*[range(10)] * 12), (SegmentedTable(tuple(range(12)), relation, "c"),)
    )


@pytest.mark.parametrize("name", [*NATIVE, "auto", "dfa"])
def test_rows_are_not_listed_unless_the_propagator_needs_them(name):
    assert solve(too_many_rows(), Settings(propagator=name)).solution == (0, 1) * 6


@pytest.mark.parametrize("name", ["ct", "ct-delta", "str2", "basic"])
def test_no_other_propagator_stands_in_past_the_limit(name):
    with pytest.raises(UnsupportedError, match=r"constraint c: .* 531,441,000,000 rows.*seg-ct"):
        solve(too_many_rows(), Settings(propagator=name))


def test_tuples_share_the_state_of_equal_segments():
    words = SubTable((0, 1), Relation(np.indices((60, 60)).reshape(2, -1).T))
    relation = SegmentedRelation(3, [[words, Equal(2, value)] for value in range(200)])
    model = Model(variables_of(*[range(200)] * 3), (SegmentedTable((0, 1, 2), relation),))
    outcome = solve(model, Settings(propagator="seg-ct", restoration="copy"))
    one_bit_set_each = 200 * 3600 // 8
    assert outcome.restoration_bytes < one_bit_set_each // 4


@pytest.mark.parametrize("name", [*NATIVE, "dfa", "ct"])
def test_segments_narrow_unbounded_variables(name):
    far = Relation(np.array([[10**15, -7], [3, 4]]))
    relation = SegmentedRelation(2, [[SubTable((1, 0), far)], [Equal(0, 5), Equal(1, -(10**12))]])
    variables = (Variable("x", UNBOUNDED), Variable("y", UNBOUNDED))
    found, _ = explore(Model(variables, (SegmentedTable((0, 1), relation),)), propagator=name)
    assert found == [(-7, 10**15), (4, 3), (5, -(10**12))]


@pytest.mark.parametrize("name", NATIVE)
def test_a_tuple_that_loses_one_segment_supports_nothing(name):
    pairs = Relation(np.array([[0, 1], [1, 2]]))
    tuples = [[SubTable((0, 2), pairs), Equal(1, 0)], [Equal(0, 2), Star(1), Equal(2, 0)]]
    table = SegmentedTable((0, 1, 2), SegmentedRelation(3, tuples))
    probe = Probe(Model(variables_of(*[range(3)] * 3), (table,)), find_propagator(name).load())
    probe.remove(1, [0])
    assert probe.propagate() and probe.domains() == [{2}, {1, 2}, {0}]
