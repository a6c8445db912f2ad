"""A store under construction, and the coded tables that its propagators are built from."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal, TypeVar, overload

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.store import Store

from tablebench.engine.core.variable_kind import VariableKind
from tablebench.engine.posting.table_stream import TableStream
from tablebench.engine.posting.universes import (
    code_domains_of,
    narrowed_domains,
    require_listable,
    universes_of,
)
from tablebench.model.automaton import Regular
from tablebench.model.constraint import Constraint
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.domain import MAX_DOMAIN_SIZE, Domain
from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.segmented.table import SegmentedTable
from tablebench.model.table import Table

C = TypeVar("C", bound=Constraint)


class Posting:
    """What an algorithm may need to know while its propagators join `store`."""

    def __init__(self, model: Model, kinds: dict[int, VariableKind], fixed_order: bool) -> None:
        """`kinds` has the variables whose domain is not a bit-set."""
        self.model = model
        #: The search learns from which constraint fails, so each needs a propagator of its own.
        self.fixed_order = fixed_order
        #: For each variable, the values that the search starts with.
        self.domains = narrowed_domains(model)
        #: For each variable, the values that the engine numbers.
        self.universes = universes_of(model, self.domains)
        for index, universe in enumerate(self.universes):
            if universe.size > MAX_DOMAIN_SIZE and index not in kinds:
                require_listable(model.variables[index].name, universe)
        self.code_domains = code_domains_of(self.domains, self.universes)
        self.store = Store(self.universes, kinds)
        #: How many constraints have a propagator, and how many have the one that the user named.
        self.posted_constraints = self.own_constraints = 0
        #: How many automata went to DFA because the algorithm takes none.
        self.delegated = 0
        self._current: Constraint | TableStream | None = None

    @contextmanager
    def naming_refusals(self) -> Iterator[None]:
        """Within this, a refusal names the constraint that `tracked` gave out last."""
        try:
            yield
        except UnsupportedError as error:
            current = self._current
            if isinstance(current, TableStream):
                current = current.in_hand()
            if current is None:
                raise
            # A table that stands in for a constraint of another kind has its name at most.
            numbers = (at + 1 for at, each in enumerate(self.model.constraints) if each == current)
            number = next(numbers, 0)
            title = current.title(number) if number or current.name else "a constraint"
            raise UnsupportedError(f"{title}: {error}") from error

    def tracked(self, constraints: Iterable[C]) -> Iterator[C]:
        for constraint in constraints:
            self._current = constraint
            yield constraint
        self._current = None

    def finish(self) -> Store:
        self._current = None
        pairs = enumerate(zip(self.domains, self.universes, strict=True))
        self.store.post(
            {
                index: np.searchsorted(universe.values, domain.values)
                for index, (domain, universe) in pairs
                if domain is not universe
                and domain.size != universe.size
                and index not in self.store.kinds
            }
        )
        return self.store

    def coded(self, tables: Constraints, eager: bool = False) -> TableStream:
        self._current = stream = TableStream(tables, self, eager)
        return stream

    @overload
    def unsegmented(
        self, tables: Iterable[SegmentedTable], form: Literal["rows"]
    ) -> list[Table]: ...
    @overload
    def unsegmented(
        self, tables: Iterable[SegmentedTable], form: Literal["mdd"]
    ) -> list[Regular]: ...
    def unsegmented(
        self, tables: Iterable[SegmentedTable], form: Literal["rows", "mdd"]
    ) -> Sequence[Constraint]:
        """Segmented tables in another form, for an algorithm that cannot take them as they are."""
        from tablebench.model.segmented.conversions import converted

        plain = (each for each in tables if self.require_plain(each.scope))
        try:
            return list(converted(plain, self.domains, form))
        except UnsupportedError as error:
            raise UnsupportedError(f"{error}; auto, seg and seg-ct take it as it is") from None

    def require_plain(self, scope: Sequence[int]) -> list[Domain]:
        """The universes of `scope`, whose domains must all be bit-sets."""
        store: Store = self.store
        if store.kinds and (odd := store.kinds.keys() & set(scope)):
            name = self.model.variables[min(odd)].name
            raise UnsupportedError(f"{name} keeps only bounds, so it cannot be used here")
        return [store.universes[cython.cast(cython.Py_ssize_t, variable)] for variable in scope]
