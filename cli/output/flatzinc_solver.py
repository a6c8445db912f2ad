"""The engine as a FlatZinc solver, by the MiniZinc Handbook's "Interfacing Solvers to FlatZinc"."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tablebench.engine.outcome import Outcome
from tablebench.engine.settings import Settings
from tablebench.model.errors import TablebenchError
from tablebench.model.model import Model
from tablebench.parsers.flatzinc.output import Output, solution_text
from tablebench.parsers.flatzinc.reader import read_with_outputs
from tablebench.parsers.source import naming
from tablebench.runner.checked import solve_checked
from tablebench.util.garbage import collector_paused

#: The search ends itself on time. Reading and posting are interrupted this much later.
_GRACE_S = 0.25
_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)


class _Stopped(BaseException):
    """Not an `Exception`, so that nothing on its way takes it for an error."""


class FlatZincSolver:
    """One run, printed to standard output. A signal ends it with the best answer so far."""

    def __init__(self, settings: Settings, *, intermediate: bool, statistics: bool) -> None:
        self._settings = settings
        self._enumerating = settings.all_solutions or settings.solution_limit is not None
        self._eager = intermediate or self._enumerating
        self._statistics = statistics
        self._outputs: list[Output] = []
        self._model = Model((), ())
        self._found = 0
        self._unprinted = ""
        self._interruptible = False
        self._stopped = False
        self._read_s = 0.0

    def run(self, path: Path, timeout: float | None) -> None:
        outcome = None
        with self._heeding_signals(timeout):
            try:
                with suppress(_Stopped):
                    outcome = self._solve(path, timeout)
            except (TablebenchError, OSError):
                _print("=====ERROR=====\n")
                raise
            _print(self._unprinted + self._verdict(outcome))
            if self._statistics and outcome is not None:
                _print("".join(self._statistics_lines(outcome)))

    def _solve(self, path: Path, timeout: float | None) -> Outcome:
        began = time.monotonic()
        with self._interrupting(True), naming(path):
            with collector_paused():
                self._model, self._outputs = read_with_outputs(path)
            self._read_s = time.monotonic() - began
            left = timeout and timeout - self._read_s
            return solve_checked(self._model, self._settings, timeout=left, on_solutions=self._take)

    def _take(self, batch: NDArray[np.int64]) -> None:
        # Half a solution would be a syntax error to MiniZinc.
        with self._interrupting(False):
            self._found += len(batch)
            rows = batch.tolist()
            text = "".join(f"{solution_text(self._outputs, row)}----------\n" for row in rows)
            if self._eager:
                _print(text)
            else:
                self._unprinted = text

    def _verdict(self, outcome: Outcome | None) -> str:
        complete = outcome is not None and outcome.complete
        if not self._found:
            return "=====UNSATISFIABLE=====\n" if complete else "=====UNKNOWN=====\n"
        return "==========\n" if complete and (self._enumerating or self._model.objective) else ""

    def _statistics_lines(self, outcome: Outcome) -> Iterator[str]:
        figures = {
            "initTime": f"{self._read_s + outcome.post_s:.6f}",
            "solveTime": f"{outcome.search_s:.6f}",
            "solutions": outcome.solutions,
            "objective": outcome.objective,
            "variables": len(self._model.variables),
            "propagators": len(self._model.constraints),
            "propagations": outcome.propagations,
            "nodes": outcome.nodes,
            "failures": outcome.failures,
            "peakDepth": outcome.peak_depth,
        }
        for name, value in figures.items():
            if value is not None:
                yield f"%%%mzn-stat: {name}={value}\n"
        yield "%%%mzn-stat-end\n"

    @contextmanager
    def _heeding_signals(self, timeout: float | None) -> Iterator[None]:
        before = {number: signal.signal(number, self._signalled) for number in _SIGNALS}
        signal.setitimer(signal.ITIMER_REAL, timeout + _GRACE_S if timeout else 0)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            for number, handler in before.items():
                signal.signal(number, handler)

    @contextmanager
    def _interrupting(self, allowed: bool) -> Iterator[None]:
        before, self._interruptible = self._interruptible, allowed
        try:
            self._stop_if_due()
            yield
        finally:
            self._interruptible = before
        self._stop_if_due()

    def _signalled(self, *_: object) -> None:
        self._stopped = True
        self._stop_if_due()

    def _stop_if_due(self) -> None:
        if self._stopped and self._interruptible:
            self._interruptible = False
            raise _Stopped


def _print(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()
