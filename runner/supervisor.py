"""The supervisor: a process that has the engine loaded, and does one run at a time.

It takes each run through its steps, each in a capped process that it forks, and makes the record.
It has a session of its own, so it survives whatever ends the command, and then clears up.
"""

import gc
import math
import os
import pickle
import re
import shutil
import signal
import socket
import sys
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import NoReturn

from tablebench.engine.named_propagator import NamedPropagator
from tablebench.model.errors import InputError, TablebenchError
from tablebench.records.record import FAILED, SOLVED, Record
from tablebench.runner.capped.linux import adopt_orphans, own_core
from tablebench.runner.capped.reporter import Reporter
from tablebench.runner.engine_run import run_engine
from tablebench.runner.instance import Instance
from tablebench.runner.machine import this_machine
from tablebench.runner.preload import preload
from tablebench.runner.run import Run, blank_record, timestamp
from tablebench.runner.steps import Scratch, failure_fields

#: These are recorded as given. Every other float is a measurement, and is rounded.
_AS_GIVEN = ("timeout_s", "memory_limit_mb")
#: A run that timed out with less than this share of its time on a processor was held up.
_LEAST_CPU_SHARE = 0.25
#: How other programs say that the disk is full, or that something is not installed.
_ENVIRONMENT_FAULT = re.compile(
    r"no space left|disk quota exceeded|disk (is )?full|ENOSPC|EDQUOT"
    r"|No module named|error while loading shared libraries|minizinc failed with status",
    re.IGNORECASE,
)


def serve(only: Run | None = None) -> NoReturn:
    """Answers each run on its standard input, a socket. Given its `only` run, it loads less."""
    adopt_orphans()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    preload(only)
    # A garbage collection in a child would touch, and so copy, every page that it inherits.
    gc.freeze()
    gc.enable()

    connection = socket.socket(fileno=0)
    runs = connection.makefile("rb")
    scratch = Scratch()
    supervisor = Supervisor(scratch)
    try:
        with suppress(EOFError, ConnectionError, pickle.UnpicklingError):
            while True:
                connection.sendall(pickle.dumps(supervisor.perform(pickle.load(runs))))
    finally:
        scratch.remove()
    # The command is waiting, so the interpreter's own slow shutdown is skipped.
    os._exit(0)


class Supervisor:
    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        #: The state of the MiniZinc files that were flattened last. Their FlatZinc is reused.
        self._flattened: object = None
        self._compiled: set[NamedPropagator] = set()

    def perform(self, run: Run) -> Record:
        record = blank_record(run)
        with nullcontext() if run.console else own_core() as record["core"]:
            try:
                self._fill(record, run)
            except (OSError, TablebenchError) as error:
                record |= failure_fields(error) | Record(retry=True)
        record["machine"] = this_machine()
        record["finished"] = timestamp()
        return _finished(record, run)

    def _fill(self, record: Record, run: Run) -> None:
        instance, solver = run.instance, run.solver
        # Reading the file now also spares the first propagator the wait for the disk.
        state = instance.state()
        record["sha256"] = state.sha256
        if solver:
            record["build"] = solver.fingerprint()
        fields = self._steps(run, state)
        # If a file changed meanwhile, it is unknown what was measured, so nothing is kept.
        if instance.state() != state:
            self._flattened = None
            raise TablebenchError(f"{instance.path}: it changed during the run")
        if solver and solver.fingerprint() != record["build"]:
            raise TablebenchError(f"the files of {solver.name} changed during the run")
        record |= fields

    def _steps(self, run: Run, state: object) -> Record:
        file, flattening = run.instance.source, Record()
        if run.instance.is_minizinc:
            file = self._scratch.folder / "flattened.fzn"
            flattening = self._flatten(run, file, state)
        elif run.instance.data:
            raise InputError(f"{file}: only a MiniZinc model (.mzn) takes data files")
        failed = "status" in flattening
        if failed and not (run.solver and run.solver.takes_original):
            return flattening
        if run.solver:
            from tablebench.runner.external.external_run import run_external

            fields = run_external(run, run.solver, None if failed else file, self._scratch)
        else:
            fields = self._compile(run) or run_engine(run, file)
        if run.instance.is_minizinc:
            name = f"{run.instance.path}, as FlatZinc"
            log = (flattening.get("log") or "") + (fields.get("log") or "")
            fields["log"] = log.replace(str(file), name) or None
            fields["message"] = (fields.get("message") or "").replace(str(file), name) or None
        return fields

    def _flatten(self, run: Run, file: Path, state: object) -> Record:
        if self._flattened == state and file.exists():
            return Record()
        work = partial(_flatten, run.instance, file)
        fields = self._scratch.run_untimed("flattening", work, run.limits, not run.console)
        self._flattened = None if "status" in fields else state
        if "status" in fields and not shutil.which("minizinc"):
            fields["retry"] = True
        return fields

    def _compile(self, run: Run) -> Record | None:
        """The failure, if any. A step of its own keeps the compiler out of later runs' memory."""
        algorithm = run.settings.algorithm
        if algorithm.source is None or algorithm.is_prototype or algorithm in self._compiled:
            return None
        fields = self._scratch.run_untimed(
            "compiling", lambda _: algorithm.compile(), run.limits, not run.console
        )
        if "status" in fields:
            # A campaign has compiled the file already, so this machine is the cause.
            return fields | Record(retry=True)
        self._compiled.add(algorithm)
        return None


def _flatten(instance: Instance, target: Path, _: Reporter) -> None:
    from tablebench.parsers.minizinc.flatten import flatten

    flatten(instance.source, instance.data, target)


def _finished(record: Record, run: Run) -> Record:
    late = record["total_s"] > (run.limits.timeout or math.inf)
    if late and record["status"] in (*SOLVED, "node-limit"):
        record["status"] = "timeout"
    if record["status"] not in FAILED:
        record |= Record(message=None, retry=False)
    elif str(run.instance.path) not in (message := record["message"] or ""):
        record["message"] = f"{run.instance.path}: {message}"
    record |= _machine_fault(record)
    return {  # type: ignore[return-value]
        name: round(value, 6) if isinstance(value, float) and name not in _AS_GIVEN else value
        for name, value in record.items()
    }


def _machine_fault(record: Record) -> Record:
    """The fields that make the next campaign try again, if the machine may be at fault."""
    status, cpu_s = record["status"], record["cpu_s"] or 0.0
    allowed = min(record["timeout_s"] or 0.0, record["wall_s"] or 0.0)
    if status == "timeout" and cpu_s < _LEAST_CPU_SHARE * allowed:
        cause = f"it got only {cpu_s:.2f} s of CPU time, so it was frozen or kept waiting"
        return Record(retry=True, message=f"{record['instance']}: {cause}")
    if status == "error" and _ENVIRONMENT_FAULT.search(f"{record['message']} {record['log']}"):
        return Record(retry=True)
    return Record()


if __name__ == "__main__":
    serve()
