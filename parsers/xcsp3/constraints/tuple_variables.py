"""tablebench's extension of XCSP3 for tuple variables: two types, <components> and <costStep>."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import cast

from tablebench.model.cost_step import CostStep
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.model import Model
from tablebench.model.table import Relation
from tablebench.model.tuples import Components, IntervalPair, Tuples, TupleVariable
from tablebench.model.variable import Variable
from tablebench.parsers.numbers import Syntax
from tablebench.parsers.row_text import parenthesised_rows
from tablebench.parsers.tabulation.expressions.expression import Var
from tablebench.parsers.tabulation.posting import variable_for
from tablebench.parsers.xcsp.tuples import Relations
from tablebench.parsers.xcsp3.statement import Statement

_LAST = re.compile(r"(?<=[(,])\s*([+-]?[0-9]+)(?:\.\.([+-]?[0-9]+))?\s*\)")


def read_exact(text: str) -> Variable:
    return TupleVariable.of("", _tuples(text))


def read_approximate(text: str) -> Variable:
    return IntervalPair.of("", _tuples(text))


def _tuples(text: str) -> Tuples:
    """`(0,1)(2,0..9)`: the last component may be a range."""
    runs = _LAST.sub(lambda last: f"{last[1]},{last[2] or last[1]})", text)
    try:
        relation = Relations().scan(
            runs, Syntax.PARENTHESES, 1 + runs.partition(")")[0].count(","), True
        )
    except InputError:
        relation = None
    if relation is None or relation.stars is not None or not relation.rows.size:
        raise InputError(
            "its values must be tuples of integers, of one length, such as (0,1)(2,0..9); "
            "only the last component may be a range"
        )
    if (relation.rows[:, -2] > relation.rows[:, -1]).any():
        raise InputError("a range in its tuples runs backwards")
    return Tuples.from_runs(relation.rows)


def read_components(statement: Statement) -> None:
    scope, variables = _listed(statement)
    tie = Components.on(variables, range(len(scope)), statement.builder.origin)
    statement.builder.add(replace(tie, scope=scope))


def read_cost_step(statement: Statement) -> None:
    scope, variables = _listed(statement)
    part = statement.element.one("transitions")
    text = statement.text(part)
    if (transitions := part.cache.get(("steps", text))) is None:
        transitions = statement.context.relations.scan(text, Syntax.PARENTHESES, 4, True)
        part.cache["steps", text] = transitions
    step = CostStep.on(variables, range(len(scope)), transitions, statement.builder.origin)
    statement.builder.add(replace(step, scope=scope))


def _listed(statement: Statement) -> tuple[tuple[int, ...], list[Variable]]:
    """The scope of the <list>, and a variable of the right name and kind for each of its items."""
    part, context = statement.element.main(), statement.context
    scope = tuple(
        variable_for(statement.builder, term).index
        for term in context.any_terms(statement.text(part))
    )
    prototypes = context.variables.prototypes
    return scope, [
        replace(prototypes[index], name=word)
        if index in prototypes
        else Variable(word, statement.builder.declared_domain(Var(index)))
        for index, word in zip(scope, statement.words(part), strict=True)
    ]


def require_no_numbers(model: Model) -> None:
    """A file names tuples by their components, never by the numbers that a `Model` gives them."""
    tupled = {at for at, each in enumerate(model.variables) if isinstance(each, TupleVariable)}
    if not tupled:
        return
    users = [each for each in model.constraints if not isinstance(each, Components | CostStep)]
    used = {at for each in users for at in each.scope}
    used.update(model.objective.variables if model.objective else ())
    for at in sorted(tupled):
        variable = cast(TupleVariable, model.variables[at])
        if at in used or variable.domain != variable.tuples.numbers:
            raise UnsupportedError(
                f"{variable.name}: XCSP3 cannot refer to tuples by number; use their components"
            )


def values_text(variable: TupleVariable) -> str:
    return _runs_text(variable.tuples)


@lru_cache(maxsize=1)
def _runs_text(tuples: Tuples) -> str:
    return "".join(
        "(" + ",".join([*map(str, head), f"{low}..{high}" if low < high else str(low)]) + ")"
        for *head, low, high in tuples.runs.tolist()
    )


def transitions_text(transitions: Relation) -> Iterator[bytes | str]:
    yield "<transitions> "
    yield from parenthesised_rows(transitions)
    yield " </transitions>"
