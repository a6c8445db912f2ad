"""Gives each constraint of a model to the algorithm that takes its kind."""

from itertools import groupby
from operator import attrgetter
from typing import Any

from tablebench.engine.core.variable_kind import VariableKind
from tablebench.engine.posting.algorithm import Algorithm
from tablebench.engine.posting.posting import Posting
from tablebench.model.automaton import Regular
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.cost_step import CostStep
from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.segmented.table import SegmentedTable
from tablebench.model.table import Table
from tablebench.model.tuples import Components, IntervalPair

_IS_TABULATED = attrgetter("tabulated")


def assemble(
    model: Model,
    algorithm: Algorithm,
    *,
    for_tabulated: Algorithm | None = None,
    fixed_order: bool = False,
) -> Posting:
    """Post every constraint, the tables first. `for_tabulated` takes those that tabulation made."""
    posting = Posting(model, _variable_kinds(model), fixed_order)
    by_kind: dict[type, list[Any]] = {}
    for constraint in model.constraints.others():
        by_kind.setdefault(type(constraint), []).append(constraint)
    takers = {False: algorithm, True: for_tabulated or algorithm}

    def post(kind: type, tabulated: bool, constraints: Any) -> None:
        posted, taken = _post(posting, takers[tabulated], kind, constraints)
        posting.posted_constraints += posted
        posting.own_constraints += taken if takers[tabulated] is algorithm else 0

    with posting.naming_refusals():
        if for_tabulated is None:
            post(Table, False, model.constraints.tables())
        elif fixed_order:
            for tabulated, run in groupby(model.constraints.tables(), _IS_TABULATED):
                post(Table, tabulated, Constraints(run))
        else:
            for tabulated in (False, True):
                post(Table, tabulated, model.constraints.tables(tabulated))
        for kind, constraints in by_kind.items():
            if for_tabulated is None or kind is not Regular:
                post(kind, False, constraints)
                continue
            if not fixed_order:
                constraints.sort(key=_IS_TABULATED)
            for tabulated, run in groupby(constraints, _IS_TABULATED):
                post(kind, tabulated, list(run))
    return posting


def _post(posting: Posting, algorithm: Algorithm, kind: type, constraints: Any) -> tuple[int, int]:
    """Returns how many of the constraints got a propagator, and how many got `algorithm`'s."""
    if kind is Table:
        # These are counted as they are given out, since `auto` puts many in one propagator.
        algorithm.post_tables(posting, tables := posting.coded(constraints))
        return tables.given, tables.given
    before, delegated = len(posting.store.propagators), posting.delegated
    if kind is Regular:
        algorithm.post_automata(posting, posting.tracked(constraints))
    elif kind is SegmentedTable:
        algorithm.post_segmented(posting, posting.tracked(constraints))
    elif kind is CostStep:
        from tablebench.engine.propagators.tuple_variables.posting import post_steps

        post_steps(posting, posting.tracked(constraints))
        return len(constraints), 0
    elif kind is Components:
        from tablebench.engine.propagators.tuple_variables.posting import post_components

        post_components(posting, algorithm, posting.tracked(constraints))
        # On an exact tuple variable, such a constraint is a table.
        return len(constraints), sum(at.scope[0] not in posting.store.kinds for at in constraints)
    else:
        raise UnsupportedError(f"no propagator takes a {kind.__name__}")
    posted = len(posting.store.propagators) - before
    return posted, posted - (posting.delegated - delegated)


def _variable_kinds(model: Model) -> dict[int, VariableKind]:
    if IntervalPair not in map(type, model.variables):
        return {}
    from tablebench.engine.propagators.tuple_variables.interval_pair import IntervalPairVariable

    pairs = {at: each for at, each in enumerate(model.variables) if isinstance(each, IntervalPair)}
    return {at: IntervalPairVariable(pair) for at, pair in pairs.items()}
