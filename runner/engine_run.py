"""The timed step of a run by the engine: parse, post, search, and check the solutions."""

import math
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tablebench.engine.search.phases import free_variables
from tablebench.engine.solver import solve
from tablebench.model.checker import check_solutions
from tablebench.model.model import Model
from tablebench.parsers.load import load, load_flattened
from tablebench.plugins.crashes import CrashTrap
from tablebench.records.reading import print_warning
from tablebench.records.record import Record
from tablebench.records.warnings import free_variable_warning
from tablebench.runner.capped.linux import release_free_memory
from tablebench.runner.capped.reporter import Reporter
from tablebench.runner.capped.watch import ProcessOptions
from tablebench.runner.instance import Instance
from tablebench.runner.preload import load_algorithms, preload_extensions
from tablebench.runner.run import Console, Run
from tablebench.runner.steps import crash_fields, measured_fields, run_step
from tablebench.util.garbage import collector_paused

#: Solutions wait for their check until they hold this many values.
_PENDING_VALUES = 1 << 17
#: An improving solution is checked at once if the search has run this many times as long as the
#: last check took. So checking takes little of the time allowed, and a memout loses few bounds.
_SEARCH_PER_CHECK = 20
#: The system's timer overflows on much more.
_LONGEST_ALARM_S = 1e8

_OUTCOME_FIELDS = (
    *("nodes", "failures", "peak_depth", "propagations", "first_failure_depth"),
    *("shallow_failures", "post_s", "search_s", "restoration_s", "restoration_bytes"),
    *("propagation_s", "update_s", "counters", "own_constraints", "posted_constraints"),
)


def run_engine(run: Run, file: Path) -> Record:
    """Calls `solve_file` in a capped process."""
    console = run.console or Console()
    options = ProcessOptions(
        prepares=True,
        captures_output=not run.console,
        stoppable=console.stoppable,
        stdin=console.stdin,
    )

    def work(reporter: Reporter) -> None:
        trap.arm()
        solve_file(run, file, reporter)

    release_free_memory()
    with CrashTrap() as trap:
        result = run_step(work, run.limits, options)
        fields = measured_fields(result)
        if "status" not in fields:
            place = trap.place(run.settings.algorithm)
            fields |= crash_fields(result, f"{place}: the run" if place else "the run")
    if result.added_mb is None:
        # It ended while the propagator was loaded, which depends on what is installed and cached.
        fields["retry"] = True
        if result.limit == "timeout" and not console.stoppable:
            message = f"loading {run.settings.propagator} did not end"
            fields |= Record(status="error", message=message)
    fields.setdefault("total_s", result.wall_s)
    return fields


@collector_paused()
def solve_file(run: Run, file: Path, reporter: Reporter) -> None:
    settings, timeout = run.settings, run.limits.timeout
    if run.console and run.console.answers_only:
        sys.stdout = sys.stderr
    load_algorithms(settings)
    reporter.start_measuring()
    began = time.monotonic()
    model = load_prepared(run.instance, file)
    parse_s = time.monotonic() - began
    reporter.tell_memory_use()
    free = len(free_variables(model, settings))
    reporter.tell(Record(parse_s=parse_s, free_variables=free) | model_fields(model))
    if free and run.console:
        # The warning comes before the search, which may never end.
        print_warning(free_variable_warning(str(run.instance.path), free))
    if not timeout:
        preload_extensions(model)
        began = time.monotonic() - parse_s

    solutions = _Solutions(model, run, reporter.tell, began)
    left = timeout and began + timeout - time.monotonic()
    outcome = solve(
        model,
        settings,
        timeout=left,
        on_solutions=solutions.receive,
        # A run that is killed in its search then still shows that it searched.
        on_posted=lambda post_s: reporter.tell(Record(post_s=post_s)),
    )
    reporter.stop_measuring()
    reporter.tell({name: getattr(outcome, name) for name in _OUTCOME_FIELDS})
    solutions.check()
    total_s = parse_s + outcome.post_s + outcome.search_s
    reporter.tell(Record(status=outcome.status, solutions=outcome.solutions, total_s=total_s))


def load_prepared(instance: Instance, file: Path) -> Model:
    """`file` is the instance itself, or the FlatZinc that was made of it."""
    return load_flattened(file) if instance.is_minizinc else load(file)


def model_fields(model: Model) -> Record:
    fields = Record(
        variables=len(model.variables),
        constraints=len(model.constraints),
        largest_table=max((len(each.rows) for each in {*model.constraints.relations()}), default=0),
        maximize=model.objective.maximize if model.objective else None,
    )
    if stated := model.constraints.tables(tabulated=False) or model.constraints.tables():
        relations = stated.relations()
        largest = max(dict.fromkeys(relations), key=lambda each: each.rows.size)
        table = stated[relations.index(largest)]
        sizes = (model.variables[at].domain.size for at in table.scope)
        fields |= Record(
            table_rows=len(largest.rows),
            table_arity=len(table.scope),
            table_domain=max(sizes, default=0),
        )
    return fields


class _DeadlineError(Exception):
    pass


@contextmanager
def _interrupted_at(deadline: float) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise _DeadlineError

    if (left := deadline - time.monotonic()) > _LONGEST_ALARM_S:
        yield
        return
    signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, max(left, 1e-6))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


class _Solutions:
    """Checks solutions in batches. None is counted, printed or reported before its check."""

    def __init__(
        self, model: Model, run: Run, tell: Callable[[Record], None], began: float
    ) -> None:
        self._model, self._run, self._tell, self._began = model, run, tell, began
        self._printer = run.console.printer if run.console else None
        self._deadline = began + (run.limits.timeout or math.inf)
        self._pending: list[NDArray[np.int64]] = []
        self._found_at: list[float] = []
        self._count = self._pending_values = 0
        self._checked_at = began
        self._check_s = self._all_checks_s = 0.0

    def receive(self, batch: NDArray[np.int64]) -> None:
        now = time.monotonic()
        self._pending.append(batch)
        self._pending_values += batch.size
        self._found_at.append(now - self._began - self._all_checks_s)
        if self._is_due(now):
            # A check across the deadline would get the process killed and its counts lost, so it
            # is abandoned there, and done again once the clock has stopped.
            with suppress(_DeadlineError):
                self.check(until=self._deadline)

    def _is_due(self, now: float) -> bool:
        settings = self._run.settings
        goes_on = self._model.objective or settings.all_solutions or settings.solution_limit
        if not goes_on or now >= self._deadline:
            return False
        if self._printer or self._pending_values >= _PENDING_VALUES:
            return True
        return now - self._checked_at > _SEARCH_PER_CHECK * self._check_s

    def check(self, until: float = math.inf) -> None:
        if not self._pending:
            return
        began, model = time.monotonic(), self._model
        batch = np.concatenate(self._pending)
        with _interrupted_at(until):
            check_solutions(model, batch)
        self._count += len(batch)
        fields = Record(solutions=self._count)
        if model.objective:
            values = [model.objective.value(row) for row in batch.tolist()]
            bounds = zip(self._found_at, values, strict=True)
            fields |= Record(objective=values[-1], bounds=[[round(s, 6), v] for s, v in bounds])
        if self._run.with_solution:
            fields["solution"] = model.named(batch[-1].tolist())
        # SIGTERM waits until the solutions are both reported and printed, so that the two agree.
        held = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
        self._tell(fields)
        if self._printer:
            self._printer(model, batch)
        signal.pthread_sigmask(signal.SIG_SETMASK, held)
        self._pending, self._found_at, self._pending_values = [], [], 0
        self._checked_at = time.monotonic()
        self._check_s = self._checked_at - began
        self._all_checks_s += self._check_s
