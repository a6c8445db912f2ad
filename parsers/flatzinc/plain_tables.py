"""Tables in the form that FlatZinc solvers propagate fully: no stars, and no variable twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import prod
from typing import NamedTuple

import numpy as np

from tablebench.model.domain import Domain
from tablebench.model.expansion import plain_rows
from tablebench.model.table import Relation, Table

#: How much larger a product may get so that tables on different domains still share their rows.
_SHARING_GROWTH = 4

_Columns = tuple[Domain, ...]


class Complementing(NamedTuple):
    """A negative table is complemented if the product of its domains is within either limit."""

    rows: int
    rows_per_conflict: int


#: Few solvers propagate a negative table, so it is avoided where that is affordable.
PORTABLE = Complementing(2**16, 16)
#: Gecode does, and gets whichever form it searches faster.
FOR_GECODE = Complementing(0, 3)


def plain_tables(
    tables: Sequence[Table], domains: Sequence[Domain], limit: Complementing
) -> dict[Table, Table]:
    """Maps each table to an equivalent plain one. Shared relations stay shared where cheap."""
    groups: defaultdict[tuple[Relation, tuple[int, ...]], list[Table]] = defaultdict(list)
    plain = {}
    for table in tables:
        relation, scope = table.relation, table.scope
        if relation.positive and relation.stars is None and len(set(scope)) == len(scope):
            plain[table] = table
        else:
            groups[relation, tuple(map(scope.index, scope))].append(table)
    for (relation, firsts), group in groups.items():
        for columns, users in _by_domains(group, domains):
            shared = _plain_relation(relation, firsts, columns, limit)
            for table in users:
                plain[table] = replace(
                    table, scope=tuple(dict.fromkeys(table.scope)), relation=shared
                )
    return plain


def _by_domains(
    tables: list[Table], domains: Sequence[Domain]
) -> Iterator[tuple[_Columns, list[Table]]]:
    users: defaultdict[_Columns, list[Table]] = defaultdict(list)
    for table in tables:
        users[tuple([domains[index] for index in table.scope])].append(table)
    unions = tuple(
        Domain.from_ranges(span for domain in set(column) for span in domain.ranges)
        for column in zip(*users, strict=True)
    )
    if _product(unions) <= _SHARING_GROWTH * max(map(_product, users)):
        yield unions, tables
    else:
        yield from users.items()


def _plain_relation(
    relation: Relation, firsts: tuple[int, ...], columns: _Columns, limit: Complementing
) -> Relation:
    """`firsts` gives, for each column, the first one that has the same variable."""
    rows = plain_rows(replace(relation, positive=True), columns)
    kept = sorted(set(firsts))
    if len(kept) < len(firsts):
        rows = rows[np.all(rows == rows[:, firsts], axis=1)][:, kept]
        columns = tuple(columns[at] for at in kept)
    listed = Relation(rows, relation.positive)
    if relation.positive or _product(columns) > max(
        limit.rows, limit.rows_per_conflict * len(rows)
    ):
        return listed
    return Relation(plain_rows(listed, columns))


def _product(columns: _Columns) -> int:
    return prod(domain.size for domain in columns)
