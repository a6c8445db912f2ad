"""`solve`, `run` and `check` as users meet them."""

import json
import os
import shutil
import sys
from importlib import import_module

import pytest
from click.testing import CliRunner

from tablebench.cli.main import main
from tablebench.engine.propagators.registry import PROPAGATORS
from tests.runner import support
from tests.runner.support import lines_of, pigeons, started, tablebench, tiny, xcsp

BEST = '<maximize type="sum"><list> x[] </list></maximize>'


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_solve_lists_solutions(tmp_path):
    lines = tablebench(tmp_path, "solve", tiny(tmp_path / "a.xml"), "--all").stdout.splitlines()
    assert lines[:4] == ["x[0]=0 x[1]=1", "x[0]=1 x[1]=2", "status: sat", "solutions: 2"]


def test_solve_takes_a_search_and_loads_no_plotting_library(tmp_path):
    options = ("--search", "dom/wdeg", "--value-order", "max", "--json", "--profile")
    arguments = ("solve", tiny(tmp_path / "a.xml"), *options)
    program = (sys.executable, "-X", "importtime", "-m", "tablebench")
    with started(tmp_path, *arguments, program=program) as command:
        output, imports = command.communicate()
    record = json.loads(output)
    assert (record["search"], record["solution"]) == ("dom-wdeg", {"x[0]": 1, "x[1]": 2})
    assert record["propagator"] == "auto" and record["propagation_s"] is not None
    assert "numpy" in imports and "pandas" not in imports and "matplotlib" not in imports


def test_competition_lines(tmp_path):
    done = tablebench(tmp_path, "solve", tiny(tmp_path / "a.xml", objective=BEST), "--competition")
    assert [line for line in done.stdout.splitlines() if not line.startswith("c ")] == [
        "o 1",
        "o 3",
        "s OPTIMUM FOUND",
        'v <instantiation type="optimum" cost="3"> <list> x[0] x[1] </list> '
        "<values> 1 2 </values> </instantiation>",
    ]


@pytest.mark.parametrize(
    ("make", "verdict"),
    [(pigeons, "s UNKNOWN\nc"), (support.endless_optimisation, "o 120\ns SATISFIABLE\nv")],
)
def test_a_limit_is_no_failure(tmp_path, make, verdict):
    file = make(tmp_path / "a.xml")
    done = tablebench(tmp_path, "solve", file, "--competition", "--node-limit", 50)
    assert done.returncode == 0 and done.stdout.startswith(verdict)


def test_solve_stops_when_nobody_reads(tmp_path):
    with started(tmp_path, "solve", xcsp(tmp_path / "a.xml", 30, 9, ""), "--all") as command:
        assert command.stdout.readline().startswith("x[0]=0 ")
        command.stdout.close()
        command.wait(support.PATIENCE_S)
        assert command.stderr.read() == ""


@pytest.mark.parametrize(
    ("name", "cause"),
    [("absent.xml", "No such file"), (".", "a folder"), ("bad.xml", "line 1")],
)
def test_a_bad_file_still_gives_a_record(tmp_path, name, cause):
    (tmp_path / "bad.xml").write_text("<instance")
    done = tablebench(tmp_path, "solve", name, "--json")
    record = json.loads(done.stdout)
    assert (done.returncode, record["status"]) == (1, "error")
    assert record["message"].startswith(name) and cause in record["message"]
    assert record["message"] in done.stderr


@pytest.mark.parametrize("command", ["solve", "run"])
@pytest.mark.parametrize(
    "option",
    [
        *("-p=fast", "--restoration=none", "--timeout=0", "--timeout=nan", "--memory=lots"),
        *("--copy-distance=0", "--adaptive-distance=-1", "--search=best", "--node-limit=0"),
    ],
)
def test_bad_usage(tmp_path, command, option):
    result = invoke(command, tiny(tmp_path / "a.xml"), option)
    assert result.exit_code == 2 and "Invalid value" in result.stderr


def test_run_crosses_its_lists(tmp_path):
    options = ("-p", "ct(δ),B", "-p", "basic", "--restoration", "trail,recollect", "-j", 2)
    tunings = ("--copy-distance", "2,4", "--adaptive-distance", 0, "--collection", "variable")
    result = invoke("run", pigeons(tmp_path / "a.xml", 5), *options, *tunings, "--out", tmp_path)
    fields = ("propagator", "restoration", "copy_distance", "adaptive_distance", "collection")
    assert sorted(tuple(map(run.get, fields)) for run in lines_of(tmp_path)) == [
        (propagator, *rest)
        for propagator in ("basic", "ct-delta")
        for rest in (
            ("recollect", 2, 0, "variable"),
            ("recollect", 4, 0, "variable"),
            ("trail", None, None, None),
        )
    ]
    assert result.exit_code == 0 and len(result.stdout.splitlines()) == 7


def test_run_takes_every_propagator_and_goes_on_after_a_bad_file(tmp_path):
    tiny(tmp_path / "in" / "b.xml").with_name("a.xml").write_text("")
    result = invoke("run", tmp_path / "in", "--out", tmp_path)
    assert result.exit_code == 0 and result.stderr.count("a.xml: the file is empty") == 1
    assert {(run["propagator"], run["status"]) for run in lines_of(tmp_path)} == {
        (entry.name, status) for entry in PROPAGATORS for status in ("error", "sat")
    }
    assert invoke("check", tmp_path).exit_code == 0


def test_run_fails_on_a_liar_beside_stored_runs(tmp_path):
    liar = support.script_toml(tmp_path / "liar.toml", "print('s UNSATISFIABLE')")
    arguments = ("run", tiny(tmp_path / "a.xml"), "--out", tmp_path)
    first = invoke(*arguments, "-p", "ct", "--label", "été", "--tabulated", "auto")
    assert first.stdout.split("\n")[1].split()[:3] == ["été", "ct", "auto"]
    result = invoke(*arguments, "--solver", liar)
    assert result.exit_code == 1 and "script is wrong" in result.stderr
    assert result.stdout.split()[:4] == ["propagator", "instances", "solved", "wrong"]


@pytest.mark.slow
def test_odd_folders_give_no_traceback(tmp_path):
    odd = os.fsdecode(b"caf\xe9")
    (tmp_path / "loop").symlink_to("loop")
    liar = support.script_toml(tmp_path / "liar.toml", "print('s UNSATISFIABLE')")
    arguments = ("run", tiny(tmp_path / odd / "a.xml"), "-p", "ct", "--solver", liar, "--out")
    assert "levels of symbolic links" in invoke(*arguments, tmp_path / "loop").stderr
    for command in ((*arguments, tmp_path / odd), ("check", tmp_path / odd)):
        assert "script is wrong" in invoke(*command).output


@pytest.mark.slow
def test_variables_in_no_constraint_are_warned_of_once(tmp_path):
    for values in (3, 4):
        file = xcsp(tmp_path / "in" / f"{values}.xml", 4, values, support.table((2, 3), "(0,1)"))
    arguments = ("run", file.parent, "-p", "ct,basic", "--out", tmp_path)
    assert invoke(*arguments).stderr.count("2 variables are in no constraint") == 1
    assert "no constraint" not in invoke(*arguments, "--search", "dom/deg,dom_ddeg").stderr
    assert tablebench(tmp_path, "solve", file).stderr.count("in no constraint") == 1


def test_a_bare_memory_size_is_explained(tmp_path):
    result = invoke("solve", tiny(tmp_path / "a.xml"), "--memory", 4)
    assert "status: memout" in result.stdout and "4 MB is too low" in result.stderr


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("run -p ct-d", ["ct-delta"]),
        ("run -p ct,str2,mi", ["ct,str2,mine.py"]),
        ("solve --propagator ide", ["ideas/new.py"]),
        ("run --search dom-w", ["dom-wdeg"]),
        ("run --solver g", ["gecode"]),
        ("run -p ct,mine.py:", ["ct,mine.py:k=", "ct,mine.py:mode="]),
        ("run -p absent.py:", []),
        # As bash splits the words.
        ("run -p ct,mine.py :", ["k=", "mode="]),
        ("run -p mine.py : k = 1 : m", ["mode="]),
        ("run -p mine.py : k = 1,ct-d", ["1,ct-delta"]),
    ],
)
def test_the_shell_completes_names_and_files(tmp_path, monkeypatch, words, offered):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ideas").mkdir()
    for name in ("mine.py", "mine.txt", "ideas/new.py"):
        (tmp_path / name).touch()
    support.prototype(tmp_path / "mine.py", parameters=", k=1, mode='fast'")
    import_module("tablebench.cli.completion")
    shell = {"_TABLEBENCH_COMPLETE": "bash_complete", "COMP_CWORD": str(len(words.split()))}
    result = CliRunner().invoke(
        main, prog_name="tablebench", env=shell | {"COMP_WORDS": f"tablebench {words}"}
    )
    assert result.stdout.split() == [f"plain,{each}" for each in offered]


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
@pytest.mark.slow
def test_minizinc_data_files_are_instances_and_flattening_is_not_timed(tmp_path, monkeypatch):
    (folder := tmp_path / "sums").mkdir()
    (folder / "m.mzn").write_text("int: n; var 1..3: x; var 1..3: y; constraint x + y = n;")
    for name, data in {"a": "n = 3;", "b": "n = 9;", "c": "n = ;"}.items():
        (folder / f"{name}.dzn").write_text(data)
    solved = tablebench(folder, "solve", "m.mzn", "a.dzn", "--json")
    assert json.loads(solved.stdout)["solution"] == {"x": 1, "y": 2}

    slow = tmp_path / "minizinc"
    slow.write_text(
        f'#!/bin/sh\necho >> "$0.calls"\nsleep 0.6\nexec {shutil.which("minizinc")} "$@"'
    )
    slow.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    invoke("run", folder, "-p", "ct,dfa", "--timeout", 0.5, "--out", tmp_path)
    records = lines_of(tmp_path)
    assert [run["status"] for run in records[::2]] == ["sat", "unsat", "error"]
    assert "c.dzn: line 1" in records[-1]["message"]
    assert len(slow.with_suffix(".calls").read_text()) == 4


@pytest.mark.parametrize(
    ("first", "second", "complaint"),
    [
        ({}, {}, None),
        ({}, {"status": "timeout", "solutions": 0, "nodes": 2}, None),
        ({}, {"search": "dom-wdeg", "nodes": 9}, None),
        ({}, {"solver": "ace", "nodes": 9}, None),
        (
            {},
            {"status": "unsat", "solutions": 0},
            "dfa is wrong: it says that there is no solution",
        ),
        ({}, {"nodes": 9}, "the trees differ"),
        ({}, {"failures": 2}, "the trees differ"),
        ({}, {"status": "wrong", "message": "x = 9"}, "dfa is wrong: x = 9"),
        ({"all_solutions": True}, {"solutions": 2}, "ct is wrong: it says that the number of"),
        ({"status": "optimal", "objective": 3}, {"objective": 4}, "optima differ"),
    ],
)
def test_check(tmp_path, first, second, complaint):
    record = {"format": 1, "instance": "a.xml", "sha256": "0", "propagator": "ct", "status": "sat"}
    record |= {"solutions": 1, "nodes": 5, "failures": 1} | first
    lines = map(json.dumps, (record, record | {"propagator": "dfa"} | second))
    (tmp_path / "runs.jsonl").write_text("\n".join(lines))
    result = invoke("check", tmp_path)
    assert result.exit_code == bool(complaint)
    assert (complaint or "No disagreement") in result.stdout


def test_run_samples_each_series_and_records_the_order_of_its_propagators(tmp_path):
    for number in range(3, 13):
        tiny(tmp_path / "in" / "many" / f"n{number}.xml", number)
    tiny(tmp_path / "in" / "one" / "a.xml", 20)
    invoke("run", tmp_path / "in", "-p", "str2,ct", "--sample", 2, "--out", tmp_path)
    records = lines_of(tmp_path)
    assert [run["instance"].rpartition("/")[2] for run in records[::2]] == [
        "n5.xml",
        "n10.xml",
        "a.xml",
    ]
    assert {(run["propagator"], run["position"]) for run in records} == {("str2", 0), ("ct", 1)}
