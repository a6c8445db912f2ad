"""Expression trees over integers. Truth values are 0 and 1."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tablebench.model.domain import MAX_VALUE, Domain
from tablebench.model.errors import InputError, UnsupportedError

#: The deepest nesting of operators.
MAX_DEPTH = 200

COMPARISONS = frozenset({"lt", "le", "gt", "ge", "eq", "ne"})
CONNECTIVES = frozenset({"not", "and", "or", "xor", "iff"})

#: The operators whose value is 0 or 1, and never undefined.
PREDICATES = COMPARISONS | CONNECTIVES | {"member"}

#: The least number of operands of each operator that a file may use, and whether more may follow.
_ARITIES = {
    name: arity
    for names, arity in {
        "neg abs sqr not": (1, False),
        "sub dist pow div mod floordiv floormod lt le gt ge imp": (2, False),
        "if": (3, False),
        "add mul and or xor": (0, True),
        "min max": (1, True),
        "eq ne iff": (2, True),
    }.items()
    for name in names.split()
}


@dataclass(frozen=True, slots=True)
class Var:
    """The variable at `index` in the model."""

    index: int


@dataclass(frozen=True, slots=True)
class Call:
    """An operator on terms. `detail` is its constant part, such as the set of a `member`."""

    name: str
    args: tuple[Term, ...]
    detail: Any = None
    depth: int = 1


Term = int | Var | Call


class Constants:
    """The items of a `lookup`. There may be many, so they lie in arrays and are hashed once."""

    def __init__(self, values: NDArray[Any], defined: NDArray[np.bool_] | None = None) -> None:
        self.values = values
        self.defined = np.ones(len(values), np.bool_) if defined is None else defined
        known = values[self.defined]
        self.bounds = (int(known.min()), int(known.max())) if len(known) else (0, 0)
        content = tuple(values) if values.dtype == object else values.tobytes()
        self._key = (content, self.defined.tobytes())

    @classmethod
    def of(cls, items: Sequence[Any]) -> Constants:
        """An item that is None is undefined."""
        values = [int(item or 0) for item in items]
        dtype = np.int64 if max(map(abs, values), default=0) <= MAX_VALUE else object
        return cls(np.array(values, dtype), np.array([item is not None for item in items], bool))

    def __len__(self) -> int:
        return len(self.values)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constants) and self._key == other._key


def call(name: str, *terms: Term) -> Term:
    """The operator `name` on `terms`; docs/reference/tabulation.md lists the operators."""
    if name not in _ARITIES:
        raise InputError(f"unknown operator {name!r}")
    least, more = _ARITIES[name]
    if len(terms) < least or (len(terms) > least and not more):
        wanted = f"{'at least ' if more else ''}{least} operand{'s' if least > 1 else ''}"
        raise InputError(f"{name} takes {wanted}, not {len(terms)}")
    if not terms:
        return int(name in ("mul", "and"))
    if name == "imp":
        return _nested("or", (Call("not", (as_term(terms[0]),), None, _depth(terms[0])), terms[1]))
    return _nested(name, terms)


def member(term: Term, domain: Domain) -> Term:
    return _nested("member", (term,), domain)


def linear(terms: Sequence[Term], coefficients: Sequence[Term] | None = None) -> Term:
    """The sum of `terms`, each times its coefficient."""
    if coefficients is None:
        return call("add", *terms)
    require_same_length("a sum", terms=terms, coefficients=coefficients)
    pairs = zip(coefficients, terms, strict=True)
    return call("add", *(term if by == 1 else _nested("mul", (by, term)) for by, term in pairs))


def element(items: Sequence[Term] | Constants, index: Term, start: int = 0) -> Term:
    """The item at `index`, counted from `start`; undefined outside the list."""
    if not isinstance(items, Constants):
        if any(isinstance(item, Var | Call) for item in items):
            return _nested("element", (index, *items), start)
        items = Constants.of(items)
    return _nested("lookup", (index,), (start, items))


def count(terms: Sequence[Term], values: Sequence[Term]) -> Term:
    """How many of `terms` equal one of `values`."""
    if any(isinstance(value, Var | Call) for value in values):
        return linear([call("or", *(call("eq", term, v) for v in values)) for term in terms])
    wanted = constants(values)
    return linear([member(term, wanted) for term in terms])


def distinct_count(terms: Sequence[Term], excepted: Iterable[int] = ()) -> Term:
    """How many different values `terms` take, leaving out those in `excepted`."""
    return _nested("nvalues", terms, constants(excepted)) if terms else 0


def constants(values: Iterable[Any]) -> Domain:
    return Domain.from_ranges((value, value) for value in values)


def as_term(term: Term) -> Term:
    """`term`, with a bool or one of numpy's integers as a plain integer."""
    return term if isinstance(term, Var | Call) else int(term)


def require_same_length(what: str, **lists: Sequence[object]) -> None:
    if len(set(map(len, lists.values()))) > 1:
        lengths = " but ".join(f"{len(items)} {name}" for name, items in lists.items())
        raise InputError(f"{what} has {lengths}")


def _depth(term: Term) -> int:
    return term.depth if isinstance(term, Call) else 0


def _nested(name: str, terms: Iterable[Term], detail: object = None) -> Call:
    args = tuple(map(as_term, terms))
    depth = 1 + max(map(_depth, args))
    if depth > MAX_DEPTH:
        raise UnsupportedError(f"an expression is nested past the limit of {MAX_DEPTH} levels")
    return Call(name, args, detail, depth)
