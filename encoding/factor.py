"""The factor encoding.

Likitvivatanavong, Xia and Yap, "Higher-Order Consistencies through GAC on Factor Variables". Where
two tables share two or more variables, a factor variable stands for the values of those together.
It becomes a further column of every table that has them all. Domain consistency then gives full
pairwise consistency: each value has a row that extends to a valid row of every other table.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from tablebench.model.builder.builder import ModelBuilder
from tablebench.model.builder.table_view import TableView, row_numbers
from tablebench.model.errors import UnsupportedError
from tablebench.model.expansion import MAX_EXPANDED_VALUES
from tablebench.model.model import Model

#: Scopes are compared at most this many times, which takes a few seconds.
MAX_COMPARISONS = 20_000_000


def encode(model: Model) -> Model:
    builder = ModelBuilder(model)
    tables = [each for each in builder.tables() if each.is_plain]
    columns: defaultdict[TableView, dict[str, np.ndarray]] = defaultdict(dict)
    for shared, holders in _factors(tables).items():
        parts = [np.concatenate([each.column(name) for each in holders]) for name in sorted(shared)]
        values, numbers = np.unique(row_numbers(parts), return_inverse=True)
        factor = builder.auxiliary(range(max(1, len(values))))
        ends = np.cumsum([each.count for each in holders])
        for table, own in zip(holders, np.split(numbers.astype(np.int32), ends[:-1]), strict=True):
            columns[table][factor] = own
    for table in filter(columns.__contains__, tables):
        added = columns.pop(table)
        builder.remove(table)
        rows = np.column_stack([*map(table.column, table.scope), *added.values()])
        builder.table([*table.scope, *added], rows)
    return builder.build()


def _factors(tables: Sequence[TableView]) -> dict[frozenset[str], list[TableView]]:
    """Each set of variables that two tables share, with all the tables that have it."""
    by_scope: defaultdict[frozenset[str], list[TableView]] = defaultdict(list)
    for table in tables:
        by_scope[frozenset(table.scope)].append(table)
    by_pair: defaultdict[tuple[str, str], list[frozenset[str]]] = defaultdict(list)
    for scope in by_scope:
        for pair in combinations(sorted(scope), 2):
            by_pair[pair].append(scope)
    factors: dict[frozenset[str], list[TableView]] = {}
    values = comparisons = 0
    for scopes in by_pair.values():
        for at, scope in enumerate(scopes):
            others = scopes[at + (len(by_scope[scope]) == 1) :]
            for shared in dict.fromkeys(scope & other for other in others):
                if shared not in factors:
                    wider = (each for each in scopes if shared <= each)
                    factors[shared] = [table for each in wider for table in by_scope[each]]
                    values += sum(table.count for table in factors[shared])
                    comparisons += len(scopes)
                    _require_at_most(values, MAX_EXPANDED_VALUES, "values in new columns")
            comparisons += len(others)
            _require_at_most(comparisons, MAX_COMPARISONS, "comparisons of scopes")
    return factors


def _require_at_most(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise UnsupportedError(f"it needs more than the limit of {limit:,} {what}")
