"""Finds the answers that a checked solution refutes, and other runs that cannot all be right."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator

from tablebench.records.identity import content_of, tree_key
from tablebench.records.record import FAILED, SOLVED, Record
from tablebench.records.wording import listed, name_of


def _solutions_of(run: Record) -> int:
    return run.get("solutions") or int(run["status"] in ("sat", "optimal"))


def _counts_all(run: Record) -> bool:
    """Whether the run says that its instance has no more solutions than it found."""
    if run["status"] != "sat" or run.get("objective") is not None or not run.get("solutions"):
        return False
    limit = run.get("solution_limit")
    return _solutions_of(run) < limit if limit else bool(run.get("all_solutions"))


def _strength(run: Record) -> tuple[float, int]:
    """Greater for a better objective, or else for more solutions."""
    objective, maximize = run.get("objective"), run.get("maximize")
    if objective is None or maximize is None:
        return (float("-inf"), _solutions_of(run))
    return (objective if maximize else -objective, 0)


class Evidence:
    """For each instance, the run with the best or the most checked solutions."""

    def __init__(self, runs: Iterable[Record]) -> None:
        self._best: dict[str | None, Record] = {}
        for run in runs:
            if _solutions_of(run) and run.get("checked") is not False and run["status"] != "wrong":
                best = self._best.setdefault(content_of(run), run)
                if _strength(run) > _strength(best):
                    self._best[content_of(run)] = run

    def applied_to(self, run: Record) -> Record:
        """The run itself, or a copy that is `wrong` and says why."""
        witness = self._best.get(content_of(run))
        if witness and (cause := _refutation(run, witness)):
            return run | Record(status="wrong", message=cause)
        return run


def _refutation(run: Record, witness: Record) -> str | None:
    if run["status"] == "unsat":
        claim, proof = "that there is no solution", "a checked solution"
    elif run["status"] == "optimal" and _strength(witness)[0] > _strength(run)[0] > float("-inf"):
        claim = f"that {run['objective']} is optimal"
        proof = f"a checked solution with {witness['objective']}"
    elif _counts_all(run) and _solutions_of(witness) > _solutions_of(run):
        claim = f"that the number of solutions is {_solutions_of(run)}"
        proof = f"{_solutions_of(witness)} checked solutions"
    else:
        return None
    return f"it says {claim}, but {name_of(witness)} found {proof}"


def find_disagreements(records: Iterable[Record]) -> list[str]:
    """A sentence for each wrong answer, then each open contradiction, then unequal trees.

    Refuted records are `wrong` already, so a contradiction that is left has no checked solution.
    """
    instances = _grouped(records, content_of)
    sentences = [
        f"{run['instance']}: {name_of(run)} is wrong: "
        + (run.get("message") or "").removeprefix(f"{run['instance']}: ")
        for runs in instances
        for run in _with(runs, "wrong")
    ]
    sound = [[run for run in runs if run["status"] not in FAILED] for runs in instances]
    for rule in (_satisfiability, _optima, _counts, _trees):
        sentences += [f"{runs[0]['instance']}: {each}" for runs in sound for each in rule(runs)]
    return list(dict.fromkeys(sentences))


def _satisfiability(runs: list[Record]) -> Iterator[str]:
    refuting = _with(runs, "unsat")
    solving = [run for run in runs if run["status"] in ("sat", "optimal") or run.get("solutions")]
    if refuting and solving:
        yield f"unsatisfiable for {_names(refuting)}, but satisfiable for {_names(solving)}"


def _optima(runs: list[Record]) -> Iterator[str]:
    valued = [run for run in runs if run.get("objective") is not None]
    proofs = _with(valued, "optimal")
    if not proofs:
        return
    sign = -1 if proofs[0].get("maximize") else 1
    gains = (
        (run, sign * (_figure(proofs[0], "objective") - _figure(run, "objective")))
        for run in valued
    )
    known = proofs[0].get("maximize") is not None
    better = [run for run, gain in gains if known and gain > 0 and run["status"] != "optimal"]
    yield from _unequal("the optima differ", proofs + better, "objective")


def _counts(runs: list[Record]) -> Iterator[str]:
    counted = [
        run for run in runs if run.get("solutions") is not None and run.get("objective") is None
    ]
    complete = list(filter(_counts_all, counted))
    beyond = _beyond(counted, complete, "solutions")
    yield from _unequal("the numbers of solutions differ", complete + beyond, "solutions")


def _trees(runs: list[Record]) -> Iterator[str]:
    if len({(run.get("nodes"), run.get("failures")) for run in runs}) == 1:
        return
    own = [run for run in runs if run.get("nodes") and tree_key(run)]
    for alike in _grouped(own, tree_key):
        whole = [run for run in alike if run["status"] in SOLVED]
        cut = _grouped(_with(alike, "node-limit"), lambda run: run.get("node_limit"))
        for comparable in (whole + _beyond(alike, whole, "nodes"), *cut):
            yield from _unequal("the trees differ", comparable, "nodes", "failures")


def _beyond(runs: list[Record], complete: list[Record], field: str) -> list[Record]:
    """Those that did not finish, and yet counted more than any that did."""
    if not complete:
        return []
    most = max(_figure(run, field) for run in complete)
    return [run for run in runs if _figure(run, field) > most]


def _unequal(problem: str, runs: list[Record], *fields: str) -> Iterator[str]:
    groups = _grouped(runs, lambda run: tuple(map(run.get, fields)))
    if len(groups) > 1:
        views = (
            ", ".join(f"{field} {group[0].get(field)}" for field in fields)
            + f" for {_names(group)}"
            for group in groups
        )
        yield f"{problem}: {'; '.join(views)}"


def _figure(run: Record, field: str) -> float:
    value = run.get(field)
    return value if isinstance(value, int | float) else 0


def _with(runs: list[Record], status: str) -> list[Record]:
    return [run for run in runs if run["status"] == status]


def _grouped(runs: Iterable[Record], key: Callable[[Record], Hashable]) -> list[list[Record]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return list(groups.values())


def _names(runs: list[Record]) -> str:
    return listed(map(name_of, runs))
