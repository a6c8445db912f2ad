"""A failing case in words."""

import textwrap
from collections.abc import Iterable

from tablebench.model.automaton import Regular
from tablebench.model.constraint import Constraint
from tablebench.model.domain import Domain
from tablebench.model.table import Table
from tablebench.plugins.harness.cases import Case, SearchCase, WalkCase
from tablebench.plugins.harness.examination import Failure
from tablebench.plugins.harness.obligations import OBLIGATIONS, Move
from tablebench.plugins.harness.oracle import Domains, initial_domains
from tablebench.plugins.harness.shrinking import is_plain

WIDTH = 100
MOST_ROWS = 200

#: The breaches that have no domains to show.
_ABRUPT = ("in bounds", "no exception", "no crash", "ends")


def describe(failure: Failure) -> str:
    case, breach = failure.case, failure.breach
    lines = [f"{failure.trial.named.name} fails: {OBLIGATIONS[breach.obligation]}."]
    lines += [breach.detail] if breach.detail else []
    lines += ["", f"{'The smallest' if failure.smallest else 'A'} failing case:", ""]
    lines += _indented(case_lines(case))
    lines += ["", *_indented(_step_lines(failure))]
    for hint in _hints(failure):
        lines += ["", *textwrap.wrap(hint, WIDTH)]
    return "\n".join(lines)


def case_lines(case: Case) -> list[str]:
    return [_domains(initial_domains(case.model)), *map(_constraint, case.model.constraints)]


def step_title(case: Case, number: int) -> str:
    if isinstance(case, WalkCase):
        return f"{number + 1}. {_move(case.steps[number].move)}"
    settings = case.strategies[number].items()
    options = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in settings)
    return f"Search for all solutions, with {options}"


def _indented(lines: Iterable[str]) -> list[str]:
    wrapper = textwrap.TextWrapper(WIDTH, initial_indent="  ", subsequent_indent="      ")
    return [wrapper.fill(line) for line in lines]


def _values(values: set[int]) -> str:
    runs = Domain.of(list(values)).ranges
    parts = (f"{a}..{b}" if b - a > 3 else ", ".join(map(str, range(a, b + 1))) for a, b in runs)
    return f"{{{', '.join(parts)}}}"


def _domains(domains: Domains | None) -> str:
    if domains is None:
        return "failure"
    return ", ".join(f"x{at} in {_values(values)}" for at, values in enumerate(domains))


def _rows(rows: list[list[object]]) -> str:
    shown = " ".join(f"({','.join(map(str, row))})" for row in rows[:MOST_ROWS])
    more = f" and {len(rows) - MOST_ROWS} more" if len(rows) > MOST_ROWS else ""
    return shown + more or "no row"


def _constraint(constraint: Constraint) -> str:
    scope = ", ".join(f"x{at}" for at in constraint.scope)
    if isinstance(constraint, Regular):
        automaton = constraint.automaton
        return (
            f"an automaton on ({scope}) goes from state {automaton.start} to one of "
            f"{automaton.finals} by (state,value,next) {_rows(automaton.transitions.tolist())}"
        )
    assert isinstance(constraint, Table)
    relation = constraint.relation
    rows = relation.rows.astype(object)
    if relation.stars is not None:
        rows[relation.stars] = "*"
    verb = "allows" if relation.positive else "forbids"
    return f"a table on ({scope}) {verb} {_rows(rows.tolist())}"


def _move(move: Move) -> str:
    if isinstance(move, dict):
        parts = (f"{_values(values)} from x{at}" for at, values in sorted(move.items()))
        return f"Remove {' and '.join(parts)}, and propagate."
    return "Propagate." if move == "root" else "Backtrack over the last removal."


def _step_lines(failure: Failure) -> list[str]:
    case, breach, last = failure.case, failure.breach, failure.breach.step or 0
    if isinstance(case, SearchCase):
        return [step_title(case, last)]
    lines = []
    for number, step in enumerate(case.steps[: last + 1]):
        lines.append(step_title(case, number))
        if number == last and breach.obligation not in _ABRUPT:
            lines.append(f"   brute force leaves: {_domains(step.expected)}")
            lines.append(f"   it leaves:          {_domains(breach.found)}")
        elif number < last and failure.trial.named.domain_consistent:
            lines.append(f"   this leaves: {_domains(step.expected)}")
    return lines


def _hints(failure: Failure) -> Iterable[str]:
    case, obligation, named = failure.case, failure.breach.obligation, failure.trial.named
    compiled = named.source is not None and not named.is_prototype
    backtracks = isinstance(case, SearchCase) or any(step.move == "back" for step in case.steps)
    if not is_plain(case.model):
        yield "The propagator sees each variable's values numbered from 0, in ascending order."
    if {"conflicts", "stars"} <= set(getattr(named, "takes", ())) and any(
        each.stars is not None and not each.positive for each in case.model.constraints.relations()
    ):
        yield "Forbidden rows with stars may overlap. table.without_stars() lists them one by one."
    if failure.optimised:
        yield "It passes until it is optimised. Look for a variable that is read before it is set."
    elif obligation == "in bounds":
        yield (
            "Check the index, and the sizes: state_size and scratch_size count 64-bit words, "
            "and pool.take counts bytes."
        )
    elif failure.smallest and backtracks and obligation != "ends":
        yield (
            "It takes a backtrack to go wrong. Backtracking restores self.state and nothing else, "
            "so look for something that changes during the search and is kept elsewhere"
            + (", or that an override of save or save_live leaves out." if compiled else ".")
        )
    elif obligation == "idempotent" and len(case.model.constraints) > 1 and compiled:
        yield "Other constraints hear of its removals only if it ends with `return self.publish()`."
    elif obligation == "idempotent":
        yield "Its own removals do not call it again, so it must go on until it removes nothing."
    elif obligation == "domain consistent":
        yield "If it is meant to prune less, put `domain_consistent = False` in its class."
    elif obligation in ("subsumed", "honest", "fails when empty"):
        yield "`return self.publish()` gives the right status."
