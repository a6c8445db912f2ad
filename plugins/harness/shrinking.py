"""Makes a failing case smaller, for as long as it still fails."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from tablebench.model.automaton import Regular
from tablebench.model.constraint import Constraint
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.plugins.harness.cases import Case, SearchCase, WalkCase
from tablebench.plugins.harness.obligations import BreachError, Move, retrace
from tablebench.plugins.harness.oracle import initial_domains, solutions_of
from tablebench.plugins.harness.random_models import plain_table, variables_of

#: A case that is made only when its turn comes.
Candidate = Callable[[], Case]
#: Gives the first candidate that fails, by its index; or None if none does, or time is up.
FirstFailing = Callable[[Sequence[Candidate]], tuple[int, BreachError] | None]


def shrink(
    case: Case, breach: BreachError, first_failing: FirstFailing
) -> tuple[Case, BreachError]:
    """A case that fails, and of which no part can be left out, unless time runs out."""
    shrunk = True
    while shrunk:
        shrunk = False
        for reductions in _REDUCTIONS:
            start = 0
            while (rest := list(reductions(case))[start:]) and (found := first_failing(rest)):
                case, breach, shrunk = rest[found[0]](), found[1], True
                # Those before it have just passed, so they wait for the next round.
                start += found[0]
    return case, breach


def _stretches(count: int) -> Iterator[slice]:
    """Of `count` things: all, then halves, then quarters, and so on to single ones."""
    length = count
    while length:
        for start in reversed(range(0, count, length)):
            yield slice(start, start + length)
        length //= 2


def _moves(case: Case) -> list[Move]:
    return [step.move for step in case.steps[1:]] if isinstance(case, WalkCase) else []


def _changed(case: Case, model: Model, moves: list[Move] | None = None) -> Case:
    if isinstance(case, SearchCase):
        return SearchCase(model, case.strategies)
    return WalkCase(model, retrace(model, _moves(case) if moves is None else moves))


def _with_constraint(case: Case, at: int, *new: Constraint) -> Case:
    constraints = list(case.model.constraints)
    constraints[at : at + 1] = new
    return _changed(case, replace(case.model, constraints=Constraints(constraints)))


def _fewer_steps(case: Case) -> Iterator[Candidate]:
    if isinstance(case, SearchCase) and len(case.strategies) > 1:
        yield from (partial(SearchCase, case.model, [each]) for each in case.strategies)
    moves = _moves(case)
    pairs = (slice(at, at + 2) for at in range(len(moves) - 1))
    for part in (*_stretches(len(moves)), *pairs):
        yield partial(_changed, case, case.model, moves[: part.start] + moves[part.stop :])


def _fewer_removals(case: Case) -> Iterator[Candidate]:
    def keeping(place: int, move: Move) -> Case:
        return _changed(case, case.model, [*moves[:place], move, *moves[place + 1 :]])

    for place, move in enumerate(moves := _moves(case)):
        removals = move if isinstance(move, dict) else {}
        for at, values in removals.items():
            for part in _stretches(len(values)):
                yield partial(keeping, place, removals | {at: values - {*sorted(values)[part]}})


def _fewer_constraints(case: Case) -> Iterator[Candidate]:
    if len(case.model.constraints) > 1:
        yield from (
            partial(_with_constraint, case, at) for at in range(len(case.model.constraints))
        )


def _fewer_rows(case: Case) -> Iterator[Candidate]:
    def without(at: int, table: Table, part: slice) -> Case:
        return _with_constraint(case, at, Table(table.scope, _deleted(table.relation, part, 0)))

    for at, table in enumerate(case.model.constraints):
        if isinstance(table, Table):
            parts = _stretches(len(table.relation.rows))
            yield from (partial(without, at, table, part) for part in parts)


def _deleted(relation: Relation, part: slice | list[int], axis: int) -> Relation:
    stars = None if relation.stars is None else np.delete(relation.stars, part, axis)
    return Relation(np.delete(relation.rows, part, axis), relation.positive, stars)


def _fewer_variables(case: Case) -> Iterator[Candidate]:
    def without(gone: int) -> Case:
        constraints: list[Constraint] = []
        for each in case.model.constraints:
            scope = tuple(at - (at > gone) for at in each.scope if at != gone)
            if scope and isinstance(each, Table):
                columns = [column for column, at in enumerate(each.scope) if at == gone]
                constraints.append(Table(scope, _deleted(each.relation, columns, 1)))
            elif gone not in each.scope and isinstance(each, Regular):
                constraints.append(replace(each, scope=scope))
        moves = [
            {at - (at > gone): values for at, values in move.items() if at != gone}
            if isinstance(move, dict)
            else move
            for move in _moves(case)
        ]
        variables = variables_of(*domains[:gone], *domains[gone + 1 :])
        return _changed(case, Model(variables, tuple(constraints)), moves)

    if len(domains := initial_domains(case.model)) > 1:
        yield from (partial(without, at) for at in reversed(range(len(domains))))


def _fewer_values(case: Case) -> Iterator[Candidate]:
    def without(at: int, part: slice) -> Case:
        left = domains[at] - {*sorted(domains[at])[part]}
        variables = variables_of(*domains[:at], left, *domains[at + 1 :])
        return _changed(case, replace(case.model, variables=variables))

    for at, domain in enumerate(domains := initial_domains(case.model)):
        yield from (partial(without, at, part) for part in list(_stretches(len(domain)))[1:])


def is_plain(model: Model) -> bool:
    """Whether it reads as the propagator gets it: values from 0, and sorted, allowed rows."""
    domains = initial_domains(model)
    return all(domain == set(range(len(domain))) for domain in domains) and all(
        isinstance(each, Table)
        and each.relation.positive
        and each.relation.stars is None
        and len(set(each.scope)) == len(each.scope)
        and each.relation.rows.tolist() == sorted(solutions_of(each, domains).tolist())
        for each in model.constraints
    )


def _plainer(case: Case) -> Iterator[Candidate]:
    def plain() -> Case:
        domains = initial_domains(case.model)
        numbers = [{value: at for at, value in enumerate(sorted(each))} for each in domains]
        tables = []
        for each in case.model.constraints:
            scope = list(dict.fromkeys(each.scope))
            rows = solutions_of(each, domains)[:, [each.scope.index(at) for at in scope]].tolist()
            coded = [[numbers[at][v] for at, v in zip(scope, row, strict=True)] for row in rows]
            tables.append(plain_table(scope, sorted(coded)))
        moves = [
            {at: {numbers[at][value] for value in values} for at, values in move.items()}
            if isinstance(move, dict)
            else move
            for move in _moves(case)
        ]
        variables = variables_of(*(range(len(each)) for each in domains))
        return _changed(case, Model(variables, tuple(tables)), moves)

    if not is_plain(case.model):
        yield plain


_REDUCTIONS = (
    _fewer_steps,
    _fewer_constraints,
    _fewer_variables,
    _fewer_values,
    _plainer,
    _fewer_rows,
    _fewer_removals,
)
