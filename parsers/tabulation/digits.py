"""Sums and extremes of variables with thousands of values, computed on two digits of each.

One table for `x + 5 <= y` on 10,000 values each would have 50 million rows. With each value written
as `base * high + low`, the highs and the lows have about 100 values each, and every table is small.
The price is pruning: bounds are only as exact as the base, until the high digits are fixed.
"""

from collections.abc import Sequence
from heapq import nlargest
from math import inf, prod

from tablebench.parsers.tabulation.chains import add_up, clamped, fold
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import Call, Term
from tablebench.parsers.tabulation.expressions.linear_form import Bounds, minus, scale
from tablebench.parsers.tabulation.limits import NARROW
from tablebench.parsers.tabulation.tables import extent, materialise

Weighted = Sequence[tuple[int, Term]]


def needs_digits(draft: ModelDraft, operands: Sequence[Term]) -> bool:
    """Whether two of the operands have too many assignments together."""
    sizes = nlargest(2, map(draft.size, operands))
    return len(sizes) == 2 and prod(sizes) > draft.pair_limit and sizes[1] > NARROW


def add_by_digits(draft: ModelDraft, weighted: Weighted, offset: int, relevant: Bounds) -> Term:
    """A term of two variables for a weighted sum. It is exact between the `relevant` bounds."""
    base = _base(draft, [atom for _, atom in weighted])
    highs, lows = [], []
    for weight, atom in weighted:
        # A wide variable has one pair of digits whatever its weight, so that constraints share it.
        outer, inner = (weight, atom) if draft.size(atom) > base else (1, scale(weight, atom))
        high, low = _digits(draft, inner, base)
        highs.append((outer, high))
        lows.append((outer, low))
    low_sum = materialise(draft, add_up(draft, lows, 0))
    least, most = minus(relevant, *(offset + end for end in extent(draft, low_sum)))
    bounds = (least if least == -inf else least // base, most if most == inf else -(-most // base))
    high_sum = add_up(draft, highs, 0, relevant=bounds)
    high_sum, _ = clamped(high_sum, extent(draft, high_sum), bounds)
    return Call("add", (scale(base, materialise(draft, high_sum)), low_sum, offset))


def extreme_by_digits(draft: ModelDraft, name: str, operands: Sequence[Term]) -> Term:
    """A term of two variables for the "min" or the "max" of the operands."""
    base = _base(draft, operands)
    digits = [_digits(draft, each, base) for each in operands]
    best = materialise(draft, fold(draft, name, [high for high, _ in digits]))
    losing = 0 if name == "max" else base - 1
    lows = [
        materialise(draft, Call("if", (materialise(draft, Call("eq", (high, best))), low, losing)))
        for high, low in digits
    ]
    return Call("add", (scale(base, best), materialise(draft, fold(draft, name, lows))))


def _base(draft: ModelDraft, operands: Sequence[Term]) -> int:
    """A power of two near the square root of the widest range."""
    low, high = extent(draft, max(operands, key=draft.size))
    return 1 << (high - low).bit_length() // 2


def _digits(draft: ModelDraft, term: Term, base: int) -> tuple[Term, Term]:
    return (
        materialise(draft, Call("floordiv", (term, base))),
        materialise(draft, Call("floormod", (term, base))),
    )
