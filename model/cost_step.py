"""One step of an automaton whose transitions have costs (Broman 2016, section 2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tablebench.model.constraint import Constraint
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.table import Relation
from tablebench.model.tuples import Tuples, TupleVariable, require_integers, variables_at
from tablebench.model.variable import Variable


@dataclass(frozen=True, slots=True, eq=False)
class CostStep(Constraint):
    """Reading a symbol leads from one state and cost so far to the next. Build it with `on`.

    The scope is (state, cost, symbol, next state, next cost), or with pair variables
    (pair, symbol, next pair). `transitions` has rows of (state, symbol, next state, added cost).
    It may be non-deterministic, and a missing transition rejects.
    """

    scope: tuple[int, ...]
    transitions: Relation
    #: The tuples of the two pair variables. Empty if the scope has only integer variables.
    pairs: tuple[Tuples, ...] = ()
    name: str = ""

    @classmethod
    def on(
        cls,
        variables: Sequence[Variable],
        scope: Sequence[int],
        transitions: Relation,
        name: str = "",
    ) -> Self:
        if transitions.arity != 4 or not transitions.positive or transitions.stars is not None:
            raise InputError("transitions must be plain rows of (state, symbol, next state, cost)")
        named = variables_at(variables, scope)
        if len(named) == 5:
            require_integers(named)
            return cls(tuple(scope), transitions, (), name)
        if len(named) != 3:
            raise InputError(f"a step is on 5 variables, or on 3 with pairs, not on {len(named)}")
        before, symbol, after = named
        require_integers([symbol])
        pairs = (_pairs_of(before), _pairs_of(after))
        if type(before) is not type(after):
            raise UnsupportedError(
                f"{before.name} and {after.name} must be both exact or both approximate"
            )
        return cls(tuple(scope), transitions, pairs, name)

    def holds(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        if self.pairs:
            before, after = (self.pairs[end].rows(assignments[:, end]) for end in (0, -1))
            assignments = np.column_stack((before, assignments[:, 1], after))
        state, cost, symbol, next_state, next_cost = assignments.T
        taken = np.column_stack((state, symbol, next_state, next_cost - cost))
        return self.transitions.allows(taken)


def _pairs_of(variable: Variable) -> Tuples:
    if not isinstance(variable, TupleVariable) or variable.tuples.dimension != 2:
        raise InputError(f"{variable.name} must be a pair variable, of a state and a cost")
    return variable.tuples
