"""The meaning of a segmented table, its faults, its conversions and its constructions."""

from collections import defaultdict
from itertools import permutations, product
from math import comb

import numpy as np
import pytest

from tablebench.engine.propagators.registry import find_propagator
from tablebench.model.domain import Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.model import Model
from tablebench.model.segmented.constructions import join_tables, permutation_table
from tablebench.model.segmented.conversions import convert_segmented, to_automaton, to_mdd, to_rows
from tablebench.model.segmented.segments import Equal, Star, SubTable
from tablebench.model.segmented.table import SegmentedRelation, SegmentedTable
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.obligations import explore
from tablebench.plugins.harness.random_models import variables_of
from tablebench.plugins.probe import Probe
from tests.segmented.samples import domains_of, network, rows_by_definition, single_model

PAIRS = Relation(np.array([[0, 1], [1, 0]]))


@pytest.fixture(scope="module")
def cases():
    models = map(single_model, range(104))
    pairs = [(model.constraints[0].relation, domains_of(model)) for model in models]
    return [(*pair, rows_by_definition(*pair)) for pair in pairs]


def words_of(automaton, length):
    moves = defaultdict(list)
    for state, value, after in automaton.transitions.tolist():
        moves[state].append((value, after))
    paths = {((), automaton.start)}
    for _ in range(length):
        paths = {((*word, value), after) for word, state in paths for value, after in moves[state]}
    return {word for word, state in paths if state in automaton.finals}


def test_the_checker_matches_the_definition(cases):
    for relation, domains, rows in cases:
        space = np.array(list(product(*(each.values for each in domains))))
        assert set(map(tuple, space[relation.allows(space)].tolist())) == rows


def test_each_form_has_the_same_rows(cases):
    assert sum(bool(rows) for _, _, rows in cases) > 70
    for relation, domains, rows in cases:
        assert set(map(tuple, to_rows(relation, domains).rows.tolist())) == rows
        assert words_of(to_automaton(relation, domains), relation.arity) == rows
        assert words_of(to_mdd(relation, domains), relation.arity) == rows


def test_the_mdd_is_deterministic_and_has_one_node_for_each_set_of_endings(cases):
    for relation, domains, rows in (case for case in cases if 0 < len(case[2]) < 1000):
        endings = defaultdict(set)
        for row, cut in product(rows, range(relation.arity + 1)):
            endings[row[:cut]].add(row[cut:])
        mdd = to_mdd(relation, domains)
        assert mdd.state_count == len(set(map(frozenset, endings.values())))
        assert len(np.unique(mdd.transitions[:, :2], axis=0)) == len(mdd.transitions)


def test_the_automaton_keeps_tuples_apart():
    relation = SegmentedRelation(2, [[Equal(0, 0), Equal(1, 0)], [Equal(0, 0), Equal(1, 1)]])
    domains = [Domain.interval(0, 1)] * 2
    assert (to_automaton(relation, domains).state_count, to_mdd(relation, domains).state_count) == (
        4,
        3,
    )


@pytest.mark.parametrize("form", ["rows", "mdd", "automaton"])
def test_a_converted_model_has_the_same_tree(form):
    for model in map(network, range(6)):
        other = convert_segmented(model, form)
        assert not any(isinstance(each, SegmentedTable) for each in other.constraints)
        (found, outcome), (expected, reference) = explore(other), explore(model)
        assert (found, outcome.nodes) == (expected, reference.nodes)


@pytest.mark.parametrize("form", ["rows", "mdd", "automaton"])
def test_an_oversized_conversion_is_refused_before_it_is_built(form):
    equal = Relation(np.repeat(np.arange(100)[:, None], 2, axis=1))
    relation = SegmentedRelation(24, [[SubTable((at, at + 12), equal) for at in range(12)]])
    table = SegmentedTable(tuple(range(24)), relation, "mirror")
    with pytest.raises(UnsupportedError, match=r"constraint mirror: .*past the limit"):
        convert_segmented(Model(variables_of(*[range(100)] * 24), (table,)), form)


@pytest.mark.parametrize(
    ("segments", "message"),
    [
        ([SubTable((0, 1), PAIRS), SubTable((1, 2), PAIRS)], "its segments overlap in column 1"),
        ([SubTable((0, 0), PAIRS), Star(2)], "its segments overlap in column 0"),
        ([Equal(0, 1), Star(2)], "column 1 is in no segment"),
        ([], "column 0 is in no segment"),
        ([Star(0), Star(1), Star(3)], "there is no column 3"),
        ([Star(0), Star(1), Star(-1)], "there is no column -1"),
        ([Star(0), Star(1), 5], "5 is none of Equal, Star and SubTable"),
    ],
)
def test_a_faulty_tuple_is_named(segments, message):
    with pytest.raises(InputError, match=f"segmented tuple 2: {message}"):
        SegmentedRelation(3, [[Star(0), Star(1), Star(2)], segments])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: SubTable((0,), PAIRS), "on 1 columns, but has rows of 2"),
        (lambda: SubTable((0, 1), Relation(PAIRS.rows, False)), "allowed rows"),
        (lambda: SubTable((0, 1), Relation(PAIRS.rows, stars=PAIRS.rows > 0)), "without stars"),
        (lambda: SubTable((0, 1), [[0, 1]]), "needs a Relation"),
        (lambda: SegmentedTable((0,), SegmentedRelation(2, [])), "1 variables, but 2 columns"),
        (lambda: SegmentedTable((4, 4), SegmentedRelation(2, [])), "are the same variable"),
        (lambda: permutation_table([0, 1, 2], [5, 5, 6]), "cannot have 2 values"),
    ],
)
def test_other_faults_are_explained(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize("size", range(1, 7))
def test_a_permutation_table_has_the_permutations(size):
    values = [300 * at - 5 for at in range(size)]
    table = permutation_table(range(size), values)
    found, outcome = explore(Model(variables_of(*[values] * size), (table,)))
    assert sorted(found) == list(permutations(values)) and outcome.failures == 0
    assert len(table.relation.tuples) == comb(size, size // 2)


def test_a_permutation_of_ten_has_the_sizes_of_section_7():
    relation = permutation_table(range(10)).relation
    assert len(relation.tuples) == 252
    assert {each.relation.rows.shape for each in relation.segments} == {(120, 5)}
    assert len({each.relation for each in relation.segments}) == 252
    with pytest.raises(UnsupportedError, match="limit of 13"):
        permutation_table(range(14))


def test_a_join_has_the_solutions_of_both_tables():
    variables = variables_of(*[range(3)] * 5)
    for seed in range(80):
        rng = np.random.default_rng(seed)
        scopes = [tuple(rng.choice(5, rng.integers(1, 5)).tolist()) for _ in range(2)]
        counts = rng.choice([0, 3, 10, 40], 2)
        tables = tuple(
            Table(scope, Relation(rng.integers(3, size=(count, len(scope)))))
            for scope, count in zip(scopes, counts, strict=True)
        )
        found, outcome = explore(Model(variables, (join_tables(*tables),)))
        assert sorted(found) == sorted(explore(Model(variables, tables))[0])
        assert outcome.failures == (not found)


def test_a_join_prunes_what_the_tables_apart_do_not():
    first = Table((0, 1, 2), Relation(np.array([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]])))
    second = Table((1, 2, 3), Relation(np.array([[0, 1, 0], [1, 0, 1]])))
    for constraints, left in (((first, second), {0, 1}), ((join_tables(first, second),), {1})):
        model = Model(variables_of(*[range(2)] * 4), constraints)
        probe = Probe(model, find_propagator("auto").load())
        assert probe.propagate() and probe.domains()[0] == left


def test_only_plain_tables_are_joined():
    with pytest.raises(UnsupportedError, match="c cannot be joined"):
        join_tables(Table((0, 1), PAIRS), Table((1, 2), Relation(PAIRS.rows, False), "c"))
