"""An expression's value on every assignment of its variables."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest
from math import prod
from typing import Any

import numpy as np

from tablebench.model.domain import Domain
from tablebench.parsers.tabulation.expressions.operators import Array, Evaluated, apply, exact
from tablebench.parsers.tabulation.limits import MAX_ASSIGNMENTS, Budget, require_at_most

#: An expression without its variables' identities, so that equal constraints have equal patterns:
#: a constant, (column,) for a variable, or (operator, detail, *operands).
Pattern = int | tuple[Any, ...]

#: Assignments evaluated at once: intermediate arrays stay small however large the table is.
_SLAB = 2**16

#: In int64 operations, the rough cost of one on Python integers, and of one call to numpy.
_EXACT_COST = 40
_CALL_COST = 500


def slabs(
    pattern: Pattern, domains: Sequence[Domain], operations: Budget
) -> Iterator[tuple[int, Evaluated]]:
    """Flat results for runs of assignments in lexicographic order, each with its first's rank.

    Where every value of a run is defined, `defined` may be a single True.
    """
    sizes = [domain.size for domain in domains]
    require_at_most(prod(sizes), MAX_ASSIGNMENTS, "assignments for one table")
    columns = [domain.values for domain in domains] or [exact([0])]
    rank = 0
    for part in _parts(columns):
        shape = [len(column) for column in part]
        axes = [each.reshape(-1, *[1] * (len(part) - 1 - at)) for at, each in enumerate(part)]
        values, defined = _evaluate(pattern, axes, operations)
        if defined is not np.True_:
            defined = _flat(defined, shape)
        yield rank, Evaluated(_flat(values, shape), defined)
        rank += prod(shape)


def least_operations(pattern: Pattern, domains: Sequence[Domain]) -> int:
    """What `slabs` will spend at the least."""
    sizes = [domain.size for domain in domains]
    require_at_most(prod(sizes), MAX_ASSIGNMENTS, "assignments for one table")
    return _forecast(pattern, sizes)[0]


def _forecast(pattern: Pattern, sizes: Sequence[int]) -> tuple[int, set[int]]:
    """The operations for a pattern, and the columns that it reads."""
    if isinstance(pattern, int):
        return 0, set()
    if len(pattern) == 1:
        return 0, {pattern[0]}
    parts = [_forecast(part, sizes) for part in pattern[2:]]
    columns = set().union(*(each for _, each in parts))
    own = _steps(pattern[0], len(parts)) * (prod(sizes[at] for at in columns) + _CALL_COST)
    return own + sum(each for each, _ in parts), columns


def _steps(name: str, operands: int) -> int:
    return operands * (operands - 1) // 2 if name == "ne" else max(1, operands - 1)


def _flat(values: Any, shape: list[int]) -> Array:
    return (values if values.size == prod(shape) else np.broadcast_to(values, shape)).ravel()


@lru_cache(1024)
def _constant(number: int) -> Evaluated:
    return Evaluated(exact([number]))


def _parts(columns: list[Array]) -> Iterator[list[Array]]:
    first, *rest = columns
    inner = prod(map(len, rest))
    step = max(1, _SLAB // inner)
    for start in range(0, len(first), step):
        for tail in _parts(rest) if inner > _SLAB else [rest]:
            yield [first[start : start + step], *tail]


def _evaluate(pattern: Pattern, axes: Sequence[Array], operations: Budget) -> Evaluated:
    if isinstance(pattern, int):
        return _constant(pattern)
    if len(pattern) == 1:
        return Evaluated(axes[pattern[0]])
    name, detail, *parts = pattern
    operands = [_evaluate(part, axes, operations) for part in parts]
    shapes = {each.values.shape[::-1] for each in operands}
    cells = prod(map(max, zip_longest(*shapes, fillvalue=1)))
    steps = _steps(name, len(parts))
    operations.spend(steps * (cells + _CALL_COST))
    result = apply(name, detail, operands)
    if any(each.values.dtype == object for each in (result, *operands)):
        operations.spend(steps * cells * _EXACT_COST)
    return result
