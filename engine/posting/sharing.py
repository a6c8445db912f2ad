"""Finds the table constraints that can share one coded table."""

from typing import Any

import cython
from cython.cimports.tablebench.engine.core.bits import Ints, Long
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.model.constraint_arrays import Constraints


def find_alike(
    tables: Constraints, universes: list[Any], code_domains: list[Any] | None, result: bytearray
) -> dict[int, Any]:
    """Write to `result` for each table, as a C int, the number of the first that is like it.

    Tables are alike if their relations, their universes and any repeats in their scopes are. Those
    that may have to be expanded must also have the same `code_domains`, as `Posting` has them.

    The result maps each such first table that repeats a variable to a tuple: for each column, the
    index of its variable among the distinct variables of the scope.
    """
    holder = bytearray(4 * len(universes) + 4)
    firsts, last_met_in = cython.cast(Ints, data_of(result)), cython.cast(Ints, data_of(holder))
    # The first table without repeats on each relation is under that relation, others under `_key`.
    numbers: dict[Any, Any] = {}
    repeats = {}
    first: Long = -1
    keys = universes
    for at in range(len(tables.subjects)):
        relation, arity = tables.subjects[at], tables.entries[at].arity
        scope = tables.places + tables.entries[at].start
        if code_domains is not None:
            is_plain = relation.positive and relation.stars is None
            keys = universes if is_plain else code_domains
        repeated: cython.bint = False
        for column in range(arity):
            repeated |= last_met_in[scope[column]] > at
            last_met_in[scope[column]] = at + 1
        if repeated:
            variables = tables.scope_at(at)
            indices = {each: index for index, each in enumerate(dict.fromkeys(variables))}
            targets = tuple([indices[each] for each in variables])
            firsts[at] = numbers.setdefault((_key(tables, keys, at), targets), at)
            repeats[firsts[at]] = targets
            continue
        # Most tables of a group are like the one before, which saves looking them up.
        if first < 0 or not _are_alike(tables, keys, first, at):
            first = numbers.setdefault(relation, at)
            if not _are_alike(tables, keys, first, at):
                first = numbers.setdefault(_key(tables, keys, at), at)
        firsts[at] = first
    return repeats


@cython.cfunc
@cython.inline
def _are_alike(tables: Constraints, keys: list[Any], one: Long, other: Long) -> cython.bint:
    if tables.subjects[one] is not tables.subjects[other]:
        return False
    ones = tables.places + tables.entries[one].start
    others = tables.places + tables.entries[other].start
    alike: cython.bint = True
    for column in range(tables.entries[one].arity):
        alike &= keys[ones[column]] is keys[others[column]]
    return alike


@cython.cfunc
def _key(tables: Constraints, keys: list[Any], at: Long) -> tuple:  # type: ignore[type-arg]
    scope = tables.places + tables.entries[at].start
    key = [tables.subjects[at]]
    for column in range(tables.entries[at].arity):
        key.append(cython.cast(cython.size_t, cython.cast(cython.p_void, keys[scope[column]])))
    return tuple(key)
