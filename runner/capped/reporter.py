"""What a capped process tells its keeper: fields of the record, as soon as they are known."""

import json
import os
import re
import resource
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from tablebench.engine.prototypes.faults import explain
from tablebench.model.errors import TablebenchError, UnsupportedError, WrongAnswerError
from tablebench.records.record import Record
from tablebench.runner.capped.descendants import resident_mb
from tablebench.util.disk import error_text

#: Not fields: they say that the measured part of the work begins, and that it is over.
TIMED = "timed"
UNTIMED = "untimed"


class Start(NamedTuple):
    """The readings at the start of the measured part."""

    time: float
    cpu_s: float
    own_mb: float


class Reporter:
    def __init__(self, pipe: int) -> None:
        self._pipe = pipe
        self._start_mb = self._added_mb = 0.0

    def tell(self, fields: Record | dict[str, Any]) -> None:
        """Later values replace earlier ones, but `bounds` add up."""
        rest = memoryview(json.dumps(fields).encode() + b"\n")
        while rest:
            rest = rest[os.write(self._pipe, rest) :]

    def start_measuring(self) -> None:
        """What came before counts towards neither the time nor the added memory."""
        self._start_mb = resident_mb(os.getpid())[1]
        self.tell({TIMED: Start(time.monotonic(), time.process_time(), self._start_mb)})

    def weigh(self) -> None:
        """Tells how much the process has added at its peak so far.

        The kernel's peak includes the pages of the libraries' code, which a fork takes in as it
        first runs them. Those present now are taken off, so each phase should end with a call.
        """
        status = Path("/proc/self/status").read_bytes()
        sizes = {name: int(kb) / 1024 for name, kb in re.findall(rb"(\w+):\s*(\d+) kB", status)}
        own = sizes.get(b"VmHWM", 0) - sizes.get(b"RssFile", 0) - sizes.get(b"RssShmem", 0)
        self._added_mb = max(self._added_mb, own - self._start_mb)
        self.tell(Record(added_memory_mb=self._added_mb))

    def stop_measuring(self) -> None:
        """What follows counts towards neither the limits nor the peak of memory."""
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        self.tell({UNTIMED: True, "peak_memory_mb": peak_mb})
        self.weigh()


Work = Callable[[Reporter], None]


def failure_fields(error: BaseException) -> Record:
    """The status and the message that an exception stands for."""
    match error:
        case MemoryError():
            return Record(status="memout")
        case UnsupportedError():
            return Record(status="unsupported", message=str(error))
        case WrongAnswerError():
            return Record(status="wrong", message=str(error))
        case _ if cause := explain(error):
            return Record(status="error", message=cause)
        case TablebenchError():
            return Record(status="error", message=str(error))
        case OSError():
            return Record(status="error", message=error_text(error), retry=True)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    origin = f"{Path(frame.filename).name}, line {frame.lineno}"
    return Record(status="error", message=f"internal error: {error!r} ({origin})", retry=True)
