"""Segmented tables from the public API."""

import re
from pathlib import Path

import numpy as np
import pytest

import tablebench
from tablebench.plugins.harness.obligations import explore


@pytest.fixture
def builder():
    builder = tablebench.ModelBuilder()
    for name in "abc":
        builder.variable(name, range(3))
    return builder


def test_the_example_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs/reference/segmented.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names)
    found, _ = explore(names["model"])
    assert len(found) == 10 and (2, 0, 2, 1) in found
    assert explore(names["as_diagram"])[0] == found


def test_equal_rows_are_shared_and_fresh_ones_are_not_confused(builder):
    tuples = ({("a", "b"): [(at % 2, 2)], "c": np.int64(at)} for at in range(3))
    builder.segmented(["a", "b", "c"], tuples)
    model = builder.build()
    assert sorted(explore(model)[0]) == [(0, 2, 0), (0, 2, 2), (1, 2, 1)]
    assert len({each[0].relation for each in model.constraints[0].relation.tuples}) == 2


def test_a_permutation_and_a_join(builder):
    builder.permutation(["a", "b", "c"])
    builder.joined(["a", "b"], [(0, 1), (1, 1), (2, 0)], ["c", "b"], [(2, 1), (0, 0)])
    assert explore(builder.build())[0] == [(0, 1, 2)]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({("a", "b"): [(0, 1)], "b": 1}, "its segments overlap in b"),
        ({"a": [0, 2]}, "b is in no segment"),
        ({"a": 0, "b": 0, "c": 0}, "c is not in the scope"),
        ({("a", "b"): [(0, 1, 2)]}, "the rows of a, b must have the shape"),
        ({"a": 0.5, "b": "*"}, "the rows of a must be integers"),
        ((0, "*"), "it must be a dictionary"),
    ],
)
def test_faults_name_the_variable(builder, given, message):
    with pytest.raises(tablebench.InputError, match=f"segmented tuple 1: {message}"):
        builder.segmented(["a", "b"], [given])
