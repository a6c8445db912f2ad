"""Every registered propagator goes through the cases of `tablebench propagator test`."""

from itertools import product

import numpy as np
import pytest

from tablebench.engine.propagators.registry import PROPAGATORS, find_propagator
from tablebench.plugins.harness.cases import GROUPS, form_groups
from tablebench.plugins.harness.obligations import retrace, walk
from tablebench.plugins.harness.oracle import fixpoint, initial_domains
from tablebench.plugins.harness.random_models import (
    random_network,
    random_table,
    variables_of,
)

BY_TITLE = {group.title: group for group in (*GROUPS, *form_groups(["diagrams"]))}


@pytest.mark.slow
@pytest.mark.parametrize("entry", PROPAGATORS, ids=lambda entry: entry.name)
@pytest.mark.parametrize("group", GROUPS, ids=lambda group: group.title.replace(" ", "-"))
def test_obligations(entry, group):
    for seed in range(group.count):
        group.case(seed).check(entry.load(), True)


@pytest.mark.parametrize("name", ["short-str2", "str-n", "dfa", "mdd4r", "cd"])
def test_obligations_on_the_forms_that_it_takes(name):
    algorithm = find_propagator(name).load()
    groups = form_groups(algorithm.takes)
    assert groups
    for group in groups:
        for seed in range(group.count):
            group.case(seed).check(algorithm, True)


def test_the_walks_reach_failures_and_solutions():
    group = BY_TITLE["awkward tables"]
    outcomes = [step.expected for at in range(group.count) for step in group.case(at).steps[1:]]
    assert sum(expected is None for expected in outcomes) > 50
    assert sum(bool(expected) and max(map(len, expected)) == 1 for expected in outcomes) > 50


@pytest.mark.parametrize("title", [title for title in BY_TITLE if title.startswith("searches")])
def test_the_searches_reach_failures_and_solutions(title):
    trees = [BY_TITLE[title].case(seed).tree for seed in range(BY_TITLE[title].count)]
    assert sum(len(solutions) for solutions, _, _ in trees) > 10
    assert sum(failures for _, _, failures in trees) > 10


def test_a_walk_is_retraced_from_its_moves():
    for seed in range(20):
        steps = walk(model := random_network(seed), seed, 10)
        assert retrace(model, [step.move for step in steps]) == steps


def allows(table, values):
    """Whether a table accepts one value per entry of its scope, straight from the definition."""
    relation = table.relation
    stars = np.zeros(relation.rows.shape, bool) if relation.stars is None else relation.stars
    listed = bool(((relation.rows == np.array(values, np.int64)) | stars).all(axis=1).any())
    return listed == relation.positive


def test_the_oracles_checker_matches_the_definition():
    for seed in range(80):
        rng = np.random.default_rng(seed)
        table = random_table(rng, variables_of(*[range(-1, 3)] * 3), [0, 1, 2])
        assignments = rng.integers(-1, 3, (rng.choice([2, 30]), 3))
        assert table.holds(assignments).tolist() == [allows(table, row) for row in assignments]


def test_the_oracles_fixpoint_leaves_each_value_a_support_in_each_constraint():
    for model in map(random_network, range(20)):
        domains = fixpoint(model, initial_domains(model))
        for constraint in model.constraints if domains else ():
            rows = np.array(list(product(*(domains[at] for at in constraint.scope))))
            columns = rows[constraint.holds(rows)].T.tolist()
            assert [set(each) for each in columns] == [domains[at] for at in constraint.scope]
