"""Large expressions made small, by giving their parts auxiliary variables.

Each of these variables is a total function of earlier ones, so it neither adds nor removes a
solution, whether the expression is required, negated or reified.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise

from tablebench.model.domain import Domain
from tablebench.parsers.tabulation.chains import add_up, fold
from tablebench.parsers.tabulation.digits import add_by_digits, extreme_by_digits, needs_digits
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import Call, Term
from tablebench.parsers.tabulation.expressions.linear_form import (
    ANYWHERE,
    Bounds,
    Condition,
    Sum,
    scale,
)
from tablebench.parsers.tabulation.global_constraints.selection import select
from tablebench.parsers.tabulation.limits import (
    ENTANGLED,
    MAX_ASSIGNMENTS,
    OPERAND,
    SMALL,
    require_few_expressions,
)
from tablebench.parsers.tabulation.tables import is_plain, materialise, unwrap

_ASSOCIATIVE = frozenset({"and", "or", "xor", "min", "max", "mul"})


def fits(draft: ModelDraft, term: Term) -> bool:
    """Whether `term` is best left as one table."""
    occurrences = draft.occurrences(term)
    variables = len(set(occurrences))
    if variables <= 2:
        limit = draft.pair_limit if variables == 2 else MAX_ASSIGNMENTS
        return draft.assignments(occurrences) <= limit
    return draft.assignments(occurrences) <= (ENTANGLED if variables < len(occurrences) else SMALL)


def shrink(draft: ModelDraft, term: Term) -> Term:
    """A term with the same value that fits one table, or comes as near to that as it can."""
    if not isinstance(term, Call) or fits(draft, term):
        return term
    if condition := Condition.of(draft, term):
        return condition.on(shrink_sum(draft, condition.total, relevant=condition.relevant))
    total = Sum.of(draft, (1, term))
    if term not in total.weights:
        return shrink_sum(draft, total)
    if term.name in _ASSOCIATIVE:
        operands = [_operand(draft, each) for each in _flat(term.name, term)]
        if term.name in ("min", "max") and needs_digits(draft, operands):
            return extreme_by_digits(draft, term.name, operands)
        return fold(draft, term.name, operands)
    if term.name == "element":
        index, *items = (_plain(draft, each) for each in term.args)
        return select(draft, index, items, term.detail)
    if term.name == "nvalues":
        return shrink(draft, _values_in_use(draft, term))
    if term.name in ("eq", "ne", "iff") and len(term.args) > 2:
        return shrink(draft, Call("and", tuple(pairs(draft, term))))
    if term.name == "dist":
        return shrink(draft, Call("abs", (Call("sub", term.args),)))
    args = [shrink(draft, each) for each in term.args]
    for at in sorted(range(len(args)), key=lambda at: -draft.size(args[at])):
        if not fits(draft, Call(term.name, tuple(args))):
            args[at] = materialise(draft, args[at])
    return Call(term.name, tuple(args), term.detail)


def shrink_sum(
    draft: ModelDraft, total: Sum, *, required: Bounds | None = None, relevant: Bounds = ANYWHERE
) -> Term:
    """As `shrink`, with the bounds of `chains.add_up`."""
    whole = total.term()
    if fits(draft, whole):
        return whole
    if len(total.weights) == 1:
        [(atom, weight)] = total.weights.items()
        return Call("add", (scale(weight, shrink(draft, atom)), total.offset))
    weighted = [(weight, _operand(draft, atom)) for atom, weight in total.weights.items()]
    if needs_digits(draft, [atom for _, atom in weighted]):
        return add_by_digits(draft, weighted, total.offset, relevant)
    return add_up(draft, weighted, total.offset, required=required, relevant=relevant)


def pairs(draft: ModelDraft, term: Call) -> list[Term]:
    """Binary conditions that together say what a long `eq`, `iff` or `ne` says."""
    if term.name == "ne":
        require_few_expressions(len(term.args) * (len(term.args) - 1) // 2)
    args = [_operand(draft, each) for each in term.args]
    chosen = combinations(args, 2) if term.name == "ne" else pairwise(args)
    return [Call(term.name, pair) for pair in chosen]


def _plain(draft: ModelDraft, term: Term) -> Term:
    if not isinstance(term, Call):
        return term
    if not (known := draft.shared.setdefault(("plain", term), [])):
        known.append(materialise(draft, shrink(draft, term)))
    return known[0]


def _operand(draft: ModelDraft, term: Term) -> Term:
    return term if is_plain(term) or draft.size(term) <= OPERAND else _plain(draft, term)


def _flat(name: str, term: Term) -> Iterator[Term]:
    if isinstance(term, Call) and term.name == name:
        for each in term.args:
            yield from _flat(name, each)
    else:
        yield term


def _values_in_use(draft: ModelDraft, term: Call) -> Term:
    """The number of distinct values, as a sum over the values of whether some term takes it."""
    args = [_plain(draft, each) for each in term.args]
    domains = [draft.domain(unwrap(each)[0]) for each in args]
    require_few_expressions(sum(domain.size for domain in domains))
    takers: dict[int, list[Term]] = {}
    for each, domain in zip(args, domains, strict=True):
        for value in domain.values[~term.detail.contains(domain.values)].tolist():
            takers.setdefault(value, []).append(
                Call("member", (each,), Domain.interval(value, value))
            )
    # Times zero, an undefined term still makes the sum undefined.
    undefined = [scale(0, each) for each in args if isinstance(each, Call)]
    return Call("add", (0, *undefined, *(Call("or", tuple(each)) for each in takers.values())))
