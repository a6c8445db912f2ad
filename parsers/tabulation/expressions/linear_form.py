"""Sums in one normal form, and the conditions that are put on them."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf, prod

from tablebench.model.domain import MAX_VALUE, Domain
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import COMPARISONS, Call, Term, Var

#: Inclusive bounds, each an integer or infinite.
Bounds = tuple[float, float]

ANYWHERE: Bounds = (-inf, inf)

#: For a comparison with 0: the bounds of what passes, and those beyond which nothing changes.
_AGAINST_ZERO: dict[str, tuple[Bounds, Bounds]] = {
    "lt": ((-inf, -1), (-1, 0)),
    "le": ((-inf, 0), (0, 1)),
    "gt": ((1, inf), (0, 1)),
    "ge": ((0, inf), (-1, 0)),
    "eq": ((0, 0), (-1, 1)),
    "ne": (ANYWHERE, (-1, 1)),
}


@dataclass(slots=True)
class Sum:
    """`offset` plus each atom, a variable or a non-linear term, times its weight."""

    weights: dict[Var | Call, int]
    offset: int = 0

    @classmethod
    def of(cls, draft: ModelDraft, *scaled: tuple[int, Term]) -> Sum:
        total = cls({})
        pending = list(reversed(scaled))
        while pending:
            weight, term = pending.pop()
            if isinstance(term, int):
                total.offset += weight * term
            elif isinstance(term, Var) and draft.domains[term.index].size == 1:
                total.offset += weight * draft.domains[term.index].min
            elif isinstance(term, Call) and (parts := _linear_parts(term)):
                pending += [(weight * factor, part) for factor, part in reversed(parts)]
            else:
                total.weights[term] = total.weights.get(term, 0) + weight
        # A call of weight 0 stays: it may be undefined.
        total.weights = {at: by for at, by in total.weights.items() if by or isinstance(at, Call)}
        return total

    def term(self) -> Term:
        parts = [scale(weight, atom) for atom, weight in self.weights.items()]
        if self.offset or not parts:
            parts.append(self.offset)
        return parts[0] if len(parts) == 1 else Call("add", tuple(parts))


@dataclass(slots=True)
class Condition:
    """A sum compared with 0, or with the operator "member" a sum that lies in `domain`."""

    total: Sum
    operator: str
    domain: Domain | None = None

    @classmethod
    def of(cls, draft: ModelDraft, term: Term) -> Condition | None:
        if not isinstance(term, Call):
            return None
        if term.name == "member":
            return cls(Sum.of(draft, (1, term.args[0])), "member", term.detail)
        if term.name in COMPARISONS and len(term.args) == 2:
            return cls(Sum.of(draft, (1, term.args[0]), (-1, term.args[1])), term.name)
        return None

    def on(self, value: Term) -> Term:
        """The condition with `value` in the place of the sum."""
        if self.domain is None:
            return Call(self.operator, (value, 0))
        return Call("member", (value,), self.domain)

    @property
    def passing(self) -> Bounds:
        """No sum outside these bounds satisfies the condition."""
        if self.domain is None:
            return _AGAINST_ZERO[self.operator][0]
        return (self.domain.min, self.domain.max) if self.domain.ranges else (0, 0)

    @property
    def relevant(self) -> Bounds:
        """A sum outside these bounds gets the verdict of the nearer bound."""
        if self.domain is None:
            return _AGAINST_ZERO[self.operator][1]
        return self.passing[0] - 1, self.passing[1] + 1

    def solved_for(self, draft: ModelDraft) -> Var | None:
        """The variable with the largest domain that the others determine or exclude a value of."""
        atoms = self.total.weights
        calls = [atom for atom in atoms if isinstance(atom, Call)]
        if self.operator != "eq" and (self.operator != "ne" or calls):
            return None
        nested = set(draft.occurrences(*calls))
        free = [atom for atom in atoms if isinstance(atom, Var) and atom.index not in nested]
        return max(reversed(free), key=lambda var: draft.domain(var).size, default=None)


def scale(weight: int, term: Term) -> Term:
    return term if weight == 1 else Call("mul", (weight, term))


def scaled_bounds(weight: int, low: int, high: int) -> tuple[int, int]:
    return (weight * low, weight * high) if weight >= 0 else (weight * high, weight * low)


def minus(bounds: Bounds, low: int, high: int) -> Bounds:
    """The numbers that something from `low` to `high` can bring within `bounds`."""
    least, most = bounds
    return least if least == -inf else least - high, most if most == inf else most - low


def multiples_within(weight: int, bounds: Bounds) -> Domain:
    """The values that lie within `bounds` once multiplied by `weight`."""
    low, high = bounds if weight > 0 else (-bounds[1], -bounds[0])
    weight = abs(weight)
    low, high = max(low, -MAX_VALUE * weight), min(high, MAX_VALUE * weight)
    return Domain.interval(-(-int(low) // weight), int(high) // weight)


def _linear_parts(term: Call) -> list[tuple[int, Term]]:
    if term.name == "add":
        return [(1, each) for each in term.args]
    if term.name == "sub":
        return [(1, term.args[0]), (-1, term.args[1])]
    if term.name == "neg":
        return [(-1, term.args[0])]
    if term.name == "mul":
        others = [each for each in term.args if not isinstance(each, int)]
        if len(others) <= 1:
            factor = prod(each for each in term.args if isinstance(each, int))
            return [(factor, others[0] if others else 1)]
    return []
