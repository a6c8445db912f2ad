"""Domains shrink before tabulation, and a model past a limit is refused before it is made."""

import numpy as np
import pytest

from tablebench.model.domain import UNBOUNDED, Domain
from tablebench.model.errors import UnsupportedError
from tablebench.model.table import Relation
from tablebench.parsers.tabulation import tables
from tablebench.parsers.tabulation.decompositions import all_different
from tablebench.parsers.tabulation.expressions.expression import call, linear
from tablebench.parsers.tabulation.posting import require
from tests.tabulation.oracle import declare, points, solutions, value_of

BIG = 10**9


@pytest.mark.parametrize(
    ("state", "values"),
    [
        (lambda a: call("eq", call("abs", a), 3), [-3, 3]),
        (lambda a: call("eq", call("abs", a), BIG), [-BIG, BIG]),
        (lambda a: call("lt", call("abs", call("sub", a, BIG)), 2), [BIG - 1, BIG, BIG + 1]),
        (lambda a: call("eq", call("dist", 5, call("mul", 2, a)), 3), [1, 4]),
        (lambda a: call("eq", call("le", call("sqr", a), 1), 1), [-1, 0, 1]),
        (lambda a: call("eq", call("mul", a, a), BIG**2), [-BIG, BIG]),
        (lambda a: call("eq", call("pow", a, 3), -27), [-3]),
        (lambda a: call("eq", call("div", a, 3), -BIG), [-3 * BIG - 2, -3 * BIG - 1, -3 * BIG]),
        (lambda a: call("le", call("max", a, call("neg", a)), 1), [-1, 0, 1]),
        (lambda a: call("or", call("eq", call("abs", a), 1), call("eq", a, BIG)), [-1, 1, BIG]),
    ],
)
def test_an_operator_bounds_its_operand(state, values):
    builder, [a] = declare(UNBOUNDED)
    require(builder, state(a))
    assert solutions(builder.build()) == [(each,) for each in values]


def test_bounds_pass_from_one_constraint_to_the_next():
    builder, (a, b, c) = declare(*[UNBOUNDED] * 3)
    terms = [call("le", call("dist", c, b), 1), call("eq", call("mul", a, b), 6)]
    for term in terms:
        require(builder, term)
    expected = points([range(-8, 9)] * 3, lambda at: all(value_of(each, at) for each in terms))
    assert solutions(builder.build()) == expected


@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize("positive", [True, False])
def test_unary_tables_narrow_wherever_they_stand(first, positive):
    builder, xs = declare(*[range(800)] * 3)
    kept = [0, 130, 799]
    unary = Relation(
        np.array(kept if positive else np.setdiff1d(range(800), kept))[:, None], positive
    )
    steps = [
        lambda: [builder.table([x], unary) for x in xs],
        lambda: require(builder, call("lt", call("dist", *xs[:2]), call("mod", xs[2], 200))),
    ]
    for step in steps if first else steps[::-1]:
        step()
    model = builder.build()
    assert builder.values.used <= 3 * 3**3
    assert solutions(model) == points([kept] * 3, lambda p: abs(p[0] - p[1]) < p[2] % 200)


def test_a_later_bound_narrows_an_earlier_product():
    builder, (x, y, z, small) = declare(*[range(4000)] * 3, range(4))
    require(builder, call("ne", call("mod", call("mul", x, y), 7), z))
    for each in (x, y, z):
        require(builder, call("le", each, small))
    assert [each.domain.size for each in builder.build().variables] == [4] * 4


def test_narrowing_is_undone_where_it_would_end_the_sharing_of_one_relation():
    builder, xs = declare(*[range(200)] * 12)
    for at, x in enumerate(xs):
        builder.table([x], Relation(np.array([[at]]), positive=False))
        for y in xs[:at]:
            require(builder, call("gt", call("dist", x, y), 3))
    assert len({each.relation for each in builder.build().constraints if each.tabulated}) == 1


def test_too_many_values_are_refused_before_their_rows_are_written(monkeypatch):
    builder, (x, y) = declare(range(300), range(300))
    monkeypatch.setattr(tables, "KEPT_VALUES", 0)
    monkeypatch.setattr(tables, "rows_at", None)
    builder.values.limit = 10**6
    for shift in range(20):
        require(builder, call("lt", linear([x, shift]), y))
    with pytest.raises(UnsupportedError, match="table values for the whole model"):
        builder.build()


def test_too_many_operations_are_refused_before_any_is_made():
    builder, (x, y) = declare(range(4000), range(4000))
    for shift in range(100):
        require(builder, call("gt", call("mul", x, y), shift))
    with pytest.raises(UnsupportedError, match="operations for the whole model"):
        builder.build()
    assert builder.operations.used == 0


def test_cliques_that_together_are_too_large_are_refused_before_any_is_made():
    builder, xs = declare(*[range(9)] * 1500)
    all_different(builder, xs)
    with pytest.raises(UnsupportedError, match="2,000,000"):
        all_different(builder, xs)
    assert not builder.constraints


def test_a_global_constraint_that_waited_is_stated(monkeypatch):
    monkeypatch.setattr("tablebench.parsers.tabulation.agenda.EARLY_TABLES", 0)
    builder, xs = declare(*[Domain.interval(1, 3)] * 3)
    all_different(builder, xs)
    assert len(solutions(builder.build())) == 6
    assert builder.tables.used == 3
