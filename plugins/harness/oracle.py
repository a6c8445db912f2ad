"""Brute force: what every propagator and every search must agree with."""

from collections.abc import Sequence
from functools import lru_cache, reduce
from math import prod

import numpy as np
from numpy.typing import NDArray

from tablebench.model.constraint import Constraint
from tablebench.model.model import Model

#: For each variable, its values.
Domains = list[set[int]]
Solution = tuple[int, ...]
#: Every solution in the order found, the number of nodes, and the number of failed ones.
Tree = tuple[list[Solution], int, int]


def initial_domains(model: Model) -> Domains:
    return [set(variable.domain.values.tolist()) for variable in model.variables]


def _combinations(scope: Sequence[int], domains: Domains) -> NDArray[np.int64]:
    """Every assignment within the domains, with one column for each entry of `scope`."""
    variables = dict.fromkeys(scope)
    ranks, columns = np.arange(prod(len(domains[at]) for at in variables)), {}
    for at in variables:
        ranks, digits = np.divmod(ranks, len(domains[at]))
        columns[at] = np.array(sorted(domains[at]), np.int64)[digits]
    return np.column_stack([columns[at] for at in scope])


def solutions_of(constraint: Constraint, domains: Domains) -> NDArray[np.int64]:
    combinations = _combinations(constraint.scope, domains)
    return combinations[constraint.holds(combinations)]


def is_entailed(constraint: Constraint, domains: Domains) -> bool:
    return bool(constraint.holds(_combinations(constraint.scope, domains)).all())


@lru_cache(maxsize=1)
def _listed(model: Model) -> list[NDArray[np.int64]]:
    """For each constraint, its solutions by column, each value as its index in its domain."""
    listed, domains = [], initial_domains(model)
    for constraint in model.constraints:
        rows = solutions_of(constraint, domains)
        for column, at in enumerate(constraint.scope):
            rows[:, column] = model.variables[at].domain.values.searchsorted(rows[:, column])
        listed.append(np.ascontiguousarray(rows.T))
    return listed


def fixpoint(model: Model, domains: Domains) -> Domains | None:
    """The largest domain-consistent domains within `domains`, or None if one is empty."""
    values = [variable.domain.values for variable in model.variables]
    pairs = zip(values, domains, strict=True)
    left = [np.array([value in domain for value in each.tolist()], bool) for each, domain in pairs]
    scopes, valid = [each.scope for each in model.constraints], list(_listed(model))
    size = -1
    while size != (size := sum(map(np.count_nonzero, left))):
        for number, scope in enumerate(scopes):
            columns = valid[number]
            within = (left[at].take(column) for at, column in zip(scope, columns, strict=True))
            columns = valid[number] = columns.compress(reduce(np.logical_and, within), axis=1)
            if not columns.size:
                return None
            for at, column in zip(scope, columns, strict=True):
                left[at] = np.bincount(column, minlength=len(left[at])) > 0
    domains = [set(each[kept].tolist()) for each, kept in zip(values, left, strict=True)]
    return domains if all(domains) else None


def reference_search(model: Model) -> Tree:
    """The tree under first-fail and smallest value."""
    solutions: list[Solution] = []
    nodes = failures = 0
    stack = [initial_domains(model)]
    while stack:
        nodes += 1
        if (domains := fixpoint(model, stack.pop())) is None:
            failures += 1
        elif unfixed := [(len(each), at) for at, each in enumerate(domains) if len(each) > 1]:
            chosen = min(unfixed)[1]
            least = {min(domains[chosen])}
            for part in (domains[chosen] - least, least):
                stack.append([*domains[:chosen], part, *domains[chosen + 1 :]])
        else:
            solutions.append(tuple(min(domain) for domain in domains))
    return solutions, nodes, failures
