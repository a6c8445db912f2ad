"""Smaller domains for the variables of waiting constraints, found without listing values."""

from collections.abc import Set
from dataclasses import replace
from functools import cache, reduce

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.domain import MAX_VALUE, Domain
from tablebench.model.segmented.table import SegmentedRelation, SegmentedTable
from tablebench.model.table import Relation, Table
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import Call, Term, Var
from tablebench.parsers.tabulation.expressions.intervals import implied
from tablebench.parsers.tabulation.expressions.linear_form import Condition, minus, multiples_within
from tablebench.parsers.tabulation.limits import NARROW, WIDE


def satisfying(draft: ModelDraft, term: Term) -> Domain | None:
    """The values for which `term`, of one variable, holds; None unless they follow from ranges."""
    if isinstance(term, Call) and term.name in ("not", "and", "or"):
        parts = [part for each in term.args if (part := satisfying(draft, each)) is not None]
        if len(parts) < len(term.args):
            return None
        if term.name == "and":
            return reduce(Domain.intersection, parts)
        union = Domain.from_ranges(span for part in parts for span in part.ranges)
        return union if term.name == "or" else union.complement()
    condition = Condition.of(draft, term)
    if condition is None or [type(atom) for atom in condition.total.weights] != [Var]:
        return None
    [weight], offset = condition.total.weights.values(), condition.total.offset
    if condition.operator == "ne":
        return multiples_within(weight, (-offset, -offset)).complement()
    spans = [condition.passing] if condition.domain is None else condition.domain.ranges
    parts = [multiples_within(weight, minus(span, offset, offset)) for span in spans]
    return Domain.from_ranges(span for part in parts for span in part.ranges)


def narrow_by_bounds(draft: ModelDraft, term: Term, above: int) -> None:
    """Narrow the variables of `term`, which must hold, that have more values than `above`."""
    for index, allowed in implied(draft, term).items():
        before = draft.domains[index]
        after = before.intersection(allowed)
        if not after.size and MAX_VALUE in (-before.min, before.max):
            # Its value may be beyond the limit, which is a refusal and no failure.
            continue
        # Small steps are not taken: x < y and y < x would take one for each value.
        if before.size > above and 4 * after.size <= 3 * before.size:
            draft.narrow(Var(index), after)


def narrow_by_tables(draft: ModelDraft, indices: Set[int]) -> None:
    """Keep, of these variables' domains, the values that their tables and automata allow."""
    allowed, intersection = cache(_allowed), cache(Domain.intersection)
    for constraint in draft.constraints.on(indices):
        source: Automaton | Relation | SegmentedRelation
        if isinstance(constraint, Regular):
            source = constraint.automaton
        elif isinstance(constraint, Table | SegmentedTable):
            source = constraint.relation
        else:
            continue
        unary = len(constraint.scope) == 1
        for column, index in enumerate(constraint.scope):
            before = draft.domains[index]
            if index not in indices or source in draft.unfilled:
                continue
            if (unary or before.size > NARROW) and (values := allowed(source, column)) is not None:
                after = intersection(before, values)
                if unary or 4 * after.size <= 3 * before.size or before.size > WIDE:
                    draft.narrow(Var(index), after)


def _allowed(source: Automaton | Relation | SegmentedRelation, column: int) -> Domain | None:
    if isinstance(source, Automaton):
        return Domain.of(source.transitions[:, 1])
    if isinstance(source, Relation) and not source.positive and source.arity == 1:
        forbidden = replace(source, positive=True).listed_values(0)
        return forbidden and forbidden.complement()
    return source.listed_values(column)
