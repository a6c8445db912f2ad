"""Bounds on the values of an expression, and on its variables, found without listing any."""

from collections.abc import Sequence
from contextlib import suppress
from math import isqrt, prod

from tablebench.model.domain import MAX_VALUE, Domain
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import PREDICATES, Call, Term, Var
from tablebench.parsers.tabulation.expressions.linear_form import (
    Condition,
    Sum,
    minus,
    multiples_within,
    scaled_bounds,
)
from tablebench.parsers.tabulation.limits import MAX_BITS

#: The least and the greatest of some integers.
Span = tuple[int, int]
#: For some variables, by index, a superset of the values that they can take.
Confinement = dict[int, Domain]

#: Stands for the missing bound of a variable, so that nothing follows from the limit on values.
_OPEN = 2**128
_MOST_SPANS = 16
_NEGATIONS = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "eq": "ne", "ne": "eq"}


def reach(draft: ModelDraft, term: Term) -> Span:
    """Bounds on `term` where it is defined. Raises `OverflowError` if they are too large."""
    if isinstance(term, Var):
        low, high = draft.domains[term.index].min, draft.domains[term.index].max
        return -_OPEN if low == -MAX_VALUE else low, _OPEN if high == MAX_VALUE else high
    if not isinstance(term, Call):
        return term, term
    if term.name in PREDICATES:
        return 0, 1
    span = _result(term, [reach(draft, each) for each in term.args])
    if _largest(span).bit_length() > MAX_BITS:
        raise OverflowError
    return span


def implied(draft: ModelDraft, term: Term) -> Confinement:
    """What follows for the variables of `term` if it holds."""
    found: Confinement = {}
    with suppress(OverflowError):
        _assume(draft, term, True, found)
    return found


def _result(term: Call, spans: list[Span]) -> Span:
    lows, highs = zip(*spans, strict=True)
    first, last = spans[0], spans[-1]
    match _name(term):
        case "add":
            return sum(lows), sum(highs)
        case "neg":
            return -first[1], -first[0]
        case "sub":
            return first[0] - last[1], first[1] - last[0]
        case "abs":
            return _least(first), _largest(first)
        case "dist":
            difference = first[0] - last[1], first[1] - last[0]
            return _least(difference), _largest(difference)
        case "sqr":
            return _least(first) ** 2, _largest(first) ** 2
        case "mul":
            return _product(spans)
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "if" | "element":
            return min(lows[1:]), max(highs[1:])
        case "lookup":
            return term.detail[1].bounds
        case "nvalues":
            return 0, len(spans)
        case "unless":
            return first
        case "mod" | "floormod":
            most = _largest(last)
        case "pow":
            base, exponent = max(1, _largest(first)), max(0, last[1])
            if (base.bit_length() - 1) * exponent > MAX_BITS:
                raise OverflowError
            most = base**exponent if base > 1 else 1
        case _:
            most = _largest(first) // max(1, _least(last)) + 1
    return 0 if min(lows) >= 0 else -most, most


def _assume(draft: ModelDraft, term: Term, truth: bool, found: Confinement) -> None:
    if not isinstance(term, Call):
        return
    if term.name == "not":
        _assume(draft, term.args[0], not truth, found)
    elif term.name == ("and" if truth else "or"):
        for part in term.args:
            _assume(draft, part, truth, found)
    elif term.name in ("and", "or"):
        _assume_any(draft, term.args, truth, found)
    elif condition := Condition.of(draft, term):
        total = condition.total
        if not truth:
            # A comparison is also false where an operand is undefined.
            if term.name == "member" or any(isinstance(atom, Call) for atom in total.weights):
                return
            condition = Condition(total, _NEGATIONS[term.name])
        spans = [condition.passing] if condition.domain is None else condition.domain.ranges
        _confine_sum(draft, total, spans, found)


def _assume_any(draft: ModelDraft, parts: Sequence[Term], truth: bool, found: Confinement) -> None:
    common: Confinement | None = None
    for part in parts:
        own: Confinement = {}
        _assume(draft, part, truth, own)
        if common is not None:
            own = {
                index: Domain.from_ranges(own[index].ranges + common[index].ranges)
                for index in own.keys() & common.keys()
            }
        if not (common := own):
            return
    for index, domain in (common or {}).items():
        found[index] = found.get(index, domain).intersection(domain)


def _confine_sum(
    draft: ModelDraft, total: Sum, spans: Sequence[tuple[float, float]], found: Confinement
) -> None:
    """`total` is defined, and lies in one of `spans`."""
    if len(spans) > _MOST_SPANS:
        spans = [(min(low for low, _ in spans), max(high for _, high in spans))]
    extents = {atom: scaled_bounds(by, *reach(draft, atom)) for atom, by in total.weights.items()}
    least, most = (total.offset + sum(each[end] for each in extents.values()) for end in (0, 1))
    for atom, (low, high) in extents.items():
        rooms = [minus(span, least - low, most - high) for span in spans]
        weight = total.weights[atom]
        if isinstance(atom, Var):
            if not any(floor <= low and high <= ceiling for floor, ceiling in rooms):
                parts = (multiples_within(weight, room).ranges for room in rooms)
                domain = Domain.from_ranges(span for part in parts for span in part)
                found[atom.index] = found.get(atom.index, domain).intersection(domain)
        elif weight:
            scaled = [(int(max(low, floor)), int(min(high, ceiling))) for floor, ceiling in rooms]
            if weight < 0:
                scaled = [(-ceiling, -floor) for floor, ceiling in scaled]
            own = [(-(-floor // abs(weight)), ceiling // abs(weight)) for floor, ceiling in scaled]
            if own := [span for span in own if span[0] <= span[1]]:
                _confine_call(draft, atom, own, found)


def _confine_call(draft: ModelDraft, term: Call, spans: list[Span], found: Confinement) -> None:
    if term.name in PREDICATES:
        if set(spans) in ({(0, 0)}, {(1, 1)}):
            _assume(draft, term, bool(spans[0][0]), found)
        return
    for operand, allowed in _operands(draft, term, spans):
        _confine_sum(draft, Sum.of(draft, (1, operand)), allowed, found)


def _operands(draft: ModelDraft, term: Call, spans: list[Span]) -> list[tuple[Term, list[Span]]]:
    """The operands that must be defined for `term` to lie in `spans`, and where they then lie."""
    name, args = _name(term), term.args
    hull = min(low for low, _ in spans), max(high for _, high in spans)
    if name in ("lookup", "element"):
        start, items = term.detail if name == "lookup" else (term.detail, args[1:])
        return [(args[0], [(start, start + len(items) - 1)])]
    if name in ("abs", "dist", "sqr"):
        if name == "sqr":
            spans = [(isqrt(low), isqrt(high)) for low, high in spans]
        signed = spans + [(-high, -low) for low, high in spans]
        return [(Call("sub", args) if name == "dist" else args[0], signed)]
    if name == "if":
        return []
    own = [reach(draft, each) for each in args]
    if name == "max":
        own = [(low, hull[1]) for low, _ in own]
    elif name == "min":
        own = [(hull[0], high) for _, high in own]
    elif name == "mul":
        leasts = [_least(span) for span in own]
        zeros, others = leasts.count(0), prod(filter(None, leasts))
        for at, least in enumerate(leasts):
            # With a factor of 0, the other factors can be anything.
            if _least(hull) or zeros == (least == 0):
                most = _largest(hull) // (others // max(1, least))
                own[at] = -most, most
    elif name in ("div", "floordiv"):
        divisor = _largest(own[1])
        if own[1] == (divisor, divisor):
            own[0] = (hull[0] - 1) * divisor, (hull[1] + 1) * divisor
        else:
            own[0] = -(most := (_largest(hull) + 1) * divisor), most
    elif name == "pow" and own[1][0] > 0:
        most = 2 ** -(-_largest(hull).bit_length() // own[1][0])
        own[0] = -most, most
    return [(each, [span]) for each, span in zip(args, own, strict=True)]


def _name(term: Call) -> str:
    square = term.name == "mul" and len(term.args) == 2 and term.args[0] == term.args[1]
    return "sqr" if square else term.name


def _product(spans: list[Span]) -> Span:
    low = high = 1
    for span in spans:
        ends = [one * other for one in (low, high) for other in span]
        low, high = min(ends), max(ends)
        if max(-low, high).bit_length() > MAX_BITS:
            raise OverflowError
    return low, high


def _least(span: Span) -> int:
    """The least magnitude in `span`."""
    return max(0, span[0], -span[1])


def _largest(span: Span) -> int:
    return max(-span[0], span[1])
