"""What file formats cannot state: corner cases are rewritten, and other kinds are refused."""

import re
from dataclasses import replace

import numpy as np

from tablebench.model.constraint import Constraint
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable


def writable(model: Model) -> Model:
    """The same problem without empty scopes or empty domains, and with at least one variable."""
    zero = Domain.interval(0, 0)
    no_values = np.empty((1, 0), np.int64)
    constraints = [each for each in model.constraints if each.scope]
    if not all(each.domain.ranges for each in model.variables) or not all(
        each.holds(no_values)[0] for each in model.constraints if not each.scope
    ):
        constraints.append(Table((0,), Relation(np.empty((0, 1), np.int8))))
    variables = [v if v.domain.ranges else replace(v, domain=zero) for v in model.variables]
    variables = variables or [Variable("unused", zero, auxiliary=True)]
    return replace(model, variables=tuple(variables), constraints=Constraints(constraints))


def lacks(form: str, thing: Variable | Constraint) -> str:
    """Why `thing` cannot be written, such as "p: FlatZinc has no tuple variables"."""
    kind = re.sub(r"\B(?=[A-Z])", " ", type(thing).__name__).lower().removesuffix("s")
    return f"{thing.name}: {form} has no {kind}s".removeprefix(": ")
