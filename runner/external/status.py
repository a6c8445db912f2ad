"""Turns what an external solver printed, and how it ended, into a status."""

import re
from dataclasses import dataclass

from tablebench.model.checker import check_solutions
from tablebench.model.errors import WrongAnswerError
from tablebench.model.model import Model
from tablebench.records.record import Record
from tablebench.runner.capped.process import ProcessResult
from tablebench.runner.external.output import StatedAnswer
from tablebench.runner.external.solutions import Solutions
from tablebench.runner.external.solver import Solver
from tablebench.runner.run import Run
from tablebench.runner.steps import crash_fields

_OUT_OF_MEMORY = re.compile(
    r"OutOfMemoryError|bad_alloc|MemoryError|[Mm]emory exhausted|[Oo]ut of memory"
    r"|Too small maximum heap"
)
#: What a shell prints when a signal ends a program, even if its script then exits with 0.
_SHELL_NOTICE = r"^(?:.*: line \d+: +\d+ )?(?:{})\b"
_KILLED = re.compile(_SHELL_NOTICE.format("Killed|Terminated|Hangup"), re.MULTILINE)
_CRASHED = re.compile(
    _SHELL_NOTICE.format("Segmentation fault|Aborted|Bus error|Illegal instruction|Floating point"),
    re.MULTILINE,
)
#: Besides 0, the exit statuses by which the SAT competitions' solvers give their answer.
_CLEAN_EXITS = (0, 10, 20, 30)
#: A solver that is told the timeout may stop itself this early.
_OWN_TIMEOUT_SHARE = 0.9
_QUOTED = 300


def checked_fields(run: Run, model: Model, solutions: Solutions) -> Record:
    """Raises `WrongAnswerError` for a solution that the model rejects."""
    check_solutions(model, solutions.rows)
    if not len(solutions.rows):
        return Record(solutions=0, checked=True)
    if model.objective:
        values = {model.objective.value(row) for row in solutions.rows.tolist()}
        best = max(values) if model.objective.maximize else min(values)
        return Record(solutions=len(values), objective=best, checked=True)
    if run.settings.all_solutions:
        return Record(solutions=solutions.count(model), checked=solutions.count_is_checked(model))
    return Record(solutions=1, checked=True)


def unchecked_fields(run: Run, answer: StatedAnswer, optimizing: bool) -> Record:
    """The solver's own word, for an instance or an output that tablebench cannot read."""
    goes_on = optimizing or run.settings.all_solutions
    return Record(
        solutions=answer.solutions if goes_on else min(answer.solutions, 1),
        objective=answer.objective if optimizing and answer.solutions else None,
        checked=not answer.solutions,
    )


@dataclass(frozen=True)
class FinishedSolver:
    """All that an external solver left behind."""

    run: Run
    solver: Solver
    answer: StatedAnswer
    result: ProcessResult
    output: str
    errors: str

    def status(self, fields: Record, optimizing: bool) -> Record:
        """`fields` has its solutions and statistics."""
        answer, name, found = self.answer, self.solver.name, fields["solutions"]
        if found and answer.unsatisfiable:
            raise WrongAnswerError(f"{name} gives a solution and also says that there is none")
        listed_all = answer.satisfiable and self._ended_cleanly() and not self._stopped(fields)
        every = self.run.settings.all_solutions
        complete = answer.complete and not self.result.signal
        if self.result.limit:
            return Record(status=self.result.limit)
        if found and not optimizing and (complete or listed_all or not every):
            return Record(status="sat")
        if found and complete:
            return Record(status="optimal")
        # After a FlatZinc solver's line of equals signs, no solution means that there is none.
        if complete and (answer.unsatisfiable or not re.search(r"^s ", self.output, re.MULTILINE)):
            return Record(status="unsat")
        if answer.unsupported:
            return Record(status="unsupported", message=f"{name} does not support it")
        if self._ended_cleanly() and (limit := self._stopped(fields)):
            return Record(status=limit)
        if _OUT_OF_MEMORY.search(self.errors) or _OUT_OF_MEMORY.search(self.output):
            return Record(status="memout")
        if self._ended_cleanly() and (limit := self._stopped(fields, presumed=True)):
            return Record(status=limit)
        return self._error(bool(found))

    def _ended_cleanly(self) -> bool:
        signalled = _KILLED.search(self.errors) or _CRASHED.search(self.errors)
        return self.result.exit_code in _CLEAN_EXITS and not signalled

    def _stopped(self, fields: Record, presumed: bool = False) -> str | None:
        """The limit at which the solver stopped itself. `presumed` guesses if it gave no count."""
        timeout, limit = self.run.limits.timeout, self.run.settings.node_limit
        told = any("{timeout" in argument for argument in self.solver.template(self.run.settings))
        if timeout and told and self.result.wall_s >= _OWN_TIMEOUT_SHARE * timeout:
            return "timeout"
        nodes = fields.get("nodes")
        return "node-limit" if limit and (presumed if nodes is None else nodes >= limit) else None

    def _error(self, found: bool) -> Record:
        fields = crash_fields(self.result, self.solver.name)
        lack = "before its search was complete" if found else "and no answer to check"
        last = " ".join((self.errors.strip()[:_QUOTED] or self.output.strip()[-_QUOTED:]).split())
        fields["message"] = f"{fields['message']} {lack}: {last or 'no output'}"
        if _KILLED.search(self.errors):
            fields["retry"] = True
        return fields
