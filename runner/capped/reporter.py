"""How a capped process sends values to the process that watches it, as soon as they are known."""

import json
import os
import re
import resource
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tablebench.runner.capped.linux import resident_mb

#: The keys that the watching process keeps for itself: the `Start` of the measured part, the peak
#: of memory at its end, and the memory that it has added so far.
START, PEAK, ADDED = "_start", "_peak_mb", "_added_mb"


class Start(NamedTuple):
    """The readings at the start of the measured part."""

    time: float
    cpu_s: float
    own_mb: float


class Reporter:
    def __init__(self, pipe: int) -> None:
        self._pipe = pipe
        self._start_mb = self._added_mb = 0.0

    def tell(self, values: Mapping[str, object]) -> None:
        """A later value replaces an earlier one of its name, but a list extends an earlier list."""
        rest = memoryview(json.dumps(values).encode() + b"\n")
        while rest:
            rest = rest[os.write(self._pipe, rest) :]

    def start_measuring(self) -> None:
        """What came before counts towards neither the time nor the added memory."""
        self._start_mb = resident_mb(os.getpid())[1]
        self.tell({START: Start(time.monotonic(), time.process_time(), self._start_mb)})

    def tell_memory_use(self) -> None:
        """Reports the most memory that the process has added so far.

        The kernel's peak includes the libraries' code, which is paged in as it first runs. The
        code that is resident now is subtracted, so call this at the end of each phase.
        """
        status = Path("/proc/self/status").read_bytes()
        sizes = {name: int(kb) / 1024 for name, kb in re.findall(rb"(\w+):\s*(\d+) kB", status)}
        own = sizes.get(b"VmHWM", 0) - sizes.get(b"RssFile", 0) - sizes.get(b"RssShmem", 0)
        self._added_mb = max(self._added_mb, own - self._start_mb)
        self.tell({ADDED: self._added_mb})

    def stop_measuring(self) -> None:
        """What follows counts towards neither the limits nor the peak of memory."""
        self.tell({PEAK: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024})
        self.tell_memory_use()
