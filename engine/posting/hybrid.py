"""A hybrid relation as a coded table, in which its sets stay sets."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice, pairwise
from typing import cast

import numpy as np
from numpy.typing import NDArray

from tablebench.engine.posting.row_coding import STAR, RowCoder, sorted_distinct
from tablebench.model.domain import Domain
from tablebench.model.expansion import without_comparisons, without_conditions
from tablebench.model.table import Relation

#: As a `Domain` has them.
Ranges = tuple[tuple[int, int], ...]

#: The code of an entry that no value of the universe meets.
_NOTHING = np.iinfo(np.int32).min


def code_hybrid(
    relation: Relation, coder: RowCoder, initial: Sequence[Domain]
) -> tuple[NDArray[np.int32], tuple[NDArray[np.int32], ...]]:
    """The rows and the sets of a `CodedTable`, for variables with these `initial` domains.

    Comparisons of columns are expanded, and so are the sets of forbidden rows.
    """
    universes, sizes = coder.universes, coder.sizes
    targets = coder.targets or range(len(sizes))
    domains = [initial[target] for target in targets]
    if not relation.positive:
        return coder.encode(without_conditions(relation, domains)), ()
    relation = without_comparisons(relation, domains)
    rows = np.empty((len(relation.rows), len(sizes)), np.int32)
    numbers: dict[Ranges, int] = {}
    for target, universe in enumerate(universes):
        columns = [column for column, each in enumerate(targets) if each == target]
        entries, which = _distinct_entries(relation, columns)
        codes, everything = [], ((0, universe.size - 1),)
        for ranges in _coded_ranges(entries, universe):
            if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
                codes.append(ranges[0][0])
            elif not ranges or ranges == everything:
                codes.append(STAR if ranges else _NOTHING)
            else:
                codes.append(-2 - numbers.setdefault(ranges, len(numbers)))
        rows[:, target] = np.array(codes, np.int32)[which]
    rows = rows[(rows != _NOTHING).all(axis=1)]
    rows = sorted_distinct(rows, [size + len(numbers) for size in sizes])
    if not (rows < STAR).any():
        return rows, ()
    spans = _bounds(numbers).astype(np.int32)
    ends = accumulate(map(len, numbers), initial=0)
    return rows, tuple(spans[start:end] for start, end in pairwise(ends))


def _distinct_entries(
    relation: Relation, columns: list[int]
) -> tuple[list[Ranges], NDArray[np.intp]]:
    """The values that the columns of one variable leave it, and which of these each row has."""
    assert relation.stars is not None
    which = np.zeros(len(relation.rows), np.intp)
    for column in columns:
        keys = 2 * relation.rows[:, column].astype(np.int64) + relation.stars[:, column]
        if column != columns[0]:
            keys = which * len(keys) + np.unique(keys, return_inverse=True)[1]
        _, examples, which = np.unique(keys, return_index=True, return_inverse=True)
    sets = cast("Sequence[Domain]", relation.conditions)
    common: list[Ranges] = []
    for column in columns:
        numbers, stars = relation.rows[examples, column], relation.stars[examples, column]
        entries = zip(numbers.tolist(), stars.tolist(), strict=True)
        own = [sets[number].ranges if star else ((number, number),) for number, star in entries]
        common = list(map(_intersection, common, own)) if common else own
    return common, which


def _intersection(one: Ranges, other: Ranges) -> Ranges:
    return Domain(one).intersection(Domain(other)).ranges


def _bounds(entries: Iterable[Ranges]) -> NDArray[np.int64]:
    """A row (low, high) for each range of each entry."""
    return np.fromiter(chain.from_iterable(chain.from_iterable(entries)), np.int64).reshape(-1, 2)


def _coded_ranges(entries: list[Ranges], universe: Domain) -> Iterator[Ranges]:
    """Each entry as ranges of codes."""
    bounds = _bounds(entries)
    lows = np.searchsorted(universe.values, bounds[:, 0])
    highs = np.searchsorted(universe.values, bounds[:, 1], side="right") - 1
    spans = zip(lows.tolist(), highs.tolist(), strict=True)
    for entry in entries:
        if len(entry) != 1:
            yield Domain.from_ranges(islice(spans, len(entry))).ranges
        else:
            low, high = next(spans)
            yield ((low, high),) if low <= high else ()
