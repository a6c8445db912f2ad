"""What the capped process of an engine's run does: parse, post, search, check."""

import math
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tablebench.engine.outcome import Outcome
from tablebench.engine.search.phases import free_variables
from tablebench.engine.solver import solve
from tablebench.model.checker import check_solutions
from tablebench.model.model import Model
from tablebench.parsers.load import load, load_flattened
from tablebench.records.cautions import free_variable_warning
from tablebench.records.reading import print_warning
from tablebench.records.record import Record
from tablebench.runner.capped.preload import load_algorithms, preload_extensions
from tablebench.runner.capped.reporter import Reporter
from tablebench.runner.capped.request import Request
from tablebench.runner.instance import Instance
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
    *("propagation_s", "update_s"),
)


@collector_paused()
def solve_file(request: Request, file: Path, reporter: Reporter) -> None:
    settings, timeout = request.run.settings, request.run.limits.timeout
    if request.answers_only:
        sys.stdout = sys.stderr
    load_algorithms(settings)
    reporter.start_measuring()
    began = time.monotonic()
    model = load_prepared(request.run.instance, file)
    parse_s = time.monotonic() - began
    reporter.weigh()
    free = len(free_variables(model, settings))
    reporter.tell(Record(parse_s=parse_s, free_variables=free) | model_fields(model))
    if free and not request.logged:
        # Now, because the search may never end.
        print_warning(free_variable_warning(str(request.run.instance.path), free))
    if not timeout:
        preload_extensions(model)
        began = time.monotonic() - parse_s

    solutions = _Solutions(model, request, reporter.tell, began)
    left = timeout and began + timeout - time.monotonic()
    outcome = solve(model, settings, timeout=left, on_solutions=solutions.receive)
    reporter.stop_measuring()
    reporter.tell({name: getattr(outcome, name) for name in _OUTCOME_FIELDS})
    solutions.check()
    reporter.tell(_verdict(outcome, parse_s))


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


def _verdict(outcome: Outcome, parse_s: float) -> Record:
    return Record(
        status=outcome.status,
        solutions=outcome.solutions,
        total_s=parse_s + outcome.post_s + outcome.search_s,
    )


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
        self, model: Model, request: Request, tell: Callable[[Record], None], began: float
    ) -> None:
        self._model, self._request, self._tell, self._began = model, request, tell, began
        self._deadline = began + (request.run.limits.timeout or math.inf)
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
        settings = self._request.run.settings
        goes_on = self._model.objective or settings.all_solutions or settings.solution_limit
        if not goes_on or now >= self._deadline:
            return False
        if self._request.printer or self._pending_values >= _PENDING_VALUES:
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
        if self._request.with_solution:
            fields["solution"] = model.named(batch[-1].tolist())
        # A run that is told to stop finishes its line, so that the record has what was printed.
        held = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
        self._tell(fields)
        if self._request.printer:
            self._request.printer(model, batch)
        signal.pthread_sigmask(signal.SIG_SETMASK, held)
        self._pending, self._found_at, self._pending_values = [], [], 0
        self._checked_at = time.monotonic()
        self._check_s = self._checked_at - began
        self._all_checks_s += self._check_s
