"""The six models of Crosswords Design."""

from dataclasses import replace
from itertools import product, takewhile

import numpy as np
import pytest

from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.generators.crossword_design.line_models import patterns
from tablebench.generators.crossword_design.theme import ANIMALS
from tablebench.generators.grids.words import read_words
from tablebench.generators.registry import find_family
from tablebench.model.checker import check_solutions
from tablebench.model.domain import Domain
from tablebench.model.errors import UnsupportedError
from tablebench.model.search import ValueOrder, VariableOrder
from tablebench.parsers.load import load
from tablebench.parsers.write import write
from tablebench.plugins.harness.obligations import explore

MODELS = ("seg-a", "mdd-a", "reg-a", "seg-b", "mdd-b", "star-b")
ALPHABET = "abcdefghijklmnopqrstuvwxyz#"
MAIN = ["aab", "aba", "bbb", "abba", "baba", "aaab"]
THEMATIC = ["b", "ab", "aba", "baa", "bbaa", "abab"]
DESIGN = find_family("crossword-design")


@pytest.fixture
def lists(tmp_path):
    paths = {"main": tmp_path / "main.txt", "thematic": tmp_path / "thematic.txt"}
    paths["main"].write_text("\n".join(MAIN))
    paths["thematic"].write_text("\n".join(THEMATIC))
    return paths


def benefit(line, main, thematic):
    """By the rules of the problem; None if the line breaks one."""
    words = line.split("#")
    if "##" in line or any(len(word) > 2 and word not in main + thematic for word in words):
        return None
    return sum(len(word) for word in words if word in thematic)


def score(rows, main=MAIN, thematic=THEMATIC):
    gains = [
        benefit(line, main, thematic) for line in (*rows, *map("".join, zip(*rows, strict=True)))
    ]
    return None if None in gains else sum(gains)


def grid_of(solution, size):
    text = "".join(ALPHABET[value] for value in solution[: size * size])
    return tuple(text[at : at + size] for at in range(0, len(text), size))


def test_patterns_are_the_lines_without_adjacent_black_cells():
    assert [len(patterns(size)) for size in (2, 3, 4, 5, 15)] == [3, 5, 8, 13, 1597]
    assert len(set(patterns(15))) == 1597


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("name", MODELS)
def test_each_legal_grid_is_one_solution_with_its_score(lists, name, size):
    model = DESIGN.build({"size": size, "model": name, **lists})
    cells = [replace(each, domain=Domain.of([0, 1, 26])) for each in model.variables[: size**2]]
    variables = (*cells, *model.variables[size**2 :])
    found, _ = explore(replace(model, variables=variables, objective=None))
    lines = [*map("".join, product("ab#", repeat=size))]
    expected = [(rows, score(rows)) for rows in product(lines, repeat=size)]
    scored = [(grid_of(each, size), model.objective.value(each)) for each in found]
    assert sorted(scored) == sorted(each for each in expected if each[1] is not None)


def test_all_files_carry_the_search_and_agree_on_the_optimum(lists, tmp_path):
    optima = set()
    for name in MODELS:
        write(DESIGN.build({"size": 4, "model": name, **lists}), tmp_path / "cd.xml", "xcsp3")
        model = load(tmp_path / "cd.xml")
        [phase] = model.search
        assert (phase.variable_order, phase.value_order) == (VariableOrder.DOM_WDEG, ValueOrder.MAX)
        outcome = solve(model)
        check_solutions(model, np.array([outcome.solution]))
        assert (outcome.status, outcome.objective) == (
            "optimal",
            score(grid_of(outcome.solution, 4)),
        )
        optima.add(outcome.objective)
    assert len(optima) == 1


@pytest.mark.parametrize("search", [VariableOrder.FIRST_FAIL, None])
def test_the_models_of_template_a_explore_the_same_tree(lists, search):
    trees = set()
    for name, propagator in (("seg-a", "seg"), *product(MODELS[:3], ["auto"])):
        settings = Settings(propagator, search=search, value_order=ValueOrder.MAX, node_limit=5000)
        outcome = solve(DESIGN.build({"size": 5, "model": name, **lists}), settings)
        trees.add((outcome.nodes, outcome.failures, outcome.solution))
        assert outcome.failures > 100
    assert len(trees) == 1


def test_lists_are_read_as_people_save_them(lists, tmp_path):
    write(DESIGN.build({"size": 4, **lists}), tmp_path / "clean.xml", "xcsp3")
    lists["main"].write_bytes("\r\n".join(MAIN).upper().replace("A", "Ă").encode("utf-8-sig"))
    lists["thematic"].write_bytes("\r\n".join(THEMATIC).title().replace("a", "â").encode("utf-16"))
    write(DESIGN.build({"size": 4, **lists}), tmp_path / "saved.xml", "xcsp3")
    assert (tmp_path / "saved.xml").read_bytes() == (tmp_path / "clean.xml").read_bytes()


def test_the_english_defaults():
    outcome = solve(DESIGN.build({"size": 3}))
    checked = score(grid_of(outcome.solution, 3), [*read_words(None)], ANIMALS.split())
    assert (outcome.status, outcome.objective) == ("optimal", checked)
    assert checked >= 6


def test_too_many_tuples_are_refused(lists):
    with pytest.raises(UnsupportedError, match=r"past the limit of 500,000; seg-b has 17,711"):
        DESIGN.build({"size": 20, **lists})


@pytest.fixture(scope="module")
def romanian(public, tmp_path_factory):
    """The words of up to three letters, read from the first table of the published instance."""
    model = load(public / "corpus/xcsp3/crossword-design/CrosswordDesign-03-4-rom_c18.xml.lzma")
    words = {"main": [], "thematic": []}
    for position, _, benefit, _, *cells in model.constraints[0].relation.rows.tolist():
        if position == 0:
            letters = takewhile(lambda cell: cell != 26, cells)
            words["thematic" if benefit else "main"].append(bytes(97 + each for each in letters))
    lists = {kind: tmp_path_factory.mktemp(kind) / "words.txt" for kind in words}
    for kind, path in lists.items():
        path.write_bytes(b"\n".join(words[kind]))
    return lists


@pytest.mark.parametrize("name", MODELS)
def test_the_romanian_optimum(romanian, name):
    outcome = solve(DESIGN.build({"size": 3, "model": name, **romanian}))
    assert (outcome.status, outcome.objective) == ("optimal", 12)
