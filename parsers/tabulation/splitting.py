"""Large expressions made small, by giving their parts auxiliary variables.

Each of these variables is a total function of earlier ones, so it neither adds nor removes a
solution, whether the expression is required, negated or reified.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise

from tablebench.model.domain import Domain
from tablebench.parsers.tabulation.chains import add_up, fold
from tablebench.parsers.tabulation.digits import add_by_digits, extreme_by_digits, needs_digits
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
from tablebench.parsers.tabulation.store import Store
from tablebench.parsers.tabulation.tables import is_plain, materialise, unwrap

_ASSOCIATIVE = frozenset({"and", "or", "xor", "min", "max", "mul"})


def fits(store: Store, term: Term) -> bool:
    """Whether `term` is best left as one table."""
    occurrences = store.occurrences(term)
    variables = len(set(occurrences))
    if variables <= 2:
        limit = store.pair_limit if variables == 2 else MAX_ASSIGNMENTS
        return store.assignments(occurrences) <= limit
    return store.assignments(occurrences) <= (ENTANGLED if variables < len(occurrences) else SMALL)


def shrink(store: Store, term: Term) -> Term:
    """A term with the same value that fits one table, or comes as near to that as it can."""
    if not isinstance(term, Call) or fits(store, term):
        return term
    if condition := Condition.of(store, term):
        return condition.on(shrink_sum(store, condition.total, telling=condition.telling))
    total = Sum.of(store, (1, term))
    if term not in total.weights:
        return shrink_sum(store, total)
    if term.name in _ASSOCIATIVE:
        operands = [_operand(store, each) for each in _flat(term.name, term)]
        if term.name in ("min", "max") and needs_digits(store, operands):
            return extreme_by_digits(store, term.name, operands)
        return fold(store, term.name, operands)
    if term.name == "element":
        index, *items = (_plain(store, each) for each in term.args)
        return select(store, index, items, term.detail)
    if term.name == "nvalues":
        return shrink(store, _values_in_use(store, term))
    if term.name in ("eq", "ne", "iff") and len(term.args) > 2:
        return shrink(store, Call("and", tuple(pairs(store, term))))
    if term.name == "dist":
        return shrink(store, Call("abs", (Call("sub", term.args),)))
    args = [shrink(store, each) for each in term.args]
    for at in sorted(range(len(args)), key=lambda at: -store.size(args[at])):
        if not fits(store, Call(term.name, tuple(args))):
            args[at] = materialise(store, args[at])
    return Call(term.name, tuple(args), term.detail)


def shrink_sum(
    store: Store, total: Sum, *, required: Bounds | None = None, telling: Bounds = ANYWHERE
) -> Term:
    """As `shrink`, with the bounds of `chains.add_up`."""
    whole = total.term()
    if fits(store, whole):
        return whole
    if len(total.weights) == 1:
        [(atom, weight)] = total.weights.items()
        return Call("add", (scale(weight, shrink(store, atom)), total.offset))
    weighted = [(weight, _operand(store, atom)) for atom, weight in total.weights.items()]
    if needs_digits(store, [atom for _, atom in weighted]):
        return add_by_digits(store, weighted, total.offset, telling)
    return add_up(store, weighted, total.offset, required=required, telling=telling)


def pairs(store: Store, term: Call) -> list[Term]:
    """Binary conditions that together say what a long `eq`, `iff` or `ne` says."""
    if term.name == "ne":
        require_few_expressions(len(term.args) * (len(term.args) - 1) // 2)
    args = [_operand(store, each) for each in term.args]
    chosen = combinations(args, 2) if term.name == "ne" else pairwise(args)
    return [Call(term.name, pair) for pair in chosen]


def _plain(store: Store, term: Term) -> Term:
    if not isinstance(term, Call):
        return term
    if not (known := store.shared.setdefault(("plain", term), [])):
        known.append(materialise(store, shrink(store, term)))
    return known[0]


def _operand(store: Store, term: Term) -> Term:
    return term if is_plain(term) or store.size(term) <= OPERAND else _plain(store, term)


def _flat(name: str, term: Term) -> Iterator[Term]:
    if isinstance(term, Call) and term.name == name:
        for each in term.args:
            yield from _flat(name, each)
    else:
        yield term


def _values_in_use(store: Store, term: Call) -> Term:
    """The number of distinct values, as a sum over the values of whether some term takes it."""
    args = [_plain(store, each) for each in term.args]
    domains = [store.domain(unwrap(each)[0]) for each in args]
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
