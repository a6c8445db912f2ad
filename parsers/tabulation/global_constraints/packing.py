"""Tasks that share time, space or a resource: no-overlap, cumulative and bin packing."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import comb

import numpy as np

from tablebench.model.domain import BOOLEAN, MAX_VALUE, Domain
from tablebench.model.errors import InputError
from tablebench.model.table import Relation
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import (
    Call,
    Term,
    Var,
    call,
    linear,
    require_same_length,
)
from tablebench.parsers.tabulation.expressions.linear_form import Sum, scaled_bounds
from tablebench.parsers.tabulation.limits import ENTANGLED, MAX_ASSIGNMENTS, SMALL
from tablebench.parsers.tabulation.posting import require, variable_for
from tablebench.parsers.tabulation.tables import materialise

Terms = Sequence[Term]

#: From a load to the expression that says whether it is acceptable, such as `le(load, 10)`.
LoadCondition = Callable[[Term], Term]


def no_overlap(
    builder: Builder, origins: Sequence[Terms], lengths: Sequence[Terms], zero_ignored: bool = True
) -> None:
    """Of any two boxes, one ends before the other starts in some dimension.

    With `zero_ignored`, a box with a length of 0 may lie anywhere.
    """
    require_same_length("noOverlap", origins=origins, lengths=lengths)
    if len(dimensions := {len(box) for box in (*origins, *lengths)}) > 1:
        raise InputError(f"it has boxes of {min(dimensions)} and of {max(dimensions)} dimensions")
    builder.expect_expressions(comb(len(origins), 2) * max(dimensions, default=0))
    boxes = [
        list(zip(_plain(builder, starts), _plain(builder, sides), strict=True))
        for starts, sides in zip(origins, lengths, strict=True)
    ]
    for one, other in combinations(boxes, 2):
        sides = [side for _, side in one + other if zero_ignored]
        ways = [call("eq", side, 0) for side in sides if builder.domain(side).contains(0)]
        pairs = [*zip(one, other, strict=True), *zip(other, one, strict=True)]
        whole = builder.size(*(term for side in one + other for term in side)) <= ENTANGLED
        for (start, length), (next_start, _) in pairs:
            if whole and len(one) == 1:
                # One table on both tasks prunes more than a flag for each order.
                ways.append(call("le", call("add", start, length), next_start))
            else:
                ways.append(_ends_by(builder, start, length, next_start))
        if 1 not in ways:
            require(builder, call("or", *ways))


def cumulative(
    builder: Builder, origins: Terms, lengths: Terms, heights: Terms, condition: LoadCondition
) -> None:
    """At every time, the heights of the running tasks add up to a load that meets `condition`."""
    require_same_length("cumulative", origins=origins, lengths=lengths, heights=heights)
    tasks = list(zip(*(_plain(builder, each) for each in (origins, lengths, heights)), strict=True))
    # At some time no task runs.
    require(builder, condition(0))
    times = _critical_times(builder, tasks, _upper_bounds(builder, condition) is not None)
    builder.expect_expressions(len(times) * len(tasks))
    for time in times:
        require(builder, condition(linear(list(_running_heights(builder, tasks, time)))))


def bin_packing(
    builder: Builder, bins: Terms, sizes: Terms, conditions: Sequence[LoadCondition], start: int = 0
) -> None:
    """Item i goes into `bins[i]`. There is a condition for each bin from `start` on."""
    require_same_length("binPacking", items=bins, sizes=sizes)
    builder.expect_expressions(len(conditions) * len(bins))
    items = list(zip(_plain(builder, bins), sizes, strict=True))
    if all(isinstance(size, int) and size >= 0 for size in sizes):
        # An item that is too large for a bin need not be in its sum.
        for number, condition in enumerate(conditions, start):
            room = _upper_bounds(builder, condition)
            for place, size in items:
                if room and builder.domain(size).min > room.max:
                    require(builder, call("ne", place, number))
    for number, condition in enumerate(conditions, start):
        require(builder, condition(linear(*_contents(builder, items, number))))


def uniform_bin_packing(
    builder: Builder, bins: Terms, sizes: Terms, condition: LoadCondition
) -> None:
    """As `bin_packing`, with one condition for every bin that holds an item."""
    require_same_length("binPacking", items=bins, sizes=sizes)
    items = list(zip(_plain(builder, bins), sizes, strict=True))
    domains = [builder.domain(place) for place, _ in items]
    builder.expect_expressions(sum(domain.size for domain in domains))
    room = _upper_bounds(builder, condition)
    empty_passes = room is not None and room.min >= 0
    for number in Domain.from_ranges(span for d in domains for span in d.ranges).values.tolist():
        inside, weights = _contents(builder, items, number)
        meets = condition(linear(inside, weights))
        require(builder, meets if empty_passes else call("imp", call("or", *inside), meets))


def _contents(
    builder: Builder, items: Sequence[tuple[Term, Term]], number: int
) -> tuple[list[Term], list[Term]]:
    """For each item that may go into a bin, whether it does; and the sizes of those items."""
    possible = [(place, size) for place, size in items if builder.domain(place).contains(number)]
    return [call("eq", place, number) for place, _ in possible], [size for _, size in possible]


def _plain(builder: Builder, terms: Terms) -> list[Term]:
    """As constants and variables."""
    return [variable_for(builder, term) if isinstance(term, Call) else term for term in terms]


def _upper_bounds(builder: Builder, condition: LoadCondition) -> Domain | None:
    """If the condition only limits the load from above, what the greatest allowed load may be."""
    match condition(0):
        case Call("le" | "lt" as operator, (_, int() | Var() as limit)):
            limits, strict = builder.domain(limit), operator == "lt"
            return Domain(((limits.min - strict, limits.max - strict),))
    return None


def _critical_times(builder: Builder, tasks: Sequence[Terms], upper_bound: bool) -> Terms:
    """Times that between them see every load that matters.

    That is each moment of a short horizon. On a long one it is the starts of the tasks, since only
    there can the load rise; and their ends too, if a fall matters or a height may be negative.
    """
    domain = builder.domain
    first = min((domain(start).min for start, _, _ in tasks), default=0)
    end = max((domain(start).max + domain(length).max for start, length, _ in tasks), default=0)
    if end - first <= 2 * len(tasks):
        return range(first, end)
    times = [start for start, _, _ in tasks]
    if not upper_bound or any(domain(height).min < 0 for _, _, height in tasks):
        times += [_end(builder, start, length) for start, length, _ in tasks]
    return list(dict.fromkeys(times))


def _running_heights(builder: Builder, tasks: Sequence[Terms], time: Term) -> Iterator[Term]:
    for start, length, height in tasks:
        started = height != 0 and _ends_by(builder, start, 0, time)
        if started != 0 and (over := _ends_by(builder, start, length, time)) != 1:
            yield call("mul", height, call("and", started, call("not", over)))


def _end(builder: Builder, start: Term, length: Term) -> Term:
    """A variable for `start + length`. Unless that is too large, its domain is known at once."""
    end = call("add", start, length)
    if builder.size(end) > MAX_ASSIGNMENTS:
        return variable_for(builder, end)
    with builder.blaming():
        return materialise(builder, end)


def _ends_by(builder: Builder, start: Term, length: Term, time: Term) -> Term:
    """Whether `start + length <= time`: a constant if the bounds decide, else 0 or 1 by a term."""
    total = Sum.of(builder, (1, start), (1, length), (-1, time))
    domains = {atom: builder.domain(atom) for atom in total.weights}
    bounds = [scaled_bounds(total.weights[atom], d.min, d.max) for atom, d in domains.items()]
    least, most = (total.offset + sum(each[side] for each in bounds) for side in (0, 1))
    if most <= 0 or least > 0:
        return int(most <= 0)
    if isinstance(time, Var) and total.weights.get(time) == -1 and len(domains) > 1:
        others = [atom for atom in total.weights if atom != time]
        listable = builder.size(*others) <= MAX_ASSIGNMENTS
        if listable and builder.size(*domains) > SMALL and total.weights[others[0]] == 1:
            left = others[0] if len(others) == 1 else _end(builder, start, length)
            if isinstance(left, Var) and builder.size(left, time) <= MAX_ASSIGNMENTS:
                return _order_flag(builder, left, total.offset, time)
    return call("le", total.term(), 0)


def _order_flag(builder: Builder, left: Var, gap: int, right: Var) -> Var:
    """A variable that says whether `left + gap <= right`.

    Its table is hybrid, with two rows for each value on the left instead of one for each pair.
    """
    shared = builder.shared
    if ("order", left, gap, right) not in shared:
        key = ("order rows", builder.kind(left.index), gap)
        if key not in shared:
            shared[key] = _order_rows(builder.domain(left), gap)
            builder.values.spend(shared[key].rows.size)
        flag = shared["order", left, gap, right] = builder.auxiliary(BOOLEAN)
        builder.derived_table([flag.index, left.index, right.index], shared[key])
    return shared["order", left, gap, right]


def _order_rows(left: Domain, gap: int) -> Relation:
    values = left.values.tolist()
    below = [Domain.interval(-MAX_VALUE, value + gap - 1) for value in values]
    above = [Domain.interval(value + gap, MAX_VALUE) for value in values]
    rows = np.column_stack([np.repeat([0, 1], len(values)), values * 2, range(2 * len(values))])
    stars = np.zeros(rows.shape, np.bool_)
    stars[:, 2] = True
    return Relation(rows, stars=stars, conditions=(*below, *above))
