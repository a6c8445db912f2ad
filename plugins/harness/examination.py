"""`tablebench propagator test`: every case in turn, and the first that fails made small."""

import ast
import os
import re
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from functools import partial
from io import StringIO

from tablebench.engine.named_propagator import NamedPropagator
from tablebench.engine.prototypes.faults import PropagatorError
from tablebench.model.model import Model
from tablebench.plugins.cache import compiled
from tablebench.plugins.harness.cases import GROUPS, Case, CaseGroup, WalkCase, form_groups
from tablebench.plugins.harness.isolation import Trial
from tablebench.plugins.harness.obligations import BreachError
from tablebench.plugins.harness.shrinking import Candidate, shrink
from tablebench.plugins.propagator_file import PropagatorFile

#: The processor time after which the rest of a group is left out, and after which shrinking ends.
GROUP_BUDGET_S = 30.0
SHRINKING_BUDGET_S = 20.0
#: The processor time in which a step on a tiny case must end.
PATIENCE_S = 4.0
#: While shrinking, each candidate that loops takes this long.
SHRINKING_PATIENCE_S = 0.2


@dataclass(frozen=True)
class Failure:
    case: Case
    breach: BreachError
    trial: Trial
    #: False if shrinking ran out of time, or the case fails only after others.
    smallest: bool
    #: Whether it is wrong only once it is optimised.
    optimised: bool


class Examination:
    """Making one compiles the file and runs its top level."""

    def __init__(self, named: NamedPropagator, groups: Sequence[CaseGroup] = GROUPS) -> None:
        self.named = named
        takes = getattr(named if isinstance(named, PropagatorFile) else named.load(), "takes", ())
        forms = form_groups(takes)
        groups = [*groups[:1], *forms, *groups[1:]]
        self.trial = Trial(named, named.load, PATIENCE_S)
        self.rounds = [(group, self.trial) for group in groups]
        if isinstance(named, PropagatorFile) and not named.is_prototype:
            with ThreadPoolExecutor() as threads:
                list(threads.map(lambda checked: compiled(named, checked=checked), (True, False)))
            checked = Trial(named, partial(named.load, checked=True), PATIENCE_S)
            # What is raced is the optimised build, so it must pass as well.
            again = [
                replace(each, title=f"{each.title}, optimised") for each in groups[: 3 + len(forms)]
            ]
            self.rounds = [(group, checked) for group in groups]
            self.rounds += [(group, self.trial) for group in again]
            self.trial = checked
        if failed := self.trial.first_breach([lambda: WalkCase(Model((), ()), [])]):
            raise PropagatorError(f"{named.name} does not load. {failed[1].detail}")
        if named.is_prototype:
            # Now that this is known to be safe, it spares each fork the file's imports.
            self._load_quietly()
        #: How many cases of each group have passed.
        self.passed = dict.fromkeys((group.title for group, _ in self.rounds), 0)

    def _load_quietly(self) -> None:
        if not self.talks:
            with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
                self.named.load()

    @property
    def talks(self) -> bool:
        """Whether the file seems to print, or to start a debugger."""
        python = (data for name, data in self.named.files.items() if name.endswith(".py"))
        nodes = (node for data in python for node in ast.walk(ast.parse(data)))
        called = (ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call))
        return any(re.search(r"(printf?|breakpoint|set_trace|std\w+\.write)$", at) for at in called)

    def run(self, on_pass: Callable[[str], object] = lambda title: None) -> Failure | None:
        def count(title: str) -> None:
            self.passed[title] += 1
            on_pass(title)

        for group, trial in self.rounds:
            cases = [partial(group.case, seed) for seed in range(group.count)]
            if failed := trial.first_breach(cases, GROUP_BUDGET_S, partial(count, group.title)):
                return self._shrunk(cases[failed[0]](), failed[1], trial)
        return None

    def _shrunk(self, case: Case, breach: BreachError, trial: Trial) -> Failure:
        looped = breach.obligation == "ends"
        hasty = replace(trial, patience_s=SHRINKING_PATIENCE_S)
        deadline = _processor_s() + SHRINKING_BUDGET_S

        def first_failing(candidates: Sequence[Candidate]) -> tuple[int, BreachError] | None:
            left = deadline - _processor_s()
            return (hasty if looped else trial).first_breach(candidates, left) if left > 0 else None

        alone = looped or trial.first_breach([lambda: case]) is not None
        if alone:
            case, breach = shrink(case, breach, first_failing)
        smallest = alone and _processor_s() < deadline
        return Failure(case, breach, trial, smallest, optimised=trial is not self.trial)


def _processor_s() -> float:
    return time.process_time() + os.times().children_user + os.times().children_system
