"""Hybrid tables of type 2 that compare too many columns to be expanded.

A new variable chooses a row. Small tables tie it to each set of columns that an entry compares, and
to each other column. Where those sets do not overlap, they prune as the whole table would.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tablebench.model.domain import UNBOUNDED, Domain
from tablebench.model.expansion import compared_rows
from tablebench.model.hybrid.conditions import ColumnComparison, Condition
from tablebench.model.table import Relation
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Var

#: A table stays whole if listing its compared columns gives at most this many values.
MAX_COMPARED_VALUES = 10_000_000

Columns = tuple[int, ...]


def comparing_table(builder: Builder, scope: Sequence[int], relation: Relation) -> None:
    key = ("pieces", relation, *map(builder.kind, scope))
    if key not in builder.shared:
        rows = compared_rows(relation, [builder.domains[index] for index in scope])
        large = relation.positive and rows * relation.arity > MAX_COMPARED_VALUES
        builder.shared[key] = _pieces(relation) if large else {}
    if not builder.shared[key]:
        builder.table(map(Var, scope), relation)
        return
    row = builder.auxiliary(Domain.interval(0, len(relation.rows) - 1))
    for columns, piece in builder.shared[key].items():
        builder.derived_table([row.index, *(scope[column] for column in columns)], piece)


def _pieces(relation: Relation) -> dict[Columns, Relation]:
    """By the columns that follow the row's number. There are none if cutting gains nothing."""
    assert relation.stars is not None
    compared = {
        _columns_of(relation.conditions[number], column)
        for column in range(relation.arity)
        for number in np.unique(relation.rows[relation.stars[:, column], column]).tolist()
    } - {()}
    if len(compared) < 2:
        return {}
    alone = sorted(set(range(relation.arity)).difference(*compared))
    return {each: _piece(relation, each) for each in [*sorted(compared), *zip(alone)]}


def _piece(relation: Relation, columns: Columns) -> Relation:
    assert relation.stars is not None
    count = len(relation.rows)
    rows = np.column_stack([np.arange(count), relation.rows[:, columns]])
    stars = np.column_stack([np.zeros(count, np.bool_), relation.stars[:, columns]])
    places = {column: place for place, column in enumerate(columns, start=1)}
    conditions: list[Condition] = []
    for column, place in places.items():
        numbers, which = np.unique(rows[stars[:, place], place], return_inverse=True)
        rows[stars[:, place], place] = len(conditions) + which
        for entry in (relation.conditions[number] for number in numbers.tolist()):
            if isinstance(entry, Domain):
                conditions.append(entry)
            elif _columns_of(entry, column) == columns:
                terms = tuple((sign, places[other]) for sign, other in entry.terms)
                conditions.append(replace(entry, terms=terms))
            else:
                conditions.append(UNBOUNDED)
    return Relation(rows, stars=stars, conditions=tuple(conditions))


def _columns_of(entry: Condition, column: int) -> Columns:
    """Those that an entry of `column` compares, its own included."""
    return tuple(sorted({column, *entry.columns})) if isinstance(entry, ColumnComparison) else ()
