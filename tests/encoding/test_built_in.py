"""The built-in encodings against brute force."""

import tracemalloc
from itertools import combinations, product

import numpy as np
import pytest

import tablebench
from tablebench.encoding.named import built_in_encoding
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.model import Model
from tablebench.plugins.harness.oracle import fixpoint, initial_domains, reference_search
from tablebench.plugins.harness.random_models import plain_table, random_network, variables_of


def encoded(name, model):
    return built_in_encoding(name).apply(model)


def overlapping(seed):
    """Plain tables on five variables. Some scopes are equal, nested, or repeat a variable."""
    rng = np.random.default_rng(seed)
    tables = []
    for arity in rng.choice([2, 3, 3, 4], 4).tolist():
        scope = rng.choice(5, arity, replace=rng.random() < 0.1).tolist()
        tables.append(plain_table(scope, np.argwhere(rng.random([3] * arity) < 0.5)))
    return Model(variables_of(*[range(3)] * 5), tables)


def pairwise_consistent(model, domains):
    """The domains under full pairwise consistency, or None if a table has no row left."""
    tables = []
    for table in model.constraints:
        listed, names = set(map(tuple, table.relation.rows.tolist())), sorted(set(table.scope))
        rows = (
            dict(zip(names, each, strict=True)) for each in product(*(domains[n] for n in names))
        )
        tables.append([row for row in rows if tuple(map(row.get, table.scope)) in listed])
    size = None
    while size != (size := sum(map(len, tables))):
        for one, other in product(range(len(tables)), repeat=2):
            tables[one] = [
                row
                for row in tables[one]
                if any(all(row.get(at, v) == v for at, v in each.items()) for each in tables[other])
            ]
    if not all(tables):
        return None
    return [
        {row[at] for rows in tables for row in rows if at in row} or domain
        for at, domain in enumerate(domains)
    ]


def test_domain_consistency_on_the_factor_encoding_is_full_pairwise_consistency():
    stronger = 0
    for seed in range(60):
        factored = encoded("factor", model := overlapping(seed))
        for fixed in [None, *range(5)]:
            domains = initial_domains(factored)
            if fixed is not None:
                domains[fixed] = {seed % 3}
            expected = pairwise_consistent(model, domains[:5])
            assert _by_rows(factored, domains) == expected, seed
            stronger += expected != fixpoint(model, domains[:5])
    assert stronger > 30


def _by_rows(model, domains):
    """Domain consistency by reducing the tables. Their products are too large to list."""
    tables = [(each.scope, each.relation.rows.tolist()) for each in model.constraints]
    domains, size = list(domains), None
    while size != (size := sum(map(len, domains))):
        for scope, rows in tables:
            same = [(a, b) for a, b in combinations(range(len(scope)), 2) if scope[a] == scope[b]]
            valid = [
                row
                for row in rows
                if all(v in domains[at] for at, v in zip(scope, row, strict=True))
                and all(row[a] == row[b] for a, b in same)
            ]
            for column, at in enumerate(scope):
                domains[at] = {row[column] for row in valid}
    return domains[:5] if all(domains) else None


@pytest.mark.parametrize("make", [overlapping, random_network])
@pytest.mark.parametrize("name", ["hidden", "factor"])
def test_the_solutions_stay_and_hidden_keeps_the_tree(name, make):
    for seed in range(30):
        expected, nodes, failures = reference_search(model := make(seed))
        found, width = [], len(model.variables)
        outcome = solve(
            encoded(name, model), Settings(all_solutions=True), on_solutions=found.extend
        )
        assert sorted(tuple(each[:width].tolist()) for each in found) == sorted(expected)
        if name == "hidden":
            assert (outcome.nodes, outcome.failures) == (nodes, failures)


@pytest.mark.parametrize("name", ["hidden", "factor"])
def test_what_an_encoding_cannot_take_passes_through(name):
    builder = tablebench.ModelBuilder()
    x = builder.variables("x", 3, range(3))
    builder.table(x, [[0, 1, 2]], forbidden=True)
    builder.table(x, [[0, 1, 2], [1, 1, 1]], stars=[[1, 0, 0], [0, 0, 0]])
    builder.regular(x, [[0, 1, 0]], 0, [0])
    model = builder.build()
    assert list(encoded(name, model).constraints) == list(model.constraints)


@pytest.mark.parametrize("name", ["hidden", "factor"])
def test_too_large_an_encoding_is_refused_before_its_memory_is_spent(name):
    rng = np.random.default_rng(0)
    builder = tablebench.ModelBuilder()
    x, rows = np.array(builder.variables("x", 21, range(2))), rng.integers(2, size=(9000, 15))
    builder.table(x[:15], rows)
    first = builder.build().constraints[0]
    scopes = (tuple(rng.permutation(21)[:15].tolist()) for _ in range(600))
    model = Model(builder.build().variables, [type(first)(each, first.relation) for each in scopes])
    tracemalloc.start()
    with pytest.raises(tablebench.UnsupportedError, match=f"the encoding {name}: .*100,000,000"):
        encoded(name, model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30_000_000


def test_a_builder_shows_tables_plainly_and_changes_a_copy():
    first = tablebench.ModelBuilder()
    x, y = first.variable("x", [1, 3]), first.variable("aux_0", range(200))
    first.table([x, y, x], [[3, 199, 3], [1, 0, 1], [1, 5, 3], [2, 0, 2], [3, 199, 3]])
    first.table([x, y, x], [[0, 7, 3]], stars=[[1, 0, 0]], forbidden=True)
    builder = tablebench.ModelBuilder(model := first.build())
    assert (builder.names, builder.domain(x).tolist()) == ([x, y], [1, 3])
    plain, negative = builder.tables()
    assert (plain.scope, (plain.rows * 1000).tolist()) == ((x, y), [[1000, 0], [3000, 199000]])
    assert (negative.rows.tolist(), negative.forbidden, negative.stars) == ([[3, 7]], True, None)
    builder.remove(plain)
    assert builder.auxiliary([0]) == "aux_1"
    assert (len(builder.build().constraints), len(model.constraints)) == (1, 2)
    with pytest.raises(tablebench.InputError, match="same ModelBuilder"):
        first.remove(negative)
