"""An external solver's run: convert the instance, run the program, check its answer."""

import math
import os
import re
import shutil
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tablebench.model.errors import UnsupportedError
from tablebench.parsers.source import chunks, read_bytes
from tablebench.parsers.write import FORMS, write
from tablebench.records.reading import print_warning
from tablebench.records.record import Record
from tablebench.runner.capped.process import ProcessResult
from tablebench.runner.capped.reporter import Reporter
from tablebench.runner.capped.watch import Log, ProcessOptions
from tablebench.runner.engine_run import load_prepared, model_fields
from tablebench.runner.external.converted import converted_model, converted_solutions
from tablebench.runner.external.original import original_solutions
from tablebench.runner.external.output import (
    matched_statistics,
    read_flatzinc_output,
    read_xcsp_output,
    uncoloured,
)
from tablebench.runner.external.programs import ace_jar
from tablebench.runner.external.solver import Solver, filled
from tablebench.runner.external.status import FinishedSolver, checked_fields, unchecked_fields
from tablebench.runner.run import Run
from tablebench.runner.steps import Scratch, measured_fields, run_step

#: The files that take the solver's output, by descriptor.
_STREAMS = {1: "output.txt", 2: "errors.txt"}
_GOAL = re.compile(rb"<objectives\b|\bsolve\b[^;]*\b(?:min|max)imize\b|\"(?:min|max)imize\"")


def run_external(run: Run, solver: Solver, file: Path | None, scratch: Scratch) -> Record:
    """Only the program is timed. `file` is what the engine would read, if there is one."""
    with _own_folder(scratch) as folder:
        steps = _Steps(run, solver, file, folder)
        fields = scratch.run_untimed("converting", steps.convert, run.limits)
        if solver.takes_original and "status" in fields and not fields.get("retry"):
            steps = _Steps(run, solver, None, folder)
            fields = scratch.run_untimed("reading", steps.convert, run.limits)
        if "status" in fields:
            return fields

        optimizing = fields.get("maximize") is not None
        program = partial(_exec_solver, steps.arguments(optimizing), folder)
        result = run_step(program, run.limits, ProcessOptions(starts_others=True))
        fields |= measured_fields(result) | Record(total_s=result.wall_s)
        if "status" in result.reported:
            return fields
        log = Log()
        for name in _STREAMS.values():
            with suppress(FileNotFoundError):
                log.add_file(folder / name)
        fields["log"] = log.text()
        if scratch.is_full():
            # Its output may be cut short, so not even a wrong answer is the solver's fault.
            message = f"the temporary folder {scratch.folder.parent} was full"
            return fields | Record(status="error", message=message, retry=True)

        check = partial(steps.check, result, optimizing)
        checked = scratch.run_untimed("checking the answer", check, run.limits)
        if result.limit and checked["status"] != "wrong":
            checked["status"] = result.limit
        printed = (checked.get("log") or "") + (fields["log"] or "")
        return fields | checked | Record(log=printed or None)


@contextmanager
def _own_folder(scratch: Scratch) -> Iterator[Path]:
    """What one solver leaves in its temporary folder must not take the next one's room."""
    folder = Path(tempfile.mkdtemp(dir=scratch.folder))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@dataclass(frozen=True)
class _Steps:
    run: Run
    solver: Solver
    #: None if tablebench cannot read the instance.
    file: Path | None
    folder: Path

    @property
    def _converted(self) -> Path:
        return self.folder / f"instance{FORMS[self.solver.format].suffix}"

    @property
    def _is_xcsp(self) -> bool:
        """Whether the solver reads XCSP, and so answers in the competitions' lines."""
        if not self.solver.takes_original:
            return not self.solver.reads_flatzinc
        head = next((piece for piece in chunks(self.run.instance.source) if piece.strip()), b"")
        return head.lstrip().startswith(b"<")

    def convert(self, reporter: Reporter) -> None:
        run, solver, settings = self.run, self.solver, self.run.settings
        if settings.solution_limit:
            raise UnsupportedError(f"{solver.name} takes no solution limit")
        if settings.node_limit and solver.node_limit is None:
            raise UnsupportedError(f"{solver.name} takes no node limit")
        if self.file is None:
            goal = _GOAL.search(read_bytes(run.instance.source))
            maximize = goal and b"maximize" in (goal[0] + goal.string[goal.end() :][:4096])
            reporter.tell(Record(maximize=maximize))
            optimizing = bool(goal)
        else:
            model = load_prepared(run.instance, self.file)
            reporter.tell(model_fields(model))
            optimizing = bool(model.objective)
        if settings.all_solutions and not optimizing and solver.all_solutions is None:
            raise UnsupportedError(f"{solver.name} has no arguments for all solutions")
        if not solver.takes_original:
            write(converted_model(model, solver, settings), self._converted, solver.format)

    def arguments(self, optimizing: bool) -> list[str]:
        run, solver, instance = self.run, self.solver, self.run.instance
        template = solver.template(run.settings, optimizing, self._is_xcsp)
        files = (instance.source, *instance.data) if solver.takes_original else (self._converted,)
        timeout, memory = run.limits.timeout, run.limits.memory_mb
        values = {
            "timeout": timeout and f"{timeout:f}".rstrip("0").rstrip("."),
            "timeout_ms": timeout and math.ceil(1000 * timeout),
            "memory_mb": memory and math.ceil(memory),
            "node_limit": run.settings.node_limit,
            "seed": run.repeat + 1,
            "ace_jar": ace_jar() if any("{ace_jar}" in each for each in template) else None,
        }
        # A MiniZinc instance is several files, and its argument is given for each.
        return [
            word
            for argument in template
            for file in (files if "{file}" in argument else files[:1])
            for word in filled([argument], values | {"file": file.absolute()})
        ]

    def check(self, result: ProcessResult, optimizing: bool, reporter: Reporter) -> None:
        run, solver = self.run, self.solver
        output, errors = (
            uncoloured((self.folder / name).read_text("utf-8", "replace"))
            for name in _STREAMS.values()
        )
        is_xcsp = self._is_xcsp
        answer = read_xcsp_output(output) if is_xcsp else read_flatzinc_output(output)
        matched, warnings = matched_statistics(solver, f"{errors}\n{output}")
        for warning in warnings:
            print_warning(f"{run.instance.path}: {warning}")
        fields = answer.statistics | matched
        reporter.tell(fields)
        fields |= self._checked(output, is_xcsp) or unchecked_fields(run, answer, optimizing)
        finished = FinishedSolver(run, solver, answer, result, output, errors)
        reporter.tell(fields | finished.status(fields, optimizing))

    def _checked(self, output: str, is_xcsp: bool) -> Record | None:
        run = self.run
        if self.file is None:
            return None
        if not self.solver.takes_original:
            model = load_prepared(run.instance, self.file)
            return checked_fields(run, model, converted_solutions(output, model, self.solver))
        try:
            model, solutions = original_solutions(output, run, self.file, is_xcsp)
        except UnsupportedError:
            return None
        return checked_fields(run, model, solutions)


def _exec_solver(arguments: list[str], folder: Path, _: Reporter) -> None:
    # The output goes to files, since a full pipe would make the solver wait.
    for descriptor, name in _STREAMS.items():
        os.dup2(os.open(folder / name, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), descriptor)
    # Python ignores these, and a program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execvpe(arguments[0], arguments, os.environ | {"TMPDIR": str(folder)})
    except OSError as error:
        error.filename = arguments[0]
        raise
