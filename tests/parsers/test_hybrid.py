"""Hybrid tables from the file to the search tree, against what their entries say."""

import operator
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tablebench
from tablebench.engine.posting.posting import Posting
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.table import Table
from tablebench.parsers.load import load
from tablebench.parsers.tabulation.global_constraints import row_choice
from tablebench.parsers.write import FORMS, write
from tablebench.runner.external.plain import plain_model
from tests.parsers.xcsp_support import group, load_text, solutions, tag, tree, xcsp3

VALUES = (-1, 0, 1, 3)
VARIABLES = '<array id="x" size="[4]"> -1..1 3 </array>'
SIGNS = {"=": "eq", "≠": "ne", "≤": "le", "≥": "ge", "\ufe64": "lt", "\ufe65": "gt", "&lt;=": "le"}
NUMBERS = st.integers(-2, 4)


@st.composite
def entries(draw, arity):
    """The text of an entry, and a function of its own value and the whole row."""
    a, b = sorted(draw(st.tuples(NUMBERS, NUMBERS)))
    i, j = draw(st.tuples(*[st.integers(0, max(arity, 1) - 1)] * 2))
    sign = draw(st.sampled_from(list(SIGNS)))
    compare = getattr(operator, SIGNS[sign])
    options = [
        ("*", lambda v, row: True),
        (f"{a}", lambda v, row: v == a),
        (f"{sign}{a}", lambda v, row: compare(v, a)),
        (f"{a}..{b}", lambda v, row: a <= v <= b),
        (f"∁{a}..{b}", lambda v, row: not a <= v <= b),
        (f"{{{b}, {a}}}", lambda v, row: v in (a, b)),
        (f"∁{{{a} {b}}}", lambda v, row: v not in (a, b)),
    ]
    comparisons = [
        (f"c{i}", lambda v, row: v == row[i]),
        (f"c{i}{a:+}", lambda v, row: v == row[i] + a),
        (f"{sign}c{i}+c{j}", lambda v, row: compare(v, row[i] + row[j])),
        (f"{sign}c{i}-c{j}", lambda v, row: compare(v, row[i] - row[j])),
        (f"{sign}{a}-c{j}", lambda v, row: compare(v, a - row[j])),
    ]
    return draw(st.sampled_from(options * 2 + comparisons * bool(arity)))


@st.composite
def tables(draw):
    """The text of a table, and whether it allows a row of all four variables."""
    scope = draw(st.lists(st.integers(0, 3), min_size=1, max_size=4))
    kind, side = (
        draw(st.sampled_from([1, 2])),
        draw(st.sampled_from(["supports"] * 3 + ["conflicts"])),
    )
    entry = entries(len(scope) if kind == 2 else 0)
    rows = draw(st.lists(st.tuples(*[entry] * len(scope)), min_size=1, max_size=5))
    text = "".join(f"({','.join(word for word, _ in row)})" for row in rows)

    def allows(values):
        own = [values[at] for at in scope]
        listed = any(all(f(v, own) for v, (_, f) in zip(own, row, strict=True)) for row in rows)
        return listed == (side == "supports")

    names = " ".join(f"x[{at}]" for at in scope)
    return tag("extension", f'type="hybrid-{kind}"', list=names, **{side: text}), allows


def read(folder, drawn):
    model = load_text(folder, xcsp3("".join(text for text, _ in drawn), VARIABLES))
    rows = product(VALUES, repeat=4)
    return model, [row for row in rows if all(allows(row) for _, allows in drawn)]


@settings(max_examples=40)
@given(st.lists(tables(), min_size=1, max_size=3))
def test_every_propagator_finds_the_solutions_in_one_tree(tmp_path, drawn):
    model, expected = read(tmp_path, drawn)
    assert solutions(model) == expected
    for search in (None, "dom-wdeg"):
        trees = {
            name: tree(model, propagator=name, search=search, all_solutions=True)
            for name in tablebench.PROPAGATORS
        }
        assert len(set(trees.values())) == 1, trees


@given(tables())
def test_the_checker_rejects_exactly_the_other_rows(tmp_path, drawn):
    model, expected = read(tmp_path, [drawn])
    rows = np.array(list(product(VALUES, repeat=4)))
    [table] = model.constraints
    assert list(map(tuple, rows[table.holds(rows[:, table.scope])].tolist())) == expected


@settings(max_examples=20)
@given(st.lists(tables(), min_size=1, max_size=2))
def test_every_format_keeps_the_tree(tmp_path, drawn):
    model, expected = read(tmp_path, drawn)
    for name, form in FORMS.items():
        write(model, tmp_path / f"copy{form.suffix}", name)
        copy = load(tmp_path / f"copy{form.suffix}")
        assert solutions(copy) == expected
        assert tree(copy, all_solutions=True) == tree(model, all_solutions=True)
    plain = plain_model(model)
    assert not any(table.relation.conditions for table in plain.constraints)
    assert [row[:4] for row in solutions(plain)] == expected


@given(tables())
def test_a_table_cut_into_pieces_has_the_same_solutions(tmp_path, monkeypatch, drawn):
    monkeypatch.setattr(row_choice, "MAX_COMPARED_VALUES", 0)
    model, expected = read(tmp_path, [drawn])
    assert solutions(model) == expected


def test_xcsp3_is_written_as_it_was_read(tmp_path):
    rows = "(≤1,≠2,*)(3,{0,2},1..2)(∁0..1,∁{0,2},≥0)(c1+1,≤c0-c2,\ufe653-c0)"
    model = load_text(tmp_path, xcsp3(tag("extension", list="x[0..2]", supports=rows)))
    write(model, tmp_path / "copy.xml", "xcsp3")
    text = (tmp_path / "copy.xml").read_text(encoding="utf-8")
    assert '<extension type="hybrid-2">' in text and rows in text


def test_symbols_in_sets(tmp_path):
    variables = '<array id="p" size="[2]" type="symbolic"> a b c0 </array>'
    body = tag("extension", 'type="hybrid-1"', list="p[]", supports="({a,b},c0)(c0,≠c0)")
    model = load_text(tmp_path, xcsp3(body, variables))
    found = {"".join(model.named(row).values()) for row in solutions(model)}
    assert found == {"ac0", "bc0", "c0a", "c0b"}


WIDE = '<array id="x" size="[8]"> 0..99 </array>'
COMPACT = tag("extension", list="x[]", supports=f"({'≠1,' * 7}≥50)({'10..80,' * 7}{{3,7}})")


@pytest.mark.parametrize("name", ["auto", *(n for n in tablebench.PROPAGATORS if n[:2] == "ct")])
def test_type_1_stays_compact(tmp_path, name):
    outcome = solve(load_text(tmp_path, xcsp3(COMPACT, WIDE)), Settings(propagator=name))
    assert outcome.solution == (*[10] * 7, 3)


def test_expansion_has_its_limit(tmp_path):
    model = load_text(tmp_path, xcsp3(COMPACT, WIDE))
    message = "line 6.*hybrid table.*past the limit of 100,000,000"
    with pytest.raises(UnsupportedError, match=message):
        solve(model, Settings(propagator="str2"))
    with pytest.raises(UnsupportedError, match=message):
        write(model, tmp_path / "copy.xml", "xcsp2")


def test_sets_narrow_a_wide_domain_and_share_one_coded_table(tmp_path):
    template = tag("extension", list="%...", supports="(5..7,{1,9})(9,2..3)")
    variables = '<array id="x" size="[4]"> 0..+infinity </array>'
    model = load_text(tmp_path, xcsp3(group(template, "x[0..1]", "x[2..3]"), variables))
    [(_, first), (_, second)] = Posting(model, {}, False).coded(model.constraints)
    assert first is second and (first.count, first.sizes) == (2, (4, 4))
    assert len(solutions(model)) == 8 * 8


def test_many_copied_columns_are_cut_into_pieces(tmp_path):
    copies = [f"c{at}" for at in range(40)]
    rows = "".join(
        f"({'*,' * 40}{','.join([*copies[:at], f'≠c{at}', *copies[at + 1 :]])})" for at in (0, 7)
    )
    body = tag("extension", list="x[]", supports=rows) + tag(
        "instantiation", list="x[0..39]", values="1x40"
    )
    model = load_text(tmp_path, xcsp3(body, '<array id="x" size="[80]"> 0 1 </array>'))
    assert {len(each.scope) for each in model.constraints if isinstance(each, Table)} == {3}
    assert [row.index(0) for row in solutions(model)] == [40, 47]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("(0,≠1)(c2,0)", "row 2: 'c2' refers to a column"),
        ("(≤,0)", "row 1: '' is not an integer"),
        ("(3..1,0)", "backwards"),
        ("({1,a},0)", "'a' is not an integer"),
        ("({1,2,0)", "row 1"),
        ("(≠1)", "row 1 does not have 2 values"),
        ("(c0+c1+1,0)", "not an integer"),
        ("(≠1 2,0)", "not a sequence of tuples"),
    ],
)
def test_faults_are_located(tmp_path, rows, message):
    with pytest.raises(InputError, match=rf"line 6.*{message}"):
        load_text(tmp_path, xcsp3(tag("extension", list="x[0..1]", supports=rows)))
