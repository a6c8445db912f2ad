"""Global constraints as cliques and chains of small tables."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations, pairwise, product
from math import comb

import numpy as np

from tablebench.model.domain import Domain
from tablebench.model.errors import InputError
from tablebench.model.expansion import dtype_for
from tablebench.model.table import Relation
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import (
    Call,
    Term,
    Var,
    call,
    constants,
    count,
    element,
    linear,
    member,
    require_same_length,
)
from tablebench.parsers.tabulation.limits import SMALL, WIDE
from tablebench.parsers.tabulation.posting import define, require, variable_for

Terms = Sequence[Term]


def all_different(builder: Builder, terms: Terms, excepted: Sequence[int] | Domain = ()) -> None:
    """A clique of disequalities. Any number of terms may take an `excepted` value."""
    free = excepted if isinstance(excepted, Domain) else constants(excepted)
    builder.expect_tables(comb(len(terms), 2))
    variables = [variable_for(builder, term) for term in terms]
    builder.expand(comb(len(terms), 2), partial(_clique, builder, variables, free))


def all_different_matrix(
    builder: Builder, rows: Sequence[Terms], excepted: Sequence[int] = ()
) -> None:
    lines = [*rows, *_columns(rows)]
    builder.expect_tables(sum(len(line) * (len(line) - 1) // 2 for line in lines))
    for line in lines:
        all_different(builder, line, excepted)


def all_equal(builder: Builder, terms: Terms) -> None:
    for left, right in pairwise(terms):
        define(builder, right, left)


def ordered(builder: Builder, terms: Terms, operator: str, lengths: Terms | None = None) -> None:
    """Each term, plus its length if there are any, compares by `operator` with the next."""
    _require_order(operator)
    if lengths is None:
        lengths = [0] * len(terms[1:])
    require_same_length("ordered", gaps=terms[1:], lengths=lengths)
    for (left, right), length in zip(pairwise(terms), lengths, strict=True):
        require(builder, call(operator, call("add", left, length), right))


def lex(builder: Builder, lists: Sequence[Terms], operator: str) -> None:
    """Each list compares lexicographically with the next: a chain of flags from the far end."""
    _require_order(operator)
    require_rectangle(lists)
    strict, weak = ("lt", "le") if operator in ("lt", "le") else ("gt", "ge")
    for left, right in pairwise(lists):
        in_order: Term = int(operator == weak)
        for pair in reversed(list(zip(left, right, strict=True))):
            rest = variable_for(builder, in_order) if isinstance(in_order, Call) else in_order
            in_order = call("if", rest, call(weak, *pair), call(strict, *pair))
        require(builder, in_order)


def lex_matrix(builder: Builder, rows: Sequence[Terms], operator: str) -> None:
    lex(builder, rows, operator)
    lex(builder, _columns(rows), operator)


def channel(
    builder: Builder,
    first: Terms,
    second: Terms | None = None,
    first_start: int = 0,
    second_start: int = 0,
) -> None:
    """first[i] = j exactly when second[j] = i; if `first` is shorter, only from left to right."""
    with_itself = second is None
    if second is None:
        second, second_start = first, first_start
    if len(first) > len(second):
        raise InputError(f"a channel's first list, of {len(first)}, is longer than its second")
    builder.expect_expressions(len(first) * len(second))
    both_ways = len(first) == len(second)
    _require_indices(builder, first, second_start, len(second))
    if both_ways:
        _require_indices(builder, second, first_start, len(first))
    pairs = product(enumerate(first, first_start), enumerate(second, second_start))

    def link() -> None:
        for (i, left), (j, right) in pairs:
            if with_itself and i >= j:
                continue
            forth = call("eq", left, j)
            if builder.size(left, right) > SMALL:
                # A flag in between leaves a relation for each index, instead of one for each pair.
                forth = variable_for(builder, forth)
            require(builder, call("iff" if both_ways else "imp", forth, call("eq", right, i)))

    builder.expand(len(first) * len(second), link)


def channel_value(builder: Builder, flags: Terms, value: Term, start: int = 0) -> None:
    """The flag at `value`, and no other, is 1."""
    _require_indices(builder, [value], start, len(flags))
    for place, flag in enumerate(flags, start):
        require(builder, call("iff", call("eq", flag, 1), call("eq", value, place)))


def cardinality(
    builder: Builder,
    terms: Terms,
    values: Terms,
    occurs: Sequence[Term | Domain],
    closed: bool = False,
) -> None:
    """Each value is taken as often as `occurs` says. If `closed`, no other value is taken."""
    require_same_length("cardinality", values=values, occurrences=occurs)
    builder.expect_expressions(len(terms) * len(values))

    def tally() -> None:
        for term in terms if closed else ():
            require(builder, call("or", *(call("eq", term, value) for value in values)))
        for value, times in zip(values, occurs, strict=True):
            if isinstance(times, Domain):
                require(builder, member(count(terms, [value]), times))
            else:
                define(builder, times, count(terms, [value]))

    builder.expand(len(terms) * len(values), tally)


def matrix_element(
    rows: Sequence[Terms], row: Term, column: Term, row_start: int = 0, column_start: int = 0
) -> Term:
    """The entry at `row` and `column`; undefined if either is outside the matrix."""
    width = len(_columns(rows))
    places = [
        element(range(len(rows)), row, row_start),
        element(range(width), column, column_start),
    ]
    return element([entry for line in rows for entry in line], linear(places, [width, 1]))


def _clique(builder: Builder, variables: Sequence[Var], free: Domain) -> None:
    for left, right in combinations(variables, 2):
        if min(builder.domains[left.index].size, builder.domains[right.index].size) > WIDE:
            differ = call("ne", left, right)
            require(builder, call("or", differ, member(left, free)) if free.size else differ)
        elif len((clashes := _clashes(builder, left, right, free)).rows):
            builder.derived_table((left.index, right.index), clashes)


def _clashes(builder: Builder, left: Var, right: Var, free: Domain) -> Relation:
    key = ("clashes", builder.kind(left.index), builder.kind(right.index), free.ranges)
    if key not in builder.shared:
        common = builder.domain(left).intersection(builder.domain(right))
        if ("clashes", common, free) not in builder.shared:
            values = common.values[~free.contains(common.values)]
            with builder.blaming():
                builder.values.spend(2 * len(values))
            rows = np.column_stack([values, values]).astype(dtype_for([common]))
            builder.shared["clashes", common, free] = Relation(rows, positive=False)
        builder.shared[key] = builder.shared["clashes", common, free]
    return builder.shared[key]


def _require_indices(builder: Builder, terms: Terms, start: int, length: int) -> None:
    for term in terms:
        require(builder, member(term, Domain.interval(start, start + length - 1)))


def _require_order(operator: str) -> None:
    if operator not in ("lt", "le", "gt", "ge"):
        raise InputError(f"the operator of an order must be lt, le, gt or ge, not {operator!r}")


def require_rectangle(lists: Sequence[Terms]) -> None:
    if len(lengths := sorted(set(map(len, lists)))) > 1:
        raise InputError(f"the lists must be equally long, not of {lengths[0]} and {lengths[-1]}")


def _columns(rows: Sequence[Terms]) -> list[Terms]:
    require_rectangle(rows)
    return list(zip(*rows, strict=True))
