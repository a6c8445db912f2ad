"""Runs cases in a forked process, so that a crash or an endless loop is one more breach."""

import os
import pdb
import resource
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import NoReturn

from tablebench.engine.named_propagator import NamedPropagator
from tablebench.engine.posting.algorithm import Algorithm
from tablebench.engine.prototypes.faults import explain
from tablebench.model.table import Table
from tablebench.plugins.crashes import CrashTrap
from tablebench.plugins.harness.cases import Case, SearchCase
from tablebench.plugins.harness.obligations import BreachError
from tablebench.plugins.harness.shrinking import Candidate

#: A step may take one more `patience_s` for each this many entries in the case's tables.
ENTRIES_PER_PATIENCE = 1000
#: And this many times as long by the clock, for a propagator that waits and does not compute.
CLOCK_FACTOR = 30
#: The processor time for the top level of a file, with all that it imports.
LOADING_S = 30
EXTRA_MEMORY_BYTES = 4 << 30


class _OutOfTimeError(Exception):
    pass


@dataclass(frozen=True)
class Trial:
    named: NamedPropagator
    #: Called in the forked process.
    load: Callable[[], Algorithm]
    #: The processor time in which a step on a tiny case must end.
    patience_s: float
    #: If given, the propagator keeps the terminal and has no time limit, and steps are announced.
    announce: Callable[[int], None] | None = None

    def first_breach(
        self,
        candidates: Sequence[Candidate],
        budget_s: float = float("inf"),
        on_pass: Callable[[], object] = lambda: None,
    ) -> tuple[int, BreachError] | None:
        """The first case that fails, by its index. After `budget_s`, the rest are left out."""
        sys.stdout.flush()
        sys.stderr.flush()
        reports, reporter = Pipe(duplex=False)
        with CrashTrap() as trap, reports:
            if not (child := os.fork()):
                reports.close()
                self._be_child(candidates, budget_s, reporter, trap)
            reporter.close()
            index, step, last = 0, 0, None
            try:
                with suppress(EOFError):
                    while not isinstance(last := reports.recv(), BreachError) and last != "done":
                        if last == "passed":
                            on_pass()
                        index, step = (index + 1, 0) if last == "passed" else (index, last)
            except BaseException:
                os.kill(child, signal.SIGKILL)
                raise
            finally:
                code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            if last == "done":
                return None
            breach = last if isinstance(last, BreachError) else self._death(code, trap)
        breach.step = step
        return min(index, len(candidates) - 1), breach

    def _death(self, code: int, trap: CrashTrap) -> BreachError:
        place = trap.place(self.named)
        at = f" at {place}" if place else ""
        if code >= 0:
            return BreachError("no crash", detail=f"It ended the process with exit status {code}.")
        if -code in (signal.SIGPROF, signal.SIGALRM):
            return BreachError("ends", detail=f"When its time was up, it was still running{at}.")
        if -code == signal.SIGTRAP:
            return BreachError("in bounds", detail=f"The access is{at or ' in its own code'}.")
        return BreachError("no crash", detail=f"{signal.strsignal(-code)}{at}.")

    def _be_child(
        self, candidates: Sequence[Candidate], budget_s: float, parent: Connection, trap: CrashTrap
    ) -> NoReturn:
        try:
            try:
                _limit_resources()
                trap.arm(signal.SIGPROF, signal.SIGALRM, signal.SIGTRAP)
                if not self.announce:
                    _detach_from_terminal()
                self._allow(LOADING_S)
                algorithm = self.load()
                deadline = time.process_time() + budget_s
                with suppress(_OutOfTimeError):
                    for candidate in candidates:
                        self._allow(0)
                        self._check(candidate(), algorithm, deadline, parent)
                        parent.send("passed")
                parent.send("done")
            except BreachError as breach:
                parent.send(breach)
            except BaseException as error:
                parent.send(BreachError("no exception", detail=explain(error) or repr(error)))
            sys.stdout.flush()
            sys.stderr.flush()
        finally:
            os._exit(0)

    def _check(self, case: Case, algorithm: Algorithm, deadline: float, parent: Connection) -> None:
        tables = (each for each in case.model.constraints if isinstance(each, Table))
        entries = sum(each.relation.rows.size for each in tables)
        literals = sum(variable.domain.size for variable in case.model.variables)
        calls = case.tree[1] if isinstance(case, SearchCase) else 1
        work = (entries + 10 * literals) * max(1, calls // 10)
        seconds = self.patience_s * (1 + work / ENTRIES_PER_PATIENCE)

        def before_step(number: int) -> None:
            if time.process_time() > deadline:
                raise _OutOfTimeError
            parent.send(number)
            self._allow(seconds)
            if self.announce and number:
                self.announce(number)

        self._allow(seconds)
        if self.announce:
            self.announce(0)
        case.check(algorithm, self.named.domain_consistent, before_step)

    def _allow(self, seconds: float) -> None:
        """0 lifts the limit."""
        if not self.announce:
            signal.setitimer(signal.ITIMER_PROF, seconds)
            signal.setitimer(signal.ITIMER_REAL, seconds and max(CLOCK_FACTOR * seconds, 60))


def _limit_resources() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_AS, (mapped + EXTRA_MEMORY_BYTES,) * 2)


def _detach_from_terminal() -> None:
    """Among thousands of calls, prints and breakpoints would be of no use."""
    nowhere = Path(os.devnull).open("r+")  # noqa: SIM115
    for descriptor in range(3):
        os.dup2(nowhere.fileno(), descriptor)
    sys.stdin = sys.stdout = sys.stderr = nowhere
    sys.breakpointhook = pdb.set_trace = lambda *_, **__: None
