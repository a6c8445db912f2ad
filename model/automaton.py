"""Finite automata, and the constraint that a sequence of variables spells a word of one."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tablebench.model.constraint import Constraint
from tablebench.model.domain import Integers
from tablebench.model.errors import InputError


@dataclass(frozen=True, eq=False)
class Automaton:
    """Rows of (state, value, next state), with states numbered densely from 0.

    It may be non-deterministic, and a missing transition rejects. An MDD is an acyclic one.
    """

    transitions: Integers
    start: int
    finals: tuple[int, ...]

    def __post_init__(self) -> None:
        shape = self.transitions.shape
        if len(shape) != 2 or shape[1] != 3 or self.transitions.dtype.kind != "i":
            raise InputError("transitions must be integer rows of (state, value, next state)")
        if min((self.start, *self.finals, int(self.transitions[:, ::2].min(initial=0)))) < 0:
            raise InputError("the states of an automaton are numbered from 0")

    @cached_property
    def state_count(self) -> int:
        return 1 + max((self.start, *self.finals, int(self.transitions[:, ::2].max(initial=0))))

    def accepts(self, word: list[int]) -> bool:
        states = {self.start}
        for value in word:
            states = {after for state in states for after in self._moves(state).get(value, ())}
        return not states.isdisjoint(self.finals)

    def _moves(self, state: int) -> dict[int, list[int]]:
        # Filled on demand: a check visits few of the states of a large diagram.
        ordered, sources, known = self._index
        if state not in known:
            first, end = np.searchsorted(sources, [state, state + 1])
            known[state] = defaultdict(list)
            for _, value, after in ordered[first:end].tolist():
                known[state][value].append(after)
        return known[state]

    @cached_property
    def _index(self) -> tuple[Integers, NDArray[np.int64], dict[int, dict[int, list[int]]]]:
        ordered = self.transitions[np.argsort(self.transitions[:, 0], kind="stable")]
        return ordered, ordered[:, 0].astype(np.int64), {}


@dataclass(frozen=True, slots=True, eq=False)
class Regular(Constraint):
    """The values of `scope`, in order, are a word that `automaton` accepts."""

    scope: tuple[int, ...]
    automaton: Automaton
    name: str = ""
    #: Whether tabulation made it from another kind of constraint.
    tabulated: bool = False

    def holds(self, assignments: NDArray[np.int64]) -> NDArray[np.bool_]:
        return np.array([self.automaton.accepts(word) for word in assignments.tolist()], np.bool_)
