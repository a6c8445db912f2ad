"""All the words of a random automaton with costs, in four models (Broman 2016, section 3.5)."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from tablebench.generators.family import family
from tablebench.generators.parameter import About
from tablebench.generators.parts import array, relation, require_room
from tablebench.generators.stream import Stream
from tablebench.model.constraint import Constraint
from tablebench.model.cost_step import CostStep
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.search import Phase, VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.model.tuples import IntervalPair, Tuples, TupleVariable
from tablebench.model.variable import Variable

MAX_COST = 10**9


@family("cost-dfa", "same model")
def cost_dfa(
    stream: Stream,
    *,
    states: Annotated[int, About("Number of states.", least=1)] = 20,
    symbols: Annotated[int, About("Size of the alphabet.", least=1)] = 5,
    cost: Annotated[
        int, About("A transition costs from 0 to one less than this.", least=1, most=MAX_COST)
    ] = 4,
    total_cost: Annotated[
        int | None,
        About("The most that a word may cost. Default: cost × steps.", least=0, most=MAX_COST),
    ] = None,
    steps: Annotated[int, About("Length of the words.", least=1)] = 7,
    model: Annotated[
        Literal["integer", "exact", "approximate", "tables"],
        About("State and cost as integers, as a pair of either kind, or as integers in tables."),
    ] = "exact",
) -> Model:
    """The words of a random automaton whose transitions have costs.

    The automaton depends only on the seed, the states, the symbols and the cost, so the four
    models have the same words as solutions; `solve --all` finds them all. The search fixes the
    symbols in order. Of the formats, only XCSP3 holds the models other than `tables`.
    """
    total = cost * steps if total_cost is None else total_cost
    require_room(variables=3 * steps + 2, values=4 * states * symbols)
    transitions = _automaton(stream, states, symbols, cost)
    word = array("symbol", steps, Domain.interval(0, symbols - 1))
    if model in ("exact", "approximate"):
        kind = TupleVariable if model == "exact" else IntervalPair
        tracks = [_pairs(kind, steps, states, total)]
    else:
        tracks = [_integers("state", steps, states - 1), _integers("cost", steps, total)]
    variables = (*(variable for track in tracks for variable in track), *word)
    # Each track has a variable before every step and one after the last. The word comes after them.
    offsets = range(0, len(variables) - steps, steps + 1)
    letters = range(len(variables) - steps, len(variables))
    scopes = [
        (*(offset + step for offset in offsets), letter, *(offset + step + 1 for offset in offsets))
        for step, letter in enumerate(letters)
    ]
    constraints: list[Constraint]
    if model == "tables":
        rows = _tabulated(transitions, total)
        constraints = [Table(scope, rows) for scope in scopes]
    else:
        constraints = [CostStep.on(variables, scope, transitions) for scope in scopes]
    search = Phase(tuple(letters), VariableOrder.INPUT_ORDER)
    return Model(variables, tuple(constraints), search=(search,))


def _automaton(stream: Stream, states: int, symbols: int, cost: int) -> Relation:
    """The costs are drawn last, so that they alone change with `cost`."""
    state, symbol = np.divmod(np.arange(states * symbols), symbols)
    # One more state is the garbage state, which rejects.
    next_state = stream.integers(states + 1, len(state))
    rows = np.column_stack((state, symbol, next_state, stream.integers(cost, len(state))))
    return relation(rows[next_state < states])


def _integers(name: str, steps: int, most: int) -> tuple[Variable, ...]:
    start, *later = array(name, steps + 1, Domain.interval(0, most))
    return (replace(start, domain=Domain.interval(0, 0)), *later)


def _pairs(kind: type[TupleVariable], steps: int, states: int, total: int) -> tuple[Variable, ...]:
    every = Tuples.from_runs(np.column_stack((np.arange(states), np.tile([0, total], (states, 1)))))
    later = (kind.of(f"pair[{step}]", every) for step in range(1, steps + 1))
    return (kind.of("pair[0]", [(0, 0)]), *later)


def _tabulated(transitions: Relation, total: int) -> Relation:
    """Each transition, with each cost so far that it keeps within the total."""
    moves = transitions.rows.astype(np.int64)
    counts = np.maximum(total + 1 - moves[:, 3], 0)
    require_room(values=5 * sum(counts.tolist()))
    state, symbol, next_state, cost = np.repeat(moves, counts, axis=0).T
    so_far = np.arange(len(state)) - np.repeat(np.cumsum(counts) - counts, counts)
    return relation(np.column_stack((state, so_far, symbol, next_state, so_far + cost)))
