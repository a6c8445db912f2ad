"""The order in which values first appear, and successors that form a circuit."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from tablebench.model.domain import Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.table import Relation
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.decompositions import all_different
from tablebench.parsers.tabulation.expressions.expression import (
    Call,
    Term,
    call,
    constants,
    linear,
    member,
)
from tablebench.parsers.tabulation.posting import define, require, variable_for
from tablebench.parsers.tabulation.tables import materialise


def precedence(
    builder: Builder,
    terms: Sequence[Term],
    values: Sequence[int] | None = None,
    covered: bool = False,
) -> None:
    """No value appears before the one ahead of it in `values` has. If `covered`, all appear.

    The values are by default those of all the declared domains, ascending. Each link of the chain
    holds how many of them have appeared so far.
    """
    if values is None:
        values = _first_declared_values(builder, terms)
        # No later value can appear, since each needs all the earlier ones before it.
        for term in terms:
            require(builder, member(term, constants(values)))
    variables = [variable_for(builder, term) for term in terms]
    spans = (span for variable in variables for span in builder.domain(variable).ranges)
    alphabet = Domain.from_ranges(spans)
    with builder.blaming():
        builder.values.spend(3 * alphabet.size * (1 + min(len(terms), alphabet.size)))
    ranks = {value: at for at, value in enumerate(values)}
    if len(ranks) < len(values):
        raise InputError("a value appears twice in its <values>")
    most = min(len(ranks), len(terms))
    rank = np.array([ranks.get(value, -1) for value in alphabet.values.tolist()], np.int64)
    before, letter = np.nonzero(rank <= np.arange(most + 1)[:, None])
    after = np.maximum(before, rank[letter] + 1)
    link = Relation(np.column_stack([before, alphabet.values[letter], after]))
    seen = variable_for(builder, 0)
    for variable in variables:
        previous, seen = seen, builder.auxiliary(Domain.interval(0, most))
        builder.derived_table([previous.index, variable.index, seen.index], link)
    if covered:
        require(builder, call("eq", seen, len(ranks)))


def _first_declared_values(builder: Builder, terms: Sequence[Term]) -> list[int]:
    """The smallest values of the terms' declared domains, at most one for each term."""
    if any(isinstance(term, Call) for term in terms):
        raise UnsupportedError("on expressions it needs <values>")
    spans = (span for term in terms for span in builder.declared_domain(term).ranges)
    ranges = Domain.from_ranges(spans).ranges
    return list(islice((v for low, high in ranges for v in range(low, high + 1)), len(terms)))


def circuit(
    builder: Builder, successors: Sequence[Term], start: int = 0, size: Term | None = None
) -> None:
    """The nodes that are not their own successor, two at least, form one cycle of `size` nodes.

    Each has a position, which is 0 for the first of them and rises by one along every arc that does
    not lead back there. A second cycle would have to rise for ever.
    """
    nodes = [variable_for(builder, term) for term in successors]
    builder.expect_tables(5 * len(nodes) ** 2 // 2)
    for node in nodes:
        require(builder, member(node, Domain.interval(start, start + len(nodes) - 1)))
    all_different(builder, nodes)
    visited = [materialise(builder, call("ne", node, at)) for at, node in enumerate(nodes, start)]
    positions = [builder.auxiliary(Domain.interval(0, len(nodes) - 1)) for _ in nodes]
    any_before: Term = 0
    for flag, position in zip(visited, positions, strict=True):
        require(builder, call("iff", call("gt", position, 0), call("and", flag, any_before)))
        any_before = materialise(builder, call("or", any_before, flag))
    require(builder, any_before)
    step = _step(len(nodes))
    for source, node in enumerate(nodes):
        for target in (builder.domain(node).values - start).tolist():
            if target != source and not builder.failed:
                arc = builder.index(materialise(builder, call("eq", node, target + start)))
                builder.derived_table([arc, positions[source].index, positions[target].index], step)
    if size is not None:
        define(builder, size, linear(visited))


def _step(count: int) -> Relation:
    """On whether an arc is taken and the positions at its ends."""
    rows = np.array([(0, 0, 0), (1, 0, 0), *((1, at - 1, at) for at in range(1, count))])
    stars = np.zeros(rows.shape, np.bool_)
    stars[0, 1:] = stars[1, 1] = True
    return Relation(rows, stars=stars)
