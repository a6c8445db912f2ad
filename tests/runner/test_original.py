"""External solvers that get the instance's own file."""

import shutil

import pytest

from tablebench.runner.external.solver import Solver
from tests.runner.support import ask, shell_solver, table, tiny, xcsp

SUM = "<sum><list> x[] </list><condition> (eq,9) </condition></sum>"
FLAT = """var 1..3: a :: output_var; var 1..3: b; var bool: c :: output_var;
array [1..2] of var int: both :: output_array([1..2]) = [a, 7];
constraint int_lt(a, b);
solve {};
"""


def said(launcher, file, output, **options):
    """The solver prints `output` only if it gets `file` itself."""
    (answer := file.with_name("answer")).write_text(output + "\n")
    code = f'[ "$1" = {file} ] && cat {answer}'
    solver = shell_solver(file.with_name("x"), code, "original", all_solutions=())
    return ask(launcher, file, solver=solver, **options)


def solution(names, values):
    return f"v <instantiation><list> {names} </list><values> {values} </values></instantiation>\n"


@pytest.mark.parametrize(
    ("names", "values", "status"),
    [
        ("x[]", "0 1 2 2x2 1x2", "sat"),
        ("x[2..6] x[0] x[1]", "2 2 2 1 1 0 1", "sat"),
        ("x[]", "0 1 2 2 2 2 2", "wrong"),
        ("x[]", "1 1 2 2 1 1 1", "wrong"),
        ("x[0..1]", "0 1", "wrong"),
        ("x[]", "0 1", "wrong"),
    ],
)
def test_a_solution_is_checked_through_a_decomposition(launcher, tmp_path, names, values, status):
    file = xcsp(tmp_path / "a.xml", 7, 9, table((0, 1), "(0,1)") + SUM)
    record = said(launcher, file, "s SATISFIABLE\n" + solution(names, values))
    assert (record["status"], record["checked"]) == (status, status == "sat" or None)


@pytest.mark.parametrize(
    ("goal", "output", "expected"),
    [
        ("satisfy", "a = 2; c = true; both = array1d(1..2, [2, 7]);", {"status": "sat"}),
        ("satisfy", "a = 3; c = true; both = [3, 7];", {"status": "wrong"}),
        ("satisfy", "a = 2; c = true; both = [1, 7];", {"status": "wrong"}),
        ("satisfy", "a = 2; c = true; both = [2, 8];", {"status": "wrong"}),
        ("satisfy", "a = 2;", {"status": "wrong"}),
        ("maximize b", "a = 1; c = false; both = [1, 7];", {"status": "optimal", "objective": 3}),
    ],
)
def test_flatzinc_is_checked_from_what_it_prints(launcher, tmp_path, goal, output, expected):
    (file := tmp_path / "a.fzn").write_text(FLAT.format(goal))
    record = said(launcher, file, f"{output}\n----------\n==========")
    assert {name: record[name] for name in expected} == expected


def test_what_tablebench_cannot_read_is_run_and_left_unchecked(launcher, tmp_path):
    file = xcsp(tmp_path / "a.xml", 2, 3, "<unheardOf/>", "<maximize> x[0] </maximize>")
    assert ask(launcher, file)["status"] in ("unsupported", "error")
    record = said(launcher, file, "o 1\no 2\ns OPTIMUM FOUND\n" + solution("x[]", "2 0"))
    fields = ("status", "objective", "maximize", "checked")
    assert [record[name] for name in fields] == ["optimal", 2, True, False]


def test_a_count_that_rests_on_unchecked_values_says_so(launcher, tmp_path):
    output = "s SATISFIABLE\n" + solution("x[]", "* 1")
    record = said(launcher, tiny(tmp_path / "a.xml"), output, all_solutions=True)
    assert (record["solutions"], record["checked"]) == (3, False)


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
def test_minizinc_gets_the_model_and_its_data(launcher, tmp_path):
    (model := tmp_path / "m.mzn").write_text(
        "int: n; array [0..1, 1..2] of var 1..3: x; constraint sum(x) = n; solve maximize x[0, 1];"
    )
    (data := tmp_path / "a.dzn").write_text("n = 5;")
    command = ("minizinc", "--solver", "gecode", "--output-mode", "dzn", "{file}")
    record = ask(
        launcher, data, model=model, solver=Solver(name="x", format="original", command=command)
    )
    assert (record["status"], record["objective"], record["checked"]) == ("optimal", 2, True)
