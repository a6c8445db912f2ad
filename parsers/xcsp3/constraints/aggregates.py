"""The constraints and objectives that sum up, count or pick an extreme of a list."""

from collections.abc import Callable

from tablebench.model.domain import Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.tabulation import decompositions
from tablebench.parsers.tabulation.expressions.expression import (
    Term,
    call,
    count,
    distinct_count,
    linear,
    require_same_length,
)
from tablebench.parsers.tabulation.posting import require, set_objective, variable_for
from tablebench.parsers.xcsp.values import integer, parse_domain
from tablebench.parsers.xcsp3.constraints.comparisons import excepted_values
from tablebench.parsers.xcsp3.constraints.connections import rank_of
from tablebench.parsers.xcsp3.statement import Statement

_OPERATORS = {"sum": "add", "product": "mul", "minimum": "min", "maximum": "max"}


def read_aggregate(statement: Statement) -> None:
    """<sum>, <minimum>, <maximum> or <nValues>."""
    element = statement.element
    index = element.optional("index") if element.tag in ("minimum", "maximum") else None
    if index:
        chosen, start = (
            statement.term(index),
            integer(element.one("list").attribute("startIndex", "0")),
        )
        _require_place(
            statement, rank_of(index), lambda at: call("eq", call("add", at, start), chosen)
        )
    if not index or element.all("condition"):
        require(statement.builder, statement.condition()(_aggregate(statement, element.tag)))


def read_extreme_place(statement: Statement) -> None:
    """<minimumArg> or <maximumArg>."""
    _require_place(statement, rank_of(statement.element), statement.condition())


def _require_place(statement: Statement, rank: str, condition: Callable[[Term], Term]) -> None:
    """The place of an extreme item, counted from 0, meets `condition`."""
    builder, terms = statement.builder, statement.terms(statement.element.one("list"))
    if not terms:
        raise InputError("its list is empty")
    extreme = variable_for(builder, call(statement.element.tag[:3], *terms))
    reached = list(enumerate(call("eq", term, extreme) for term in terms))
    if rank == "any":
        require(builder, call("or", *(call("and", found, condition(at)) for at, found in reached)))
        return
    (place, _), *others = reached if rank == "last" else reached[::-1]
    chosen: Term = place
    for at, found in others:
        chosen = variable_for(builder, call("if", found, at, chosen))
    require(builder, condition(chosen))


def read_count(statement: Statement) -> None:
    terms, values = (statement.terms(statement.element.one(tag)) for tag in ("list", "values"))
    require(statement.builder, statement.condition()(count(terms, values)))


def read_cardinality(statement: Statement) -> None:
    element = statement.element
    values = element.one("values")
    occurs: list[Term | Domain] = [
        parse_domain(word) if ".." in word else statement.context.term(word)
        for word in statement.words(element.one("occurs"))
    ]
    decompositions.cardinality(
        statement.builder,
        statement.terms(element.one("list")),
        statement.terms(values),
        occurs,
        closed=values.flag("closed"),
    )


def read_objective(statement: Statement) -> None:
    element = statement.element
    kind = element.attribute("type", "expression")
    if kind == "expression":
        value = statement.expression(element)
    elif kind in (*_OPERATORS, "nValues"):
        value = _aggregate(statement, kind)
    else:
        raise UnsupportedError(f"objectives of type {kind} are not supported")
    set_objective(statement.builder, value, maximize=element.tag == "maximize")


def _aggregate(statement: Statement, kind: str) -> Term:
    terms = statement.terms(statement.element.main())
    if part := statement.element.optional("coeffs"):
        coefficients = statement.terms(part)
        require_same_length("it", terms=terms, coefficients=coefficients)
        if kind == "sum":
            return linear(terms, coefficients)
        terms = [call("mul", *pair) for pair in zip(coefficients, terms, strict=True)]
    if kind == "nValues":
        return distinct_count(terms, excepted_values(statement))
    if not terms and kind != "sum":
        raise InputError("its list is empty")
    return call(_OPERATORS[kind], *terms)
