"""A model in the narrow form that XCSP solvers can be relied on to read."""

from dataclasses import replace
from functools import cache

import numpy as np

from tablebench.model.automaton import Regular
from tablebench.model.constraint import Constraint
from tablebench.model.domain import Domain
from tablebench.model.expansion import plain_rows, without_conditions
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable


def plain_model(model: Model) -> Model:
    """The variables are v0, v1 and so on, and the search is left to the solver.

    Few solvers read hybrid tables and ACE refuses starred conflicts, so both are spelled out. ACE
    also needs scopes of distinct variables, and an automaton's to have equal domains: copies, added
    last, see to both.
    """
    domains = [variable.domain for variable in model.variables]
    constraints: list[Constraint] = []
    spelled_out = cache(without_conditions)

    def copy_of(original: int, domain: Domain) -> int:
        equal = Relation(np.repeat(domains[original].values[:, None], 2, axis=1))
        constraints.append(Table((original, len(domains)), equal))
        domains.append(domain)
        return len(domains) - 1

    for constraint in model.constraints:
        wanted = [domains[at] for at in constraint.scope]
        if isinstance(constraint, Regular):
            union = Domain.from_ranges(span for domain in wanted for span in domain.ranges)
            wanted = [union] * len(wanted)
        if isinstance(constraint, Table) and constraint.relation.conditions:
            relation = spelled_out(constraint.relation, tuple(wanted))
            constraint = replace(constraint, relation=relation)
        if isinstance(constraint, Table) and _has_starred_conflicts(constraint.relation):
            rows = plain_rows(replace(constraint.relation, positive=True), wanted)
            constraint = replace(constraint, relation=Relation(rows, positive=False))
        if isinstance(constraint, Table | Regular):
            scope: dict[int, None] = {}
            for at, domain in zip(constraint.scope, wanted, strict=True):
                scope[copy_of(at, domain) if at in scope or domain != domains[at] else at] = None
            constraint = replace(constraint, scope=tuple(scope))
        constraints.append(constraint)
    variables = (Variable(f"v{at}", domain) for at, domain in enumerate(domains))
    return Model(tuple(variables), tuple(constraints), model.objective)


def _has_starred_conflicts(relation: Relation) -> bool:
    return not relation.positive and relation.stars is not None
