"""Tabulates a builtin once for given constants and domains, so that its like can be copied."""

from collections.abc import Sequence
from typing import NamedTuple

from tablebench.model.domain import Domain
from tablebench.model.errors import UnsupportedError
from tablebench.model.table import Relation, Table
from tablebench.parsers.flatzinc.predicates.register import Predicate
from tablebench.parsers.flatzinc.syntax.program import Value
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Var
from tablebench.parsers.tabulation.limits import EARLY_VALUES, WIDE, Budget

#: A builtin that takes more operations than this, and this many for each variable, waits.
_OPERATIONS = 2**17
_OPERATIONS_EACH = 2**14


class Template(NamedTuple):
    """Variables go by their places: the constraint's own first, then the auxiliary ones."""

    narrowed: list[tuple[int, Domain]]
    auxiliary: list[Domain]
    tables: list[tuple[tuple[int, ...], Relation]]


class TemplateMaker:
    """Tabulates on fresh variables, so that nothing of one constraint gets into another's."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._scratch = Builder()

    def template(
        self, predicate: Predicate, values: Sequence[Value], scope: list[int]
    ) -> Template | None:
        """None if the constraint has to wait for narrower domains, or has no solution."""
        builder, scratch = self._builder, self._scratch
        before = [builder.domains[index] for index in scope]
        if scratch.failed or builder.values.used > EARLY_VALUES:
            return None
        if any(domain.size > WIDE for domain in before):
            return None
        first = len(scratch.domains)
        fresh = {index: scratch.auxiliary(builder.domains[index]) for index in scope}
        scratch.origin = builder.origin
        scratch.constraints.clear()
        scratch.tables.used = 0
        scratch.values = Budget(EARLY_VALUES, "values")
        scratch.operations = Budget(_OPERATIONS + _OPERATIONS_EACH * len(scope), "operations")
        arguments = _renamed(predicate.arguments(builder, values), fresh)
        try:
            predicate.post(scratch, *arguments)
        except UnsupportedError:
            return None
        finally:
            builder.values.used += scratch.values.used
            builder.operations.used += scratch.operations.used
        if scratch.failed or scratch.agenda.waiting:
            scratch.agenda.waiting.clear()
            return None
        tables = []
        for table in scratch.constraints:
            if not isinstance(table, Table) or min(table.scope) < first:
                return None
            tables.append((tuple([index - first for index in table.scope]), table.relation))
        after = scratch.domains[first:]
        narrowed = [(at, after[at]) for at, domain in enumerate(before) if after[at] is not domain]
        return Template(narrowed, after[len(scope) :], tables)


def _renamed(value: Value, fresh: dict[int, Var]) -> Value:
    if isinstance(value, list):
        return [_renamed(each, fresh) for each in value]
    return fresh[value.index] if isinstance(value, Var) else value
