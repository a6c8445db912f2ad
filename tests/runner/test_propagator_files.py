"""A user's propagator under `solve` and `run`."""

import json
import shlex
import shutil
import subprocess

import pytest
from click.testing import CliRunner

from tablebench.cli.main import main
from tablebench.records.command import repeat_command
from tablebench.records.reading import read_records
from tests.runner.support import (
    ask,
    lines_of,
    pigeons,
    prototype,
    run_of,
    started,
    tablebench,
    tiny,
)


def test_a_file_is_recorded_with_its_label_and_runs_again_when_edited(tmp_path, results, campaign):
    instance, file = pigeons(tmp_path / "a.xml", 4), prototype(tmp_path / "mine.py")
    before = run_of(instance, propagator=str(file))
    # A campaign runs the content that it was started with.
    prototype(file, "raise ValueError")
    first = campaign(before, run_of(instance, propagator="ct"))
    mine, built_in = first.records
    assert (mine["status"], mine["nodes"], first.disagreements) == ("unsat", built_in["nodes"], [])
    fields = ("propagator", "propagator_label", "source", "domain_consistent")
    assert [mine[name] for name in fields] == ["mine.py", "My own", str(file), True]
    (edited,) = campaign(run_of(instance, propagator=str(file))).measured
    assert edited["status"] == "error" and edited["propagator_hash"] != mine["propagator_hash"]
    assert [record["status"] for record in campaign(before).measured] == ["unsat"]
    assert len(list(results.glob("sources/*/mine.py"))) == 2
    assert [record["status"] for record in read_records(results)] == ["unsat", "unsat"]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("open('/absent/file')", "FileNotFoundError"),
        ("sys.exit(0)", "SystemExit"),
        ("ctypes.string_at(0)", "signal 11"),
    ],
)
def test_a_fault_is_an_error_at_its_line(launcher, tmp_path, statement, cause):
    file = prototype(tmp_path / "mine.py", f"print('so far'); {statement}")
    record = ask(launcher, tiny(tmp_path / "a.xml"), propagator=str(file))
    assert (record["status"], record["retry"], record["log"]) == ("error", False, "so far\n")
    assert f"{file}, line 12 " in record["message"] and cause in record["message"]


@pytest.mark.slow
def test_loading_is_not_measured_and_what_a_run_adds_is(launcher, tmp_path):
    def added(kilobytes):
        loading = "time.sleep(1); ballast = b'x' * (20 << 20)"
        statement = f"self.held = getattr(self, 'held', 0) or b'x' * ({kilobytes} << 10)"
        file = prototype(tmp_path / "mine.py", statement, loading)
        record = ask(launcher, tiny(tmp_path / "a.xml"), propagator=str(file), timeout=0.9)
        assert record["status"] == "sat" and record["wall_s"] < 1
        return record["added_memory_mb"]

    less = added(5 * 1024)
    assert less < 7 and added(5 * 1024 + 512) - less == pytest.approx(0.5, abs=0.25)


@pytest.mark.slow
def test_print_and_the_debugger_work_under_solve(tmp_path):
    statement = "print('sizes', len(domains)); hasattr(self, 'seen') or breakpoint(); self.seen = 1"
    prototype(tmp_path / "mine.py", statement)
    arguments = ("solve", tiny(tmp_path / "a.xml"), "-p", "mine.py")
    with started(tmp_path, *arguments, stdin=subprocess.PIPE) as command:
        output = command.communicate("p 111 * len(domains)\nc\n")[0]
    assert output.startswith("sizes 2\n") and "(Pdb) 222\n" in output and "status: sat" in output

    prototype(tmp_path / "mine.py", "print('noise')")
    done = tablebench(tmp_path, *arguments, "--json")
    assert json.loads(done.stdout)["status"] == "sat" and "noise" in done.stderr


def test_two_files_of_one_name_are_refused(tmp_path):
    files = [prototype(tmp_path / name / "mine.py", f"'{name}'") for name in ("a", "b")]
    done = tablebench(tmp_path, "run", tiny(tmp_path / "a.xml"), "-p", ",".join(map(str, files)))
    assert done.returncode == 1 and "rename one of them" in done.stderr


@pytest.mark.parametrize("place", ["loading", "statement"])
def test_a_run_that_lacked_a_package_is_tried_again(tmp_path, campaign, place):
    (packages := tmp_path / "packages").mkdir()
    code = f"sys.path.append({str(packages)!r}); __import__('not_yet_installed')"
    file = prototype(tmp_path / "own" / "mine.py", **{place: code})
    run = run_of(tiny(tmp_path / "a.xml"), propagator=str(file))
    (failed,) = campaign(run).measured
    assert failed["retry"] and "not_yet_installed" in failed["message"]
    (packages / "not_yet_installed.py").touch()
    assert [record["status"] for record in campaign(run).measured] == ["sat"]


@pytest.mark.slow
def test_a_run_can_be_repeated_from_the_results_after_its_file_is_lost(tmp_path):
    file = prototype(tmp_path / "own" / "mine.py", loading="import helper")
    file.with_name("helper.py").write_text("open('loaded', 'w').close()")
    pigeons(tmp_path / "in" / "a.xml", 4)
    arguments = ("run", "in", "-p", "own/mine.py", "--label", "it's mine")
    tablebench(tmp_path, *arguments)
    shutil.rmtree(file.parent)
    (tmp_path / "loaded").unlink()
    (record,) = read_records(tmp_path / "results")
    command = json.loads((tmp_path / "results" / "commands.jsonl").read_text())
    assert shlex.split(command["command"]) == ["tablebench", *arguments]
    assert (command["campaign"], command["folder"]) == (record["campaign"], "..")
    assert tablebench(tmp_path, "check").returncode == 0 and not (tmp_path / "loaded").exists()

    again = tablebench(tmp_path, *shlex.split(repeat_command(record))[1:], "--json")
    same = ("propagator", "propagator_hash", "status", "nodes")
    assert [json.loads(again.stdout)[name] for name in same] == [record[name] for name in same]


@pytest.mark.slow
def test_parameters_and_counters_are_recorded_and_printed(tmp_path):
    prototype(tmp_path / "a,b" / "mine.py", "self.count('calls', 7)", parameters=", k=2")
    prototype(tmp_path / "mine.py", "self.count('calls', 7)", parameters=", k=2")
    file = tiny(tmp_path / "a.xml")
    tablebench(tmp_path, "run", file, "-p", "mine.py:k=1,ct", "-p", "a,b/mine.py:k=4")
    one, built_in, four = lines_of(tmp_path / "results")
    assert (one["propagator"], one["parameters"]) == ("mine.py:k=1", {"k": 1})
    assert (four["parameters"], built_in["parameters"]) == ({"k": 4}, None)
    assert (one["counters"], built_in["counters"]) == ({"calls": 7 * one["propagations"]}, None)
    assert (one["own_constraints"], one["posted_constraints"]) == (1, 1)
    again = tablebench(tmp_path, *shlex.split(repeat_command(four))[1:])
    assert "/mine.py:k=4" in repeat_command(four)
    assert f"counter calls: {four['counters']['calls']}" in again.stdout


@pytest.mark.parametrize(
    ("spelling", "cause"), [("mine.py:n=1", "no parameter n"), ("mine.py:k=1,n=2", "by colons")]
)
def test_bad_parameters_are_refused_before_any_run(tmp_path, monkeypatch, spelling, cause):
    monkeypatch.chdir(tmp_path)
    prototype(tmp_path / "mine.py", parameters=", k=2")
    result = CliRunner().invoke(main, ["run", str(tiny(tmp_path / "a.xml")), "-p", spelling])
    assert result.exit_code == 2 and cause in result.stderr and not (tmp_path / "results").exists()
