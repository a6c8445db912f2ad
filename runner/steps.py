"""A step of a run, such as flattening or solving: a capped process that reports record fields."""

import os
import shutil
import signal
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from tablebench.engine.prototypes.faults import MachineError, explain
from tablebench.model.errors import TablebenchError, UnsupportedError, WrongAnswerError
from tablebench.records.record import Record
from tablebench.runner.capped.process import ProcessResult, Work, run_capped
from tablebench.runner.capped.reporter import Reporter
from tablebench.runner.capped.watch import ProcessOptions
from tablebench.runner.limits import Limits
from tablebench.util.disk import error_text

#: Signals that come from a person or the machine. SIGBUS comes from a library that is cut short.
_SIGNALS_TO_RETRY = (
    *(signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGHUP),
    *(signal.SIGXCPU, signal.SIGXFSZ, signal.SIGBUS),
)
#: A shell's exit statuses for a program that it cannot execute, or cannot find.
_NOT_STARTED = (126, 127)
#: With less room than this, the temporary folder counts as full.
_ROOM_BYTES = 1 << 16


def run_step(work: Work, limits: Limits, options: ProcessOptions) -> ProcessResult:
    """An exception in `work` is reported as a status and a message."""

    def reporting_failure(reporter: Reporter) -> None:
        try:
            work(reporter)
        # A user's propagator may call `sys.exit`.
        except BaseException as error:
            reporter.tell(failure_fields(error))

    return run_capped(reporting_failure, limits, options)


def measured_fields(result: ProcessResult) -> Record:
    """The fields of the step that is timed. A wrong answer stays wrong, even past a limit."""
    fields = cast(Record, result.reported) | Record(
        cpu_s=result.cpu_s,
        wall_s=result.wall_s,
        peak_memory_mb=round(result.peak_mb, 2),
        added_memory_mb=result.added_mb and round(result.added_mb, 3),
        log=result.log,
    )
    if result.limit and fields.get("status") != "wrong":
        fields["status"] = result.limit
    return fields


def crash_fields(result: ProcessResult, who: str) -> Record:
    """The fields of a step whose process ended without an answer."""
    if not (number := result.signal):
        cause = f"{who} ended with exit status {result.exit_code}"
        return Record(status="error", message=cause, retry=result.exit_code in _NOT_STARTED)
    cause = f"{who} was ended by signal {number} ({signal.strsignal(number)})"
    if number == signal.SIGKILL:
        cause += ", perhaps because the machine ran out of memory"
    return Record(status="error", message=cause, retry=number in _SIGNALS_TO_RETRY)


def failure_fields(error: BaseException) -> Record:
    """The status and the message that an exception stands for."""
    retry = any(isinstance(each, ImportError | MachineError) for each in _with_causes(error))
    match error:
        case MemoryError():
            return Record(status="memout")
        case UnsupportedError():
            return Record(status="unsupported", message=str(error))
        case WrongAnswerError():
            return Record(status="wrong", message=str(error))
        case _ if cause := explain(error):
            return Record(status="error", message=cause, retry=retry)
        case TablebenchError():
            return Record(status="error", message=str(error), retry=retry)
        case OSError():
            return Record(status="error", message=error_text(error), retry=True)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    origin = f"{Path(frame.filename).name}, line {frame.lineno}"
    return Record(status="error", message=f"internal error: {error!r} ({origin})", retry=True)


def _with_causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


class Scratch:
    """A supervisor's temporary folder, in which the untimed steps work.

    It is made only when it is needed, so that plain runs work with a full or read-only disk.
    """

    def __init__(self) -> None:
        self._folder: Path | None = None

    @property
    def folder(self) -> Path:
        # Some systems clear old temporary folders in the middle of a long campaign.
        if self._folder is None or not self._folder.is_dir():
            self._folder = Path(tempfile.mkdtemp(prefix="tablebench-"))
        return self._folder

    def is_full(self) -> bool:
        """Found by writing, since a quota does not show in the free space."""
        try:
            with tempfile.TemporaryFile(dir=self.folder) as probe:
                probe.write(bytes(_ROOM_BYTES))
        except OSError:
            return True
        return False

    def remove(self) -> None:
        if self._folder is not None:
            shutil.rmtree(self._folder, ignore_errors=True)

    def run_untimed(self, step: str, work: Work, limits: Limits, captured: bool = True) -> Record:
        """What the step reported. It has a status if the step failed."""
        folder = str(self.folder)

        def in_folder(reporter: Reporter) -> None:
            # A killed step cannot remove its temporary files, so the supervisor must find them.
            tempfile.tempdir = os.environ["TMPDIR"] = folder
            work(reporter)

        limits = limits.untimed()
        options = ProcessOptions(starts_others=True, captures_output=captured)
        result = run_step(in_folder, limits, options)
        if result.limit == "timeout":
            message = f"{step} took more than {limits.timeout:g} s"
            return Record(status="error", message=message, retry=True)
        if result.limit:
            return Record(status="memout")
        fields = cast(Record, result.reported) | Record(log=result.log)
        if result.exit_code:
            fields = crash_fields(result, step)
        if fields.get("status") == "error" and self.is_full():
            fields["retry"] = True
        return fields
