import codecs
import gzip
import subprocess
import sys

import pytest

from tablebench.engine.solver import solve
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.load import load
from tablebench.parsers.minizinc.configuration import write_configuration
from tests.parsers.xcsp_support import solutions

pytestmark = pytest.mark.usefixtures("version")

FILES = {
    "model/m.mzn": '% café\ninclude "../parts/less.mzn";\nint: n;\nvar 1..n: x;\nvar 1..n: y;\n',
    "parts/less.mzn": "% née\nconstraint x < y;\n",
    "data/d.dzn": "% thé\nn = 3;\n",
}
PAIRS = [(1, 2), (1, 3), (2, 3)]


def saved(folder, files, encode=str.encode):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / name).write_bytes(encode(text))
    return [folder / name for name in files]


@pytest.mark.parametrize(
    "encode",
    [
        str.encode,
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode("latin-1"),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_files_read_however_they_were_saved(tmp_path, encode):
    model, _, data = files = saved(tmp_path, FILES, encode)
    assert solutions(load(model, [data])) == PAIRS
    assert sorted(path for path in tmp_path.rglob("*") if path.is_file()) == sorted(files)


@pytest.mark.parametrize(
    ("model", "data"),
    [("M.MZN", "D.DZN"), ("m.mzn.gz", "d.dzn.xz"), ("-a b;$(c) 'é\".mzn", "--help `d`.dzn")],
)
def test_names_are_only_names(tmp_path, monkeypatch, model, data):
    saved(tmp_path, {model: "int: n; var 1..n: x;", data: "n = 2;"})
    monkeypatch.chdir(tmp_path)
    model, data = ((tmp_path / name).relative_to(tmp_path) for name in (model, data))
    assert solutions(load(model, [data])) == [(1,), (2,)]


def test_data_may_be_json_and_in_several_files(tmp_path):
    files = {"m.mzn": "int: a; int: b; var a..b: x;", "a.dzn": "a = 4", "b.json": '{"b": 5}'}
    model, *data = saved(tmp_path, files)
    assert solutions(load(model, data)) == [(4,), (5,)]


def test_a_solution_has_the_names_of_the_model(tmp_path):
    text = """array[0..1, 1..2] of var 1..9: m; array[1..2] of var bool: b; var 5..6: y;
        enum E = {A, B, C}; array[B..C] of var 4..5: e; var 1..2: 'odd, name';
        constraint m[0, 1] = 7 /\\ m[1, 1] = y /\\ b[2] /\\ m[0, 2] < m[1, 2]; output [show(y)];"""
    model = load(*saved(tmp_path, {"m.mzn": text}))
    cells = {"m[0,1]": 7, "m[0,2]": 1, "m[1,1]": 5, "m[1,2]": 2, "b[1]": False, "b[2]": True}
    others = {"y": 5, "e[2]": 4, "e[3]": 4, "odd, name": 1}
    assert model.named(solve(model).solution) == cells | others


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model/m.mzn": "var 1..3: x\nsolve satisfy;"}, r"m\.mzn: line 2: syntax error"),
        ({"data/d.dzn": "\nn = ;"}, r"m\.mzn: \S*data/d\.dzn: line 2: syntax error"),
        ({"data/d.dzn": ""}, r"m\.mzn: line 3: type error: .*`n' must be defined"),
        ({"parts/less.mzn": "constraint z;"}, r"m\.mzn: \S*less\.mzn: line 1: .*identifier `z'"),
        ({"parts/less.mzn": 'include "no.mzn";'}, r"less\.mzn: line 1: .*'no\.mzn'"),
        ({"model/m.mzn": 'include "m.mzn";', "data/d.dzn": ""}, r"cyclic include error: \S*m\.mzn"),
        (
            {"parts/less.mzn": 'include "table.mzn";\nconstraint table([x], [|1, 2|]);'},
            r"less\.mzn: line 2: assertion failed: The second dimension",
        ),
        ({"model/m.mzn": "\n"}, r"m\.mzn: the file is empty"),
    ],
)
def test_a_fault_is_located_in_the_users_files(tmp_path, changes, message):
    model, _, data = saved(tmp_path, FILES | changes)
    with pytest.raises(InputError, match=message) as caught:
        load(model, [data])
    assert "tablebench-" not in str(caught.value)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("kind", ["0.0..1.0", "set of 1..3"])
def test_floats_and_sets_are_unsupported(tmp_path, kind):
    with pytest.raises(UnsupportedError, match=r"m\.mzn: as FlatZinc: .*(float|set)"):
        load(*saved(tmp_path, {"m.mzn": f"var {kind}: x;"}))


def test_other_files_are_not_data(tmp_path):
    model, data = saved(tmp_path, {"m.mzn": "int: n;", "n.txt": "n = 1;"})
    with pytest.raises(InputError, match=r"n\.txt: a data file must end in"):
        load(model, [data])


def test_data_alone_asks_for_its_model(tmp_path):
    with pytest.raises(InputError, match=r"n\.dzn: this is MiniZinc data"):
        load(*saved(tmp_path, {"n.dzn": "n = 1;"}))


def test_without_minizinc_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(UnsupportedError, match="apt install minizinc"):
        load(*saved(tmp_path, {"m.mzn": "var bool: b;"}))


def test_an_operator_bounds_a_variable_without_bounds(tmp_path):
    [model] = saved(tmp_path, {"m.mzn": "var int: a; constraint abs(a) = 3;"})
    assert solutions(load(model)) == [(-3,), (3,)]


def test_an_objective_that_is_bounded_and_searched_on_stays_a_sum(tmp_path):
    text = """array[1..9] of var {0, 37, 900}: c; var 100..5000: total; constraint total = sum(c);
        solve :: int_search(c ++ [total], input_order, indomain_min) minimize total;"""
    model = load(*saved(tmp_path, {"m.mzn": text}))
    assert not model.constraints
    assert model.named(solve(model).solution)["total"] == 111


def test_the_json_that_minizinc_writes(tmp_path, version):
    if version == "system":
        pytest.skip("not applicable: MiniZinc 2.6 writes no JSON")
    text = """include "table.mzn"; array[1..2] of var {1, 2, 5}: x; var bool: b;
        constraint table(x, [|1, 2|2, 5|5, 1|]) /\\ (b <-> x[1] in {1, 5}) /\\ (b \\/ x[2] < 5);
        solve :: int_search(x, input_order, indomain_max) maximize x[1] + 3 * x[2];"""
    [model] = saved(tmp_path, {"m.mzn": text})
    options = ["-c", "--no-output-ozn", "--fzn-format", "json", "--fzn", "m.fzn.json"]
    solver = write_configuration(tmp_path, sys.executable)
    subprocess.run(["minizinc", "--solver", solver, *options, model], cwd=tmp_path, check=True)
    assert solve(load(tmp_path / "m.fzn.json")).objective == 8
