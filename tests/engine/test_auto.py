"""The algorithms of `auto`, each on tables that reach it."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest

from tablebench.engine.assembly import assemble
from tablebench.engine.propagators.auto import choice, ct_rows, cube
from tablebench.engine.propagators.auto.axes import layouts_of
from tablebench.engine.propagators.auto.choice import Auto
from tablebench.engine.propagators.auto.ct_rows import WITNESSED_ROWS
from tablebench.engine.propagators.auto.witnesses import witnesses_of
from tablebench.engine.propagators.literal_rows import packed_width
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.generators.registry import find_family
from tablebench.model.model import Model
from tablebench.model.search import VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.obligations import explore, hold_to_obligations, walk
from tablebench.plugins.harness.random_models import variables_of


@pytest.fixture(params=["best", "plain"])
def vectors(request, monkeypatch):
    monkeypatch.delenv("TABLEBENCH_NO_AVX2", raising=False)
    if request.param == "plain":
        monkeypatch.setenv("TABLEBENCH_NO_AVX2", "1")


def chosen(model):
    return {type(each).__name__ for each in assemble(model, Auto).store.propagators}


def one_table(sizes, rows, positive=True, stars=None):
    table = Table(tuple(range(len(sizes))), Relation(np.asarray(rows), positive, stars))
    return Model(variables_of(*map(range, sizes)), (table,))


def every_row(sizes):
    return np.indices(sizes).reshape(len(sizes), -1).T


def hold(model, name, steps):
    assert chosen(model) == {name}
    hold_to_obligations(model, steps, Auto)


#: Between them: every width of lane, one to four outer axes, shared axes, and fixed columns.
CUBES = [
    (16, 16, 5),
    (9, 17, 32),
    (33, 5, 20),
    (64, 64, 3),
    (7, 9, 8, 10),
    (6, 7, 6, 7, 6),
    (6,) * 6,
    (5, 5, 4, 5, 5, 3),
    (2,) * 12,
    (3, 1, 40, 2, 1, 4),
    (11, 2, 3, 5),
]


@cache
def cubes(sizes):
    """Sparse, dense, negative, and with a corner of values that have few rows."""
    rng, rows = np.random.default_rng(len(sizes)), every_row(sizes)
    chance, corner = rng.random(len(rows)), (rows / sizes).sum(axis=1) < 0.4 * len(sizes)
    models = [
        one_table(sizes, rows[chance < 0.3]),
        one_table(sizes, rows[chance < 0.8], positive=False),
        one_table(sizes, rows[corner & (chance < 0.9) | (chance < 0.002)]),
    ]
    return [(model, walk(model, seed, 25)) for seed, model in enumerate(models)]


@pytest.mark.parametrize("sizes", CUBES, ids=str)
def test_cubes(sizes, vectors, monkeypatch):
    # However sparse and uneven they are.
    monkeypatch.setattr(cube, "BYTES_PER_ROW", 10**6)
    monkeypatch.setattr(cube, "FEW_BLOCKS", 10**6)
    for model, steps in cubes(sizes):
        hold(model, "CubeTable", steps)


def test_the_cubes_differ_as_they_should():
    layouts = [layouts_of(sizes) for sizes in CUBES]
    assert {len(each) for each in layouts} == {1, 2}
    assert {each[0].lane_bits for each in layouts} == {16, 32, 64}
    assert {len(each[0].axes) for each in layouts} >= {3, 4, 5, 6}


#: The words of a row, and the sizes. Those with many columns to a word get transposed masks.
ROWS = [
    (1, (9,) * 7),
    (2, (30, 30, 9, 3, 20)),
    (2, (12,) * 9),
    (3, (70, 3, 33, 40)),
    (4, (33, 33, 33, 33)),
    (4, (5, 130, *(4,) * 11)),
    (5, (130, 40, 60, 60)),
    (9, (200, 150, 100)),
    (13, (250, 250, 250, 20)),
]


@pytest.mark.parametrize(("width", "sizes"), ROWS, ids=str)
def test_listed_rows(width, sizes, vectors, monkeypatch):
    rng = np.random.default_rng(width)
    rows = (rng.random((4000, len(sizes))) ** 2 * sizes).astype(int)
    model = one_table(sizes, rows)
    # There are too many combinations for brute force, so the oracle goes through the rows.
    monkeypatch.setattr(
        "tablebench.plugins.harness.oracle.solutions_of",
        lambda table, domains: rows[
            np.all([np.isin(rows[:, at], list(domains[at])) for at in table.scope], axis=0)
        ],
    )
    [(_, coded)] = assemble(model, Auto).coded(model.constraints)
    assert packed_width(coded) == width
    for seed in range(3):
        hold(model, "RowReadingTable", walk(model, seed, 30))


def test_rows_that_are_written_in_mid_search(monkeypatch):
    sizes, rng = (33, 33, 33), np.random.default_rng(0)
    model = one_table(sizes, rng.integers(sizes, size=(600, 3)))
    monkeypatch.setattr(ct_rows, "SMALL_WORDS", 0)
    monkeypatch.setattr(ct_rows, "packs_tightly", lambda table: True)
    # They are written at the tenth call.
    for seed in range(3):
        hold(model, "RowReadingTable", walk(model, seed, 40))


def test_witnesses(vectors, monkeypatch):
    """They answer some calls, so CT must catch up on several changes in a later one."""
    sizes, rng = (6,) * 5, np.random.default_rng(0)
    model = one_table(sizes, rng.integers(sizes, size=(900, 5)))
    monkeypatch.setattr(cube, "BYTES_PER_ROW", 0)
    [(_, coded)] = assemble(model, Auto).coded(model.constraints)
    assert coded.count >= WITNESSED_ROWS and witnesses_of(coded) is not None
    for seed in range(6):
        hold(model, "RowReadingTable", walk(model, seed, 30))


def test_a_dense_table_with_a_rare_value_is_no_cube():
    rows = every_row((7,) * 5)
    assert chosen(one_table((8,) * 5, rows)) == {"CubeTable"}
    assert chosen(one_table((8,) * 5, [*rows, [7] * 5])) == {"RowReadingTable"}


def sums(sizes, offset, order):
    """x + y = z + offset, with its columns in this order."""
    pairs = every_row(sizes[:2])
    rows = np.column_stack([pairs, pairs.sum(axis=1) - offset])
    rows = rows[(rows[:, 2] >= 0) & (rows[:, 2] < sizes[2])]
    return [sizes[at] for at in order], rows[:, order]


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0], [1, 2, 0]], ids=str)
@pytest.mark.parametrize(
    ("sizes", "offset"),
    [
        ((12, 12, 23), 0),
        ((64, 7, 64), 3),
        ((130, 5, 70), 66),
        ((70, 66, 9), 100),
        ((9, 20, 200), -150),
    ],
    ids=str,
)
def test_sums(sizes, offset, order):
    model = one_table(*sums(sizes, offset, order))
    hold(model, "SumTable", walk(model, offset % 7, 25))


def test_a_sum_may_leave_values_without_a_row():
    sizes, rows = sums((70, 12, 70), 0, [0, 1, 2])
    model = one_table([size + 1 for size in sizes], rows[(rows[:, 0] != 5) & (rows[:, 2] != 66)])
    hold(model, "SumTable", walk(model, 0, 25))


def test_a_sum_that_lacks_a_row_is_not_taken_for_one():
    sizes, rows = sums((12, 12, 23), 0, [0, 1, 2])
    assert "SumTable" not in chosen(one_table(sizes, np.delete(rows, 40, axis=0)))


@pytest.mark.parametrize("positive", [True, False])
@pytest.mark.parametrize("sizes", [(5, 7), (64, 65), (200, 30)], ids=str)
def test_stars_go_straight_into_a_matrix(sizes, positive):
    for seed in range(2):
        rng = np.random.default_rng(seed)
        rows = rng.integers(sizes, size=(sum(sizes), 2))
        stars = np.zeros(rows.shape, bool)
        stars[rng.integers(len(rows), size=3), rng.integers(2, size=3)] = True
        model = one_table(sizes, rows, positive, stars)
        hold(model, "BitMatrixNetwork", walk(model, seed, 15))


def tree(model, **settings):
    found, outcome = explore(model, node_limit=600, **settings)
    return found, outcome.nodes, outcome.failures


SEARCHED = {
    "CubeTable": (
        "random",
        {"arity": 4, "variables": 12, "values": 7, "constraints": 22, "tuples": 900},
    ),
    "RowReadingTable": (
        "random",
        {"arity": 7, "variables": 24, "values": 8, "constraints": 10, "tuples": 2500},
    ),
    "SumTable": ("tsp", {"cities": 12}),
}


@pytest.mark.parametrize("name", SEARCHED)
@pytest.mark.parametrize("order", [VariableOrder.FIRST_FAIL, VariableOrder.DOM_WDEG])
def test_the_tree_is_that_of_compact_table_under_every_restoration(name, order):
    family, parameters = SEARCHED[name]
    model = find_family(family).build(parameters)
    assert name in chosen(model)
    expected = tree(model, propagator="ct-delta", search=order)
    assert expected[2] > 20
    for each in RESTORATIONS:
        assert tree(model, restoration=each.name, copy_distance=3, search=order) == expected


def test_a_huge_network_is_cut_into_parts(monkeypatch):
    parameters = {"arity": 2, "variables": 25, "values": 8, "constraints": 120, "tuples": 45}
    model = find_family("random").build(parameters)
    expected = tree(model)
    monkeypatch.setattr(choice, "LARGEST_NETWORK", 10)
    monkeypatch.setattr(choice, "TABLES_PER_PART", 50)
    assert len(assemble(model, Auto).store.propagators) == 3
    assert tree(model) == expected


@cache
def keyed(key, rows_each, starred):
    """The key has 300 values, of which some have no row. The rows are enough to be sampled."""
    rng = np.random.default_rng(key + rows_each)
    values = np.repeat(np.flatnonzero(rng.random(300) < 0.9), rows_each)
    others = (rng.random((len(values), 3)) ** 3 * (6, 3, 5)).astype(int)
    stars = np.insert(rng.random(others.shape) < (0.002, 0, 0.3), key, False, axis=1)
    sizes = np.insert([6, 3, 5], key, 300).tolist()
    return one_table(
        sizes, np.insert(others, key, values, axis=1), stars=stars if starred else None
    )


@pytest.mark.parametrize("starred", [False, True])
@pytest.mark.parametrize(("key", "rows_each"), [(0, 1), (1, 3), (3, 2)])
def test_tables_with_a_key(key, rows_each, starred):
    model = keyed(key, rows_each, starred)
    for seed in range(3):
        hold(model, "KeyedTable", walk(model, seed, 30))


def word_square(words):
    """Numbered words in four rows and four columns, all different."""
    rng = np.random.default_rng(0)
    letters = np.unique((rng.random((words, 4)) ** 2 * 40).astype(int), axis=0)
    relation = Relation(np.column_stack([np.arange(len(letters)), letters]))
    same = Relation(np.arange(len(letters)).repeat(2).reshape(-1, 2), positive=False)
    grid = 8 + np.arange(16).reshape(4, 4)
    tables = [Table((at, *line.tolist()), relation) for at, line in enumerate([*grid, *grid.T])]
    tables += [Table(pair, same) for pair in combinations(range(8), 2)]
    return Model(variables_of(*[range(len(letters))] * 8, *[range(40)] * 16), tables)


@pytest.mark.parametrize("order", [VariableOrder.FIRST_FAIL, VariableOrder.DOM_WDEG])
def test_a_dictionary_has_the_tree_of_compact_table_under_every_restoration(order, vectors):
    model = word_square(4000)
    assert chosen(model) == {"KeyedTable", "Disequality"}
    settings = {"search": order, "solution_limit": 10**6}
    expected = tree(model, propagator="ct-delta", **settings)
    assert expected[2] > 20 and expected[0]
    for each in RESTORATIONS:
        assert tree(model, restoration=each.name, copy_distance=3, **settings) == expected


def test_a_wide_disequality():
    pairs = np.column_stack([np.arange(100, 600), np.arange(500)[::-1]])
    model = one_table((700, 500), pairs, positive=False)
    for seed in range(2):
        hold(model, "Disequality", walk(model, seed, 30))


@pytest.mark.parametrize("seed", range(12))
def test_flags_for_equality(seed):
    """The tables share variables and flags."""
    rng, pairs = np.random.default_rng(seed), every_row((5, 5))
    same = pairs[:, 0] == pairs[:, 1]
    relations = [Relation(np.column_stack([pairs, each]).astype(int)) for each in (same, ~same)]
    scopes = [
        (*rng.choice(4, 2, replace=False).tolist(), int(rng.integers(4, 8))) for _ in range(4)
    ]
    tables = [Table(scope, relations[rng.integers(2)]) for scope in scopes]
    model = Model(variables_of(*[range(5)] * 4, *[range(2)] * 4), tables)
    hold(model, "EqualityFlags", walk(model, seed, 30))


@pytest.mark.parametrize("seed", range(6))
def test_few_rows_with_stars(seed):
    rng = np.random.default_rng(seed)
    rows = rng.integers(4, size=(1 + 4 * seed, 4))
    model = one_table((4,) * 4, rows, stars=rng.random(rows.shape) < 0.4)
    hold(model, "OneWordTable", walk(model, seed, 20))


def test_equalities_beside_other_binary_tables():
    rng, same = np.random.default_rng(0), Relation(np.arange(6).repeat(2).reshape(-1, 2))
    others = [Table(pair, Relation(rng.integers(6, size=(25, 2)))) for pair in [(0, 2), (1, 3)]]
    model = Model(
        variables_of(*[range(6)] * 4), [Table((0, 1), same), *others, Table((3, 2), same)]
    )
    hold(model, "BitMatrixNetwork", walk(model, 0, 40))
