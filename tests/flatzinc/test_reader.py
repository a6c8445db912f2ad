"""The grammar, the tables and automata, the search, the objective and the output."""

import bz2
import gzip
import lzma

import numpy as np
import pytest

from tablebench.model.domain import MAX_VALUE
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tablebench.parsers.flatzinc.output import solution_text
from tablebench.parsers.flatzinc.reader import read_with_outputs
from tablebench.parsers.load import load
from tablebench.plugins.harness.obligations import explore
from tests.flatzinc.support import EVERYTHING, PAIR, named_solutions, read


def pairs(folder, items):
    found = named_solutions(read(folder, f"{PAIR}{items}\nsolve satisfy;"))
    return sorted((each["p"], each["q"]) for each in found)


def test_the_whole_grammar(tmp_path):
    found = named_solutions(read(tmp_path, EVERYTHING))
    common = {"on": True, "seven": 7, "old[1]": 0, "old[2]": 1}
    assert found == [
        {"_x": 2, "y": 8, "flag": True, "same": 8, "z": 10, **common},
        {"_x": -1, "y": 16, "flag": True, "same": 16, "z": 15, **common},
    ]


def test_the_output_is_what_minizinc_reads(tmp_path):
    (tmp_path / "a.fzn").write_text(EVERYTHING, encoding="utf-8")
    model, outputs = read_with_outputs(tmp_path / "a.fzn")
    assert solution_text(outputs, explore(model)[0][0]) == (
        "_x = 2;\nflag = true;\nsame = 8;\n"
        "grid = array2d(0..1, 1..2, [2, 5, 8, 3]);\n"
        "flags = array1d(1..2, [false, true]);\n"
        "none = array1d(1..0, []);\n"
    )


@pytest.mark.parametrize(
    "name",
    [
        *("fzn_table_int", "table_int", "gecode_table_int", "tableChoco", "chuffed_table_int"),
        *("ortools_table_int", "jacop_table_int", "choco_fzn_table", "table"),
    ],
)
def test_the_names_of_table(name, tmp_path):
    assert pairs(tmp_path, f"constraint {name}([p,q],[1,2,3,1,9,9,1,2]);") == [(1, 2), (3, 1)]


@pytest.mark.parametrize(
    "name", ["fzn_regular", "regular", "gecode_regular", "regularChoco", "chuffed_regular"]
)
def test_the_names_of_regular(name, tmp_path):
    assert pairs(tmp_path, f"constraint {name}([p,q],3,2,[2,1,0,3,0,0],1,{{1,3}});") == [
        (1, 2),
        (2, 2),
    ]


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ("constraint table_int([p,2,p,q],[1,2,1,3, 1,2,2,1, 2,1,2,2]);", [(1, 3)]),
        ("constraint table_int([p,q],[]);", []),
        ("constraint table_int([1,2],[2,1]);", []),
        ("int: k = 3; constraint table_int([p,q],[1,k,k,1]);", [(1, 3), (3, 1)]),
        ("constraint fzn_regular_set([p,q],2,2..3,[2,0,0,1],1,1..1);", [(2, 3)]),
        ("constraint fzn_regular([p,q],1,3,[1,1,1],1,{});", []),
        ("constraint fzn_regular_nfa([p,q],2,2,[1..2,{},{},{2}],1,{2});", [(1, 1), (1, 2)]),
        ("var 2..9: s = p; var {1,7}: t = q;", [(2, 1), (3, 1)]),
        ("array [1..3] of var 3..4: a = [p,q,4];", [(3, 3)]),
        ("array [1..3] of var 3..4: a = [p,q,5];", []),
        ("var 1..2: s = 3;", []),
        ("var 1..0: s;", []),
        ("constraint set_in(p,3..infinity); constraint set_in(q,-infinity..1);", [(3, 1)]),
        (
            "var 0..infinity: infinity_; constraint table_int([p,q,infinity_],[1,1,-1,2,2,5]);",
            [(2, 2)],
        ),
    ],
)
def test_meanings(items, expected, tmp_path):
    assert pairs(tmp_path, items) == expected


@pytest.mark.parametrize("large", [127, 128, -129, 2**15, -(2**31) - 1, 2**31, MAX_VALUE])
@pytest.mark.parametrize("separator", [",", ", ", " ,\n\t", ", % 1,2]\n"])
def test_the_values_of_a_table_are_kept_exactly(large, separator, tmp_path):
    values = [*range(-100, 100)] * 9 + [large, -large, 5, 300]
    text = separator.join(map(str, values))
    model = read(tmp_path, f"{PAIR}constraint table_int([p,q],[{text}]);solve satisfy;")
    rows = model.constraints[0].relation.rows
    assert rows.ravel().tolist() == values
    assert rows.dtype == np.min_scalar_type(-max(abs(large), 300) - 1)


def test_equal_tables_and_automata_are_shared(tmp_path):
    tables = ["t", "[1,2,2,1]", "[ 1, 0x2, 2, true, ]", "[1,k,k,1]", "[1,2,2,2]"]
    text = "".join(f"constraint table_int([p,q],{each});" for each in tables)
    text += "".join(f"constraint regular([p,q],2,2,{each},1,{{2}});" for each in tables)
    model = read(
        tmp_path, f"int: k = 2; array [1..4] of int: t = [1,2,2,1];{PAIR}{text}solve satisfy;"
    )
    relations = [each.relation for each in list(model.constraints)[:5]]
    automata = [each.automaton for each in list(model.constraints)[5:]]
    assert list(map(relations.index, relations)) == [0, 0, 0, 0, 4]
    assert list(map(automata.index, automata)) == [0, 0, 0, 0, 4]


def test_a_variable_without_bounds_is_narrowed_by_a_later_constraint(tmp_path):
    text = "var int: s; var int: t; constraint int_times(s,s,t); constraint int_minus(p,q,s);"
    assert pairs(tmp_path, text + "constraint int_le(4,t);") == [(1, 3), (3, 1)]


def test_an_introduced_variable_multiplies_solutions_only_if_it_is_printed(tmp_path):
    introduced = "var 1..2: s :: var_is_introduced"
    assert len(pairs(tmp_path, f"{introduced};")) == 9
    assert len(pairs(tmp_path, f"{introduced} :: output_var;")) == 18
    array = "array [1..1] of var int: a :: output_array([1..1]) = [s];"
    assert len(pairs(tmp_path, f"{introduced}; {array}")) == 18


def test_searches_nest_and_follow_each_other(tmp_path, caplog):
    search = """:: seq_search([
        seq_search([bool_search([b,true],input_order,indomain_max,complete)]), seq_search([]),
        int_search([],first_fail,indomain_min,complete),
        int_search([q,4,p],dom_w_deg,indomain_split)
    ]) :: int_search([p],smallest,indomain,complete)"""
    assert read(tmp_path, f"{PAIR}var bool: b; solve {search} satisfy;").search == (
        Phase((2,), VariableOrder.INPUT_ORDER, ValueOrder.MAX),
        Phase((1, 0), VariableOrder.DOM_WDEG, ValueOrder.SPLIT),
        Phase((0,), VariableOrder.SMALLEST, ValueOrder.MIN),
    )
    assert not caplog.text


def test_search_annotations_that_are_not_followed_are_named(tmp_path, caplog):
    search = ":: restart_luby(10) :: int_search([q],impact,indomain_max,complete)"
    model = read(tmp_path, f"{PAIR}solve {search} satisfy;")
    assert model.search == (Phase((1,), VariableOrder.INPUT_ORDER, ValueOrder.MAX),)
    assert "line 3: search annotations are not followed: restart_luby, impact" in caplog.text


@pytest.mark.parametrize(
    ("goal", "best"), [("minimize p", 1), ("maximize a[2]", 3), ("maximize 5", 5)]
)
def test_objectives(goal, best, tmp_path):
    model = read(tmp_path, f"{PAIR}array [1..2] of var int: a = [p,q]; solve {goal};")
    outcome = explore(model)[1]
    assert (outcome.status, outcome.objective) == ("optimal", best)


@pytest.mark.parametrize(
    ("declared", "further", "best", "replaced"),
    [
        ("-1..11: s :: var_is_introduced", "", 11, True),
        ("int: s :: var_is_introduced", "", 11, True),
        ("-1..9: s :: var_is_introduced", "", 9, True),
        ("{-1,9,12}: s :: var_is_introduced", "", 9, False),
        ("int: s :: var_is_introduced", "constraint int_le(s,10);", 9, True),
        ("int: s :: var_is_introduced", "constraint int_ne(s,9);", 11, False),
        ("int: s :: var_is_introduced", "var 0..9: t = s;", 9, True),
        ("int: s :: var_is_introduced", "array [1..1] of var 0..9: t = [s];", 9, True),
        ("int: s :: var_is_introduced :: output_var", "", 11, False),
        ("int: s", "", 11, False),
    ],
)
def test_an_objective_that_only_names_a_sum(declared, further, best, replaced, tmp_path):
    equation = "constraint int_lin_eq([-3,1,2,-1,1],[p,s,q,p,2],3);"
    model = read(tmp_path, f"var {declared};{PAIR}{equation}{further}solve maximize s;")
    assert explore(model)[1].objective == best
    assert (model.objective.weights == (4, -2)) == replaced


def test_a_sum_too_wide_for_tables_is_still_optimised_and_printed(tmp_path):
    names = [f"v{at}" for at in range(30)]
    text = "var int: s :: output_var;" + "".join(
        f"var 0..1: {name} :: output_var;" for name in names
    )
    text += f"constraint int_lin_eq({[*(3**at for at in range(30)), -1]},[{','.join(names)},s],0);"
    (tmp_path / "a.fzn").write_text(text + "constraint int_lt(v0,v1); solve minimize s;")
    model, outputs = read_with_outputs(tmp_path / "a.fzn")
    printed = solution_text(outputs, explore(model)[1].solution)
    assert printed.startswith("s = 3;\nv0 = 0;\nv1 = 1;\nv2 = 0;\n")


SAVED = {
    "bom.fzn": lambda text: text.encode("utf-8-sig"),
    "utf16.fzn": lambda text: text.encode("utf-16"),
    "utf16be.fzn": lambda text: text.encode("utf-16-be"),
    "latin1.fzn": lambda text: text.encode("latin-1"),
    "crlf.fzn": lambda text: text.replace("\n", "\r\n").encode(),
    "cr.fzn": lambda text: text.replace("\n", "\r").encode(),
    "UPPER.FZN": str.encode,
    "a.fzn.gz": lambda text: gzip.compress(text.encode()),
    "a.FZN.BZ2": lambda text: bz2.compress(text.encode("utf-16")),
    "a.fzn.xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("name", SAVED)
def test_other_encodings_read_like_the_clean_file(name, tmp_path):
    (tmp_path / name).write_bytes(SAVED[name](EVERYTHING))
    model, clean = load(tmp_path / name), read(tmp_path, EVERYTHING)
    assert named_solutions(model) == named_solutions(clean)
    assert [each.name for each in model.constraints] == [each.name for each in clean.constraints]


def test_only_the_tables_that_tabulation_made_say_so(tmp_path):
    items = ["table_int([p,q],[1,2])", "int_lt(p,q)", "int_lt(p,q)", "all_different_int([p,q])"]
    items += ["table_int([p,1],[1,1])", "regular([p,q],1,3,[1,1,1],1,{1})", "int_lt(2,1)"]
    model = read(
        tmp_path, PAIR + "".join(f"constraint {each};" for each in items) + "solve satisfy;"
    )
    flags = [each.tabulated for each in model.constraints]
    assert flags == [False, True, True, True, False, False, True]


def test_names_of_any_length_stay_apart(tmp_path):
    names = [f"{'x' * length}{end}" for length in range(40) for end in ("a", "b", "ab", "x1")]
    items = [f"var 0..200: {name} :: output_var;" for name in names]
    items += [f"constraint table_int([{name}],[{at}]);" for at, name in enumerate(names)]
    [found] = named_solutions(read(tmp_path, "\n".join([*items, "solve satisfy;"])))
    assert found == {name: at for at, name in enumerate(names)}


@pytest.mark.parametrize("length", [64, 65])
def test_builtins_on_long_arrays_share_a_template_only_if_they_are_alike(tmp_path, length):
    def element(last, result):
        return f"constraint array_var_int_element({length},[{'p,' * (length - 1)}{last}],{result});"

    assert pairs(tmp_path, element("q", 2) + element("p", 3) + element("q", 2)) == [(3, 2)]


@pytest.mark.parametrize("value", [2**59 - 1, 2**59, MAX_VALUE, -(2**59), -MAX_VALUE])
def test_a_large_argument_keeps_its_value(tmp_path, value):
    text = f"var {{0,{value}}}: x :: output_var; constraint int_eq(x,{value}); solve satisfy;"
    assert named_solutions(read(tmp_path, text)) == [{"x": value}]


def test_one_array_may_be_read_as_rows_of_several_lengths(tmp_path):
    rows = "array [1..4] of int: t = [1,2,3,2];"
    tables = "constraint table_int([p,q],t); constraint table_int([q],t);"
    assert pairs(tmp_path, f"{rows}{tables}constraint table_int_reif([q,p],t,false);") == [
        (1, 2),
        (3, 2),
    ]
