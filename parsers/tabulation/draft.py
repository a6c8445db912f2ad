"""The variables and constraints of a model under construction."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

import numpy as np

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.constraint import Constraint
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.domain import Domain
from tablebench.model.errors import UnsupportedError
from tablebench.model.table import Relation, Table
from tablebench.parsers.tabulation.expressions.expression import Call, Term, Var
from tablebench.parsers.tabulation.limits import (
    MAX_ASSIGNMENTS,
    MAX_OPERATIONS,
    MAX_TABLES,
    MAX_VALUES,
    Budget,
    require_few_expressions,
)

#: A variable's name, whether it is auxiliary, and its symbols.
Declaration = tuple[str, bool, Mapping[int, str | bool] | None]

_NEVER = Relation(np.empty((0, 0), dtype=np.int8))

#: Far past every limit, so that products over long scopes need not be finished.
_ASTRONOMICAL = 2**256


class ModelDraft:
    """Domains are never empty: a model found unsatisfiable is marked `failed`."""

    def __init__(self) -> None:
        #: The constraint being read: it names its tables and starts its error messages.
        self.origin = ""
        self.failed = False
        #: They shrink as constraints are read. They may decide how a constraint is tabulated, but
        #: never what it means: that may depend on `declared` alone.
        self.domains: list[Domain] = []
        self.declared: list[Domain] = []
        self.constraints = Constraints()
        #: The variables whose domains have shrunk since this set was last emptied.
        self.narrowed: set[int] = set()
        #: Relations and auxiliary variables that equal constraints share.
        self.shared: dict[Hashable, Any] = {}
        #: Relations whose rows are counted but not yet written, each with what will write them.
        self.unfilled: dict[object, Callable[[], None]] = {}
        #: If it is a list, large conditions are put here, with their origins, to be made last.
        self.postponed: list[tuple[Term, str]] | None = None
        #: The most assignments of two variables that are listed if they can be split by digits.
        self.pair_limit = MAX_ASSIGNMENTS
        self.tables = Budget(MAX_TABLES, "tables for the whole model")
        self.values = Budget(MAX_VALUES, "table values for the whole model")
        self.operations = Budget(MAX_OPERATIONS, "operations for the whole model")
        self._declarations: list[Declaration] = []
        self._kinds: dict[int, int] = {}
        self._kind_numbers: dict[Domain, int] = {}

    def variable(
        self,
        name: str,
        domain: Domain,
        symbols: Mapping[int, str | bool] | None = None,
        auxiliary: bool = False,
    ) -> Var:
        if not domain.ranges:
            self.fail()
            domain = Domain.interval(*[min(symbols or [0])] * 2)
        self._declarations.append((name, auxiliary, symbols))
        self.domains.append(domain)
        self.declared.append(domain)
        return Var(len(self.domains) - 1)

    def variables(self, declarations: Iterable[Declaration], domains: Sequence[Domain]) -> None:
        """As `variable`, for many at once. They get the next indices."""
        if all(map(attrgetter("ranges"), domains)):
            self._declarations += declarations
            self.domains += domains
            self.declared += domains
            return
        for (name, auxiliary, symbols), domain in zip(declarations, domains, strict=True):
            self.variable(name, domain, symbols, auxiliary)

    def auxiliary(self, domain: Domain) -> Var:
        """A new variable that the caller makes a function of others. It is named at the end."""
        return self.variable("", domain, auxiliary=True)

    def domain(self, term: Term) -> Domain:
        """The domain of a variable or a constant."""
        assert not isinstance(term, Call)
        return self.domains[term.index] if isinstance(term, Var) else Domain.interval(term, term)

    def declared_domain(self, term: Term) -> Domain:
        """As `domain`, before any constraint narrowed it."""
        return self.declared[term.index] if isinstance(term, Var) else self.domain(term)

    def kind(self, index: int) -> int:
        """A number for the variable's domain. It is cheap to hash, and equal domains share it."""
        if index not in self._kinds:
            numbers = self._kind_numbers
            self._kinds[index] = numbers.setdefault(self.domains[index], len(numbers))
        return self._kinds[index]

    def narrow(self, term: Term, domain: Domain) -> None:
        before = self.domain(term)
        after = before.intersection(domain)
        if not after.ranges:
            self.fail()
        elif isinstance(term, Var) and after != before:
            self.domains[term.index] = after
            self._kinds.pop(term.index, None)
            self.narrowed.add(term.index)

    def restore(self, index: int, domain: Domain) -> None:
        """Take back a narrowing on which no table is based."""
        self.domains[index] = domain
        self._kinds.pop(index, None)

    def fail(self) -> None:
        if not self.failed:
            self.failed = True
            self.add(Table((), _NEVER, self.origin, tabulated=True))

    @contextmanager
    def blaming(self) -> Iterator[None]:
        """Name the current constraint in a refusal."""
        try:
            yield
        except UnsupportedError as error:
            raise UnsupportedError(f"{self.origin or 'a constraint'}: {error}") from None

    def expect_tables(self, count: int) -> None:
        with self.blaming():
            self.tables.expect(count)

    def expect_expressions(self, count: int) -> None:
        with self.blaming():
            require_few_expressions(count)
            self.tables.expect(count)

    def add(self, constraint: Constraint) -> None:
        self.constraints.append(constraint)

    def table(self, scope: Iterable[Term], relation: Relation) -> None:
        self.add(Table(tuple(map(self.index, scope)), relation, self.origin))

    def regular(self, scope: Iterable[Term], automaton: Automaton) -> None:
        self.add(Regular(tuple(map(self.index, scope)), automaton, self.origin))

    def derived_table(self, scope: Sequence[int], relation: Relation) -> None:
        """Add a table that the file does not spell out, which counts against the limit."""
        self.tables.spend(1)
        self.constraints.add_table(scope, relation, self.origin, tabulated=True)

    def index(self, term: Term) -> int:
        """The index of a variable, or of a fixed auxiliary variable that stands for a constant."""
        if isinstance(term, Var):
            return term.index
        key = ("constant", term)
        if key not in self.shared:
            self.shared[key] = self.auxiliary(self.domain(term)).index
        return self.shared[key]

    def occurrences(self, *terms: Term) -> list[int]:
        """The variables of `terms` that are not fixed, once for each time they occur."""
        found = []
        pending, domains = list(terms), self.domains
        while pending:
            term = pending.pop()
            if type(term) is Call:
                pending += term.args
            elif type(term) is Var and domains[term.index].size > 1:
                found.append(term.index)
        return found

    def assignments(self, indices: Iterable[int]) -> int:
        """In how many ways these variables can be assigned together."""
        total = 1
        for index in set(indices):
            total *= self.domains[index].size
            if total > _ASTRONOMICAL:
                return _ASTRONOMICAL
        return total

    def size(self, *terms: Term) -> int:
        return self.assignments(self.occurrences(*terms))
