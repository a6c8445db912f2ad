"""3-SAT formulas with one solution or none, after Asahiro, Iwama and Miyano's AIM series.

A part of the formula fixes its answer by construction. The other clauses keep that answer, and
hide it by making every literal occur about equally often. The proportions of the parts are those
found in the published formulas.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Annotated

import numpy as np

from tablebench.generators.family import family
from tablebench.generators.parameter import About
from tablebench.generators.parts import array, relation
from tablebench.generators.stream import Stream
from tablebench.model.domain import BOOLEAN
from tablebench.model.model import Model
from tablebench.model.table import Table

#: Ascending literals, +v or -v for the variables from 1. Until the formula is disguised, the
#: solution makes every variable true.
Clause = tuple[int, ...]

#: A new literal is the least used of this many.
_CANDIDATES = 16
#: A satisfiable formula has one chain of implications for so many clauses per variable.
_RATIO_PER_CHAIN = 1.7
#: The share of an unsatisfiable formula that holds its contradiction.
_CONTRADICTION = 0.25


class _Formula:
    def __init__(self, stream: Stream, variables: int) -> None:
        self.stream = stream
        self.variables = range(1, variables + 1)
        self.clauses: list[Clause] = []
        self._literals = [*self.variables, *(-each for each in self.variables)]
        self._present: set[Clause] = set()
        self._uses: Counter[int] = Counter()

    def add(self, literals: Iterable[int]) -> None:
        """Add a clause. A short one is added twice, with a new literal and with its negation."""
        clause = tuple(sorted(literals))
        if len(clause) < 3:
            pivot = self._rare_literal(clause)
            self.add((*clause, pivot))
            self.add((*clause, -pivot))
        elif clause not in self._present:
            self._present.add(clause)
            self.clauses.append(clause)
            self._uses.update(clause)

    def add_chain(self) -> None:
        """Force every variable true, in a random order: each follows from two before it."""
        premises: list[int] = []
        for variable in self.stream.sample(self.variables, len(self.variables)):
            self.add((variable, *premises))
            premises = [-variable, *self._rarest_first(premises)[:1]]

    def split(self) -> None:
        """Run resolution backwards: replace some (a, b, c) by (a, b, v) and (a, c, not v)."""
        clause = self.clauses.pop(self.stream.below(len(self.clauses)))
        self._present.remove(clause)
        self._uses.subtract(clause)
        shared, first, second = self._rarest_first(clause)
        pivot = self._rare_literal(clause)
        self.add((shared, first, pivot))
        self.add((shared, second, -pivot))

    def rare_clause(self) -> list[int]:
        literals: list[int] = []
        while len(literals) < 3:
            literals.append(self._rare_literal(literals))
        return literals

    def _rare_literal(self, beside: Sequence[int]) -> int:
        # Never most of the literals, or the same few would make the same clause again and again.
        candidates = self.stream.sample(self._literals, min(_CANDIDATES, len(self.variables)))
        taken = {abs(literal) for literal in beside}
        return min((at for at in candidates if abs(at) not in taken), key=self._uses.__getitem__)

    def _rarest_first(self, literals: Sequence[int]) -> list[int]:
        return sorted(self.stream.sample(literals, len(literals)), key=self._uses.__getitem__)


@family("aim", "stand-in")
def aim(
    stream: Stream,
    *,
    variables: Annotated[int, About("Number of variables.", least=10, most=10_000)] = 50,
    ratio: Annotated[float, About("Clauses per variable.", least=1.4, most=8)] = 1.6,
    satisfiable: Annotated[bool, About("Exactly one solution, or else none.")] = True,
) -> Model:
    """3-SAT with exactly one solution or none, at any ratio of clauses.

    Chains of implications force the solution, or resolution is run backwards from the empty
    clause. Further clauses make all literals about equally frequent. Clauses on the same variables
    form one table of conflicts. The published ratios are 1.6, 2.0, 3.4 and 6.0, and the first two
    also come unsatisfiable.
    """
    clauses = round(ratio * variables)
    formula = _Formula(stream, variables)
    if satisfiable:
        for _ in range(max(1, int(ratio / _RATIO_PER_CHAIN))):
            formula.add_chain()
    else:
        formula.add(())
        while len(formula.clauses) < _CONTRADICTION * clauses:
            formula.split()
    while len(formula.clauses) < clauses:
        clause = formula.rare_clause()
        if satisfiable and max(clause) < 0:
            clause[0] = -clause[0]
        formula.add(clause)
    return Model(array("x", variables, BOOLEAN), _disguised(stream, formula.clauses, variables))


def _disguised(stream: Stream, clauses: list[Clause], variables: int) -> tuple[Table, ...]:
    """The clauses as tables, with the variables shuffled and half of them negated."""
    literals = np.array(clauses)
    chosen = stream.permutation(variables)[np.abs(literals) - 1]
    falsifying = (literals < 0) ^ stream.coins(0.5, variables)[chosen]
    conflicts = defaultdict(list)
    for members, values in zip(chosen.tolist(), falsifying.astype(int).tolist(), strict=True):
        scope, row = zip(*sorted(zip(members, values, strict=True)), strict=True)
        conflicts[scope].append(row)
    tables = {scope: tuple(sorted(conflicts[scope])) for scope in sorted(conflicts)}
    shared = {rows: relation(rows, positive=False) for rows in dict.fromkeys(tables.values())}
    return tuple(Table(scope, shared[rows]) for scope, rows in tables.items())


aim_50 = aim.preset("aim-50", "AIM formulas on 50 variables.", variables=50)
aim_100 = aim.preset("aim-100", "AIM formulas on 100 variables.", variables=100)
aim_200 = aim.preset("aim-200", "AIM formulas on 200 variables.", variables=200)
