"""The tables for an expression that must hold."""

from tablebench.model.domain import BOOLEAN
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import PREDICATES, Call, Term, Var
from tablebench.parsers.tabulation.expressions.linear_form import Condition, Sum, scaled_bounds
from tablebench.parsers.tabulation.splitting import fits, pairs, shrink, shrink_sum
from tablebench.parsers.tabulation.tables import extent, tabulate, tabulate_function


def enforce(draft: ModelDraft, term: Term) -> None:
    if condition := Condition.of(draft, _as_equation(draft, term)):
        _enforce_condition(draft, condition)
    elif not isinstance(term, Call) or fits(draft, term):
        tabulate(draft, term)
    elif term.name == "and" or (term.name in ("eq", "ne", "iff") and len(term.args) > 2):
        for part in term.args if term.name == "and" else pairs(draft, term):
            enforce(draft, part)
    else:
        tabulate(draft, shrink(draft, term))


def _as_equation(draft: ModelDraft, term: Term) -> Term:
    """An equivalence of truth values as their equality, so that a flag can be solved for."""
    if isinstance(term, Call) and term.name == "iff":
        flags = (
            each for each in term.args if not (isinstance(each, Call) and each.name in PREDICATES)
        )
        if all(isinstance(each, Var) and draft.domain(each) == BOOLEAN for each in flags):
            return Call("eq", term.args)
    return term


def _enforce_condition(draft: ModelDraft, condition: Condition) -> None:
    total = condition.total
    unknown = condition.solved_for(draft)
    if unknown is None:
        value = shrink_sum(draft, total, required=condition.passing, relevant=condition.relevant)
        tabulate(draft, condition.on(value))
        return
    weight = total.weights[unknown]
    sign = -1 if weight > 0 else 1
    others = {atom: sign * by for atom, by in total.weights.items() if atom != unknown}
    equal = condition.operator == "eq"
    required = scaled_bounds(abs(weight), *extent(draft, unknown)) if equal else None
    value = shrink_sum(draft, Sum(others, sign * total.offset), required=required)
    if abs(weight) != 1:
        value = Call("exactdiv", (value, abs(weight)))
    tabulate_function(draft, unknown, value, equal)
