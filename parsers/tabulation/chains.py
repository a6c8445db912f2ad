"""Long sums and folds as chains of small tables, joined by variables for the running result.

Neighbouring links share one variable, so a chain on distinct variables prunes as one table would.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import Call, Term
from tablebench.parsers.tabulation.expressions.linear_form import (
    ANYWHERE,
    Bounds,
    minus,
    multiples_within,
    scale,
    scaled_bounds,
)
from tablebench.parsers.tabulation.limits import LINK
from tablebench.parsers.tabulation.tables import extent, materialise


def fold(draft: ModelDraft, name: str, operands: Sequence[Term]) -> Term:
    """The last link of a chain for an associative operator."""
    link: list[Term] = []
    for _ in _links(draft, operands, link):
        link[:] = [materialise(draft, Call(name, tuple(link)))]
    return Call(name, tuple(link))


def add_up(
    draft: ModelDraft,
    weighted: Sequence[tuple[int, Term]],
    offset: int,
    *,
    required: Bounds | None = None,
    relevant: Bounds = ANYWHERE,
) -> Term:
    """The last link of a chain for a weighted sum.

    Partial sums that cannot end within `required` are forbidden. Those that are sure to end beyond
    a `relevant` bound are merged into one, so the result is only exact between these bounds.
    """
    extents = [scaled_bounds(weight, *extent(draft, atom)) for weight, atom in reversed(weighted)]
    least = list(accumulate((low for low, _ in extents), initial=offset))[::-1]
    most = list(accumulate((high for _, high in extents), initial=offset))[::-1]
    link: list[Term] = []
    start, low, high = 0, 0, 0
    for done in _links(draft, [scale(*each) for each in weighted], link):
        reach = low + least[start] - least[done], high + most[start] - most[done]
        partial, reach = clamped(
            Call("add", tuple(link)), reach, minus(relevant, least[done], most[done])
        )
        within = None
        if required is not None:
            floor, ceiling = minus(required, least[done], most[done])
            within = multiples_within(1, (max(reach[0], floor), min(reach[1], ceiling)))
        link[:] = [materialise(draft, partial, within)]
        start, (low, high) = done, extent(draft, link[0])
    return Call("add", (*link, offset))


def clamped(term: Term, reach: tuple[int, int], bounds: Bounds) -> tuple[Term, tuple[int, int]]:
    """`term` held within `bounds`, and its new reach.

    A bound out of reach is left out, so that links that act alike share their table.
    """
    (low, high), (floor, ceiling) = reach, bounds
    if floor > low:
        low = int(floor)
        term, high = Call("max", (term, low)), max(low, high)
    if ceiling < high:
        high = int(ceiling)
        term, low = Call("min", (term, high)), min(low, high)
    return term, (low, high)


def _links(draft: ModelDraft, operands: Sequence[Term], link: list[Term]) -> Iterator[int]:
    """Move the operands into `link`. When it is full, yield how many have been moved."""
    variables: set[int] = set()
    for done, operand in enumerate(operands):
        new = set(draft.occurrences(operand)) - variables
        if new and len(variables) > 1 and draft.assignments(variables | new) > LINK:
            yield done
            variables = set(draft.occurrences(*link, operand))
        variables |= new
        link.append(operand)
