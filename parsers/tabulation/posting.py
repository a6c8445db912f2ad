"""Poster expressions in a model."""

from tablebench.model.domain import UNBOUNDED
from tablebench.model.objective import Objective
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Call, Term, Var, as_term
from tablebench.parsers.tabulation.expressions.linear_form import Sum


def require(builder: Builder, expression: Term) -> None:
    """Make `expression` hold: it is defined, and not 0."""
    builder.agenda.submit(as_term(expression))


def define(builder: Builder, result: Term, expression: Term) -> None:
    """Make `result` equal `expression`, and narrow it to the values that this can take."""
    args = (as_term(expression), as_term(result))
    depth = max((each.depth for each in args if isinstance(each, Call)), default=0)
    require(builder, Call("eq", args, depth=depth + 1))


def variable_for(builder: Builder, term: Term) -> Var:
    """A variable that equals `term`, which therefore has to be defined."""
    if not isinstance(term, Call):
        return Var(builder.index(as_term(term)))
    variable = builder.auxiliary(UNBOUNDED)
    define(builder, variable, term)
    return variable


def set_objective(builder: Builder, term: Term, maximize: bool = False) -> None:
    """Optimise `term`. Its linear part stays a weighted sum, which needs no table."""
    total = Sum.of(builder, (1, as_term(term)))
    if not total.weights:
        # File formats cannot write an objective without a variable.
        total = Sum({variable_for(builder, total.offset): 1})
    indices = tuple(variable_for(builder, atom).index for atom in total.weights)
    builder.objective = Objective(indices, tuple(total.weights.values()), maximize, total.offset)
    builder.agenda.objective_variable = indices[0] if len(indices) == 1 else None
