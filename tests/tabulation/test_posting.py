"""The shape of the tables, large numbers and domains, objectives, and the limits."""

import numpy as np
import pytest

from tablebench.model.domain import UNBOUNDED, Domain
from tablebench.model.errors import UnsupportedError
from tablebench.model.table import Relation
from tablebench.parsers.tabulation.decompositions import (
    all_different,
    cardinality,
    channel,
)
from tablebench.parsers.tabulation.expressions.expression import (
    MAX_DEPTH,
    call,
    distinct_count,
    element,
    linear,
    member,
)
from tablebench.parsers.tabulation.global_constraints.distinct_lists import all_different_lists
from tablebench.parsers.tabulation.posting import define, require, set_objective
from tests.tabulation.oracle import declare, points, solutions


def test_equal_constraints_share_the_smaller_table_and_are_not_merged():
    builder, (x, y, z) = declare(*[range(10)] * 3)
    for left, right in [(x, y), (y, z), (x, y)]:
        require(builder, call("gt", call("dist", left, right), 0))
    tables = builder.build().constraints
    [relation] = {table.relation for table in tables}
    assert (len(tables), relation.positive, len(relation.rows)) == (3, False, 10)


@pytest.mark.parametrize(
    ("name", "left", "right", "expected"),
    [
        ("div", -7, 2, [(-3,)]),
        ("mod", -7, 2, [(-1,)]),
        ("mod", 7, -2, [(1,)]),
        ("floordiv", -7, 2, [(-4,)]),
        ("floormod", 7, -2, [(-1,)]),
        ("div", 1, 0, []),
        ("pow", 0, 0, [(1,)]),
        ("pow", 0, -1, []),
        ("pow", 2, -1, [(0,)]),
        ("pow", -1, 10**30 + 1, [(-1,)]),
    ],
)
def test_division_and_powers(name, left, right, expected):
    builder, [z] = declare(UNBOUNDED)
    define(builder, z, call(name, left, right))
    assert solutions(builder.build()) == expected


def test_arithmetic_does_not_wrap():
    domains = [[0, 3, 2**32, -(2**61)], [1, 2, 2**32, 2**61 + 1], [0, 2, 5, 70]]
    builder, (x, y, z) = declare(*domains)
    big = call("add", call("mul", x, y, y), call("pow", 3, z), 10**30)
    require(builder, member(call("floormod", big, 7), Domain.interval(0, 2)))
    expected = points(domains, lambda p: (p[0] * p[1] ** 2 + 3 ** p[2] + 10**30) % 7 <= 2)
    assert solutions(builder.build()) == expected


def test_partial_sums_are_pruned_from_both_ends():
    builder, xs = declare(*[range(2)] * 200)
    require(builder, call("eq", linear(xs), 198))
    sizes = [each.domain.size for each in builder.build().variables if each.auxiliary]
    assert max(sizes) == 3


def test_a_reified_sum_merges_the_partial_sums_that_decide_it():
    builder, (flag, *xs) = declare(*[range(2)] * 200)
    require(builder, call("iff", flag, call("le", linear(xs), 1)))
    assert max(each.domain.size for each in builder.build().variables) == 3


def test_definitions_bound_their_results_in_any_order():
    builder, (x, y, z, w) = declare(range(-2, 3), *[UNBOUNDED] * 3)
    define(builder, w, call("mul", z, y))
    define(builder, z, call("sqr", y))
    define(builder, y, call("mul", x, 1000))
    assert solutions(builder.build()) == [
        (x, 1000 * x, (1000 * x) ** 2, (1000 * x) ** 3) for x in range(-2, 3)
    ]


def test_inequalities_indices_and_tables_bound_variables():
    builder, (x, y, index, item, listed) = declare(*[UNBOUNDED] * 5)
    require(builder, call("lt", x, y))
    require(builder, call("le", y, listed))
    require(builder, call("or", call("ge", x, 2), call("eq", call("neg", x), 5)))
    define(builder, item, element([7, 9], index, start=1))
    builder.table([listed, 4], Relation(np.array([[3, 4], [3, 5]])))
    pairs = [*((-5, y) for y in range(-4, 4)), (2, 3)]
    assert solutions(builder.build()) == [(*a, *b, 3) for a in pairs for b in [(1, 7), (2, 9)]]


def test_a_disequality_on_large_domains_lists_only_its_conflicts():
    builder, (x, y) = declare(*[Domain.interval(1, 100_000)] * 2)
    require(builder, call("ne", call("add", x, 1), y))
    [table] = builder.build().constraints
    assert (table.relation.positive, len(table.relation.rows)) == (False, 99_999)


def test_an_empty_domain_leaves_no_solution():
    builder, (x, y) = declare([], UNBOUNDED)
    define(builder, y, call("abs", x))
    assert solutions(builder.build()) == []


def test_the_linear_part_of_an_objective_needs_no_table():
    builder, (x, y) = declare(range(3), range(5))
    set_objective(builder, call("sub", linear([x, call("max", x, y), 1], [2, 3, 4]), y), True)
    model = builder.build()
    goal = model.objective
    assert (goal.variables, goal.weights, goal.offset) == ((0, 2, 1), (2, 3, -1), 4)
    assert goal.maximize
    assert model.constraints[0].relation.rows.tolist() == [
        [x, y, max(x, y)] for x in range(3) for y in range(5)
    ]


@pytest.mark.parametrize("weight", [1, 3])
def test_an_objective_on_a_fixed_variable_keeps_its_value(weight):
    builder, [x] = declare([7])
    set_objective(builder, linear([x], [weight]))
    model = builder.build()
    assert model.objective.value([each.domain.min for each in model.variables]) == 7 * weight


def test_auxiliary_names_avoid_those_of_the_file():
    builder, _ = declare()
    builder.variable("aux_0", Domain.interval(0, 1))
    builder.alias("aux_1", 5)
    assert [each.name for each in builder.build().variables] == ["aux_0", "aux_2"]


def test_the_deepest_expression_is_tabulated_and_a_deeper_one_refused():
    builder, xs = declare(*[range(2)] * (MAX_DEPTH + 1))
    term = xs[0]
    for level, x in enumerate(xs[1:]):
        term = call("max" if level % 2 else "sub", term, x)
    require(builder, term)
    assert builder.build().constraints
    with pytest.raises(UnsupportedError, match="nested past the limit of 200"):
        call("not", term)


@pytest.mark.parametrize(
    ("domains", "post", "limit"),
    [
        ([UNBOUNDED] * 2, lambda b, x: require(b, call("lt", *x)), "16,777,216"),
        ([range(10**4)] * 3, lambda b, x: define(b, x[0], call("mul", *x[1:])), "16,777,216"),
        ([range(3), [10**9]], lambda b, x: require(b, call("pow", *x)), "bits"),
        ([[2, 2**61], UNBOUNDED], lambda b, x: define(b, x[1], call("sqr", x[0])), "±"),
        ([range(2)] * 3000, all_different, "2,000,000"),
        ([range(600)] * 600, channel, "250,000"),
        ([range(600)] * 600, lambda b, x: cardinality(b, x, range(600), x), "250,000"),
        ([range(600)] * 600, lambda b, x: define(b, x[0], distinct_count(x[1:])), "250,000"),
        ([range(300)] * 2, lambda b, x: all_different_lists(b, [x] * 600), "250,000"),
        ([range(9)] * 2, lambda b, x: all_different_lists(b, [x] * 1500), "2,000,000"),
    ],
)
def test_a_refusal_names_the_constraint_and_the_limit(domains, post, limit):
    builder, xs = declare(*domains)
    builder.origin = "constraint c7"
    with pytest.raises(UnsupportedError, match=f"^constraint c7: .*{limit}"):
        post(builder, xs)
        builder.origin = "another"
        builder.build()


@pytest.mark.parametrize("budget", ["tables", "values", "operations"])
def test_the_constraints_of_a_model_share_one_budget(budget):
    builder, (x, y) = declare(range(50), range(50))
    require(builder, call("lt", x, y))
    budget = getattr(builder, budget)
    budget.limit = budget.used
    with pytest.raises(UnsupportedError, match="for the whole model"):
        require(builder, call("lt", x, call("add", y, 1)))
