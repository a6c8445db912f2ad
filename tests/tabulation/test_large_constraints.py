"""Constraints that are too large to list: on wide domains, or on long lists."""

from itertools import permutations

import pytest

from tablebench.model.errors import InputError, UnsupportedError
from tests.flatzinc.support import read
from tests.parsers.xcsp_support import load_text, solutions, tag, tree, xcsp3


def wide(most, names="x y"):
    return "".join(f'<var id="{name}"> 0..{most} </var>' for name in names.split())


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (
            "or(le(add(x,19999),y),le(add(y,20000),x))",
            [(0, 19999), (0, 20000), (1, 20000), (20000, 0)],
        ),
        ("xor(lt(x,-1),gt(dist(x,y),19999))", [(0, 20000), (20000, 0)]),
        ("xor(lt(x,-1),eq(add(mul(3,x),mul(2,y)),7))", [(1, 2)]),
        ("xor(lt(x,-1),le(max(x,add(y,1)),1))", [(0, 0), (1, 0)]),
        ("xor(lt(x,-1),ge(min(x,sub(y,1)),19999))", [(19999, 20000), (20000, 20000)]),
    ],
)
@pytest.mark.slow
def test_wide_variables_are_compared_by_digits(expression, expected, tmp_path):
    model = load_text(tmp_path, xcsp3(f"<intension>{expression}</intension>", wide(20000)))
    assert max(len(each.rows) for each in model.constraints.relations()) < 400_000
    assert solutions(model) == expected


def test_many_wide_precedences_stay_small_and_suit_any_propagator(tmp_path):
    lengths = range(100, 1300, 100)
    variables = '<array id="s" size="[12]"> 0..3000 </array>'
    pairs = "".join(
        f"<intension>le(add(s[{at % 6}],{length}),s[{6 + at // 2}])</intension>"
        for at, length in enumerate(lengths)
    )
    model = load_text(tmp_path, xcsp3(pairs, variables))
    assert sum(each.rows.size for each in set(model.constraints.relations())) < 10**6
    assert tree(model, propagator="str2")[0] == "sat"


@pytest.mark.parametrize("excepted", [False, True])
def test_long_lists_differ(excepted, tmp_path):
    """Three lists of 2,000 differ in their two open items at most."""
    lists = {f"list{'_' * at}": f"x[{at}][0] 0x1998 x[{at}][1]" for at in range(3)}
    objective_variable = {"except_": f"({','.join('0' * 2000)})"} if excepted else {}
    variables = '<array id="x" size="[3][2]"> 0 1 </array>'
    model = load_text(
        tmp_path, xcsp3(tag("allDifferent", **lists, **objective_variable), variables)
    )
    rows = [(0, 0)] * (3 if excepted else 1) + [(0, 1), (1, 0), (1, 1)]
    assert solutions(model) == sorted({a + b + c for a, b, c in permutations(rows, 3)})


def test_precedence_on_expressions_needs_its_values(tmp_path):
    with pytest.raises(UnsupportedError, match="needs <values>"):
        load_text(tmp_path, xcsp3("<precedence> add(x[0],1) x[1] </precedence>"))


@pytest.mark.parametrize("order", [1, -1])
def test_a_matrix_keeps_its_shape_when_its_row_index_is_narrowed(order, tmp_path):
    variables = '<array id="m" size="[2][1]"> 0 1 </array>' + wide(1, "i j")
    picked = tag("element", matrix="m[][0]", index="i j", value="1")
    constraints = ["<intension>eq(i,1)</intension>", picked][::order]
    model = load_text(tmp_path, xcsp3("".join(constraints), variables))
    assert solutions(model) == [(0, 1, 1, 0), (1, 1, 1, 0)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_narrowed_integer_is_no_boolean(order, tmp_path):
    stated = ["bool_not(a,b)", *["int_le(x,1)", "bool_not(x,b)"][::order]]
    text = "var bool: a; var bool: b; var 0..5: x;" + "".join(f"constraint {s};" for s in stated)
    with pytest.raises(InputError, match="must be a Boolean"):
        read(tmp_path, text + "solve satisfy;")
