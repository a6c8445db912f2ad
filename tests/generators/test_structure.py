"""Each family is the problem that its name says."""

from collections import Counter
from itertools import groupby, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.generators.grids.cells import random_grid, runs
from tablebench.generators.grids.kakuro import fill_runs
from tablebench.generators.grids.nonogram import nonogram_of
from tablebench.generators.grids.words import read_words
from tablebench.generators.published.diagrams import accepted_paths, random_diagram
from tablebench.generators.published.tours import shortest_tour
from tablebench.generators.registry import find_family
from tablebench.generators.stream import Stream
from tablebench.model.model import Model

seeds = st.integers(0, 2**32)


def build(name, seed=0, **parameters):
    return find_family(name).build(parameters, seed)


def count_solutions(model):
    return solve(model, Settings(all_solutions=True)).solutions


def rows_of(table):
    return [tuple(row) for row in table.relation.rows.tolist()]


@pytest.mark.parametrize(
    ("arity", "values", "tuples", "constraints"),
    [(3, 4, 10, 30), (2, 3, 9, 780), (1, 5, 0, 3), (30, 100, 50, 2), (4, 1, 1, 2)],
)
def test_random_tables_have_the_sizes_asked_for(arity, values, tuples, constraints):
    sizes = {"arity": arity, "values": values, "tuples": tuples, "constraints": constraints}
    model = build("random", variables=40, **sizes)
    assert len({frozenset(table.scope) for table in model.constraints}) == constraints
    for table in model.constraints:
        assert len(set(table.scope)) == arity
        assert len(set(rows_of(table))) == len(rows_of(table)) == tuples
        assert set(table.relation.rows.ravel().tolist()) <= set(range(values))


@given(seeds, st.sampled_from([1.4, 1.6, 2.0, 3.4, 6.0, 8.0]), st.booleans(), st.integers(10, 24))
def test_aim_has_one_solution_or_none_and_its_ratio(seed, ratio, satisfiable, variables):
    model = build("aim", seed, variables=variables, ratio=ratio, satisfiable=satisfiable)
    assert count_solutions(model) == int(satisfiable)
    assert sum(len(rows_of(table)) for table in model.constraints) == round(ratio * variables)
    assert {len(set(table.scope)) for table in model.constraints} == {3}


@pytest.mark.parametrize("satisfiable", [True, False])
def test_aim_uses_its_variables_about_equally(satisfiable):
    model = build("aim-100", ratio=6, satisfiable=satisfiable)
    uses = Counter(at for table in model.constraints for at in table.scope * len(rows_of(table)))
    assert len(uses) == 100
    assert 14 <= min(uses.values()) <= max(uses.values()) <= 22


@given(seeds, st.integers(1, 3), st.integers(1, 4), st.sampled_from([0, 0.5, 1]))
def test_a_table_lists_the_accepted_paths_of_its_diagram(seed, values, arity, sharing):
    diagram = random_diagram(Stream(seed), values, arity, density=0.5, sharing=sharing)

    def accepts(word):
        node = 0
        for layer, value in zip(diagram, word, strict=True):
            node = layer[node, value]
        return node == 1

    words = product(range(values), repeat=arity)
    assert accepted_paths(diagram).rows.tolist() == [list(word) for word in words if accepts(word)]


def test_more_sharing_gives_smaller_diagrams_for_tables_of_one_size():
    nodes = []
    for name in ("mdd-05", "mdd-07", "mdd-09"):
        (table,) = build(name, constraints=1).constraints
        assert 33_000 < len(table.relation.rows) < 45_000
        accepted = np.zeros((5,) * 7, dtype=bool)
        accepted[tuple(table.relation.rows.T)] = True
        nodes.append(
            sum(len({bytes(row) for row in accepted.reshape(5**at, -1)}) for at in range(7))
        )
    assert nodes == sorted(set(nodes), reverse=True)


@pytest.mark.parametrize("degree", [3, 4, 7])
def test_dubois_is_unsatisfiable_only_as_a_whole(degree):
    model = build("dubois", degree=degree)
    assert count_solutions(model) == 0
    assert set(Counter(at for table in model.constraints for at in table.scope).values()) == {2}
    assert count_solutions(Model(model.variables, list(model.constraints)[1:])) == 2 ** (degree + 1)


@pytest.mark.parametrize(
    ("copies", "numbers", "sequences"), [(2, 1, 0), (2, 3, 1), (2, 5, 0), (2, 7, 26), (3, 9, 3)]
)
def test_langford_has_the_known_sequences_and_their_mirror_images(copies, numbers, sequences):
    assert count_solutions(build("langford", copies=copies, numbers=numbers)) == 2 * sequences


def test_geom_constrains_more_pairs_as_the_distance_grows():
    scopes = [
        {table.scope for table in build("geom", variables=20, distance=distance).constraints}
        for distance in (0, 0.2, 0.4, 1.5)
    ]
    assert scopes[0] < scopes[1] < scopes[2] < scopes[3]
    assert (len(scopes[0]), len(scopes[3])) == (0, 190)


@given(seeds, st.integers(6, 14), st.integers(6, 14), st.integers(5, 9))
def test_a_grid_is_symmetric_with_every_cell_in_two_runs(seed, rows, columns, longest):
    grid = random_grid(Stream(seed), (rows, columns), black=0.2, longest=longest)
    assert (grid == grid[::-1, ::-1]).all()
    assert all(2 <= len(run) <= longest for run in runs(grid))
    assert sorted(cell for run in runs(grid) for cell in run) == sorted(2 * [*range(grid.sum())])


@given(seeds, st.sampled_from([0, 0.5, 1]))
def test_even_a_kakuro_without_black_cells_is_filled(seed, extreme):
    slots = runs(np.ones((9, 9), dtype=bool))
    filling = fill_runs(Stream(seed), slots, extreme)
    assert all(sorted(filling[cell] for cell in slot) == [*range(1, 10)] for slot in slots)


@pytest.mark.parametrize("seed", range(4))
def test_a_kakuro_is_solvable_and_its_tables_are_all_ways_to_a_sum(seed):
    model = build("kakuro", seed, longest=4)
    assert solve(model).status == "sat"
    for table in model.constraints:
        total = sum(rows_of(table)[0])
        ways = permutations(range(1, 10), len(table.scope))
        assert rows_of(table) == [way for way in ways if sum(way) == total]


@given(seeds, st.integers(1, 7), st.integers(1, 7))
def test_a_nonogram_table_holds_every_line_with_the_pictures_blocks(seed, rows, columns):
    def blocks(line):
        return [len(list(block)) for black, block in groupby(line) if black]

    picture = Stream(seed).coins(0.5, (rows, columns))
    for table in nonogram_of(picture).constraints:
        clue = blocks(picture.ravel()[list(table.scope)])
        lines = product((0, 1), repeat=len(table.scope))
        assert rows_of(table) == [line for line in lines if blocks(line) == clue]


def test_a_solved_crossword_reads_as_english_both_ways():
    letters = np.array(solve(build("crosswords-lex-vg", rows=4, columns=5)).solution).reshape(4, 5)
    read = {"".join(chr(ord("a") + at) for at in line) for line in [*letters, *letters.T]}
    assert read <= set(read_words(None, 25_000))


def test_a_crossword_takes_its_words_from_a_dictionary(tmp_path):
    (tmp_path / "words").write_text("CAT\r\nore\r\nco\r\nar\r\nté\r\n", encoding="utf-16")
    model = build("crossword", rows=2, columns=3, vocabulary=1, dictionary=tmp_path / "words")
    assert bytes(ord("a") + at for at in solve(model).solution) == b"catore"


@given(seeds, st.integers(3, 7), st.sampled_from([3, 100]))
def test_the_shortest_tour_is_the_best_of_all_tours(seed, cities, spread):
    costs = Stream(seed).integers(spread, (cities, cities))
    tours = np.array([(0, *order, 0) for order in permutations(range(1, cities))])
    assert shortest_tour(costs) == costs[tours[:, :-1], tours[:, 1:]].sum(axis=1).min()


@pytest.mark.parametrize("cities", [7, 8])
def test_joining_the_salesmans_tables_keeps_the_solutions(cities):
    plain, joined = (build("tsp", cities=cities, quaternary=flag) for flag in (False, True))
    assert count_solutions(plain) == count_solutions(joined) > 0
    assert sum(len(table.scope) == 4 for table in joined.constraints) == cities // 2


@pytest.mark.parametrize("seed", range(3))
def test_a_car_can_be_configured_unless_the_random_part_forbids_it(seed):
    assert solve(build("mod-renault", seed, constraints=0)).status == "sat"
    assert solve(build("mod-renault", seed, options=3, density=0.05)).status == "unsat"
