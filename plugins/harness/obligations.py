"""What a propagator owes the search, after Ingmar 2017, Definition 4, and the two ways to check.

A walk removes values and goes back by hand, and compares the domains after each step with brute
force. A search runs the whole engine under one strategy, and compares the answers and the tree.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from tablebench.engine.outcome import Outcome
from tablebench.engine.posting.algorithm import Algorithm
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.model import Model
from tablebench.plugins.harness.guards import Guarded
from tablebench.plugins.harness.oracle import (
    Domains,
    Solution,
    Tree,
    fixpoint,
    initial_domains,
    is_entailed,
)
from tablebench.plugins.probe import Probe

#: The first propagation; a backtrack; or for some variables, the values to remove.
Move = Literal["root", "back"] | dict[int, set[int]]


class Step(NamedTuple):
    move: Move
    #: The domain-consistent domains after it, or None for a failure.
    expected: Domains | None


#: Each obligation, and what a propagator does that breaks it.
OBLIGATIONS = {
    "sound": "it removes a value that has a support",
    "no false failure": "it fails although a solution is left",
    "domain consistent": "it keeps a value that has no support",
    "checking": "it accepts values that the constraint forbids",
    "fails when empty": "it empties a domain and does not fail",
    "contracting": "it puts a value back into a domain",
    "sized": "it writes to the words of a domain directly",
    "idempotent": "it stops before its own fixpoint: called again, it removes more",
    "restored": "backtracking does not bring back the domains",
    "subsumed": "it does not return SUBSUMED although all its variables are fixed",
    "honest": "it returns SUBSUMED although it could still remove values later",
    "in bounds": "it reads or writes outside its memory",
    "answers": "the search gives wrong answers",
    "tree": "the search explores another tree than domain consistency gives",
    "no exception": "it raises an exception",
    "no crash": "it crashes",
    "ends": "it does not return",
}


@dataclass
class BreachError(AssertionError):
    obligation: str
    #: In a walk, the number of the step, and the domains that it led to or None for a failure.
    step: int | None = None
    found: Domains | None = None
    detail: str = ""

    def __str__(self) -> str:
        return f"{OBLIGATIONS[self.obligation]} (step {self.step}) {self.detail}"

    def __reduce__(self) -> tuple[Any, ...]:
        return BreachError, (self.obligation, self.step, self.found, self.detail)


def walk(model: Model, seed: int, steps: int) -> list[Step]:
    """Random batches of removals, and backtracks."""
    rng = np.random.default_rng(seed)
    stack = [fixpoint(model, initial_domains(model))]
    taken = [Step("root", stack[0])]
    for _ in range(steps if stack[0] else 0):
        domains = list(stack[-1] or ())
        unfixed = [at for at, domain in enumerate(domains) if len(domain) > 1]
        if len(stack) > 1 and (not unfixed or rng.random() < 0.25):
            stack.pop()
            taken.append(Step("back", stack[-1]))
        elif unfixed:
            removals = {}
            for at in rng.permutation(unfixed)[: rng.choice([1, 1, 2, 9])].tolist():
                size = len(domains[at])
                count = rng.choice([1, size - 1, int(rng.integers(1, size))])
                removals[at] = set(rng.choice(sorted(domains[at]), count, replace=False).tolist())
                domains[at] = domains[at] - removals[at]
            stack.append(fixpoint(model, domains))
            taken.append(Step(removals, stack[-1]))
    return taken


def retrace(model: Model, moves: Iterable[Move]) -> list[Step]:
    """The walk that makes these moves, as far as each is possible in this model."""
    stack = [fixpoint(model, initial_domains(model))]
    taken = [Step("root", stack[0])]
    for move in moves:
        if move == "back" and len(stack) > 1:
            stack.pop()
            taken.append(Step("back", stack[-1]))
        elif isinstance(move, dict) and (domains := stack[-1]):
            present = {at: values & domains[at] for at, values in sorted(move.items())}
            removals = {at: gone for at, gone in present.items() if set() < gone < domains[at]}
            if removals:
                left = [each - removals.get(at, set()) for at, each in enumerate(domains)]
                stack.append(fixpoint(model, left))
                taken.append(Step(removals, stack[-1]))
    return taken


def hold_to_obligations(
    model: Model,
    steps: Sequence[Step],
    algorithm: Algorithm,
    *,
    domain_consistent: bool = True,
    before_step: Callable[[int], None] = lambda number: None,
) -> None:
    """Raises `BreachError` at the first step that goes wrong."""
    guarded = Guarded(algorithm)
    probe = Probe(model, guarded)
    saved: list[Domains] = []
    for number, (move, expected) in enumerate(steps):
        before_step(number)
        try:
            if move == "back":
                probe.pop()
                if probe.domains() != saved.pop():
                    raise BreachError("restored", found=probe.domains())
                continue
            if isinstance(move, dict):
                saved.append(probe.domains())
                probe.push()
                for variable, values in move.items():
                    probe.remove(variable, values)
            _hold_step(model, probe, guarded, expected, domain_consistent)
        except BreachError as breach:
            breach.step = number
            raise


def _hold_step(
    model: Model, probe: Probe, guarded: Guarded, expected: Domains | None, exact: bool
) -> None:
    found = _propagated(probe, guarded)
    if found is None:
        if expected is not None:
            raise BreachError("no false failure")
        return
    if expected and not all(map(set.issubset, expected, found)):
        raise BreachError("sound", found=found)
    probe.wake_all()
    # Between constraints, this also shows a removal that woke nobody.
    if _propagated(probe, guarded) != found:
        raise BreachError("idempotent", found=found)
    fixed = all(len(domain) == 1 for domain in found)
    if fixed and expected is None:
        raise BreachError("checking", found=found)
    if exact and found != expected:
        raise BreachError("domain consistent", found=found)
    if fixed and not all(probe.subsumed()):
        raise BreachError("subsumed", found=found)
    alone = len(model.constraints) == 1
    if alone and any(probe.subsumed()) and not is_entailed(model.constraints[0], found):
        raise BreachError("honest", found=found)


def _propagated(probe: Probe, guarded: Guarded) -> Domains | None:
    before = probe.domains()
    guarded.spoil_scratch()
    consistent = probe.propagate()
    if not guarded.is_intact():
        raise BreachError("in bounds")
    if not consistent:
        return None
    found = probe.domains()
    if not all(map(set.issubset, found, before)):
        raise BreachError("contracting", found=found)
    if probe.sizes() != [len(domain) for domain in found]:
        raise BreachError("sized", found=found)
    if not all(found):
        raise BreachError("fails when empty", found=found)
    return found


def explore(
    model: Model, algorithm: Algorithm | None = None, **settings: Any
) -> tuple[list[Solution], Outcome]:
    """Every solution in the order found, and the outcome."""
    found: list[Solution] = []
    outcome = solve(
        model,
        Settings(all_solutions=True, **settings),
        on_solutions=lambda batch: found.extend(map(tuple, batch.tolist())),
        algorithm=algorithm,
    )
    return found, outcome


def hold_to_tree(
    model: Model,
    expected: Tree,
    algorithm: Algorithm,
    strategy: dict[str, Any],
    *,
    domain_consistent: bool = True,
) -> None:
    """One that is not `domain_consistent` has only to find the same solutions, in any order."""
    solutions, nodes, failures = expected
    guarded = Guarded(algorithm)
    # A search that goes wrong may not end by itself.
    found, outcome = explore(model, guarded, solution_limit=len(solutions) + 1, **strategy)
    if not guarded.is_intact():
        raise BreachError("in bounds")
    if wrong := set(found) - set(solutions):
        raise BreachError("answers", detail=f"It finds {min(wrong)}, which is no solution.")
    if len(set(found)) < len(found):
        raise BreachError("answers", detail="It finds a solution twice.")
    if missed := set(solutions) - set(found):
        raise BreachError("answers", detail=f"It misses the solution {min(missed)}.")
    if domain_consistent and (found, outcome.nodes, outcome.failures) != expected:
        detail = (
            f"It takes {outcome.nodes} nodes, of which {outcome.failures} fail. "
            f"Brute force takes {nodes}, of which {failures} fail."
        )
        raise BreachError("tree", detail=detail)
