"""What a parser fills to get a `Model`. Compiled, because it may have millions of variables."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count

import cython
from cython.cimports.cpython.object import PyObject_GenericSetAttr

from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tablebench.model.variable import Variable
from tablebench.parsers.tabulation.agenda import Agenda
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.expression import Term, Var
from tablebench.parsers.tabulation.limits import WIDE
from tablebench.parsers.tabulation.objective import defining_sum, with_stated_bounds

_blank = cython.declare(object, object.__new__)


class Builder(ModelDraft):
    """Collects a model's variables and constraints, and tabulates those that are not tables.

    A file is read with `deferring`, which leaves costly constraints until all the others have been
    seen. Without it, the tables come in the order of their constraints, if the domains allow that.
    """

    def __init__(self, deferring: bool = False) -> None:
        super().__init__()
        self.agenda = Agenda(self, deferring)
        self.objective: Objective | None = None
        #: The objective's variable, if `build` has replaced it by the sum that defined it.
        self.replaced: Var | None = None
        self._phases: list[Phase] = []
        self._aliases: dict[str, int] = {}

    def alias(self, name: str, term: Term) -> None:
        self._aliases[name] = self.index(term)

    def expand(self, tables: int, job: Callable[[], None]) -> None:
        """Have `job` state a global constraint, of about so many `tables`, now or in `build`."""
        self.agenda.submit_job(tables, job)

    def phase(
        self,
        terms: Iterable[Term],
        variable_order: VariableOrder = VariableOrder.FIRST_FAIL,
        value_order: ValueOrder = ValueOrder.MIN,
    ) -> None:
        if indices := tuple(term.index for term in terms if isinstance(term, Var)):
            self._phases.append(Phase(indices, variable_order, value_order))

    def build(self) -> Model:
        self.agenda.prepare()
        if self.objective is not None and not self.failed:
            self._keep_sum(self.objective)
        self.agenda.finish()
        while self.unfilled:
            self.unfilled.popitem()[1]()
        return Model(
            self._variables(),
            self.constraints,
            self.objective,
            tuple(self._phases),
            self._aliases,
        )

    def _variables(self) -> tuple[Variable, ...]:
        fresh, failed = self._fresh_names(), self.failed
        variables = []
        for (name, auxiliary, symbols), domain in zip(
            self._declarations, self.domains, strict=True
        ):
            if failed and domain.size > WIDE:
                # Nothing has narrowed it since the failure, and no value matters any more.
                domain = Domain.interval(*[0 if domain.contains(0) else domain.min] * 2)
            # The constructor would take as long as reading the variable did.
            variable = _blank(Variable)
            PyObject_GenericSetAttr(variable, "name", name or next(fresh))
            PyObject_GenericSetAttr(variable, "domain", domain)
            PyObject_GenericSetAttr(variable, "auxiliary", auxiliary)
            PyObject_GenericSetAttr(variable, "symbols", symbols)
            variables.append(variable)
        return tuple(variables)

    def _fresh_names(self) -> Iterator[str]:
        taken = {name for name, _, _ in self._declarations} | self._aliases.keys()
        taken.update(self.objective.names if self.objective else ())
        yield from (name for number in count() if (name := f"aux_{number}") not in taken)

    def _keep_sum(self, objective: Objective) -> None:
        """Optimise a sum, within any bounds on it, in place of a variable that only names it."""
        if objective.weights == (1,) and not objective.offset:
            [index] = objective.variables
            auxiliary = self._declarations[index][1]
            defined = defining_sum(self, self.agenda, objective, self._phases, auxiliary)
            if defined is not None:
                objective = replace(defined, names=self._retire(index))
        self.objective = with_stated_bounds(self, self.agenda, objective)

    def _retire(self, index: int) -> tuple[str, ...]:
        """Take a variable out of the model, and return its names. A constant keeps its place."""
        name, auxiliary, _ = self._declarations[index]
        aliases = [alias for alias, target in self._aliases.items() if target == index]
        for alias in aliases:
            del self._aliases[alias]
        rests = ((each, tuple(at for at in each.variables if at != index)) for each in self._phases)
        self._phases = [replace(phase, variables=rest) for phase, rest in rests if rest]
        self.replaced = Var(index)
        self._declarations[index] = ("", True, None)
        self.restore(index, Domain.interval(0, 0))
        if auxiliary and index == len(self.domains) - 1:
            del self._declarations[index], self.domains[index], self.declared[index]
        return tuple(aliases if auxiliary else [name, *aliases])
