"""Seeded segmented tables of every awkward kind, and their meaning by brute force."""

from itertools import product

import numpy as np

from tablebench.model.model import Model
from tablebench.model.segmented.segments import Equal, Star, SubTable
from tablebench.model.segmented.table import SegmentedRelation, SegmentedTable
from tablebench.model.table import Relation
from tablebench.plugins.harness.random_models import (
    SHAPES,
    random_domain,
    random_table,
    variables_of,
)

OUTSIDE = 10**9


def random_relation(rng, pools, count=None, density=None):
    """Scattered columns in any order, segments and relations that recur, values out of range."""
    known, relations, tuples = {}, {}, []
    for _ in range(rng.choice([0, 1, 2, 3, 5, 9, 20]) if count is None else count):
        order = rng.permutation(len(pools)) if rng.random() < 0.5 else np.arange(len(pools))
        cuts = np.flatnonzero(rng.random(len(pools) - 1) < min(0.5, 4 / len(pools))) + 1
        segments = []
        for columns in (tuple(part.tolist()) for part in np.split(order, cuts)):
            if columns not in known or rng.random() < 0.4:
                known[columns] = random_segment(rng, columns, pools, relations, density)
            segments.append(known[columns])
        tuples.append([segments[at] for at in rng.permutation(len(segments))])
    return SegmentedRelation(len(pools), tuples)


def random_segment(rng, columns, pools, relations, density):
    if len(columns) == 1 and rng.random() < 0.7:
        value = OUTSIDE if rng.random() < 0.03 else int(rng.choice(pools[columns[0]]))
        return Star(columns[0]) if rng.random() < 0.3 else Equal(columns[0], value)
    if len(columns) not in relations or rng.random() < 0.85:
        space = np.prod([float(len(pools[at])) for at in columns])
        count = 1 + int(min(space * (density or rng.choice([0.05, 0.3, 1])), 700))
        count = count if density else rng.choice([count] * 8 + [0, 1, 64, 65, 129])
        rows = np.column_stack([rng.choice(pools[at], count) for at in columns])
        rows[rng.random(rows.shape) < 0.02 / len(columns)] = OUTSIDE
        relations[len(columns)] = Relation(rows)
    return SubTable(columns, relations[len(columns)])


def single_model(seed):
    rng = np.random.default_rng(seed)
    pools = [random_domain(rng, size) for size in SHAPES[seed % len(SHAPES)]]
    table = SegmentedTable(tuple(range(len(pools))), random_relation(rng, pools))
    return Model(variables_of(*pools), (table,))


def network(seed):
    """Segmented tables, two of them on one relation, beside an ordinary table."""
    rng = np.random.default_rng(seed)
    variables = variables_of(*(rng.choice(4, rng.integers(3, 5), replace=False) for _ in range(6)))
    relations = [random_relation(rng, [range(4)] * arity, 5, 0.4) for arity in (3, 4, 4, 5)]
    constraints = [
        SegmentedTable(tuple(rng.choice(6, each.arity, replace=False).tolist()), each)
        for each in (*relations, relations[1])
    ]
    return Model(variables, (*constraints, random_table(rng, variables, [0, 3, 5], 0.8)))


def domains_of(model):
    return [variable.domain for variable in model.variables]


def rows_by_definition(relation, domains):
    rows = set()
    for segments in relation.tuples:
        columns = np.argsort([at for segment in segments for at in segment.columns]).tolist()
        for parts in product(*(options(segment, domains) for segment in segments)):
            flat = sum(parts, ())
            rows.add(tuple(flat[at] for at in columns))
    return rows


def options(segment, domains):
    pools = [set(domains[at].values.tolist()) for at in segment.columns]
    if isinstance(segment, Star):
        return {(value,) for value in pools[0]}
    rows = [[segment.value]] if isinstance(segment, Equal) else segment.relation.rows.tolist()
    return {tuple(row) for row in rows if all(map(set.__contains__, pools, row))}
