"""The element of a list of variables, through one variable for the pair (index, item's value).

Binary tables tie that variable to the index and to each item. They form a star, so they prune as
one table on the whole list would.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tablebench.model.domain import Domain
from tablebench.model.expansion import dtype_for
from tablebench.model.table import Relation
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import Call, Constants, Term, Var
from tablebench.parsers.tabulation.expressions.operators import Array
from tablebench.parsers.tabulation.limits import MAX_RESULTS, require_at_most
from tablebench.parsers.tabulation.tables import unwrap


def select(draft: ModelDraft, index: Term, items: Sequence[Term], start: int) -> Term:
    """A term of one variable for the item at `index`. All the given terms are plain."""
    index, index_marker = unwrap(index)
    require_at_most(draft.domain(index).size, MAX_RESULTS, "values for an index")
    places = draft.domain(index).values.tolist()
    # An index outside the list selects an item that is always undefined.
    chosen = [
        unwrap(items[place - start])
        if 0 <= place - start < len(items) and place != index_marker
        else (0, 0)
        for place in places
    ]
    sizes = [draft.domain(item).size for item, _ in chosen]
    require_at_most(sum(sizes), MAX_RESULTS, "pairs of an index and an item's value")
    agreements = (min(size * (size - 1), sum(sizes)) for size in sizes)
    draft.values.expect(2 * (sum(sizes) + sum(agreements)))
    pair = draft.auxiliary(Domain.interval(0, sum(sizes) - 1))
    dtype = dtype_for([draft.domain(each) for each in (pair, index, *(item for item, _ in chosen))])
    rows = np.column_stack([np.arange(sum(sizes)), np.repeat(places, sizes)])
    _tie(draft, pair, index, Relation(rows.astype(dtype)))
    results: list[int | None] = []
    for item, marker in chosen:
        values = draft.domain(item).values
        if len(values) > 1:
            key = ("agreement", len(results), draft.kind(draft.index(item)), sum(sizes))
            if key not in draft.shared:
                relation = _agreement(len(results), values, sum(sizes))
                draft.shared[key] = replace(relation, rows=relation.rows.astype(dtype))
            _tie(draft, pair, item, draft.shared[key])
        results += [None if value == marker else value for value in values.tolist()]
    return Call("lookup", (pair,), (0, Constants.of(results)))


def _tie(draft: ModelDraft, pair: Var, other: Term, relation: Relation) -> None:
    draft.values.spend(relation.rows.size)
    draft.derived_table([pair.index, draft.index(other)], relation)


def _agreement(first: int, values: Array, pairs: int) -> Relation:
    """Pair `first + k` needs the item to be `values[k]`; the other pairs leave it free."""
    if len(values) * (len(values) - 1) < pairs:
        own, other = np.nonzero(~np.eye(len(values), dtype=np.bool_))
        return Relation(np.column_stack([first + own, values[other]]), positive=False)
    rows = np.column_stack([np.arange(pairs), np.full(pairs, values[0])])
    stars = np.zeros(rows.shape, dtype=np.bool_)
    stars[:, 1] = True
    rows[first : first + len(values), 1] = values
    stars[first : first + len(values), 1] = False
    return Relation(rows, stars=stars)
