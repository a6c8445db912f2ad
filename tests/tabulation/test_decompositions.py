from itertools import combinations, pairwise
from operator import ge, gt, le, lt
from random import Random

import pytest

from tablebench.model.domain import Domain
from tablebench.model.errors import InputError
from tablebench.parsers.tabulation import decompositions as d
from tablebench.parsers.tabulation.expressions.expression import call
from tablebench.parsers.tabulation.global_constraints.distinct_lists import all_different_lists
from tablebench.parsers.tabulation.posting import define
from tests.tabulation.oracle import declare, points, solutions


def different(values, excepted=()):
    return all(a != b or a in excepted for a, b in combinations(values, 2))


def inverse(first, second, first_start=0, second_start=0):
    targets = dict(enumerate(second, second_start))
    return all(targets.get(j) == i for i, j in enumerate(first, first_start))


def rows(x):
    return [x[:2], x[2:4], x[4:]]


def sorted_by(compare, items):
    return all(compare(a, b) for a, b in pairwise(items))


CASES = {
    "all different": (lambda b, x: d.all_different(b, x[:4]), lambda p: different(p[:4])),
    "except": (lambda b, x: d.all_different(b, x, [0, 2]), lambda p: different(p, [0, 2])),
    "on expressions": (
        lambda b, x: d.all_different(b, [call("add", x[0], x[1]), call("neg", x[2]), x[3], 1]),
        lambda p: different([p[0] + p[1], -p[2], p[3], 1]),
    ),
    "lists": (
        lambda b, x: all_different_lists(b, rows(x), [(0, 1)]),
        lambda p: different(rows(p), [(0, 1)]),
    ),
    "matrix": (
        lambda b, x: d.all_different_matrix(b, rows(x), [0]),
        lambda p: all(different(line, [0]) for line in [*rows(p), p[::2], p[1::2]]),
    ),
    "all equal": (lambda b, x: d.all_equal(b, x[:3]), lambda p: len(set(p[:3])) == 1),
    "ordered": (lambda b, x: d.ordered(b, x, "ge"), lambda p: sorted_by(ge, p)),
    "lengths": (
        lambda b, x: d.ordered(b, x[:3], "lt", [x[3], -1]),
        lambda p: p[0] + p[3] < p[1] <= p[2],
    ),
    **{
        f"lex {compare.__name__}": (
            lambda b, x, compare=compare: d.lex(b, [x[:3], x[3:]], compare.__name__),
            lambda p, compare=compare: compare(p[:3], p[3:]),
        )
        for compare in (lt, le, gt, ge)
    },
    "lex matrix": (
        lambda b, x: d.lex_matrix(b, rows(x), "le"),
        lambda p: sorted_by(le, rows(p)) and p[::2] <= p[1::2],
    ),
    "channel": (lambda b, x: d.channel(b, x[:3], x[3:]), lambda p: inverse(p[:3], p[3:])),
    "channel, shorter": (
        lambda b, x: d.channel(b, x[:2], x[2:], 1, -1),
        lambda p: inverse(p[:2], p[2:], 1, -1),
    ),
    "channel, itself": (
        lambda b, x: d.channel(b, x[:4], first_start=-1),
        lambda p: inverse(p[:4], p[:4], -1, -1),
    ),
    "channel, value": (
        lambda b, x: d.channel_value(b, x[:3], x[3], 1),
        lambda p: [at for at, flag in enumerate(p[:3], 1) if flag == 1] == [p[3]],
    ),
    "cardinality": (
        lambda b, x: d.cardinality(b, x[:4], [0, x[4]], [Domain.interval(1, 2), x[5]]),
        lambda p: 1 <= p[:4].count(0) <= 2 and p[:4].count(p[4]) == p[5],
    ),
    "closed": (
        lambda b, x: d.cardinality(b, x[:4], [0, 2], [x[4], 2], closed=True),
        lambda p: p[:4].count(0) == p[4] == p[:4].count(2) == 2,
    ),
    "matrix element": (
        lambda b, x: define(b, x[0], d.matrix_element([[x[1], 2], [0, x[2]]], x[3], x[4], 1, 0)),
        lambda p: {(1, 0): p[1], (1, 1): 2, (2, 0): 0, (2, 1): p[2]}.get(p[3:5]) == p[0],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_global_has_the_solutions_of_its_definition(name, monkeypatch):
    post, holds = CASES[name]
    random = Random(name)
    trials = [[random.sample(range(-1, 3), random.randint(1, 4)) for _ in range(6)] for _ in "abcd"]
    for trial, domains in enumerate([*trials, [range(-1, 3)] * 6, [range(-1, 3)] * 6]):
        if trial == 5:
            monkeypatch.setattr(d, "SMALL", 1)
            monkeypatch.setattr(d, "WIDE", 1)
        builder, xs = declare(*domains)
        post(builder, xs)
        found = solutions(builder.build())
        assert found == points(domains, holds)
    assert found


@pytest.mark.parametrize(
    "post",
    [
        lambda b, x: d.lex(b, [x[:2], x[2:]], "le"),
        lambda b, x: d.lex(b, [x, x], "eq"),
        lambda b, x: d.ordered(b, x, "le", [1]),
        lambda b, x: d.channel(b, x[:2], x[2:]),
        lambda b, x: d.cardinality(b, x, [0, 1], [1]),
        lambda b, x: call("sub", *x),
        lambda b, x: call("__import__", *x),
    ],
)
def test_malformed_arguments_are_refused(post):
    with pytest.raises(InputError):
        post(*declare(range(3), range(3), range(3)))
