"""Each constraint of the solver library, against its meaning."""

import re
import subprocess
import sys
from itertools import product

import pytest

from tablebench.model.automaton import Regular
from tablebench.parsers.load import load
from tablebench.parsers.minizinc.configuration import write_configuration
from tests.parsers.xcsp_support import solutions

pytestmark = pytest.mark.usefixtures("version")

MODEL = "{} array[0..3] of var 0..3: x; constraint {};"
#: Each test includes only what it calls, since globals.mzn takes long to read.
GLOBAL = re.compile(r"\b(?:table|regular|mdd|all_?different|inverse|lex|count)\w*")
LOW, HIGH = "[x[0], x[1]]", "[x[2], x[3]]"
FLAGS = "[v > 1 | v in x]"
EDGES = "3, [1, 2, 2], 4, [1, 1, 2, 3], [0..1, {{{}}}, {{0}}, 2..3], [2, 3, 0, 0]"

#: The constraint, its meaning, and if it stays whole, as how many tables or automata.
MEANINGS = [
    ("table(x, array2d(1..2, 0..3, [0, 1, 2, 3, 3, 3, 3, 9]))", lambda *x: x == (0, 1, 2, 3), 1),
    (
        f"table({LOW}, [|0, 1|2, 2|]) \\/ x[2] = 0",
        lambda *x: x[:2] in [(0, 1), (2, 2)] or not x[2],
        None,
    ),
    (f"not table({LOW}, [|0, 1|2, 2|])", lambda *x: x[:2] not in [(0, 1), (2, 2)], None),
    ("table([x[0] > 1, x[1] > 1], [|true, false|])", lambda a, b, c, d: a > 1 >= b, None),
    (
        "x[2] = 0 <-> table([x[0] > 1, x[1] > 1], [|true, false|])",
        lambda a, b, c, d: (c == 0) == (a > 1 >= b),
        None,
    ),
    (
        "regular(x, 2, 2, [|1, 2|0, 2|], 1, {2})",
        lambda *x: x in [(1, 1, 1, 2), (1, 1, 2, 2), (1, 2, 2, 2), (2,) * 4],
        1,
    ),
    ("regular(x, 1, 0..1, array2d(1..1, 0..1, [1, 1]), 1, {1})", lambda *x: max(x) < 2, 1),
    (
        "regular_nfa(x, 2, 2, [|{1}, {1, 2}|{}, {}|], 1, {2})",
        lambda *x: {*x} <= {1, 2} and x[3] == 2,
        1,
    ),
    (
        "regular_nfa(x, 2, 0..1, array2d(1..2, 0..1, [{1}, {1, 2}, {}, {}]), 1, {2})",
        lambda *x: max(x) == x[3] == 1,
        1,
    ),
    ("not regular(x, 1, 0..1, array2d(1..1, 0..1, [1, 1]), 1, {1})", lambda *x: max(x) > 1, None),
    (
        f"x[2] = 0 <-> regular({LOW}, 2, 2, [|1, 2|0, 2|], 1, {{2}})",
        lambda *x: (x[2] == 0) == (x[:2] in [(1, 2), (2, 2)]),
        None,
    ),
    (f"mdd({LOW}, {EDGES.format(3)})", lambda *x: x[:2] in [(0, 0), (1, 0), (3, 2), (3, 3)], 1),
    (
        f"mdd_nondet({LOW}, {EDGES.format(1)})",
        lambda *x: x[:2] in [(0, 0), (1, 0), (1, 2), (1, 3)],
        1,
    ),
    ("all_different(x)", lambda *x: len({*x}) == 4, 6),
    ("alldifferent_except_0(x)", lambda *x: all(x.count(v) < 2 for v in (1, 2, 3)), 6),
    ("alldifferent_except(x, {1, 3})", lambda *x: x.count(0) < 2 and x.count(2) < 2, 6),
    ("inverse(x, x)", lambda *x: all(x[v] == at for at, v in enumerate(x)), None),
    (
        f"inverse(array1d(2..3, {LOW}), array1d(0..1, {HIGH}))",
        lambda *x: x in [(0, 1, 2, 3), (1, 0, 3, 2)],
        None,
    ),
    (f"inverse({LOW}, [x[2]])", lambda *x: False, None),
    (f"lex_less({LOW}, {HIGH})", lambda *x: x[:2] < x[2:], None),
    (f"lex_lesseq({LOW}, {HIGH})", lambda *x: x[:2] <= x[2:], None),
    (f"lex_less({LOW}, [x[2], x[3], 0])", lambda *x: x[:2] <= x[2:], None),
    (f"lex_lesseq([x[0], x[1], 0], {HIGH})", lambda *x: x[:2] < x[2:], None),
    (
        f"lex_less({FLAGS}[1..2], {FLAGS}[3..4])",
        lambda a, b, c, d: (a > 1, b > 1) < (c > 1, d > 1),
        None,
    ),
    (
        f"lex_lesseq({FLAGS}[1..2], {FLAGS}[3..4])",
        lambda a, b, c, d: (a > 1, b > 1) <= (c > 1, d > 1),
        None,
    ),
    # The standard library decomposes these.
    ("not alldifferent_except(x, {1, 3})", lambda *x: x.count(0) > 1 or x.count(2) > 1, None),
    (f"not lex_less({LOW}, {HIGH})", lambda *x: x[:2] >= x[2:], None),
    ("not all_different(x)", lambda *x: len({*x}) < 4, None),
    ("max(x) = count(x, 1) + x[x[0]]", lambda *x: max(x) == x.count(1) + x[x[0]], None),
]


@pytest.mark.parametrize(("constraint", "meaning", "whole"), MEANINGS, ids=[m[0] for m in MEANINGS])
def test_a_constraint_has_its_meaning(tmp_path, constraint, meaning, whole):
    includes = "".join(f'include "{name}.mzn";' for name in GLOBAL.findall(constraint))
    (tmp_path / "m.mzn").write_text(MODEL.format(includes, constraint))
    model = load(tmp_path / "m.mzn")
    assert solutions(model) == [row for row in product(range(4), repeat=4) if meaning(*row)]
    if whole:
        assert (len(model.variables), len(model.constraints)) == (4, whole)
        assert isinstance(model.constraints[0], Regular) == constraint.startswith(("reg", "mdd"))


def test_the_library_fits_the_whole_standard_one(tmp_path):
    """MiniZinc warns of a predicate whose parameters disagree with those of its reified form."""
    text = """include "globals.mzn"; enum C = {R, G, B}; array[1..3] of var C: e;
        constraint regular(e, "R G* B");"""
    (tmp_path / "m.mzn").write_text(text)
    solver = write_configuration(tmp_path, sys.executable)
    command = ["minizinc", "--solver", solver, "-c", "--no-output-ozn", "--fzn", "m.fzn", "m.mzn"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert solutions(load(tmp_path / "m.fzn")) == [(1, 2, 3)]


def test_automata_over_any_states_and_symbols(tmp_path, version):
    if version == "system":
        pytest.skip("not applicable: MiniZinc 2.6 has no such form of regular")
    constraint = "regular(x, array2d(3..3, 0..2, [3, <>, 3]), 3, {3})"
    (tmp_path / "m.mzn").write_text(MODEL.format('include "regular.mzn";', constraint))
    assert solutions(load(tmp_path / "m.mzn")) == list(product((0, 2), repeat=4))
