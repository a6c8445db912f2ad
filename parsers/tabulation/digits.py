"""Sums and extremes of variables with thousands of values, computed on two digits of each.

One table for `x + 5 <= y` on 10,000 values each would have 50 million rows. With each value written
as `base * high + low`, the highs and the lows have about 100 values each, and every table is small.
The price is pruning: bounds are only as exact as the base, until the high digits are fixed.
"""

from collections.abc import Sequence
from heapq import nlargest
from math import inf, prod

from tablebench.parsers.tabulation.chains import add_up, clamped, fold
from tablebench.parsers.tabulation.expressions.expression import Call, Term
from tablebench.parsers.tabulation.expressions.linear_form import Bounds, minus, scale
from tablebench.parsers.tabulation.limits import NARROW
from tablebench.parsers.tabulation.store import Store
from tablebench.parsers.tabulation.tables import extent, materialise

Weighted = Sequence[tuple[int, Term]]


def needs_digits(store: Store, operands: Sequence[Term]) -> bool:
    """Whether two of the operands have too many assignments together."""
    sizes = nlargest(2, map(store.size, operands))
    return len(sizes) == 2 and prod(sizes) > store.pair_limit and sizes[1] > NARROW


def add_by_digits(store: Store, weighted: Weighted, offset: int, telling: Bounds) -> Term:
    """A term of two variables for a weighted sum. It is exact between the `telling` bounds."""
    base = _base(store, [atom for _, atom in weighted])
    highs, lows = [], []
    for weight, atom in weighted:
        # A wide variable has one pair of digits whatever its weight, so that constraints share it.
        outer, inner = (weight, atom) if store.size(atom) > base else (1, scale(weight, atom))
        high, low = _digits(store, inner, base)
        highs.append((outer, high))
        lows.append((outer, low))
    low_sum = materialise(store, add_up(store, lows, 0))
    least, most = minus(telling, *(offset + end for end in extent(store, low_sum)))
    bounds = (least if least == -inf else least // base, most if most == inf else -(-most // base))
    high_sum = add_up(store, highs, 0, telling=bounds)
    high_sum, _ = clamped(high_sum, extent(store, high_sum), bounds)
    return Call("add", (scale(base, materialise(store, high_sum)), low_sum, offset))


def extreme_by_digits(store: Store, name: str, operands: Sequence[Term]) -> Term:
    """A term of two variables for the "min" or the "max" of the operands."""
    base = _base(store, operands)
    digits = [_digits(store, each, base) for each in operands]
    best = materialise(store, fold(store, name, [high for high, _ in digits]))
    losing = 0 if name == "max" else base - 1
    lows = [
        materialise(store, Call("if", (materialise(store, Call("eq", (high, best))), low, losing)))
        for high, low in digits
    ]
    return Call("add", (scale(base, best), materialise(store, fold(store, name, lows))))


def _base(store: Store, operands: Sequence[Term]) -> int:
    """A power of two near the square root of the widest range."""
    low, high = extent(store, max(operands, key=store.size))
    return 1 << (high - low).bit_length() // 2


def _digits(store: Store, term: Term, base: int) -> tuple[Term, Term]:
    return (
        materialise(store, Call("floordiv", (term, base))),
        materialise(store, Call("floormod", (term, base))),
    )
