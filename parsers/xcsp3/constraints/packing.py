"""The constraints on tasks and items: <noOverlap>, <cumulative>, <binPacking>, <knapsack>."""

from functools import partial

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.tabulation.expressions.expression import (
    Term,
    call,
    linear,
    require_same_length,
)
from tablebench.parsers.tabulation.global_constraints import packing
from tablebench.parsers.tabulation.posting import define, require
from tablebench.parsers.xcsp.values import integer
from tablebench.parsers.xcsp3.statement import Statement


def read_no_overlap(statement: Statement) -> None:
    origins, lengths = (statement.element.one(tag) for tag in ("origins", "lengths"))
    # As for the official parser, only tuples mean several dimensions: x[][] alone is a list.
    if any(statement.text(part).lstrip().startswith("(") for part in (origins, lengths)):
        starts, sides = (statement.rows(part) for part in (origins, lengths))
    else:
        starts, sides = ([[term] for term in statement.terms(part)] for part in (origins, lengths))
    zero_ignored = statement.element.flag("zeroIgnored", default=True)
    packing.no_overlap(statement.builder, starts, sides, zero_ignored)


def read_cumulative(statement: Statement) -> None:
    element, builder = statement.element, statement.builder
    if element.all("machines"):
        raise UnsupportedError("<machines> in this <cumulative> is not supported")
    origins, lengths, heights = (
        statement.terms(element.one(tag)) for tag in ("origins", "lengths", "heights")
    )
    if part := element.optional("ends"):
        ends = statement.terms(part)
        require_same_length("cumulative", origins=origins, lengths=lengths, ends=ends)
        for start, length, end in zip(origins, lengths, ends, strict=True):
            define(builder, end, call("add", start, length))
    packing.cumulative(builder, origins, lengths, heights, statement.condition())


def read_bin_packing(statement: Statement) -> None:
    element, builder = statement.element, statement.builder
    bins, sizes = (statement.terms(element.one(tag)) for tag in ("list", "sizes"))
    if part := element.optional("limits") or element.optional("loads"):
        operator = "le" if part.tag == "limits" else "eq"
        bounds = [partial(_compared, operator, bound) for bound in statement.terms(part)]
        packing.bin_packing(builder, bins, sizes, bounds)
    elif part := element.optional("conditions"):
        start = integer(part.attribute("startIndex", "0"))
        packing.bin_packing(builder, bins, sizes, statement.conditions(part), start)
    else:
        packing.uniform_bin_packing(builder, bins, sizes, statement.condition())


def read_knapsack(statement: Statement) -> None:
    element, builder = statement.element, statement.builder
    items, weights, profits = (
        statement.terms(element.one(tag)) for tag in ("list", "weights", "profits")
    )
    require_same_length("it", items=items, weights=weights, profits=profits)
    conditions = [statement.condition_in(part) for part in element.all("condition")]
    if limit := element.optional("limit"):
        # The first version of the constraint had this in place of a condition on the weight.
        conditions.insert(0, partial(_compared, "le", statement.term(limit)))
    if len(conditions) != 2:
        raise InputError("it needs one <condition> for the weight and one for the profit")
    for condition, amounts in zip(conditions, (weights, profits), strict=True):
        require(builder, condition(linear(items, amounts)))


def _compared(operator: str, bound: Term, load: Term) -> Term:
    return call(operator, load, bound)
