"""The real command, interrupted, killed, starved of disk, and run twice at once."""

import json
import os
import re
import resource
import signal
from contextlib import suppress
from pathlib import Path

import pytest

from tablebench.records.reading import read_records
from tests.runner.support import (
    PATIENCE_S,
    endless_optimisation,
    lines_of,
    pigeons,
    processes_in,
    script_toml,
    started,
    tablebench,
    tiny,
    wait_for,
)

pytestmark = pytest.mark.slow

#: Leaves a deaf grandchild, after ESCAPE, and says so in a file.
FORKING = """
import os, signal, time
signal.signal(2, signal.SIG_IGN)
if not os.fork():
    ESCAPE
    if os.fork():
        os._exit(0)
    open('born', 'w').close()
time.sleep(200)
"""


def child_of(parent, folder):
    return wait_for(lambda: [pid for pid, up in processes_in(folder).items() if up == parent])[0]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_loses_no_run_and_leaves_no_process(tmp_path, number):
    tiny(tmp_path / "in" / "a.xml")
    pigeons(tmp_path / "in" / "b.xml")
    with started(tmp_path, "run", "-p", "ct,basic", "-j", 2, "in") as command:
        wait_for(lambda: len(lines_of(tmp_path / "results")) == 2)
        wait_for(lambda: len(processes_in(tmp_path)) == 5)
        os.killpg(command.pid, number)
        errors = command.communicate(timeout=PATIENCE_S)[1]
        assert command.returncode and "Traceback" not in errors
        assert ("the same command continues" in errors) == (number != signal.SIGKILL)
    wait_for(lambda: not processes_in(tmp_path))

    again = tablebench(tmp_path, "run", "-p", "ct,basic", "--timeout", 0.1, "in")
    assert "2 of 4 runs were new" in again.stderr
    assert [run["status"] for run in lines_of(tmp_path / "results")] == 2 * ["sat"] + 2 * [
        "timeout"
    ]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_solve_leaves_no_process(tmp_path, number):
    with started(tmp_path, "solve", pigeons(tmp_path / "a.xml")) as command:
        child_of(child_of(command.pid, tmp_path), tmp_path)
        os.killpg(command.pid, number)
        assert "Traceback" not in command.communicate(timeout=PATIENCE_S)[1]
    wait_for(lambda: not processes_in(tmp_path))


@pytest.mark.parametrize(
    ("number", "everyone"),
    [(signal.SIGINT, False), (signal.SIGTERM, False), (signal.SIGTERM, True)],
)
def test_a_competition_run_answers_a_signal(tmp_path, number, everyone):
    file = endless_optimisation(tmp_path / "a.xml")
    with started(tmp_path, "solve", file, "--competition") as command:
        assert command.stdout.readline() == "o 120\n"
        for pid in processes_in(tmp_path) if everyone else [command.pid]:
            with suppress(ProcessLookupError):
                os.kill(pid, number)
        lines = command.stdout.read()
        assert lines.startswith('s SATISFIABLE\nv <instantiation type="solution" cost="120">')
        assert command.wait(PATIENCE_S) == 0 or everyone
    wait_for(lambda: not processes_in(tmp_path))


def test_a_frozen_run_is_tried_again(tmp_path):
    arguments = ("run", "-p", "ct", pigeons(tmp_path / "a.xml"), "--timeout")
    with started(tmp_path, *arguments, 1.5) as command:
        run = child_of(child_of(command.pid, tmp_path), tmp_path)
        # Its clock has started once it has used some of the processor.
        wait_for(lambda: int(Path(f"/proc/{run}/stat").read_text().split()[13]) > 2)
        os.kill(run, signal.SIGSTOP)
        assert "machine's fault" in command.communicate(timeout=PATIENCE_S)[1]
    (record,) = lines_of(tmp_path / "results")
    assert (record["status"], record["retry"]) == ("timeout", True)
    assert "1 of 1 runs were new" in tablebench(tmp_path, *arguments, 0.1).stderr


def test_a_solver_on_a_full_temporary_folder_is_tried_again(tmp_path):
    solver = script_toml(tmp_path / "solver.toml", "print('c', 30_000 * 'x', '\\ns UNSATISFIABLE')")
    arguments = ("run", "--solver", solver, pigeons(tmp_path / "a.xml", 3))
    room = (20_000, 20_000)
    tablebench(
        tmp_path, *arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, room)
    )
    tablebench(tmp_path, *arguments)
    full, again = lines_of(tmp_path / "results")
    assert "temporary folder" in full["message"] and again["status"] == "unsat"


@pytest.mark.parametrize("ending", ["timeout", "command killed", "supervisor killed too"])
def test_no_grandchild_survives(tmp_path, ending):
    escape = "pass" if ending == "supervisor killed too" else "os.setsid()"
    solver = script_toml(tmp_path / "solver.toml", FORKING.replace("ESCAPE", escape))
    (scratch := tmp_path / "scratch").mkdir()
    limit = 1.5 if ending == "timeout" else 200
    arguments = ("run", "--solver", solver, "--timeout", limit, tiny(tmp_path / "a.xml"))
    with started(tmp_path, *arguments, env=os.environ | {"TMPDIR": str(scratch)}) as command:
        wait_for((tmp_path / "born").exists)
        if ending == "supervisor killed too":
            supervisor = child_of(command.pid, tmp_path)
            for pid, number in ((supervisor, signal.SIGSTOP), (command.pid, 9), (supervisor, 9)):
                os.kill(pid, number)
        elif ending == "command killed":
            command.kill()
        command.wait(PATIENCE_S)
        wait_for(lambda: not processes_in(tmp_path))
    statuses = [run["status"] for run in lines_of(tmp_path / "results")]
    assert statuses == ["timeout"] * (ending == "timeout")
    assert ending == "supervisor killed too" or not list(scratch.iterdir())


@pytest.mark.parametrize("victim", ["run", "supervisor"])
def test_a_killed_run_is_an_error_that_is_tried_again(tmp_path, victim):
    pigeons(tmp_path / "in" / "a.xml")
    tiny(tmp_path / "in" / "b.xml")
    with started(tmp_path, "run", "-p", "ct", "in") as command:
        supervisor = child_of(command.pid, tmp_path)
        run = child_of(supervisor, tmp_path)
        os.kill(run if victim == "run" else supervisor, signal.SIGKILL)
        assert command.wait(PATIENCE_S) == 0
    tablebench(tmp_path, "run", "-p", "ct", "--timeout", 0.1, "in")
    lines = lines_of(tmp_path / "results")
    assert [run["status"] for run in lines] == ["error", "sat", "timeout"]
    assert "signal 9" in lines[0]["message"]
    assert len(read_records(tmp_path / "results")) == 2


def test_a_broken_installation_ends_the_campaign_and_records_nothing(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\nif 'tablebench.runner.supervisor' in sys.orig_argv:\n"
        "    sys.modules['tablebench.engine.solver'] = None"
    )
    file, broken = tiny(tmp_path / "a.xml"), os.environ | {"PYTHONPATH": str(tmp_path)}
    with started(tmp_path, "run", file, env=broken) as command:
        assert "check the installation" in command.communicate(timeout=PATIENCE_S)[1]
    assert command.returncode == 1 and lines_of(tmp_path / "results") == []


@pytest.mark.parametrize("room", [500, 4000], ids=["none anywhere", "some elsewhere"])
def test_a_full_disk_loses_no_finished_run(tmp_path, room):
    arguments = ("run", "-p", "ct", "--repeat", 5, tiny(tmp_path / "a.xml"))
    full = tablebench(
        tmp_path,
        *arguments,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    file = tmp_path / "results" / "runs.jsonl"
    kept = lines_of(file.parent)
    assert full.returncode == 1 and "runs.jsonl: File too large" in full.stderr
    assert len(kept) == file.read_text().count('{"format"') and bool(kept) == (room == 4000)

    rescued = re.search(r"is in (\S+): append", full.stderr)
    line = Path(rescued[1]).read_text() if kept else full.stderr.splitlines()[-1]
    assert json.loads(line)["repeat"] == len(kept)
    file.write_text(file.read_text() + line)
    assert f"{4 - len(kept)} of 5 runs were new" in tablebench(tmp_path, *arguments).stderr
    assert [run["repeat"] for run in lines_of(file.parent)] == [0, 1, 2, 3, 4]


def test_two_commands_share_a_folder(tmp_path):
    arguments = ("run", "--repeat", 15, tiny(tmp_path / "a.xml"), "-p")
    with (
        started(tmp_path, *arguments, "ct,basic") as first,
        started(tmp_path, *arguments, "basic,dfa") as second,
    ):
        assert (first.wait(PATIENCE_S), second.wait(PATIENCE_S)) == (0, 0)
    records = read_records(tmp_path / "results", warn=pytest.fail)
    assert sorted((run["propagator"], run["repeat"]) for run in records) == [
        (name, repeat) for name in ("basic", "ct", "dfa") for repeat in range(15)
    ]
