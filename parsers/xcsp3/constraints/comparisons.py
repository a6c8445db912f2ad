"""The constraints that compare variables with each other, or with given values."""

from collections.abc import Sequence

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.tabulation import decompositions
from tablebench.parsers.tabulation.expressions.expression import (
    Term,
    Var,
    call,
    distinct_count,
    require_same_length,
)
from tablebench.parsers.tabulation.global_constraints.distinct_lists import all_different_lists
from tablebench.parsers.tabulation.global_constraints.sequences import precedence
from tablebench.parsers.tabulation.posting import define, require
from tablebench.parsers.xcsp3.statement import Statement

#: The first version of XCSP3 named the order in an attribute.
_CASES = {
    "strictlyIncreasing": "lt",
    "increasing": "le",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}


def read_intension(statement: Statement) -> None:
    require(statement.builder, statement.expression(statement.element.main("function")))


def read_clause(statement: Statement) -> None:
    require(statement.builder, call("or", *statement.terms(statement.element.main())))


def read_instantiation(statement: Statement) -> None:
    variables = statement.terms(statement.element.one("list"))
    values = statement.words(statement.element.one("values"))
    require_same_length("it", variables=variables, values=values)
    for variable, value in zip(variables, values, strict=True):
        if value == "*":
            continue
        if isinstance(term := statement.context.term(value), int) and isinstance(variable, Var):
            statement.builder.narrow(variable, statement.builder.domain(term))
        else:
            define(statement.builder, variable, term)


def read_all_different(statement: Statement) -> None:
    element, builder = statement.element, statement.builder
    if matrix := element.optional("matrix"):
        rows = statement.rows(matrix)
        decompositions.all_different_matrix(builder, rows, excepted_values(statement))
    elif len(lists := element.all("list")) > 1:
        excepted = element.optional("except")
        spared = [_constants(row) for row in statement.rows(excepted)] if excepted else []
        all_different_lists(builder, list(map(statement.terms, lists)), spared)
    else:
        terms = statement.terms(element.main())
        decompositions.all_different(builder, terms, excepted_values(statement))


def read_all_equal(statement: Statement) -> None:
    lists = statement.element.all("list")
    if len(lists) < 2:
        terms = statement.terms(statement.element.main())
        if excepted := excepted_values(statement):
            require(statement.builder, call("le", distinct_count(terms, excepted), 1))
        else:
            decompositions.all_equal(statement.builder, terms)
        return
    rows = [statement.terms(part) for part in lists]
    if len(set(map(len, rows))) > 1:
        raise InputError("the lists must be equally long")
    for column in zip(*rows, strict=True):
        decompositions.all_equal(statement.builder, column)


def read_ordered(statement: Statement) -> None:
    element = statement.element
    if len(element.all("list")) > 1 or element.all("matrix"):
        read_lex(statement)
        return
    terms = statement.terms(element.main())
    part = element.optional("lengths")
    lengths = statement.terms(part) if part else None
    decompositions.ordered(statement.builder, terms, _operator(statement), lengths)


def read_lex(statement: Statement) -> None:
    element = statement.element
    if matrix := element.optional("matrix"):
        decompositions.lex_matrix(statement.builder, statement.rows(matrix), _operator(statement))
        return
    lists = [statement.terms(part) for part in element.all("list")]
    if len(lists) < 2:
        raise InputError("it needs a matrix, or at least two lists")
    decompositions.lex(statement.builder, lists, _operator(statement))


def read_precedence(statement: Statement) -> None:
    terms = statement.terms(statement.element.main())
    part = statement.element.optional("values")
    values = _constants(statement.terms(part), "values") if part else None
    precedence(statement.builder, terms, values, covered=part is not None and part.flag("covered"))


def excepted_values(statement: Statement) -> list[int]:
    part = statement.element.optional("except")
    return _constants(statement.terms(part)) if part else []


def _operator(statement: Statement) -> str:
    if "case" in statement.element.attributes:
        case = statement.element.required("case")
        return _CASES.get(case, case)
    return statement.text(statement.element.one("operator"))


def _constants(terms: Sequence[Term], tag: str = "except") -> list[int]:
    values = [term for term in terms if isinstance(term, int)]
    if len(values) < len(terms):
        raise UnsupportedError(f"variables in <{tag}> are not supported")
    return values
