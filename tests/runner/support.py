"""Instances, stand-in solvers and a way to watch the real command from outside."""

import bz2
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from tablebench.plugins.named import make_settings
from tablebench.runner.external.solver import Solver
from tablebench.runner.instance import Instance
from tablebench.runner.limits import Limits
from tablebench.runner.run import Run

COMMAND = (sys.executable, "-m", "tablebench")
#: Generous, so that a busy machine fails no test. Nothing waits this long when all is well.
PATIENCE_S = 60


def xcsp(path, variables, values, constraints, objective=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f'<instance format="XCSP3" type="{"COP" if objective else "CSP"}"><variables>'
        f'<array id="x" size="[{variables}]"> 0..{values - 1} </array></variables>'
        f"<constraints>{constraints}</constraints>"
        f"{objective and f'<objectives>{objective}</objectives>'}</instance>"
    )
    return path


def table(scope, rows, kind="supports"):
    names = " ".join(f"x[{at}]" for at in scope)
    return f"<extension><list> {names} </list><{kind}> {rows} </{kind}></extension>"


def tiny(path, values=3, objective=""):
    """Two solutions, (0, 1) and (1, 2). `values` only varies the content."""
    return xcsp(path, 2, values, table((0, 1), "(0,1)(1,2)"), objective)


def _different(variables, values):
    equal = "".join(f"({value},{value})" for value in range(values))
    return "".join(table(pair, equal, "conflicts") for pair in combinations(range(variables), 2))


def pigeons(path, count=16):
    """Unsatisfiable. With 16 pigeons, no test outlasts the search."""
    return xcsp(path, count, count - 1, _different(count, count - 1))


def endless_optimisation(path):
    """The first solution is the best, with 120, and the proof never ends."""
    objective = '<minimize type="sum"><list> x[] </list></minimize>'
    return xcsp(path, 16, 20, _different(16, 20), objective)


def endless_file(path):
    """Small on the disk, but with 200 million rows to parse."""
    head, tail = tiny(path).read_bytes().split(b"(0,1)")
    rows = bz2.compress(b"(0,1)" * 200_000)
    path.write_bytes(bz2.compress(head) + rows * 1000 + bz2.compress(tail))
    return path


def prototype(path, statement="pass", loading="", parameters=""):
    """A right propagator, which carries out `statement` on its line 12."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f"""import ctypes, sys, time
import tablebench
{loading}

class Mine(tablebench.Propagator):
    label = "My own"
    counters = ("calls",)
    def __init__(self, table{parameters}):
        self.rows = table.rows

    def propagate(self, domains):
        {statement}
        valid = [row for row in self.rows if all(d[v] for d, v in zip(domains, row))]
        for column, domain in enumerate(domains):
            domain[:] = False
            domain[[row[column] for row in valid]] = True
"""
    )
    return path


def script_solver(code, form="xcsp3", **more):
    command = (sys.executable, "-S", "-c", code, "{file}")
    return Solver(name="script", format=form, command=command, **more)


def shell_solver(path, code, form="xcsp2", arguments=(), **more):
    path.write_text(f"#!/bin/sh\n{code}\n")
    path.chmod(0o755)
    return Solver(name=path.name, format=form, command=(str(path), "{file}", *arguments), **more)


def script_toml(path, code):
    command = json.dumps(list(script_solver(code).command))
    path.write_text(f'[script]\nformat = "xcsp3"\ncommand = {command}\n')
    return path


def run_of(path, timeout=None, memory=None, solver=None, repeat=0, model=None, **settings):
    return Run(
        Instance(path, model=model),
        make_settings(**settings),
        Limits(timeout, memory),
        repeat,
        solver,
    )


def ask(launcher, path, **options):
    [(_, record)] = launcher.perform([replace(run_of(path, **options), with_solution=True)])
    return record


def tablebench(folder, *arguments, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=PATIENCE_S,
        **options,
    )
    assert "Traceback" not in done.stderr
    return done


@contextmanager
def started(folder, *arguments, program=COMMAND, **options):
    """As a shell starts a job: in a process group of its own."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    arguments = [*program, *map(str, arguments)]
    with subprocess.Popen(arguments, cwd=folder, text=True, process_group=0, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def processes_in(folder):
    """The living processes that were started in `folder`, with the parent of each."""
    parents = {}
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (entry / "cwd").readlink() == folder and int(entry.name) != os.getpid():
                stat = (entry / "stat").read_text()
                parents[int(entry.name)] = int(stat.rpartition(")")[2].split()[1])
    return parents


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def lines_of(results):
    """Every complete line, superseded or not."""
    file = results / "runs.jsonl"
    return list(map(json.loads, file.read_text().split("\n")[:-1])) if file.exists() else []


def rewrite(results, *dropped, **fields):
    """As if every stored run had been recorded with these fields, and without the dropped ones."""
    records = [record | fields for record in lines_of(results)]
    lines = (json.dumps({k: v for k, v in each.items() if k not in dropped}) for each in records)
    (results / "runs.jsonl").write_text("".join(f"{line}\n" for line in lines))
