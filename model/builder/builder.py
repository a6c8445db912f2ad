"""Builds a model from arrays, or changes a copy of one."""

import itertools
from collections.abc import Iterable, Iterator
from functools import cache
from hashlib import sha256
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.builder.arguments import (
    domain_of,
    integers_of,
    rows_of,
)
from tablebench.model.builder.segments import SegmentedTuple, segmented_relation
from tablebench.model.builder.table_view import TableView, normalised
from tablebench.model.choices import chosen
from tablebench.model.constraint import Constraint
from tablebench.model.cost_step import CostStep
from tablebench.model.errors import InputError
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tablebench.model.segmented.constructions import join_tables, permutation_table
from tablebench.model.segmented.table import SegmentedTable
from tablebench.model.table import Relation, Table
from tablebench.model.tuples import (
    Components,
    IntervalPair,
    Tuples,
    TupleVariable,
    require_integers,
)
from tablebench.model.variable import Variable

Names = Iterable[str]


class ModelBuilder:
    """Collects variables and constraints. A variable is known by its name."""

    def __init__(self, model: Model | None = None) -> None:
        """It starts as a copy of `model`, if one is given."""
        if not isinstance(model, Model | None):
            raise InputError(f"a ModelBuilder starts from a Model, not a {type(model).__name__}")
        self._start = model = model or Model((), ())
        self._variables = list(model.variables)
        self._places = {each.name: at for at, each in enumerate(model.variables)}
        #: A removed one leaves None.
        self._constraints: list[Constraint | None] = list(model.constraints)
        self._relations: dict[tuple[Any, ...], Relation] = {}
        self._phases = list(model.search)
        self._objective = model.objective
        #: The number of the constraint behind each table that `tables` has given out.
        self._viewed: WeakKeyDictionary[TableView, int] = WeakKeyDictionary()
        self._normalised = cache(normalised)
        names = {*model.aliases, *(model.objective.names if model.objective else ())}
        fresh = (f"aux_{number}" for number in itertools.count())
        self._fresh = (name for name in fresh if name not in self._places and name not in names)

    @property
    def names(self) -> list[str]:
        """Of all the variables so far."""
        return list(self._places)

    def domain(self, name: str) -> NDArray[np.int64]:
        """A variable's values, ascending."""
        return self._variables[self._scope(name)[0]].domain.values

    def tables(self) -> Iterator[TableView]:
        """The tables so far, except hybrid and segmented ones. The builder may change meanwhile."""
        return self._views(list(enumerate(self._constraints)))

    def remove(self, table: TableView) -> None:
        """Take out a table that `tables` gave."""
        if not isinstance(table, TableView) or table not in self._viewed:
            raise InputError("remove takes one of the tables() of the same ModelBuilder")
        self._constraints[self._viewed[table]] = None

    def auxiliary(self, values: Iterable[int]) -> str:
        """Declare a variable that is searched last and not shown, and return its new name."""
        name = next(self._fresh)
        return self._declare(Variable(name, domain_of(values, name), auxiliary=True))

    def variable(self, name: str, values: Iterable[int]) -> str:
        """Declare an integer variable, and return its name. A `range` may be of any width."""
        return self._declare(Variable(name, domain_of(values, name)))

    def variables(self, name: str, count: int, values: Iterable[int]) -> list[str]:
        """Declare `name[0]` to `name[count - 1]`, all with the same values."""
        domain = domain_of(values, name)
        return [self._declare(Variable(f"{name}[{at}]", domain)) for at in range(count)]

    def tuple_variable(self, name: str, tuples: ArrayLike) -> str:
        """Declare a variable whose values are these tuples, of any one length."""
        return self._declare(TupleVariable.of(name, tuples))

    def interval_pair(self, name: str, intervals: ArrayLike) -> str:
        """Declare a pair that keeps only bounds, from rows of (first, least second, greatest)."""
        runs = rows_of(intervals, 3, f"the intervals of {name}")
        return self._declare(IntervalPair.of(name, Tuples.from_runs(runs)))

    def table(
        self,
        scope: Names,
        rows: ArrayLike,
        *,
        forbidden: bool = False,
        stars: ArrayLike | None = None,
    ) -> None:
        """Allow only `rows`, or forbid them. Where `stars` is true, an entry is any value."""
        places = self._integers(scope)
        table = rows_of(rows, len(places), "the rows of a table")
        mask = None if stars is None else rows_of(stars, len(places), "the stars").astype(np.bool_)
        relation = self._shared(Relation(table, not forbidden, mask))
        self._constraints.append(Table(places, relation))

    def regular(
        self, scope: Names, transitions: ArrayLike, start: int, finals: Iterable[int]
    ) -> None:
        """The values spell a word of the automaton with rows of (state, value, next state)."""
        moves = rows_of(transitions, 3, "the transitions").astype(np.int64)
        named = integers_of([start, *finals], "the states")
        _, numbers = np.unique(np.append(named, moves[:, ::2]), return_inverse=True)
        moves[:, ::2] = numbers[len(named) :].reshape(-1, 2)
        first, *last = numbers[: len(named)].tolist()
        automaton = Automaton(moves, first, tuple(last))
        self._constraints.append(Regular(self._integers(scope), automaton))

    def components(self, variable: str, scope: Names) -> None:
        """The tuple `variable` equals the integer variables of `scope`."""
        places = self._scope(variable) + self._scope(scope)
        self._constraints.append(Components.on(self._variables, places))

    def cost_step(self, scope: Names, transitions: ArrayLike) -> None:
        """One step over (pair, symbol, next pair) or (state, cost, symbol, next state, next cost).

        `transitions` has rows of (state, symbol, next state, added cost).
        """
        relation = self._shared(Relation(rows_of(transitions, 4, "the transitions")))
        self._constraints.append(CostStep.on(self._variables, self._scope(scope), relation))

    def segmented(self, scope: Names, tuples: Iterable[SegmentedTuple]) -> None:
        """A segmented table. A tuple maps a name to a value or "*", and several names to rows."""
        places = self._integers(scope)
        names = [self._variables[at].name for at in places]
        relation = segmented_relation(names, tuples, self._shared)
        self._constraints.append(SegmentedTable(places, relation))

    def permutation(self, scope: Names, values: Iterable[int] | None = None) -> None:
        """The variables take each value once, by default 0, 1, ..., as a segmented table."""
        listed = None if values is None else integers_of(list(values), "the values").tolist()
        self._constraints.append(permutation_table(self._integers(scope), listed))

    def joined(self, scope: Names, rows: ArrayLike, other: Names, other_rows: ArrayLike) -> None:
        """Two tables as one segmented table, which makes them pairwise consistent."""
        tables = [
            Table(places, Relation(rows_of(own, len(places), "the rows of a table")))
            for places, own in ((self._integers(scope), rows), (self._integers(other), other_rows))
        ]
        self._constraints.append(join_tables(*tables))

    def minimize(self, scope: Names, weights: ArrayLike | None = None) -> None:
        """Minimise one variable, or a weighted sum. It replaces any earlier objective."""
        self._optimise(scope, weights, maximize=False)

    def maximize(self, scope: Names, weights: ArrayLike | None = None) -> None:
        """Maximise one variable, or a weighted sum. It replaces any earlier objective."""
        self._optimise(scope, weights, maximize=True)

    def branch(self, scope: Names, search: str = "first-fail", value_order: str = "min") -> None:
        """Fix these variables after those of earlier calls, and before all others."""
        orders = (
            chosen(VariableOrder, search, "search"),
            chosen(ValueOrder, value_order, "value order"),
        )
        self._phases.append(Phase(self._scope(scope), *orders))

    def build(self) -> Model:
        """The model so far. The builder can go on, which leaves that model as it is."""
        parts = tuple(self._variables), filter(None, self._constraints)
        return Model(*parts, self._objective, tuple(self._phases), self._start.aliases)

    def _views(self, numbered: list[tuple[int, Constraint | None]]) -> Iterator[TableView]:
        for number, table in numbered:
            if isinstance(table, Table) and table.scope and not table.relation.conditions:
                domains = tuple(self._variables[at].domain for at in table.scope)
                firsts: dict[int, int] = {}
                columns = tuple(
                    firsts.setdefault(at, column) for column, at in enumerate(table.scope)
                )
                names = tuple(self._variables[at].name for at in firsts)
                view = TableView(names, self._normalised(table.relation, domains, columns))
                self._viewed[view] = number
                yield view

    def _declare(self, variable: Variable) -> str:
        if not isinstance(variable.name, str) or not variable.name:
            raise InputError(f"the name of a variable must be text, not {variable.name!r}")
        if variable.name in self._places:
            raise InputError(f"variable {variable.name} is declared twice")
        self._places[variable.name] = len(self._variables)
        self._variables.append(variable)
        return variable.name

    def _scope(self, scope: Names) -> tuple[int, ...]:
        try:
            return tuple(
                self._places[name] for name in ([scope] if isinstance(scope, str) else scope)
            )
        except KeyError as error:
            raise InputError(f"variable {error.args[0]} is not declared") from None

    def _integers(self, scope: Names) -> tuple[int, ...]:
        places = self._scope(scope)
        require_integers([self._variables[at] for at in places])
        return places

    def _shared(self, relation: Relation) -> Relation:
        """An equal relation that was given before, so that their constraints share the work."""
        stars = relation.stars is not None and _fingerprint(relation.stars)
        key = (relation.positive, _fingerprint(relation.rows), stars)
        return self._relations.setdefault(key, relation)

    def _optimise(self, scope: Names, weights: ArrayLike | None, *, maximize: bool) -> None:
        places = self._integers(scope)
        factors = integers_of([1] * len(places) if weights is None else weights, "the weights")
        self._objective = Objective(places, tuple(factors.ravel().tolist()), maximize)


def _fingerprint(array: NDArray[Any]) -> tuple[Any, ...]:
    return array.shape, array.dtype, sha256(array.tobytes()).digest()
