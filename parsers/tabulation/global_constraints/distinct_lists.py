"""Lists of variables that must all differ from each other."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.decompositions import Terms, require_rectangle
from tablebench.parsers.tabulation.expressions.expression import Term, Var, call, linear
from tablebench.parsers.tabulation.limits import LINK, NARROW
from tablebench.parsers.tabulation.posting import require, variable_for
from tablebench.parsers.tabulation.splitting import shrink
from tablebench.parsers.tabulation.tables import function_rows, materialise

#: Up to this many comparisons of two items are stated as expressions.
_FEW_COMPARISONS = 2**12


def all_different_lists(
    builder: Builder, lists: Sequence[Terms], excepted: Sequence[Sequence[int]] = ()
) -> None:
    """Any number of the lists may equal an `excepted` one."""
    require_rectangle([*lists, *excepted])
    if len(lists) < 2:
        return
    pairs = comb(len(lists), 2)
    exemptions = [_exemption(items, excepted) for items in lists]

    def by_expressions() -> None:
        builder.expect_expressions(pairs * len(lists[0]))
        for (left, exempt), (right, _) in combinations(zip(lists, exemptions, strict=True), 2):
            differences = [call("ne", *pair) for pair in zip(left, right, strict=True)]
            require(builder, call("or", *differences, *([exempt] if excepted else [])))

    if pairs * len(lists[0]) <= _FEW_COMPARISONS:
        by_expressions()
        return
    rows = [[variable_for(builder, term) for term in items] for items in lists]

    def by_chains() -> None:
        if any(builder.size(item) > LINK for items in rows for item in items):
            by_expressions()
            return
        with builder.blaming():
            packed = _packed(builder, rows)
            flags = [builder.index(materialise(builder, shrink(builder, e))) for e in exemptions]
            open_lists = sum(builder.assignments(items) > 1 for items in packed)
            builder.tables.expect(comb(open_lists, 2) * len(packed[0]))
            for (left, exempt), (right, _) in combinations(zip(packed, flags, strict=True), 2):
                _require_difference(builder, exempt, left, right)

    # Waiting for the end of the file saves all the tables for the items that it fixes.
    builder.agenda.defer(0, by_chains)


def _exemption(items: Terms, excepted: Sequence[Sequence[int]]) -> Term:
    matches = (
        call("and", *(call("eq", *pair) for pair in zip(items, values, strict=True)))
        for values in excepted
    )
    return call("or", *matches)


def _packed(builder: Builder, rows: Sequence[Sequence[Var]]) -> list[list[int]]:
    """Shorter lists, in which one variable stands for several neighbours of few values."""
    #: For each new variable, the columns that it stands for, with their least values and weights.
    groups: list[list[tuple[int, int, int]]] = []
    room = 0
    for column, items in enumerate(zip(*rows, strict=True)):
        least = min(builder.domain(item).min for item in items)
        span = max(builder.domain(item).max for item in items) - least + 1
        if not groups or room * span > NARROW:
            groups.append([])
            room = 1
        groups[-1].append((column, least, room))
        room *= span

    def number(items: Sequence[Var], group: list[tuple[int, int, int]]) -> Term:
        if len(group) == 1:
            return items[group[0][0]]
        digits = [call("sub", items[column], least) for column, least, _ in group]
        return materialise(builder, linear(digits, [weight for _, _, weight in group]))

    return [[builder.index(number(items, group)) for group in groups] for items in rows]


def _require_difference(builder: Builder, flag: int, left: list[int], right: list[int]) -> None:
    """The lists of variables differ, unless `flag` is 1. Each link says whether they have so far.

    There may be a million links, so their tables are looked up without building an expression.
    """
    domains, kind = builder.domains, builder.kind
    for one, other in zip(left, right, strict=True):
        if domains[flag].min == 1:
            return
        if one == other:
            continue
        key = ("difference", kind(flag), kind(one), kind(other))
        if key not in builder.shared:
            link = call("or", Var(flag), call("ne", Var(one), Var(other)))
            builder.shared[key] = function_rows(builder, link)
        relation, image = builder.shared[key]
        if image.size == 1:
            flag = builder.index(image.min)
        else:
            inputs = [at for at in (flag, one, other) if domains[at].size > 1]
            flag = builder.auxiliary(image).index
            builder.derived_table([*inputs, flag], relation)
    builder.narrow(Var(flag), builder.domain(1))
