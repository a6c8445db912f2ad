"""Compact-Table on hybrid tables of type 1, whose entries may be sets of values."""

from functools import cache

import numpy as np
import pytest

from tablebench.engine.propagators.compact_table.supports import is_dense
from tablebench.engine.propagators.registry import find_propagator
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.domain import UNBOUNDED, Domain
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.obligations import hold_to_obligations, walk
from tablebench.plugins.harness.random_models import variables_of

compact = pytest.mark.parametrize("name", ["ct", "ct-delta", "ct-t", "ct-b", "auto"])


def random_set(rng, size, only_bounds):
    value, every = int(rng.integers(size)), np.arange(size)
    kinds = [every <= value, every >= value, every != value]
    if not only_bounds:
        kinds += [abs(every - value) <= 2, rng.random(size) < 3 / size]
    return Domain.of(every[kinds[rng.integers(len(kinds))]])


def hybrid_model(seed, sizes, count, share):
    """In odd seeds the sets are only bounds and exclusions, which CT(Δ) updates by deltas."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(sizes, size=(count, len(sizes)))
    starred, conditions = rng.random(rows.shape) < share, [UNBOUNDED]
    for row, column in np.argwhere(starred):
        rows[row, column] = 0 if rng.random() < 0.05 else len(conditions)
        conditions.append(random_set(rng, sizes[column], seed % 2))
    relation = Relation(rows, True, starred, tuple(conditions))
    return Model(variables_of(*map(range, sizes)), (Table(tuple(range(len(sizes))), relation),))


@cache
def walks():
    shapes = [((6, 7, 5), 1), ((6, 7, 5), 6), ((9, 8), 4), ((70, 5, 6), 9), ((12, 9, 8, 3), 150)]
    models = [hybrid_model(seed, *shape, 0.4) for shape in shapes for seed in range(8)]
    return [(model, walk(model, seed, 20)) for seed, model in enumerate(models)]


@compact
def test_dense_columns(name):
    for model, steps in walks():
        hold_to_obligations(model, steps, find_propagator(name).load())


@compact
def test_compressed_columns(name, monkeypatch):
    supports = "tablebench.engine.propagators.compact_table.supports"
    monkeypatch.setattr(f"{supports}.MOST_DENSE_VALUES", 5)
    monkeypatch.setattr(f"{supports}.MOST_DENSE_WORDS", 0)
    assert not is_dense(6, 1)
    for model, steps in walks():
        hold_to_obligations(model, steps, find_propagator(name).load())


@compact
def test_a_table_of_far_too_many_rows_to_list_stays_compact(name):
    """Row r has at least 4,000 + r in column r, and at most 3,000 in the others.

    The first column has the most values, so first-fail comes to it last.
    """
    arity, size = 12, 5000
    bounds = [Domain.interval(4000 + at, size) for at in range(arity)]
    rows = np.where(np.eye(arity, dtype=bool), np.arange(arity), arity)
    relation = Relation(rows, True, np.ones(rows.shape, bool), (*bounds, Domain.interval(0, 3000)))
    model = Model(variables_of(*[range(size)] * arity), (Table(tuple(range(arity)), relation),))
    assert solve(model, Settings(name)).solution == (4000,) + (0,) * 11
