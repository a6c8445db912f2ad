import numpy as np
import pytest

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.checker import check_solutions
from tablebench.model.domain import Domain
from tablebench.model.errors import InputError, WrongAnswerError
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import Phase
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable

VARIABLES = tuple(Variable(name, Domain.of([0, 1, 2, 257])) for name in "xyz")
ROWS = np.array([[0, 1], [1, 2]], np.int8)
STARS = np.array([[False, True], [False, False]])
#: Words that end in 1, which it has to guess.
ENDS_IN_ONE = Automaton(np.array([[0, 0, 0], [0, 1, 0], [0, 1, 1]]), 0, (1,))


def check(constraints, solutions):
    check_solutions(Model(VARIABLES, tuple(constraints)), np.array(solutions, np.int64))


# A few solutions are checked by a scan of the rows, and many by a search.
@pytest.mark.parametrize("copies", [1, 20])
@pytest.mark.parametrize(
    ("constraint", "right", "wrong", "message"),
    [
        (Table((0, 1), Relation(ROWS)), [1, 2, 0], [2, 1, 0], "1 rejects x = 2, y = 1"),
        (Table((2, 0), Relation(ROWS), "c"), [1, 0, 0], [0, 0, 1], "c rejects z = 1, x = 0"),
        # 257 is 1 in the type of the rows.
        (Table((0, 1), Relation(ROWS)), [0, 1, 0], [0, 257, 0], "1 rejects x = 0, y = 257"),
        (Table((0, 1), Relation(ROWS, False)), [0, 257, 0], [0, 1, 0], "1 rejects x = 0, y = 1"),
        (Table((0, 1), Relation(ROWS, stars=STARS)), [0, 2, 0], [1, 1, 0], "1 rejects x = 1"),
        (Table((0, 0), Relation(ROWS, False, STARS)), [1, 0, 0], [0, 1, 1], "1 rejects x = 0"),
        (Regular((0, 1, 2), ENDS_IN_ONE), [1, 0, 1], [1, 1, 0], "1 rejects x = 1, y = 1, z = 0"),
        (Regular((0, 1, 2), ENDS_IN_ONE), [1, 1, 1], [2, 1, 1], "1 rejects x = 2"),
    ],
)
def test_one_wrong_solution_among_right_ones_is_named(constraint, right, wrong, message, copies):
    check([constraint], [right] * copies)
    with pytest.raises(WrongAnswerError, match=f"^constraint {message}"):
        check([constraint], [right] * copies + [wrong, right])


def test_every_constraint_is_checked():
    with pytest.raises(WrongAnswerError, match="constraint 2 rejects y = 1, z = 0"):
        check([Table((0, 1), Relation(ROWS)), Table((1, 2), Relation(ROWS))], [[0, 1, 0]])


@pytest.mark.parametrize("scope", [(), (0,)])
def test_an_empty_table_rejects_everything(scope):
    with pytest.raises(WrongAnswerError):
        check([Table(scope, Relation(np.empty((0, len(scope)), np.int8)))], [[0, 0, 0]] * 9)


@pytest.mark.parametrize("value", [-1, 3, 258])
def test_an_unconstrained_variable_must_stay_in_its_domain(value):
    with pytest.raises(WrongAnswerError, match=f"z = {value} is outside its domain"):
        check([], [[0, 0, 0], [0, 0, value]])


@pytest.mark.parametrize("solutions", [[[0, 0]], [[0, 0, 0, 0]], [0, 0, 0]])
def test_a_solution_has_one_value_for_each_variable(solutions):
    with pytest.raises(WrongAnswerError, match="must have 3 values"):
        check([], solutions)


@pytest.mark.parametrize("index", [-1, 3])
def test_a_model_refers_only_to_its_own_variables(index):
    for parts in (
        {"constraints": (Table((0, index), Relation(ROWS)),)},
        {"objective": Objective((index,), (1,))},
        {"search": (Phase((index,)),)},
        {"aliases": {"w": index}},
    ):
        with pytest.raises(InputError, match=f"refers to variable {index}, but the model has 3"):
            Model(VARIABLES, **{"constraints": (), **parts})


@pytest.mark.parametrize("spoilt", [0, 57, 99])
def test_one_violation_among_many_tables_on_one_relation_is_named(spoilt):
    variables = tuple(Variable(f"x{at}", Domain.interval(0, 2)) for at in range(200))
    relation = Relation(ROWS)
    tables = (Table((2 * at, 2 * at + 1), relation, f"pair {at}") for at in range(100))
    model = Model(variables, tuple(tables))
    solutions = ROWS[np.random.default_rng(0).integers(2, size=(3, 100))].reshape(3, 200)
    solutions = solutions.astype(np.int64)
    check_solutions(model, solutions)
    solutions[2, 2 * spoilt] = 2
    with pytest.raises(WrongAnswerError, match=rf"pair {spoilt}\b"):
        check_solutions(model, solutions)
