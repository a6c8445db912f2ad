"""Checks solutions against the model, with nothing borrowed from the engine."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from tablebench.model.constraint_arrays import Constraints
from tablebench.model.errors import WrongAnswerError
from tablebench.model.model import Model
from tablebench.model.table import Relation

#: Where this many tables share a relation, checking them together repays sorting its rows.
_MANY_TABLES = 64
#: The most values that are checked at once, which bounds the memory.
_MOST_VALUES = 2**20


def check_solutions(model: Model, solutions: NDArray[np.int64]) -> None:
    """Raise `WrongAnswerError` unless every row, one value per variable, solves `model`."""
    if solutions.ndim != 2 or solutions.shape[1] != len(model.variables):
        raise WrongAnswerError(f"a solution must have {len(model.variables)} values")
    for variable, values in zip(model.variables, solutions.T, strict=True):
        inside = variable.domain.contains(values)
        if not inside.all():
            raise WrongAnswerError(f"{variable.name} = {values[~inside][0]} is outside its domain")
    suspects = () if _all_hold(model.constraints, solutions) else model.constraints
    for number, constraint in enumerate(suspects, start=1):
        assignments = solutions[:, list(constraint.scope)]
        satisfied = constraint.holds(assignments)
        if not satisfied.all():
            culprit = zip(constraint.scope, assignments[~satisfied][0], strict=True)
            shown = ", ".join(f"{model.variables[at].name} = {value}" for at, value in culprit)
            raise WrongAnswerError(f"{constraint.title(number)} rejects {shown}")
    if (goal := model.objective) is not None and (goal.low, goal.high) != (None, None):
        for value in map(goal.value, solutions.tolist()):
            if not goal.allows(value):
                raise WrongAnswerError(f"the objective, {value}, is outside its bounds")


def _all_hold(constraints: Constraints, solutions: NDArray[np.int64]) -> bool:
    """A numpy call for each table would take seconds on a model with 100,000 small ones."""
    tables = constraints.tables()
    variables, arities = tables.variables, tables.arities
    sharing: defaultdict[Relation, list[int]] = defaultdict(list)
    for relation, start in zip(
        tables.relations(), (arities.cumsum() - arities).tolist(), strict=True
    ):
        sharing[relation].append(start)
    for relation, starts in sharing.items():
        arity = relation.arity
        fitting = max(1, _MOST_VALUES // max(1, len(solutions) * arity))
        step = fitting if len(starts) >= _MANY_TABLES else 1
        scopes = variables[np.add.outer(starts, np.arange(arity))]
        for at in range(0, len(scopes), step):
            some = scopes[at : at + step]
            assignments = solutions[:, some].reshape(len(solutions) * len(some), arity)
            if not relation.allows(assignments).all():
                return False
    return all(each.holds(solutions[:, list(each.scope)]).all() for each in constraints.others())
