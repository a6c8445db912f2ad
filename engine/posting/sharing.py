"""Finds the table constraints that can share one coded table."""

from typing import Any

import cython
from cython.cimports.tablebench.engine.core.bits import Ints, Long
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.model.constraint_arrays import Constraints

from tablebench.model.domain import Domain


def find_alike(tables: Constraints, universes: list[Domain], result: bytearray) -> dict[int, Any]:
    """Write to `result` for each table, as a C int, the number of the first that is like it.

    Tables are alike if their relations, their universes and any repeats in their scopes are. For
    each first one that repeats a variable, it returns each column's place among the distinct.
    """
    holder = bytearray(4 * len(universes) + 4)
    firsts, last_met_in = cython.cast(Ints, data_of(result)), cython.cast(Ints, data_of(holder))
    #: By a relation alone for its first table without repeats, and by a whole key for the others.
    numbers: dict[Any, Any] = {}
    repeats = {}
    first: Long = -1
    for at in range(len(tables.subjects)):
        relation, arity = tables.subjects[at], tables.entries[at].arity
        scope = tables.places + tables.entries[at].start
        repeated: cython.bint = False
        for column in range(arity):
            repeated |= last_met_in[scope[column]] > at
            last_met_in[scope[column]] = at + 1
        if repeated:
            variables = tables.scope_at(at)
            places = {each: place for place, each in enumerate(dict.fromkeys(variables))}
            targets = tuple([places[each] for each in variables])
            firsts[at] = numbers.setdefault((_key(tables, universes, at), targets), at)
            repeats[firsts[at]] = targets
            continue
        # Most tables of a group are like the one before, which saves looking them up.
        if first < 0 or not _are_alike(tables, universes, first, at):
            first = numbers.setdefault(relation, at)
            if not _are_alike(tables, universes, first, at):
                first = numbers.setdefault(_key(tables, universes, at), at)
        firsts[at] = first
    return repeats


@cython.cfunc
@cython.inline
def _are_alike(tables: Constraints, universes: list[Domain], one: Long, other: Long) -> cython.bint:
    if tables.subjects[one] is not tables.subjects[other]:
        return False
    ones = tables.places + tables.entries[one].start
    others = tables.places + tables.entries[other].start
    alike: cython.bint = True
    for column in range(tables.entries[one].arity):
        alike &= universes[ones[column]] is universes[others[column]]
    return alike


@cython.cfunc
def _key(tables: Constraints, universes: list[Domain], at: Long) -> tuple:  # type: ignore[type-arg]
    scope = tables.places + tables.entries[at].start
    key = [tables.subjects[at]]
    for column in range(tables.entries[at].arity):
        key.append(cython.cast(cython.size_t, cython.cast(cython.p_void, universes[scope[column]])))
    return tuple(key)
