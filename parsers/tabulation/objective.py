"""Keeps an objective that is a sum out of the tables, since the search can bound a sum itself."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from tablebench.model.domain import MAX_VALUE, UNBOUNDED
from tablebench.model.objective import Objective
from tablebench.model.search import Phase
from tablebench.parsers.tabulation.agenda import Agenda
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import Call, Var, linear
from tablebench.parsers.tabulation.expressions.intervals import reach
from tablebench.parsers.tabulation.expressions.linear_form import Bounds, Condition, Sum, minus

#: A variable that the user sees or searches on is replaced if its sum may need more rows than this.
AFFORDABLE_ROWS = 2**16


def defining_sum(
    draft: ModelDraft,
    agenda: Agenda,
    objective: Objective,
    phases: Sequence[Phase],
    auxiliary: bool,
) -> Objective | None:
    """The sum that the objective's variable equals, if it can replace that. The equation goes."""
    target = Var(objective.variables[0])
    domain = draft.domain(target)
    uses = [number for number, each in agenda.waiting.items() if target.index in each.indices]
    if len(uses) != 1 or len(domain.ranges) != 1:
        return None
    total = _solved(draft, Condition.of(draft, agenda.waiting[uses[0]].term), target)
    if total is None or target.index in draft.constraints.variables:
        return None
    searched = any(target.index in phase.variables for phase in phases)
    if (searched or not auxiliary) and _is_affordable(draft, total):
        return None
    draft.origin = agenda.waiting.pop(uses[0]).origin
    indices = tuple(_variable_for(draft, agenda, atom).index for atom in total.weights)
    defined = Objective(indices, tuple(total.weights.values()), objective.maximize, total.offset)
    low = -inf if domain.min == -MAX_VALUE else domain.min
    return _within(draft, defined, (low, inf if domain.max == MAX_VALUE else domain.max))


def with_stated_bounds(draft: ModelDraft, agenda: Agenda, objective: Objective) -> Objective:
    """Turn each waiting constraint that only bounds the objective's sum into a bound on it."""
    own = Sum.of(draft, (1, linear([Var(at) for at in objective.variables], objective.weights)))
    indices = set(draft.occurrences(*own.weights))
    negated = {atom: -weight for atom, weight in own.weights.items()}
    for number, each in list(agenda.waiting.items()):
        condition = Condition.of(draft, each.term) if len(indices & each.indices) > 1 else None
        if condition is None or condition.total.weights not in (own.weights, negated):
            continue
        if condition.operator == "ne" or (condition.domain and len(condition.domain.ranges) != 1):
            continue
        low, high = minus(condition.passing, condition.total.offset, condition.total.offset)
        bounds = (low, high) if condition.total.weights == own.weights else (-high, -low)
        shift = -own.offset - objective.offset
        objective = _within(draft, objective, minus(bounds, shift, shift))
        del agenda.waiting[number]
    return objective


def _solved(draft: ModelDraft, condition: Condition | None, target: Var) -> Sum | None:
    if condition is None or condition.operator != "eq":
        return None
    others = dict(condition.total.weights)
    own = others.pop(target, 0)
    if own not in (1, -1) or not others or target.index in draft.occurrences(*others):
        return None
    return Sum({atom: -own * by for atom, by in others.items()}, -own * condition.total.offset)


def _is_affordable(draft: ModelDraft, total: Sum) -> bool:
    try:
        low, high = reach(draft, total.term())
    except OverflowError:
        return False
    indices = set(draft.occurrences(*total.weights))
    partial_sums = min(high - low + 1, draft.assignments(indices))
    return partial_sums * sum(draft.domains[index].size for index in indices) <= AFFORDABLE_ROWS


def _variable_for(draft: ModelDraft, agenda: Agenda, atom: Var | Call) -> Var:
    if isinstance(atom, Var):
        return atom
    variable = draft.auxiliary(UNBOUNDED)
    agenda.submit(Call("eq", (atom, variable), depth=atom.depth + 1))
    return variable


def _within(draft: ModelDraft, objective: Objective, bounds: Bounds) -> Objective:
    """`objective` with those of `bounds` that cut something off."""
    terms = linear([Var(at) for at in objective.variables], objective.weights)
    least, most = (end + objective.offset for end in reach(draft, terms))
    if bounds[0] > (least if objective.low is None else objective.low):
        objective = replace(objective, low=int(bounds[0]))
    if bounds[1] < (most if objective.high is None else objective.high):
        objective = replace(objective, high=int(bounds[1]))
    return objective
