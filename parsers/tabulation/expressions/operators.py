"""What each operator means, on arrays that broadcast against each other.

Truth values are Booleans. Other arrays hold int64 while that is provably exact, and Python integers
otherwise.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablebench.model.domain import MAX_VALUE, Domain
from tablebench.parsers.tabulation.expressions.expression import CONNECTIVES, PREDICATES, Constants
from tablebench.parsers.tabulation.limits import MAX_BITS, require_at_most

Array = NDArray[Any]

#: Python goes through this many values sooner than numpy starts.
_FEW = 32


class Evaluated(NamedTuple):
    """Values, and where they are defined. The others are arbitrary."""

    values: Array
    defined: Array | np.bool_ = np.True_

    @property
    def truth(self) -> Array:
        nonzero = self.values if self.values.dtype == np.bool_ else self.values != 0
        return nonzero if self.defined is np.True_ else nonzero & self.defined

    @property
    def numbers(self) -> Array:
        return self.values.astype(np.int64) if self.values.dtype == np.bool_ else self.values


def exact(numbers: Sequence[int]) -> Array:
    return np.array(numbers, dtype=np.int64 if max(map(abs, numbers)) <= MAX_VALUE else object)


def apply(name: str, detail: Any, operands: list[Evaluated]) -> Evaluated:
    if name in CONNECTIVES:
        return Evaluated(_TOTAL[name](*(each.truth for each in operands)))
    if name == "if":
        return _choose(operands[0].truth, operands[1], operands[2])
    if name == "element":
        return _element(operands[0], operands[1:], detail)
    arrays = [each.numbers for each in operands]
    details = () if detail is None else (detail,)
    if name in _PARTIAL:
        values, defined = _PARTIAL[name](*details, *arrays)
    else:
        values, defined = _TOTAL[name](*details, *arrays), np.True_
    for each in operands:
        if each.defined is not np.True_:
            defined = defined & each.defined
    if name in PREDICATES:
        return Evaluated(Evaluated(values, defined).truth)
    return Evaluated(values, defined)


def contains(domain: Domain, values: Array) -> NDArray[np.bool_]:
    if values.dtype == object:
        values = values.clip(-MAX_VALUE - 1, MAX_VALUE + 1).astype(np.int64)
    if len(domain.ranges) == 1:
        return (values >= domain.min) & (values <= domain.max)
    return domain.contains(values)


def _reach(values: Array) -> int:
    if values.size <= _FEW:
        return max(map(abs, values.ravel().tolist()))
    return max(int(values.max()), -int(values.min()))


def _roomy(values: Array, reach: int) -> Array:
    """`values` in a type that holds results up to `reach` in magnitude."""
    require_at_most(reach.bit_length(), MAX_BITS, "bits for one number")
    return values if reach <= MAX_VALUE else values.astype(object)


def _add(*terms: Array) -> Array:
    # With the small arrays first, few of the additions run over every assignment.
    first, *rest = sorted(terms, key=lambda each: each.size)
    return reduce(np.add, rest, _roomy(first, sum(map(_reach, terms))))


def _multiply(left: Array, right: Array) -> Array:
    return _roomy(left, _reach(left) * _reach(right)) * right


def _power(base: Array, exponent: Array) -> Evaluated:
    # The powers of -1, 0 and 1 only depend on whether the exponent is zero, odd or even.
    trivial = abs(base) <= 1
    times = np.where(trivial, np.sign(abs(exponent)) * (2 - exponent % 2), np.maximum(exponent, 0))
    reach, most = _reach(base), _reach(times)
    require_at_most((reach.bit_length() - 1) * most, MAX_BITS, "bits for one number")
    values = _roomy(base, reach**most) ** times
    return Evaluated(np.where(trivial | (exponent >= 0), values, 0), (base != 0) | (exponent >= 0))


def _dividing(operation: Callable[[Array, Array], Array]) -> Callable[[Array, Array], Evaluated]:
    return lambda left, right: Evaluated(
        operation(left, np.where(right == 0, 1, right)), right != 0
    )


def _lookup(detail: tuple[int, Constants], index: Array) -> Evaluated:
    """`detail` is the first index and the items."""
    start, items = detail
    inside = (index >= start) & (index < start + len(items))
    places = np.where(inside, _add(index, exact([-start])), len(items)).astype(np.intp)
    return Evaluated(np.append(items.values, 0)[places], np.append(items.defined, False)[places])


def _choose(condition: Array, chosen: Evaluated, other: Evaluated) -> Evaluated:
    values = np.where(condition, chosen.values, other.values)
    return Evaluated(values, np.where(condition, chosen.defined, other.defined))


def _element(index: Evaluated, items: list[Evaluated], start: int) -> Evaluated:
    result = Evaluated(exact([0]), np.False_)
    for place, item in enumerate(items, start):
        result = _choose((index.values == place) & index.defined, item, result)
    return result


def _distinct_count(excepted: Domain, *terms: Array) -> Array:
    ordered = np.sort(np.stack(np.broadcast_arrays(*terms)), axis=0)
    counted = ~contains(excepted, ordered)
    counted[1:] &= ordered[1:] != ordered[:-1]
    return counted.sum(axis=0, dtype=np.int64)


def _all_equal(*terms: Array) -> Array:
    return reduce(np.logical_and, (left == right for left, right in pairwise(terms)))


def _all_different(*terms: Array) -> Array:
    return reduce(np.logical_and, (left != right for left, right in combinations(terms, 2)))


def _folding(operation: Callable[[Array, Array], Array]) -> Callable[..., Array]:
    return lambda *terms: reduce(operation, terms)


_TOTAL: dict[str, Callable[..., Array]] = {
    "neg": np.negative,
    "abs": np.abs,
    "sqr": lambda term: _multiply(term, term),
    "add": _add,
    "sub": lambda left, right: _add(left, -right),
    "dist": lambda left, right: abs(_add(left, -right)),
    "mul": _folding(_multiply),
    "min": _folding(np.minimum),
    "max": _folding(np.maximum),
    "nvalues": _distinct_count,
    "lt": np.less,
    "le": np.less_equal,
    "gt": np.greater,
    "ge": np.greater_equal,
    "eq": _all_equal,
    "ne": _all_different,
    "member": contains,
    "not": np.logical_not,
    "and": _folding(np.logical_and),
    "or": _folding(np.logical_or),
    "xor": _folding(np.logical_xor),
    "iff": _all_equal,
}

_PARTIAL: dict[str, Callable[..., Evaluated]] = {
    "div": _dividing(lambda a, b: abs(a) // abs(b) * np.sign(a) * np.sign(b)),
    "mod": _dividing(lambda a, b: abs(a) % abs(b) * np.sign(a)),
    "floordiv": _dividing(np.floor_divide),
    "floormod": _dividing(np.remainder),
    "pow": _power,
    "lookup": _lookup,
    # The last two only arise from splitting.
    "exactdiv": lambda a, b: Evaluated(a // b, a % b == 0),
    "unless": lambda marker, term: Evaluated(term, term != marker),
}
