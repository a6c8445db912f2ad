"""Watches a capped process from outside: its clock, its memory, and what it reports and prints."""

import json
import math
import os
import select
import signal
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tablebench.runner.capped.linux import Descendants, resident_mb
from tablebench.runner.capped.reporter import ADDED, PEAK, START, Start
from tablebench.runner.limits import Limits

#: After the timeout, a process has this long to report how far it came.
GRACE_S = 0.1
SAMPLING_INTERVAL_S = 0.02
#: A process that is asked to stop has this long to finish the line that it prints.
_STOPPING_S = 1.0
#: The watching process's standard input. Its end means that nobody waits for the result any more.
_STDIN = 0
#: A log keeps this much of the start of the output, and as much of its end.
_KEPT_BYTES = 2000


@dataclass(frozen=True, kw_only=True)
class ProcessOptions:
    #: Its descendants' memory counts too, and they all get SIGINT at the timeout.
    starts_others: bool = False
    #: It prepares first, and the limits apply from its call of `Reporter.start_measuring`.
    prepares: bool = False
    #: What it prints goes into a log, and not to the streams that it inherits.
    captures_output: bool = False
    #: SIGTERM to the watching process, or the end of that one's input, counts as the timeout.
    stoppable: bool = False
    #: The descriptor that becomes its standard input.
    stdin: int | None = None


class Log:
    """What a process printed, without the middle if that was much."""

    def __init__(self) -> None:
        self._head = self._tail = b""
        self._size = 0

    def add(self, piece: bytes) -> None:
        room = _KEPT_BYTES - len(self._head)
        self._head += piece[:room]
        self._tail = (self._tail + piece[room:])[-_KEPT_BYTES:]
        self._size += len(piece)

    def add_file(self, path: Path) -> None:
        with path.open("rb") as file:
            self.add(file.read(_KEPT_BYTES))
            skipped = max(0, path.stat().st_size - 2 * _KEPT_BYTES)
            self._size += skipped
            file.seek(skipped, 1)
            self.add(file.read(_KEPT_BYTES))

    def text(self) -> str | None:
        cut = self._size - len(self._head) - len(self._tail)
        gap = f"\n[{cut:,} bytes left out]\n".encode() if cut else b""
        return (self._head + gap + self._tail).decode(errors="replace") or None


class Watch:
    def __init__(
        self, child: int, reports: int, printed: int, limits: Limits, options: ProcessOptions
    ) -> None:
        self.reported: dict[str, Any] = {}
        self.log = Log()
        #: `timeout` or `memout`, once the process has passed a limit.
        self.limit: str | None = None
        self.start: Start | None = None
        #: The highest samples of the two figures that `resident_mb` gives.
        self.peak_mb = self.own_peak_mb = 0.0
        self.reported_peak_mb = self.reported_added_mb = 0.0
        self._child, self._reports, self._printed = child, reports, printed
        self._asked, self._options = limits, options
        self._measuring = not options.prepares
        self._stopping = False
        self._descendants = Descendants()
        self._unread = bytearray()
        self._open = {reports, printed}
        for pipe in self._open:
            os.set_blocking(pipe, False)

    def _set(self, limits: Limits, began: float) -> None:
        if not self._stopping:
            self._limits = limits
            self._deadline = began + (limits.timeout or math.inf)

    def until_over(self, began: float) -> None:
        self._set(self._asked if self._measuring else self._asked.untimed(), began)
        # SIGCHLD writes to this pipe, which ends the wait at once. Old kernels lack pidfd_open.
        woken, wake = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.set_wakeup_fd(wake, warn_on_full_buffer=False)
        on_termination = signal.getsignal(signal.SIGTERM)
        if self._options.stoppable:
            signal.signal(signal.SIGTERM, self._stop)
        try:
            while not self._has_ended():
                left = self._deadline - time.monotonic()
                pause = min(SAMPLING_INTERVAL_S, max(left if left > 0 else left + GRACE_S, 0))
                sources = [woken, *self._open, *[_STDIN] * (not self._stopping)]
                ready = select.select(sources, [], [], pause)[0]
                if _STDIN in ready:
                    if not self._options.stoppable:
                        raise EOFError
                    self._stop()
                if woken in ready:
                    os.read(woken, 4096)
                processes = self._descendants() if self._options.starts_others else [self._child]
                samples = list(map(resident_mb, processes))
                measuring = self._measuring
                self.read()
                # A sample counts only if the measured part went on before and after it was taken.
                if measuring and self._measuring:
                    self.peak_mb = max(self.peak_mb, sum(whole for whole, _ in samples))
                    self.own_peak_mb = max(self.own_peak_mb, sum(own for _, own in samples))
                if not self._has_ended() and self._must_end(sum(whole for whole, _ in samples)):
                    return
        finally:
            signal.signal(signal.SIGTERM, on_termination)
            signal.set_wakeup_fd(-1)
            os.close(woken)
            os.close(wake)

    def _stop(self, *_: object) -> None:
        if not self._stopping:
            self._stopping, self.limit = True, "timeout"
            self._deadline = time.monotonic() + _STOPPING_S
            os.kill(self._child, signal.SIGTERM)

    def _has_ended(self) -> bool:
        # WNOWAIT leaves it unreaped, so that its id cannot be reused before `end_all` kills it.
        return os.waitid(os.P_PID, self._child, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None

    def _must_end(self, resident: float) -> bool:
        if resident > (self._limits.memory_mb or math.inf):
            self.limit = "memout"
            return True
        late = time.monotonic() - self._deadline
        if late >= 0 and self._options.starts_others and not self.limit:
            self.limit = "timeout"
            with suppress(ProcessLookupError):
                os.killpg(self._child, signal.SIGINT)
        if late >= GRACE_S:
            self.limit = "timeout"
        return late >= GRACE_S

    def read(self) -> None:
        """Takes in what was reported and printed."""
        self.log.add(self._piece(self._printed))
        self._unread += (piece := self._piece(self._reports))
        if b"\n" in piece:
            *lines, self._unread = self._unread.split(b"\n")
            for values in map(json.loads, lines):
                self._take(values)

    def _piece(self, pipe: int) -> bytes:
        try:
            piece = os.read(pipe, 1 << 20)
        except BlockingIOError:
            return b""
        if not piece:
            self._open.discard(pipe)
        return piece

    def _take(self, values: dict[str, Any]) -> None:
        if START in values:
            self.start, self._measuring = Start(*values[START]), True
            self._set(self._asked, self.start.time)
        elif PEAK in values:
            self.reported_peak_mb, self._measuring = values[PEAK], False
            self._set(self._asked.untimed(), time.monotonic())
        elif ADDED in values:
            self.reported_added_mb = values[ADDED]
        else:
            for name, value in values.items():
                if isinstance(value, list) and self.reported.get(name):
                    self.reported[name] += value
                else:
                    self.reported[name] = value
