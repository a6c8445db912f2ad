"""Starred, hybrid and negative relations as plain allowed rows."""

from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from numpy.typing import NDArray

from tablebench.model.domain import UNBOUNDED, Domain, Integers, magnitude
from tablebench.model.errors import UnsupportedError
from tablebench.model.hybrid.spreading import HybridRows
from tablebench.model.table import Relation

#: The most values, rows times arity, that one expansion may produce.
MAX_EXPANDED_VALUES = 100_000_000


def plain_rows(relation: Relation, domains: Sequence[Domain]) -> Integers:
    """The rows that `relation` allows, without stars. They may repeat or leave the domains."""
    if relation.positive:
        return _without_stars(relation, domains)
    sizes = [domain.size for domain in domains]
    require_room(prod(sizes), len(sizes), "the complement of a negative table")
    forbidden = _without_stars(relation, domains)
    inside = np.ones(len(forbidden), dtype=np.bool_)
    places = np.zeros(len(forbidden), dtype=np.int64)
    for domain, column in zip(domains, forbidden.T, strict=True):
        inside &= domain.contains(column)
        places = places * domain.size + np.searchsorted(domain.values, column)
    allowed = np.ones(prod(sizes), dtype=np.bool_)
    allowed[places[inside]] = False
    return rows_at(np.flatnonzero(allowed), domains)


def without_conditions(relation: Relation, domains: Sequence[Domain]) -> Relation:
    """The same relation within `domains`, with nothing but values and plain stars."""
    if not relation.conditions:
        return relation
    listed = _listed(relation, domains, keep_stars=True)
    return Relation(listed.rows, relation.positive, listed.stars if listed.stars.any() else None)


def without_comparisons(relation: Relation, domains: Sequence[Domain]) -> Relation:
    """The same relation within `domains`, with each comparison of columns expanded to values."""
    if relation.hybrid_type < 2 or not len(relation.rows):
        return relation
    require_room(compared_rows(relation, domains), relation.arity, "a hybrid table of type 2")
    parts = [group.compared() for group in _hybrid_rows(relation, domains).by_comparisons()]
    return Relation(
        np.concatenate([part.rows for part in parts]),
        relation.positive,
        np.concatenate([part.stars for part in parts]),
        tuple(each if isinstance(each, Domain) else UNBOUNDED for each in relation.conditions),
    )


def compared_rows(relation: Relation, domains: Sequence[Domain]) -> int:
    """The most rows that `without_comparisons` has to try."""
    groups = _hybrid_rows(relation, domains).by_comparisons()
    return int(sum(group.counts(group.tried_columns()).sum() for group in groups))


def _listed(relation: Relation, domains: Sequence[Domain], keep_stars: bool) -> HybridRows:
    listed = _hybrid_rows(without_comparisons(relation, domains), domains, keep_stars)
    counts = listed.counts(range(relation.arity))
    require_room(int(counts.sum()), relation.arity, "a hybrid table as plain rows")
    listed = listed.taken(counts > 0)
    for column in range(relation.arity):
        listed = listed.spread(column)
    return listed


def _hybrid_rows(
    relation: Relation, domains: Sequence[Domain], keep_stars: bool = False
) -> HybridRows:
    assert relation.stars is not None
    rows = relation.rows.astype(np.promote_types(relation.rows.dtype, dtype_for(domains)))
    return HybridRows(rows, relation.stars, relation.conditions, domains, keep_stars)


def _without_stars(relation: Relation, domains: Sequence[Domain]) -> Integers:
    if relation.conditions:
        return _listed(relation, domains, keep_stars=False).rows
    if relation.stars is None or not relation.stars.any():
        return relation.rows
    groups = list(by_star_pattern(relation.rows, relation.stars))
    counts = [prod(domains[column].size for column in starred) for starred, _ in groups]
    total = sum(count * len(rows) for count, (_, rows) in zip(counts, groups, strict=True))
    require_room(total, len(domains), "a starred table without its stars")
    dtype = np.promote_types(relation.rows.dtype, dtype_for(domains))
    parts = []
    for count, (starred, rows) in zip(counts, groups, strict=True):
        part = np.repeat(rows.astype(dtype)[:, None, :], count, axis=1)
        part[:, :, starred] = rows_at(np.arange(count), [domains[column] for column in starred])
        parts.append(part.reshape(-1, len(domains)))
    return np.concatenate(parts)


def by_star_pattern(
    rows: Integers, stars: NDArray[np.bool_]
) -> Iterator[tuple[list[int], Integers]]:
    """The rows in groups that have their stars in the same columns."""
    order = np.lexsort(stars.T)
    changes = np.flatnonzero((stars[order[1:]] != stars[order[:-1]]).any(axis=1)) + 1
    for members in np.split(order, changes):
        yield np.flatnonzero(stars[members[0]]).tolist(), rows[members]


def rows_at(ranks: Integers, domains: Sequence[Domain], last: Integers | None = None) -> Integers:
    """The rows of these lexicographic ranks in the domains' product, and a column `last`."""
    dtype = dtype_for(domains)
    if last is not None:
        reach = magnitude(last)
        dtype = np.promote_types(dtype, np.min_scalar_type(-reach - 1))
    rows = np.empty((len(ranks), len(domains) + (last is not None)), dtype)
    if last is not None:
        rows[:, -1] = last
    if len(ranks):
        for column in reversed(range(len(domains))):
            # Dividing by one number is vectorised, which `divmod` is not.
            size = domains[column].size
            rest = ranks // size
            rows[:, column] = domains[column].values[ranks - rest * size]
            ranks = rest
    return rows


def dtype_for(domains: Sequence[Domain]) -> np.dtype[np.signedinteger]:
    reach = max((max(-each.min, each.max) for each in domains if each.ranges), default=0)
    return np.min_scalar_type(-reach - 1)


def require_room(rows: int, arity: int, what: str) -> None:
    if rows * arity > MAX_EXPANDED_VALUES:
        count = f"{rows:,}" if rows < 10**18 else f"more than 2^{rows.bit_length() - 1}"
        raise UnsupportedError(
            f"{what} needs {count} rows of {arity} values, "
            f"past the limit of {MAX_EXPANDED_VALUES:,} values"
        )
