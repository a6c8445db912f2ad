"""The families beside published instances, and beside the figures of Ingmar's Table 1."""

from collections import Counter

import numpy as np
import pytest

from tablebench.engine.solver import solve
from tablebench.generators.grids.nonogram import nonogram_of
from tablebench.generators.published.tours import shortest_tour
from tablebench.generators.published.tsp import successor_model
from tablebench.generators.registry import find_family
from tablebench.model.expansion import plain_rows
from tablebench.parsers.load import load


def build(name, **parameters):
    return find_family(name).build(parameters)


def content(model):
    """The domains in order, and the constraints in any order."""
    tables = Counter(
        (table.scope, table.relation.positive, frozenset(map(tuple, table.relation.rows.tolist())))
        for table in model.constraints
    )
    return [variable.domain for variable in model.variables], tables


def allowed_counts(model):
    return [
        len(plain_rows(table.relation, [model.variables[at].domain for at in table.scope]))
        for table in model.constraints
    ]


@pytest.mark.parametrize(
    ("file", "name", "parameters"),
    [
        ("xcsp3/dubois/Dubois-020.xml.lzma", "dubois", {"degree": 20}),
        ("xcsp3/dubois/Dubois-050.xml", "dubois", {"degree": 50}),
        ("xcsp3/pigeonsPlus/pigeonsPlus-06-03.xml.xz", "pigeons-plus", {"pigeons": 6, "arity": 3}),
        ("xcsp2/langford/langford-2-4-ext.xml", "langford-2", {"numbers": 4}),
    ],
)
def test_an_exact_family_equals_the_published_file(public, file, name, parameters):
    assert content(build(name, **parameters)) == content(load(public / "corpus" / file))


def test_pigeons_plus_has_the_published_tree():
    outcome = solve(build("pigeons-plus", pigeons=6, arity=3))
    assert (outcome.status, outcome.nodes, outcome.failures) == ("unsat", 959, 480)


def test_the_published_costs_give_the_published_salesman(public):
    published = load(public / "corpus/xcsp2/tsp-20/tsp-20-1_ext.xml.bz2")
    legs = [table for table in published.constraints if table.scope[1] == table.scope[0] + 1]
    costs = np.array([table.relation.rows[:, 1] for table in legs], dtype=np.int64)
    assert content(successor_model(costs, shortest_tour(costs))) == content(published)


def test_the_published_picture_gives_the_published_nonogram(public):
    published = load(public / "corpus/xcsp3/nonogram-table/Nonogram-001-table.xml.lzma")
    picture = np.array(solve(published).solution, dtype=bool).reshape(24, 24)
    assert content(nonogram_of(picture)) == content(published)


def test_bdd_large_has_the_published_shape(public):
    def shape(model):
        (only,) = {table.relation for table in model.constraints}
        accepted = np.zeros((2,) * only.arity, dtype=bool)
        accepted[tuple(only.rows.T)] = True
        widths = [len({bytes(row) for row in accepted.reshape(2**at, -1)}) for at in range(15)]
        scopes = {table.scope for table in model.constraints}
        return len(model.variables), len(scopes), len(only.rows), *widths

    published = load(public / "corpus/xcsp3/bddLarge/bdd-15-21-2-2713-79-01.xml.xz")
    assert shape(build("bdd-large")) == pytest.approx(shape(published), rel=0.07)


@pytest.mark.parametrize("size", ["4-6", "4-8", "5-5"])
def test_the_small_vocabulary_gives_tables_of_the_published_sizes(public, size):
    published = load(public / f"corpus/xcsp3/crossword-lexVg/Crossword-lex-vg-{size}.xml.xz")
    rows, columns = map(int, size.split("-"))
    model = build("crosswords-lex-vg", rows=rows, columns=columns)
    sizes = {
        table.scope: len(table.relation.rows)
        for table in list(published.constraints)[: rows + columns]
    }
    ours = {table.scope: len(table.relation.rows) for table in model.constraints}
    assert ours == pytest.approx(sizes, rel=0.05)


@pytest.mark.parametrize(
    ("name", "parameters", "largest"),
    [
        ("langford-2", {"numbers": 21}, 1722),
        ("langford-3", {"numbers": 17}, 2550),
        ("langford-4", {"numbers": 13}, 2652),
        ("pigeons-plus", {"pigeons": 6, "arity": 8}, 390_626),
        ("geom", {}, 300),
        ("kakuro-easy", {}, 362_880),
        ("aim-50", {}, 7),
    ],
)
def test_the_largest_table_is_that_of_the_thesis(name, parameters, largest):
    assert max(allowed_counts(build(name, **parameters))) == largest


def test_the_car_has_the_variables_arities_and_domains_of_the_thesis():
    model = build("mod-renault")
    arities = [len(table.scope) for table in model.constraints]
    sizes = [variable.domain.size for variable in model.variables]
    assert (len(sizes), min(sizes), max(sizes), min(arities), max(arities)) == (111, 2, 42, 2, 10)
