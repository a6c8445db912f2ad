"""Gives each `CostStep` and `Components` the propagator that suits its kind of variable."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from tablebench.engine.posting.algorithm import Algorithm
from tablebench.engine.posting.posting import Posting
from tablebench.engine.propagators.tuple_variables.cost_approximate import ApproximateStep
from tablebench.engine.propagators.tuple_variables.cost_exact import ExactStep
from tablebench.engine.propagators.tuple_variables.cost_integer import IntegerStep
from tablebench.engine.propagators.tuple_variables.cost_links import (
    ExactLayout,
    IntegerLayout,
    Layout,
    Moves,
    exact_runs,
    group_starts,
    integer_runs,
    interval_runs,
    join,
)
from tablebench.engine.propagators.tuple_variables.pair_components import PairComponents
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.cost_step import CostStep
from tablebench.model.domain import MAX_VALUE, Domain, magnitude
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.expansion import MAX_EXPANDED_VALUES
from tablebench.model.table import Relation, Table
from tablebench.model.tuples import Components, Tuples, TupleVariable


def post_steps(posting: Posting, steps: Iterable[CostStep]) -> None:
    # The steps of one automaton mostly have equal domains, and then they share their layout.
    on_integers, on_exact = cache(_on_integers), cache(_on_exact)
    on_intervals = cache(_on_intervals)
    for step in steps:
        scope, transitions = step.scope, step.transitions
        _require_same_numbering(posting, scope[::2], step.pairs)
        if not step.pairs:
            propagator = IntegerStep(on_integers(transitions, *posting.require_plain(scope)))
        elif {scope[0], scope[2]} <= posting.store.kinds.keys():
            [symbols] = posting.require_plain(scope[1:2])
            propagator = ApproximateStep(on_intervals(transitions, step.pairs, symbols))
        else:
            propagator = ExactStep(on_exact(transitions, step.pairs, *posting.require_plain(scope)))
        propagator.join(posting.store, scope)


def post_components(posting: Posting, algorithm: Algorithm, ties: Iterable[Components]) -> None:
    """On an exact variable a tie is a table, so it runs under the user's table propagator."""
    numbered, on_pair = cache(_numbered), cache(_on_pair)
    tables = Constraints()
    for tie in ties:
        _require_same_numbering(posting, tie.scope, [tie.tuples])
        if tie.scope[0] in posting.store.kinds:
            layout = on_pair(tie.tuples, *posting.require_plain(tie.scope[1:]))
            PairComponents(layout).join(posting.store, tie.scope)
        else:
            relation = numbered(tie.tuples, posting.universes[tie.scope[0]])
            tables.append(Table(tie.scope, relation, tie.name))
    algorithm.post_tables(posting, posting.coded(tables))


def _require_same_numbering(posting: Posting, scope: Iterable[int], sets: Iterable[Tuples]) -> None:
    for index, tuples in zip(scope, sets, strict=False):
        variable = posting.model.variables[index]
        own = variable.tuples if isinstance(variable, TupleVariable) else None
        if own is not tuples and (own is None or not np.array_equal(own.runs, tuples.runs)):
            raise InputError(f"a constraint on {variable.name} was built for another variable")


def _moves(transitions: Relation, symbols: Domain) -> Moves:
    rows = transitions.rows.astype(np.int64)
    if magnitude(rows[:, 3]) > MAX_VALUE:
        raise UnsupportedError(f"a transition has a cost beyond the limit of ±{MAX_VALUE}")
    state, symbol, next_state, cost = rows[symbols.contains(rows[:, 1])].T
    return Moves(state, np.searchsorted(symbols.values, symbol), next_state, cost)


def _on_integers(transitions: Relation, *universes: Domain) -> IntegerLayout:
    states, costs, symbols, next_states, next_costs = universes
    moves = _moves(transitions, symbols)
    usable = np.flatnonzero(states.contains(moves.state) & next_states.contains(moves.next_state))
    usable = usable[np.argsort(moves.state[usable], kind="stable")]
    amounts, price = np.unique(moves.cost[usable], return_inverse=True)
    zeros = np.zeros_like(amounts)
    additions = Moves(zeros, zeros, zeros, amounts)
    links, _, addition = join(integer_runs(costs), additions, integer_runs(next_costs))
    order = np.argsort(addition, kind="stable")
    target = np.searchsorted(next_states.values, moves.next_state[usable])
    return IntegerLayout(
        links[order],
        group_starts(addition[order], len(amounts)),
        arcs=np.column_stack((moves.symbol[usable], target, price)),
        arc_groups=group_starts(np.searchsorted(states.values, moves.state[usable]), states.size),
    )


def _on_exact(transitions: Relation, pairs: tuple[Tuples, ...], *universes: Domain) -> ExactLayout:
    before, after = exact_runs(pairs[0], universes[0]), exact_runs(pairs[1], universes[2])
    links, source, _ = join(before, _moves(transitions, universes[1]), after)
    starts = np.zeros(universes[0].size, np.int32)
    starts[before.position[1:]] = 1
    return ExactLayout(
        links,
        group_starts(source, len(before.state)),
        run_of=np.cumsum(starts, dtype=np.int32, out=starts),
        run_ends=before.position + (before.high - before.low) + 1,
    )


def _on_intervals(transitions: Relation, pairs: tuple[Tuples, ...], symbols: Domain) -> Layout:
    before, after = map(interval_runs, pairs)
    links, source, _ = join(before, _moves(transitions, symbols), after)
    return Layout(links, group_starts(source, len(before.state)))


def _on_pair(tuples: Tuples, firsts: Domain, seconds: Domain) -> Layout:
    """A tie is a step that reads the first value as its symbol and adds no cost."""
    pair = interval_runs(tuples)
    usable = pair.state[firsts.contains(pair.state)]
    zeros = np.zeros_like(usable)
    moves = Moves(usable, np.searchsorted(firsts.values, usable), zeros, zeros)
    links, source, _ = join(pair, moves, integer_runs(seconds))
    return Layout(links, group_starts(source, len(pair.state)))


def _numbered(tuples: Tuples, universe: Domain) -> Relation:
    numbers = universe.intersection(tuples.numbers)
    if numbers.size * (1 + tuples.dimension) > MAX_EXPANDED_VALUES:
        raise UnsupportedError(
            f"tying {numbers.size:,} tuples to their components needs a table "
            f"past the limit of {MAX_EXPANDED_VALUES:,} values"
        )
    return Relation(np.column_stack((numbers.values, tuples.rows(numbers.values))))
