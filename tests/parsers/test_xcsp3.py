from itertools import product
from math import fmod, trunc

import pytest

from tablebench.engine.solver import solve
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tests.parsers.xcsp_support import group, load_text, solutions, tag, xcsp3

ROWS = list(product(range(-1, 3), repeat=4))


LESS = "<intension> lt(%0,%1) </intension>"
MEANINGS = [
    (
        tag("extension", list="x[0..1] x[3]", supports="(0,1,2) (*,-1,*)"),
        lambda a, b, c, d: (a, b, d) == (0, 1, 2) or b == -1,
    ),
    (tag("extension", list="x[0] x[1]", conflicts="(0,*)(*,1)"), lambda a, b, c, d: a and b != 1),
    (tag("extension", list="x[0]", supports="-1 1..5"), lambda a, b, c, d: a != 0),
    (tag("extension", list="x[0]", conflicts="1..+infinity"), lambda a, b, c, d: a < 1),
    (tag("extension", list="x[0]", supports="(1)(2)"), lambda a, b, c, d: a > 0),
    (tag("extension", list="x[]", supports=""), lambda *x: False),
    (group(tag("extension", list="%...", conflicts=""), "x[0]", "x[]"), lambda *x: True),
    (group(tag("extension", list="%1 %1", supports=""), "x[0..1]"), lambda *x: False),
    (
        '<extension><list>x[0] x[1]</list><supports id="t">(0,1)(1,2)</supports></extension>'
        '<extension><list>x[1] x[2]</list><supports as="t"/></extension>',
        lambda *x: x[:3] == (0, 1, 2),
    ),
    (
        group(tag("extension", list="%1 %0", supports="(0,1)(1,1)"), "x[0] x[1]", "x[2] 0"),
        lambda a, b, c, d: a == c == 1 and b in (0, 1),
    ),
    ("<intension>eq(div(x[0],2),x[1])</intension>", lambda a, b, c, d: trunc(a / 2) == b),
    (tag("intension", function="eq( mod(x[0], 2), x[1] )"), lambda a, b, c, d: fmod(a, 2) == b),
    ("<intension>notin(x[0],set(0,x[1]))</intension>", lambda a, b, c, d: a not in (0, b)),
    (
        group("<intension>eq(%0,add(%...))</intension>", "sub(x[0], 1) x[1..3]"),
        lambda a, b, c, d: a - 1 == b + c + d,
    ),
    (
        f"<block class='a'><block><slide><list>x[]</list>{LESS}</slide></block></block>",
        lambda a, b, c, d: a < b < c < d,
    ),
    (f'<slide><list offset="2">x[]</list>{LESS}</slide>', lambda a, b, c, d: a < b and c < d),
    (
        f'<slide circular="true"><list offset="3">x[]</list>{LESS}</slide>',
        lambda a, b, c, d: d < a < b,
    ),
    (
        f"<slide><list>x[0..1]</list><list>x[2..3]</list>{LESS}</slide>",
        lambda a, b, c, d: a < c and b < d,
    ),
    (tag("instantiation", list="x[]", values="1x2 * -1"), lambda a, b, c, d: a == b == -d == 1),
    (
        tag(
            "regular", list="x[]", transitions="(s,0,s)(s,1,s)(s,1,t)(t,2,u)", start="s", final="u"
        ),
        lambda a, b, c, d: {a, b} <= {0, 1} and (c, d) == (1, 2),
    ),
    (
        tag("mdd", list="x[0] x[1]", transitions="(m,2,t)(r,0,m)(r,1,n)(n,-1,t)"),
        lambda *x: x[:2] in [(0, 2), (1, -1)],
    ),
    (
        "<allDifferent>x[0] add(x[1],1) x[2]</allDifferent>",
        lambda a, b, c, d: len({a, b + 1, c}) == 3,
    ),
    (
        tag("allDifferent", list="x[]", except_="0 1"),
        lambda *x: x.count(-1) < 2 and x.count(2) < 2,
    ),
    (
        tag("allDifferent", list="x[0..1]", list_="x[2..3]", except_="(0,0)"),
        lambda *x: x[:2] != x[2:] or x[:2] == (0, 0),
    ),
    (
        tag("allDifferent", matrix="(x[0],x[1])(x[2],x[3])"),
        lambda a, b, c, d: a != b != d != c != a,
    ),
    ("<allEqual>x[1..3]</allEqual>", lambda a, b, c, d: b == c == d),
    (tag("allEqual", list="x[]", except_="0"), lambda *x: len(set(x) - {0}) < 2),
    (
        tag("ordered", list="x[0..2]", lengths="1 x[3]", operator="le"),
        lambda a, b, c, d: a + 1 <= b and b + d <= c,
    ),
    ('<ordered case="decreasing">x[]</ordered>', lambda a, b, c, d: a >= b >= c >= d),
    (tag("lex", list="x[0..1]", list_="x[2..3]", operator="gt"), lambda *x: x[:2] > x[2:]),
    (
        tag("sum", list="x[0..2]", coeffs="2x2 -1", condition="(gt,x[3])"),
        lambda a, b, c, d: 2 * a + 2 * b - c > d,
    ),
    (
        group(tag("sum", list="%...", coeffs="%...", condition="(eq,%0)"), "2 x[]"),
        lambda *x: sum(each * each for each in x) == 2,
    ),
    (
        group(tag("count", list="%...", values="%...", condition="(eq,%0)"), "3 x[0..2]"),
        lambda *x: True,
    ),
    (
        group("<intension>eq(add(%...),mul(%0,%...))</intension>", "2 x[0..1]"),
        lambda a, b, c, d: a + b == 2 * a * b,
    ),
    (
        group("<intension>in(%0,%1)</intension>", "x[0] set(0, 2)", "x[1] {-1, 1}", "x[2] 1..5"),
        lambda a, b, c, d: a in (0, 2) and b in (-1, 1) and c > 0,
    ),
    (
        group("<intension>or(notin(%0,%1),%2)</intension>", "x[0] set() 0", "x[1] set(x[2],1) 0"),
        lambda a, b, c, d: b not in (c, 1),
    ),
    (
        group(
            tag("sum", list="%...", condition="(in,%0)"),
            *("{0, 3} x[0..1]", "0..1 x[1..2]", "set(2,add(x[0],1)) x[2..3]"),
        ),
        lambda a, b, c, d: a + b in (0, 3) and b + c in (0, 1) and c + d in (2, a + 1),
    ),
    (
        group(tag("sum", list="%1 %2", condition="%0"), "(le, 1) x[0..1]", "(in,{3,4}) x[2..3]"),
        lambda a, b, c, d: a + b <= 1 and c + d >= 3,
    ),
    (tag("element", list="x[]", condition="(gt,1)"), lambda *x: 2 in x),
    (tag("element", list="x[0] 1", condition="(notin,1..2)"), lambda a, b, c, d: a < 1),
    (tag("element", list="x[0..2]", condition="(lt,x[3])"), lambda *x: min(x[:3]) < x[3]),
    (tag("element", matrix="(x[0],0)(x[1],0)", value="x[2]"), lambda a, b, c, d: c in (a, b, 0)),
    (
        tag("element", 'reifiedBy="x[3]"', list="x[0..2]", value="2"),
        lambda *x: (2 in x[:3]) == bool(x[3]),
    ),
    (
        '<element><list>x[0..2]</list><index rank="first">x[3]</index><value>1</value></element>',
        lambda *x: 1 in x[:3] and x.index(1) == x[3],
    ),
    (
        '<element><list startIndex="-1">x[0..2]</list><index rank="last">x[3]</index>'
        "<condition>(gt,0)</condition></element>",
        lambda *x: max((at - 1 for at in range(3) if x[at] > 0), default=9) == x[3],
    ),
    (
        tag("element", matrix="(1x3) (2, 0x2)(x[3],-1x2)", index="x[0..1]", value="x[2]"),
        lambda a, b, c, d: min(a, b) >= 0 and [[1, 1, 1], [2, 0, 0], [d, -1, -1]][a][b] == c,
    ),
    (
        tag("lex", matrix="(x[0..1])(x[2],add(x[3],1))", operator="lt"),
        lambda a, b, c, d: (a, b) < (c, d + 1) and (a, c) < (b, d + 1),
    ),
    (tag("allDifferent", matrix="x[0..2]"), lambda *x: len(set(x[:3])) == 3),
    (
        tag(
            "regular",
            list="x[0..2]",
            transitions="(a,0..1,b)(a,=2,c)(b,{-1, 2},c)(c,≠1,c)(c,∁0..1,d)(c,≥2,e)(b,*,d)(d,≤0,e)",
            start="a",
            final="e",
        ),
        lambda a, b, c, d: (
            (a in (0, 1) and (c <= 0 or (b in (-1, 2) and c == 2)))
            or (a == 2 and ((b != 1 and c == 2) or (b in (-1, 2) and c <= 0)))
        ),
    ),
    (
        tag("mdd", list="x[0..1]", transitions="(r,\ufe641,m)(r,7..9,n)(m,∁{0,2},t)(n,0,t)"),
        lambda a, b, c, d: a < 1 and b in (-1, 1),
    ),
    (tag("sum", list="x[]", condition="(notin,0..5)"), lambda *x: not 0 <= sum(x) <= 5),
    (tag("sum", list="x[]", condition="(in,{1,4})"), lambda *x: sum(x) in (1, 4)),
    (
        tag("count", list="x[0..2]", values="0 x[3]", condition="(eq,2)"),
        lambda *x: sum(v in (0, x[3]) for v in x[:3]) == 2,
    ),
    (tag("nValues", list="x[]", except_="0", condition="(eq,2)"), lambda *x: len({*x} - {0}) == 2),
    (tag("minimum", list="x[1..3]", condition="(eq,x[0])"), lambda *x: x[0] == min(x[1:])),
    (tag("maximum", list="x[]", condition="(lt,1)"), lambda *x: max(x) < 1),
    (
        '<cardinality><list>x[0..2]</list><values closed="true">0 1</values>'
        "<occurs>1..2 x[3]</occurs></cardinality>",
        lambda *x: {*x[:3]} == {0, 1} and sum(x[:3]) == x[3],
    ),
    (
        '<element><list startIndex="1">x[0] 2</list><index>x[2]</index>'
        "<value>x[3]</value></element>",
        lambda a, b, c, d: c > 0 and [a, 2][c - 1] == d,
    ),
    (
        tag("element", list="x[0..1]", index="x[2]", condition="(notin,0..1)"),
        lambda *x: x[2] in (0, 1) and x[x[2]] not in (0, 1),
    ),
    (tag("element", list="x[0..2]", value="x[3]"), lambda *x: x[3] in x[:3]),
    (
        tag("element", matrix="(0,1,2)(2,x[3],0)", index="x[0] x[1]", value="x[2]"),
        lambda a, b, c, d: a in (0, 1) and b >= 0 and [[0, 1, 2], [2, d, 0]][a][b] == c,
    ),
    ("<channel>x[0..2]</channel>", lambda *x: all(x[i] >= 0 and x[x[i]] == i for i in range(3))),
    (
        '<channel><list startIndex="1">x[0..1]</list><list>x[2..3]</list></channel>',
        lambda *x: x in [(0, 1, 1, 2), (1, 0, 2, 1)],
    ),
    (
        tag("channel", list="x[0..2]", value="x[3]"),
        lambda *x: [at for at in range(3) if x[at] == 1] == [x[3]],
    ),
]


@pytest.mark.parametrize(("body", "holds"), MEANINGS)
def test_meaning(tmp_path, body, holds):
    assert solutions(load_text(tmp_path, xcsp3(body))) == [row for row in ROWS if holds(*row)]


def test_arrays_with_several_domains_and_gaps(tmp_path):
    variables = """<var id="v"> 7 9 </var> <var id="w" as="v"/>
        <array id="m" size="[2][2]">
          <domain for="m[0][]"> 0..1 </domain> <domain for="m[1][1]"> 5 </domain>
        </array>
        <array id="n" size="[2]">
          <domain for="others"> 3 </domain> <domain for="n[1]" as="v"/>
        </array>"""
    model = load_text(tmp_path, xcsp3(tag("extension", list="m[][]", conflicts=""), variables))
    assert {each.name: each.domain.values.tolist() for each in model.variables} == {
        **{"v": [7, 9], "w": [7, 9], "n[1]": [7, 9]},
        **{"m[0][0]": [0, 1], "m[0][1]": [0, 1], "m[1][1]": [5], "n[0]": [3]},
    }
    assert model.constraints[0].scope == (2, 3, 4)


@pytest.mark.parametrize(
    ("size", "matrix", "shape"),
    [
        ("[1][3][2]", "m[][][]", (3, 2)),
        ("[3][1][2]", "m[][][]", (3, 2)),
        ("[3][2][1][1]", "m[][][][]", (3, 2)),
        ("[2][2][3]", "m[0..0][][]", (2, 3)),
        ("[1][1][3]", "m[][][]", (1, 3)),
        ("[1][3]", "m[][]", (1, 3)),
        ("[2][3]", "m[0][]", (1, 3)),
        ("[3][1]", "m[][0]", (3, 1)),
        ("[1][1]", "m[0][0]", (1, 1)),
    ],
)
def test_the_shape_of_a_slice(tmp_path, size, matrix, shape):
    rows, columns = shape
    variables = f"""<var id="i"> 0..{rows - 1} </var> <var id="j"> 0..{columns - 1} </var>
        <array id="m" size="{size}"> 0 1 </array>"""
    body = tag("element", matrix=matrix, index="i j", value="1")
    body += tag("sum", list=f"m{'[]' * size.count('[')}", condition="(eq,1)")
    found = solutions(load_text(tmp_path, xcsp3(body, variables)))
    places = {row[:2]: row[2:].index(1) for row in found}
    assert places == {(i, j): i * columns + j for i in range(rows) for j in range(columns)}


def test_symbolic_values(tmp_path):
    variables = """<var id="p" type="symbolic"> red green </var> <var id="n"> 0..3 </var>
        <var id="q" type="symbolic"> blue green red-amber </var>"""
    body = tag("extension", list="p n q", supports="(red,1,blue)(green,2,*)(pink,0,green)")
    model = load_text(
        tmp_path, xcsp3(body + "<intension>and(eq(p,q),ne(q,blue))</intension>", variables)
    )
    assert [model.named(row) for row in solutions(model)] == [{"p": "green", "n": 2, "q": "green"}]


@pytest.mark.parametrize(
    ("blank_lines", "gap"), [(0, "\n"), (70_000, "\n\n \t"), (0, "<!-- </args> <args> -->\n")]
)
def test_a_long_group_keeps_each_line(tmp_path, blank_lines, gap):
    template = tag("extension", list="%1 %2 %0", supports="(0,1,2)")
    lines = ["x[0] x[1] x[2]", "x[1..3]", "x[3] 1 x[0]"] * 500

    def read(lines):
        arguments = "".join(f"<args> {each} </args>{gap}" for each in lines)
        return load_text(
            tmp_path, xcsp3("\n" * blank_lines + f"<group>{template}{arguments}</group>")
        )

    numbers = [6 + blank_lines + at * gap.count("\n") for at in range(len(lines) + 1)]
    tables = read(lines).constraints
    assert [each.scope for each in tables] == [(1, 2, 0), (2, 3, 1), (4, 0, 3)] * 500
    assert [each.name for each in tables] == [f"<extension> (line {at})" for at in numbers[:-1]]
    for fault, message in [
        ("x[0] x[1] y", "unknown variable"),
        ("x[0..1]", "3 arguments are needed"),
    ]:
        with pytest.raises(InputError, match=rf"line {numbers[-1]}\): .*{message}"):
            read([*lines, fault])


def test_equal_tables_share_one_relation(tmp_path):
    tables = [
        tag("extension", list="x[0] x[1]", supports=rows) for rows in ("(0,1)", "( 0,1)", "(*,1)")
    ]
    first, second, starred = load_text(tmp_path, xcsp3("".join(tables))).constraints
    assert first.relation is second.relation is not starred.relation


@pytest.mark.parametrize(
    ("objective", "best"),
    [
        ("<maximize> x[1] </maximize>", 2),
        ('<maximize lb="-infinity" ub="1"> x[1] </maximize>', 2),
        ('<minimize type="sum" lb="-5" ub="9"> x[0..1] </minimize>', -1),
        ("<minimize> add(mul(x[0],x[1]),10) </minimize>", 8),
        (tag("maximize", 'type="sum"', list="x[]", coeffs="1 2 3 4"), 10),
        ('<minimize type="maximum"> x[0..2] </minimize>', 1),
        (tag("maximize", 'type="minimum"', list="x[0..1]", coeffs="3 1"), 2),
        ('<minimize type="product"> x[0..2] </minimize>', -2),
        ('<minimize type="nValues"> x[] </minimize>', 4),
    ],
)
def test_objectives(tmp_path, objective, best):
    text = xcsp3("<allDifferent>x[]</allDifferent>", rest=f"<objectives>{objective}</objectives>")
    outcome = solve(load_text(tmp_path, text.replace('CSP"', 'COP"')))
    assert (outcome.status, outcome.objective) == ("optimal", best)


@pytest.mark.parametrize(
    ("annotations", "phases"),
    [
        ("<decision> x[3] x[0..1] </decision>", [Phase((3, 0, 1))]),
        (
            '<varHeuristic lc="None"> x[3] x[1] </varHeuristic>',
            [Phase((3, 1), VariableOrder.INPUT_ORDER)],
        ),
        (
            '<varHeuristic><static>x[2]</static><min type="dom/wdeg"/></varHeuristic>'
            '<valHeuristic><max type="value"/></valHeuristic>',
            [
                Phase((2,), VariableOrder.INPUT_ORDER, ValueOrder.MAX),
                Phase((0, 1, 2, 3), VariableOrder.DOM_WDEG, ValueOrder.MAX),
            ],
        ),
    ],
)
def test_search_annotations(tmp_path, annotations, phases):
    model = load_text(tmp_path, xcsp3(rest=f"<annotations>{annotations}</annotations>"))
    assert list(model.search) == phases


@pytest.mark.parametrize(
    ("hint", "named"),
    [
        ('<restarts type="luby" cutoff="10"/>', "<restarts>"),
        ("<output> x[0] </output>", "<output>"),
        ('<valHeuristic><static order="2 0 1 -1"> x[] </static></valHeuristic>', "<static>"),
        ("<varHeuristic><random/></varHeuristic>", "<random>"),
        ('<varHeuristic lc="2"/>', "the attribute lc of <varHeuristic>"),
    ],
)
def test_a_hint_that_is_not_followed_gets_a_warning(tmp_path, caplog, hint, named):
    model = load_text(tmp_path, xcsp3(rest=f"<annotations>{hint}</annotations>"))
    assert (solutions(model), model.search) == (ROWS, ())
    [message] = caplog.messages
    assert f"instance.xml: {named} (line 8)" in message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            xcsp3(tag("extension", list="x[]", supports="(0,1)")),
            "line 6.*4 variables, but rows of 2",
        ),
        (xcsp3(tag("extension", list="x[0..1]", supports="(0)(0,1)")), "row 1 has 1 value"),
        (xcsp3(tag("extension", list="x[]")), "<supports> is missing"),
        (xcsp3("<allEqual>x[0] y</allEqual>"), "unknown variable 'y'"),
        (xcsp3("<allEqual>x[2..4]</allEqual>"), "outside its array"),
        (xcsp3("<allEqual>x[][]</allEqual>"), "indices"),
        (xcsp3(group(LESS, "x[]")), "2 arguments are needed, not 4"),
        (xcsp3(LESS), "2 arguments are needed, not 0"),
        (xcsp3("<intension>eq(x[0],,1)</intension>"), "unexpected ','"),
        (xcsp3(tag("sum", list="x[]", coeffs="1 2", condition="(eq,1)")), "4 terms but 2"),
        (xcsp3(tag("sum", list="x[]", condition="(is,1)")), "condition"),
        (xcsp3(tag("mdd", list="x[0]", transitions="(a,0,t)(b,1,t)")), "one root"),
        (
            xcsp3(tag("mdd", list="x[]", transitions="(r,0,m)(m,1,t)")),
            "4 variables, but paths of 2",
        ),
        (xcsp3(tag("mdd", list="x[0]", transitions="(r,0,m)(m,1,t)")), "paths of 2"),
        (xcsp3(tag("mdd", list="x[0..1]", transitions="(r,0,m)(m,1,t)(r,1,t)")), "lengths.*node t"),
        (xcsp3(tag("mdd", list="x[0..1]", transitions="(r,0,m)(m,1,t)(m,0,m)")), "lengths.*node m"),
        (xcsp3(tag("mdd", list="x[0]", transitions="(r,0,t)(a,0,b)(b,0,a)")), "no path.*node a"),
        (
            xcsp3(group(tag("mdd", list="%...", transitions="(r,0,t)"), "x[0]", "x[1..2]")),
            "2 variables, but paths of 1",
        ),
        (xcsp3(tag("mdd", list="x[0]", transitions="(r,≤c0,t)")), "transition 1: .*column"),
        (xcsp3(tag("allDifferent", matrix="x[]")), "not a matrix"),
        (xcsp3(tag("allDifferent", matrix="(x[0],,x[1])")), "not a sequence of tuples"),
        (xcsp3(tag("allDifferent", matrix="(x[0],x[1]) x[2]")), "not a sequence of tuples"),
        (xcsp3(tag("allDifferent", matrix="(x[0..1])(0x3)")), "equally long"),
        (xcsp3(rest='<objectives><minimize lb="a">x[0]</minimize></objectives>'), "not an integer"),
        (xcsp3("eq(x[0],1)"), "stray text"),
        (xcsp3(variables='<var id="a"/>'), r"var a \(line 3\): it has no values"),
        (xcsp3(variables='<var id="a">3..1</var>'), "backwards"),
        (xcsp3(variables='<var id="a">1</var><var id="a">1</var>'), "twice"),
        (xcsp3(variables='<var id="a" type="symbolic">b 1</var>'), "is a name"),
        (xcsp3().replace('"CSP"', '"COP"'), "no objective"),
        (xcsp3() + "<more/>", "malformed XML"),
    ],
)
def test_faults_are_located(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"instance\.xml: .*{message}"):
        load_text(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (xcsp3("<stretch/>"), "constraint stretch"),
        (xcsp3(group("<stretch/>", "x[]")), "constraint stretch"),
        (xcsp3('<allEqual reifiedBy="x[0]">x[]</allEqual>'), "reifiedBy"),
        (xcsp3(group('<allEqual type="soft">%...</allEqual>', "x[]")), "attribute type"),
        (xcsp3('<block hreifiedFrom="x[0]"/>'), "hreifiedFrom"),
        (xcsp3(tag("allEqual", list="x[]", values="0")), "<values>"),
        (xcsp3(tag("sum", list="x[]", index="x[0]", condition="(eq,1)")), "<index>"),
        (xcsp3(tag("extension", list="x[0]", supports="1", conflicts="2")), "<supports>"),
        (xcsp3(tag("extension", 'type="soft"', list="x[0]", supports="0")), "type soft"),
        (xcsp3(tag("cumulative", origins="x[]", machines="x[]")), "<machines>"),
        (xcsp3("<intension>eq(sqrt(x[0]),1)</intension>"), "sqrt"),
        (xcsp3("<block>" * 300 + "</block>" * 300), "200 levels"),
        (xcsp3(variables='<var id="a" type="real">[0,1]</var>'), "type real"),
        (xcsp3(variables='<array id="a" size="[100000][100000]">0</array>'), "5,000,000 variables"),
        (xcsp3(variables=f'<var id="a">0..{"9" * 5000}</var>'), "beyond the limit"),
        (
            xcsp3(rest=f"<objectives>{'<minimize>x[0]</minimize>' * 2}</objectives>"),
            "more than one",
        ),
        (xcsp3(rest="<annotations><weights/></annotations>"), "<weights>"),
        (xcsp3().replace('"CSP"', '"WCSP"'), "WCSP"),
        pytest.param(xcsp3("<block>" * 300 + "</block>" * 300), "200 levels", id="deep"),
        pytest.param(xcsp3("<block>" * 3000 + "</block>" * 3000), "200 levels", id="deeper"),
    ],
)
def test_nothing_is_skipped(tmp_path, text, message):
    with pytest.raises(UnsupportedError, match=message):
        load_text(tmp_path, text)
