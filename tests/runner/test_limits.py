"""Timeouts, memouts and crashes are told apart, and each run is measured alone."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tablebench.model.errors import InputError
from tablebench.records.record import Record
from tablebench.runner.capped.linux import own_core
from tablebench.runner.launcher import ONE_THREAD, Launcher
from tablebench.runner.limits import parse_size
from tablebench.runner.run import Console
from tests.runner import support
from tests.runner.support import ask, run_of, script_solver, tiny


def test_a_record_has_every_field_and_its_times_add_up(launcher, tmp_path):
    record = ask(launcher, tiny(tmp_path / "few" / "a.xml"), propagator="CT(Δ)", timeout=50)
    assert list(record) == list(Record.__annotations__)
    assert (record["status"], record["series"], record["propagator"]) == ("sat", "few", "ct-delta")
    assert record["solution"] == {"x[0]": 0, "x[1]": 1}
    parts = record["parse_s"] + record["post_s"] + record["search_s"]
    assert record["total_s"] == pytest.approx(parts, abs=1e-5)
    assert record["total_s"] < record["wall_s"]
    assert record["machine"]["compiler_flags"] and record["machine"]["cpu"]


@pytest.mark.slow
def test_a_timeout_keeps_the_counts_and_the_best_bound(launcher, tmp_path):
    record = ask(launcher, support.endless_optimisation(tmp_path / "a.xml"), timeout=1)
    assert (record["status"], record["objective"]) == ("timeout", 120)
    assert [value for _, value in record["bounds"]] == [120]
    assert record["nodes"] > 16 and sorted(record["solution"].values()) == list(range(16))


def test_a_timeout_ends_the_parser(launcher, tmp_path):
    record = ask(launcher, support.endless_file(tmp_path / "a.xml"), timeout=0.1)
    assert (record["status"], record["parse_s"]) == ("timeout", None)
    assert record["total_s"] >= 0.1


def test_an_answer_after_the_limit_is_a_timeout(launcher, tmp_path):
    assert ask(launcher, tiny(tmp_path / "a.xml"), timeout=1e-5)["status"] == "timeout"
    late = "import signal, time\nsignal.signal(2, lambda *_: exit(print('s UNSATISFIABLE')))\n"
    solver = script_solver(late + "time.sleep(60)")
    assert ask(launcher, tmp_path / "a.xml", timeout=0.5, solver=solver)["status"] == "timeout"


def test_memout_while_parsing(launcher, tmp_path):
    record = ask(launcher, support.endless_file(tmp_path / "a.xml"), memory=50)
    assert (record["status"], record["message"]) == ("memout", None)
    assert record["peak_memory_mb"] > 50


def test_a_peak_between_two_samples_is_a_memout(launcher, tmp_path):
    assert ask(launcher, tiny(tmp_path / "a.xml"), memory=1)["status"] == "memout"


@pytest.mark.slow
def test_memory_counts_neither_earlier_runs_nor_the_caller(launcher, tmp_path):
    file = tiny(tmp_path / "a.xml")
    before = ask(launcher, file)["peak_memory_mb"]
    ask(launcher, support.endless_file(tmp_path / "b.xml"), memory=70)
    assert ask(launcher, file)["peak_memory_mb"] == pytest.approx(before, abs=3)
    ballast = np.ones(100 << 20, np.uint8)
    with Launcher() as fresh:
        [(_, record)] = fresh.perform([replace(run_of(file), console=Console())])
    assert record["peak_memory_mb"] < before + 10 < ballast.size >> 20


def test_added_memory_resolves_a_fraction_of_a_megabyte(launcher, tmp_path):
    def added(rows):
        text = "".join(f"({row % 100},{row // 100},{row % 7})" for row in range(rows))
        file = support.xcsp(tmp_path / "a.xml", 3, 100, support.table((0, 1, 2), text))
        record = ask(launcher, file)
        assert [record[f"table_{name}"] for name in ("rows", "arity", "domain")] == [rows, 3, 100]
        return record["added_memory_mb"]

    assert 0 < added(10) < added(10_000) < 8


def test_the_memory_of_grandchildren_adds_up(launcher, tmp_path):
    code = "import os, time\nos.fork()\nos.fork()\nheld = b'x' * (30 << 20)\ntime.sleep(60)"
    record = ask(launcher, tiny(tmp_path / "a.xml"), memory=100, solver=script_solver(code))
    assert record["status"] == "memout"


@pytest.mark.parametrize(
    ("code", "cause", "retry"),
    [
        ("import os; os.kill(os.getpid(), 11)", "signal 11", False),
        ("import os; os.kill(os.getpid(), 9)", "ran out of memory", True),
        ("raise SystemExit('no licence')", "exit status 1 and no answer to check: no lic", None),
    ],
)
def test_a_crash_is_an_error_with_its_cause(launcher, tmp_path, code, cause, retry):
    file = tiny(tmp_path / "a.xml")
    record = ask(launcher, file, timeout=60, memory=500, solver=script_solver(code))
    assert (record["status"], record["retry"]) == ("error", bool(retry))
    assert cause in record["message"] and str(file) in record["message"]


def test_a_run_is_pinned_and_has_library_threads_off(launcher, tmp_path):
    code = "import os; raise SystemExit(f'{sorted(os.sched_getaffinity(0))} '"
    code += " + os.environ['OPENBLAS_NUM_THREADS'])"
    record = ask(launcher, tiny(tmp_path / "a.xml"), solver=script_solver(code))
    # Other campaigns on this machine may hold every core.
    cores = sorted(os.sched_getaffinity(0)) if record["core"] is None else [record["core"]]
    assert record["message"].endswith(f"{cores} 1")


def test_no_core_is_given_out_twice():
    allowed = os.sched_getaffinity(0)
    with own_core() as first, own_core() as second:
        assert first is None or (second is None and os.sched_getaffinity(0) == {first})
    assert os.sched_getaffinity(0) == allowed


@pytest.mark.slow
def test_no_import_falls_into_the_timed_part(tmp_path):
    file = support.xcsp(
        tmp_path / "a.xml",
        3,
        70,
        "<allDifferent> x[] </allDifferent><intension> eq(add(x[0],x[1]),x[2]) </intension>",
        "<maximize> x[0] </maximize>",
    )
    flat = tmp_path / "b.fzn"
    flat.write_text("var 1..3: x;\nvar 1..3: y;\nconstraint int_lt(x, y);\nsolve satisfy;\n")
    code = """
import sys
from pathlib import Path
from tablebench.runner import supervisor
supervisor.preload()
from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.settings import Settings
from tablebench.parsers.load import load
from tablebench.runner.engine_run import solve
before = set(sys.modules)
for name in sys.argv[1:]:
    for entry in PROPAGATORS:
        solve(load(Path(name)), Settings(entry.name))
print(sorted(set(sys.modules) - before))
"""
    assert subprocess.check_output([sys.executable, "-c", code, file, flat], text=True) == "[]\n"


#: Runs `solve`, and fails the run if an import comes between two readings of a measured clock.
WATCHED_SOLVE = """
import sys
from tablebench.cli.main import main
from tablebench.runner import engine_run

def watched(step):
    def call(*arguments, **options):
        before = set(sys.modules)
        result = step(*arguments, **options)
        assert set(sys.modules) == before, set(sys.modules) - before
        return result
    return call

engine_run.load_prepared = watched(engine_run.load_prepared)
engine_run.solve = watched(engine_run.solve)
# A command that has numpy would start a fresh supervisor, which is not watched.
from tablebench.runner import launcher
from types import SimpleNamespace
launcher.sys = SimpleNamespace(platform=sys.platform, modules={}, excepthook=sys.excepthook)
launcher.subprocess = SimpleNamespace(Popen=None)
main(["solve", *sys.argv[1:]])
"""
SEGMENTED = "<segmented><list> x[] </list><tuple> 0=1 1=* </tuple></segmented>"
REGULAR = (
    "<regular><list> x[] </list><transitions> (a,0,a) </transitions>"
    "<start> a </start><final> a </final></regular>"
)


@pytest.mark.parametrize(
    ("constraint", "options"),
    [
        ("<allDifferent> x[] </allDifferent>", []),
        ("<intension> lt(x[0],x[1]) </intension>", ["-p", "dfa", "--restoration", "hybrid"]),
        (REGULAR, []),
        (SEGMENTED, ["-p", "seg"]),
        (SEGMENTED, ["--timeout", "60"]),
        (None, ["-p", "I"]),
    ],
)
def test_solve_loads_less_and_still_imports_nothing_on_the_clock(tmp_path, constraint, options):
    file = tmp_path / "a.fzn"
    file.write_text("var 1..3: x;\nvar 1..3: y;\nconstraint int_lt(x, y);\nsolve satisfy;\n")
    if constraint:
        file = support.xcsp(tmp_path / "a.xml", 2, 3, constraint)
    command = [sys.executable, "-c", WATCHED_SOLVE, file, *options]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | ONE_THREAD)
    assert "status: sat" in done.stdout, done.stderr


def test_one_run_on_tables_leaves_the_rest_unloaded():
    code = """
import sys
from pathlib import Path
from tablebench.runner.preload import preload
from tablebench.runner.instance import Instance
from tablebench.runner.run import Run
preload(Run(Instance(Path("a.xml"))))
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "propagators.auto" in loaded and "xcsp3.reader" in loaded
    for name in ("reduction.str2", "cost_exact", "restoration.hybrid", "flatzinc", "writer"):
        assert name not in loaded


def test_sizes():
    assert [parse_size(text) for text in ("512M", "4g", "1.5GiB", "100")] == [512, 4096, 1536, 100]
    for text in ("", "0", "-1G", "4X", "nan"):
        with pytest.raises(InputError, match="not a size"):
            parse_size(text)
