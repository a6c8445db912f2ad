"""Takes a run through its steps, each in a capped process, and makes its record."""

import math
import re
from contextlib import nullcontext
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from tablebench.model.errors import InputError, TablebenchError
from tablebench.plugins.crashes import CrashTrap
from tablebench.plugins.named import Named
from tablebench.records.record import FAILED, SOLVED, Record
from tablebench.runner.capped.cores import own_core
from tablebench.runner.capped.descendants import release_free_memory
from tablebench.runner.capped.engine_work import solve_file
from tablebench.runner.capped.process import run_capped
from tablebench.runner.capped.reporter import Reporter, failure_fields
from tablebench.runner.capped.request import Request
from tablebench.runner.capped.scratch import Scratch
from tablebench.runner.capped.watch import Manner
from tablebench.runner.instance import Instance
from tablebench.runner.machine import this_machine
from tablebench.runner.run import Run, blank_record

#: Every other fraction is a measurement, and is rounded.
_AS_GIVEN = ("timeout_s", "memory_limit_mb")
#: A run that timed out with less than this share of its time on a processor was held up.
_LEAST_CPU_SHARE = 0.25
_NO_ROOM = re.compile(r"no space left|disk quota exceeded|disk (is )?full|ENOSPC|EDQUOT", re.I)


class Recorder:
    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        #: The state of the MiniZinc files whose FlatZinc is at hand.
        self._flattened: object = None
        self._compiled: set[Named] = set()

    def perform(self, request: Request) -> Record:
        record = blank_record(request.run)
        if request.with_solution:
            record["solution"] = None
        with own_core() if request.pinned else nullcontext() as record["core"]:
            try:
                self._fill(record, request)
            except (OSError, TablebenchError) as error:
                record |= failure_fields(error) | Record(retry=True)
        record["machine"] = this_machine()
        record["finished"] = datetime.now(UTC).isoformat(timespec="milliseconds")
        return _finished(record, request.run)

    def _fill(self, record: Record, request: Request) -> None:
        instance, solver = request.run.instance, request.run.solver
        # Reading the file now also spares the first propagator the wait for the disk.
        state = instance.state()
        record["sha256"] = state.sha256
        if solver:
            record["build"] = solver.fingerprint()
        fields = self._steps(request, state)
        # What such a run found is of no known content or program, so none of it is kept.
        if instance.state() != state:
            self._flattened = None
            raise TablebenchError(f"{instance.path}: it changed during the run")
        if solver and solver.fingerprint() != record["build"]:
            raise TablebenchError(f"the files of {solver.name} changed during the run")
        record |= fields

    def _steps(self, request: Request, state: object) -> Record:
        run = request.run
        file, flattening = run.instance.source, Record()
        if run.instance.is_minizinc:
            file = self._scratch.folder / "flattened.fzn"
            flattening = self._flatten(request, file, state)
        elif run.instance.data:
            raise InputError(f"{file}: only a MiniZinc model (.mzn) takes data files")
        failed = "status" in flattening
        if failed and not (run.solver and run.solver.takes_original):
            return flattening
        if run.solver:
            from tablebench.runner.external.steps import run_outside

            fields = run_outside(run, run.solver, None if failed else file, self._scratch)
        else:
            fields = self._compile(request) or _run_engine(request, file)
        if run.instance.is_minizinc:
            name = f"{run.instance.path}, as FlatZinc"
            log = (flattening.get("log") or "") + (fields.get("log") or "")
            fields["log"] = log.replace(str(file), name) or None
            fields["message"] = (fields.get("message") or "").replace(str(file), name) or None
        return fields

    def _flatten(self, request: Request, file: Path, state: object) -> Record:
        if self._flattened == state and file.exists():
            return Record()
        work = partial(_flatten, request.run.instance, file)
        fields = self._scratch.run_untimed("flattening", work, request.run.limits, request.logged)
        self._flattened = None if "status" in fields else state
        return fields

    def _compile(self, request: Request) -> Record | None:
        """The failure, if any. A step of its own keeps the compiler out of later runs' memory."""
        algorithm = request.run.settings.algorithm
        if algorithm.source is None or algorithm.is_prototype or algorithm in self._compiled:
            return None
        fields = self._scratch.run_untimed(
            "compiling", lambda _: algorithm.compile(), request.run.limits, request.logged
        )
        if "status" in fields:
            # A campaign has compiled the file already, so this machine is the cause.
            return fields | Record(retry=True)
        self._compiled.add(algorithm)
        return None


def _run_engine(request: Request, file: Path) -> Record:
    manner = Manner(
        prepares=True, logged=request.logged, stoppable=request.stoppable, stdin=request.stdin
    )

    def work(reporter: Reporter) -> None:
        trap.arm()
        solve_file(request, file, reporter)

    release_free_memory()
    with CrashTrap() as trap:
        ending = run_capped(work, request.run.limits, manner)
        fields = ending.fields | ending.measured()
        if "status" not in fields:
            place = trap.place(request.run.settings.algorithm)
            fields |= ending.crash(f"{place}: the run" if place else "the run")
    if ending.limit == "timeout" and not (ending.started or request.stoppable):
        message = f"loading {request.run.settings.propagator} did not end"
        fields |= Record(status="error", message=message, retry=True)
    fields.setdefault("total_s", ending.wall_s)
    return fields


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
    """The fields that make the next campaign try again, if the ending may not be the solver's."""
    status, cpu_s = record["status"], record["cpu_s"] or 0.0
    allowed = min(record["timeout_s"] or 0.0, record["wall_s"] or 0.0)
    if status == "timeout" and cpu_s < _LEAST_CPU_SHARE * allowed:
        cause = f"it got only {cpu_s:.2f} s of CPU time, so it was frozen or kept waiting"
        return Record(retry=True, message=f"{record['instance']}: {cause}")
    if status == "error" and _NO_ROOM.search(f"{record['message']} {record['log']}"):
        return Record(retry=True)
    return Record()
