"""Gives each constraint of a model to the algorithm that takes its kind."""

from collections.abc import Sequence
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
    with posting.naming_refusals():
        if for_tabulated is None:
            algorithm.post_tables(posting, posting.coded(model.constraints.tables()))
        elif fixed_order:
            for tabulated, run in groupby(model.constraints.tables(), _IS_TABULATED):
                taker = for_tabulated if tabulated else algorithm
                taker.post_tables(posting, posting.coded(Constraints(run)))
        else:
            algorithm.post_tables(posting, posting.coded(model.constraints.tables(False)))
            for_tabulated.post_tables(posting, posting.coded(model.constraints.tables(True)))
        for kind, constraints in by_kind.items():
            if for_tabulated is None or kind is not Regular:
                _post(posting, algorithm, kind, constraints)
                continue
            if not fixed_order:
                constraints.sort(key=_IS_TABULATED)
            for tabulated, run in groupby(constraints, _IS_TABULATED):
                _post(posting, for_tabulated if tabulated else algorithm, kind, list(run))
    return posting


def _post(posting: Posting, algorithm: Algorithm, kind: type, constraints: Sequence[Any]) -> None:
    if kind is Regular:
        algorithm.post_automata(posting, posting.tracked(constraints))
    elif kind is SegmentedTable:
        algorithm.post_segmented(posting, posting.tracked(constraints))
    elif kind is CostStep:
        from tablebench.engine.propagators.tuple_variables.posting import post_steps

        post_steps(posting, posting.tracked(constraints))
    elif kind is Components:
        from tablebench.engine.propagators.tuple_variables.posting import post_components

        post_components(posting, algorithm, posting.tracked(constraints))
    else:
        raise UnsupportedError(f"no propagator takes a {kind.__name__}")


def _variable_kinds(model: Model) -> dict[int, VariableKind]:
    if IntervalPair not in map(type, model.variables):
        return {}
    from tablebench.engine.propagators.tuple_variables.interval_pair import IntervalPairVariable

    pairs = {at: each for at, each in enumerate(model.variables) if isinstance(each, IntervalPair)}
    return {at: IntervalPairVariable(pair) for at, pair in pairs.items()}
