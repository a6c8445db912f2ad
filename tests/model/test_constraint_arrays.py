"""Constraints lie in arrays, and come out as they went in."""

import pickle

import numpy as np
import pytest

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.errors import InputError
from tablebench.model.table import Relation, Table

PAIR, NOTHING = Relation(np.array([[0, 1]])), Relation(np.empty((0, 0), np.int8))
WORD = Regular((4, 5, 6), Automaton(np.array([[0, 0, 0]]), 0, (0,)))
MIXED = [
    Table((0, 1), PAIR, "a name with {}"),
    WORD,
    Table((), NOTHING, tabulated=True),
    Table((6, 6), PAIR, "last"),
]


def test_they_come_out_as_they_went_in():
    constraints = Constraints(MIXED * 100)
    assert list(constraints) == MIXED * 100
    assert (constraints[1], constraints[-1]) == (WORD, MIXED[-1])
    with pytest.raises(IndexError):
        constraints[400]


def test_the_arrays_and_the_selections():
    constraints = Constraints(MIXED)
    assert constraints.variables.tolist() == [0, 1, 4, 5, 6, 6, 6]
    assert constraints.arities.tolist() == [2, 3, 0, 2]
    assert constraints.others() == [WORD]
    assert constraints.relations() == [PAIR, NOTHING, PAIR]
    assert list(constraints.tables()) == [MIXED[0], MIXED[2], MIXED[3]]
    assert list(constraints.tables(tabulated=False)) == [MIXED[0], MIXED[3]]
    assert list(constraints.on({6, 9})) == [WORD, MIXED[3]]


def test_none_at_all():
    constraints = Constraints(MIXED)
    constraints.clear()
    assert (list(constraints), constraints.others(), list(constraints.on({0}))) == ([], [], [])
    assert constraints.variables.size == constraints.arities.size == 0


def test_they_can_go_to_another_process():
    copy = pickle.loads(pickle.dumps(Constraints(MIXED)))
    assert [(each.scope, each.name) for each in copy] == [(each.scope, each.name) for each in MIXED]
    assert copy[0].relation is copy[3].relation


@pytest.mark.parametrize("scope", [(), (3,), (3, 4, 5)])
def test_a_scope_that_does_not_fit_its_relation_is_refused_and_leaves_nothing(scope):
    constraints = Constraints(MIXED)
    with pytest.raises(InputError, match=f"<sum> has {len(scope)} variables, but rows of 2 values"):
        constraints.add_table(scope, PAIR, "<sum>", tabulated=True)
    constraints.add_table((7, 8), PAIR, "next")
    assert list(constraints) == [*MIXED, Table((7, 8), PAIR, "next")]
