"""Calls a function in a forked process, and kills that process when it passes a limit."""

import math
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from io import TextIOWrapper
from typing import Any, NoReturn

from tablebench.runner.capped.linux import die_with_parent, end_all
from tablebench.runner.capped.reporter import Reporter
from tablebench.runner.capped.watch import ProcessOptions, Watch
from tablebench.runner.limits import Limits

Work = Callable[[Reporter], None]

#: A shell's exit status is this plus the number of the signal that ended its command.
_SIGNALLED = 128


@dataclass(frozen=True, kw_only=True)
class ProcessResult:
    #: What the process sent through its `Reporter`.
    reported: dict[str, Any]
    #: `timeout` or `memout`, if it passed a limit.
    limit: str | None
    #: Negative for a signal.
    exit_code: int
    wall_s: float
    cpu_s: float
    peak_mb: float
    #: The memory that it added after `Reporter.start_measuring`. None if it never called that.
    added_mb: float | None
    #: What it printed, if that was captured.
    log: str | None

    @property
    def signal(self) -> int | None:
        """What ended the process, or the program that it ran as a shell."""
        number = -self.exit_code if self.exit_code < 0 else self.exit_code - _SIGNALLED
        return number if 0 < number < signal.NSIG else None


def run_capped(work: Work, limits: Limits, options: ProcessOptions) -> ProcessResult:
    """Raises `EOFError` if the caller's standard input ends. No process is ever left behind."""
    reports, report_end = os.pipe()
    printed, print_end = os.pipe()
    lifeline, lifeline_end = os.pipe()
    began = time.monotonic()
    if not (child := os.fork()):
        for descriptor in (reports, printed, lifeline_end):
            os.close(descriptor)
        _be_child(work, Reporter(report_end), lifeline, print_end, options)
    os.close(report_end)
    os.close(print_end)
    watch = Watch(child, reports, printed, limits, options)
    try:
        watch.until_over(began)
        ended = time.monotonic()
    finally:
        usage = end_all(child)
        watch.read()
        for descriptor in (reports, printed, lifeline, lifeline_end):
            os.close(descriptor)

    cpu_s, added_mb = usage.cpu_s, None
    peak_mb = watch.reported_peak_mb or max(usage.peak_mb, watch.peak_mb)
    if start := watch.start:
        began, cpu_s = start.time, max(cpu_s - start.cpu_s, 0.0)
        added_mb = max(watch.reported_added_mb, watch.own_peak_mb - start.own_mb)
    return ProcessResult(
        reported=watch.reported,
        # The kernel's peak shows what came and went between two samples.
        limit="memout" if peak_mb > (limits.memory_mb or math.inf) else watch.limit,
        exit_code=usage.exit_code,
        wall_s=ended - began,
        cpu_s=cpu_s,
        peak_mb=peak_mb,
        added_mb=added_mb,
        log=watch.log.text(),
    )


def _be_child(
    work: Work, reporter: Reporter, lifeline: int, log: int, options: ProcessOptions
) -> NoReturn:
    code = 1
    try:
        die_with_parent(lifeline)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)
        _connect_streams(log, options)
        work(reporter)
        code = 0
        with suppress(OSError, ValueError):
            sys.stdout.flush()
            sys.stderr.flush()
    finally:
        os._exit(code)


def _connect_streams(log: int, options: ProcessOptions) -> None:
    os.dup2(os.open(os.devnull, os.O_RDONLY) if options.stdin is None else options.stdin, 0)
    # A crash would lose buffered output, which is what explains it.
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    if options.captures_output:
        os.dup2(log, 1)
        os.dup2(log, 2)
