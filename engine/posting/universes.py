"""Chooses each variable's universe: the values that the engine has a bit for.

A universe is the variable's initial domain, or a slightly larger set that other variables have too.
A value's index in the universe is its code, and propagators see only codes.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import cython
from cython.cimports.tablebench.model.constraint_arrays import Constraints

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.domain import MAX_DOMAIN_SIZE, Domain
from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.segmented.table import SegmentedRelation, SegmentedTable
from tablebench.model.table import Relation, Table

#: A domain up to this size costs too little to be worth narrowing.
SMALL_DOMAIN = 256
#: A relation from this many rows on is worth sharing between variables of unequal domains.
LARGE_RELATION = 512

#: What lists the values that a constraint allows.
Listing = Relation | Automaton | SegmentedRelation


def narrowed_domains(model: Model) -> list[Domain]:
    """The model's domains, the large ones cut down to the values that their constraints list."""
    domains = [variable.domain for variable in model.variables]
    if large := {index for index, domain in enumerate(domains) if domain.size > SMALL_DOMAIN}:
        listed, intersection = cache(_listed_values), cache(Domain.intersection)
        for variable, listing, column in _listings(model, large):
            domain = domains[variable]
            if domain.size > SMALL_DOMAIN and (values := listed(listing, column)) is not None:
                narrower = intersection(domain, values)
                if 2 * narrower.size <= domain.size or domain.size > MAX_DOMAIN_SIZE:
                    domains[variable] = narrower
    return domains


def universes_of(model: Model, domains: list[Domain]) -> list[Domain]:
    """A superset of each domain. Equal ones are the same object.

    Variables in one column of a large relation get the same universe where that is cheap, so that
    the constraints on the relation share one coded table even if some of their variables are fixed.
    """
    distinct: dict[Domain, Domain] = {}
    # Most variables share their domain's object, whose identity is far cheaper to hash.
    equals: dict[int, Domain] = {}
    universes: list[Any] = []
    previous = universe = None
    for domain in domains:
        if domain is not previous:
            previous, universe = domain, equals.get(id(domain))
            if universe is None:
                universe = equals[id(domain)] = distinct.setdefault(domain, domain)
        universes.append(universe)
    if len(distinct) > 1:
        for group in _column_mates(model.constraints):
            members = {id(universes[variable]): universes[variable] for variable in group}.values()
            union = Domain.from_ranges(span for member in members for span in member.ranges)
            if union.size <= max(64, min(2 * max(each.size for each in members), 4096)):
                union = distinct.setdefault(union, union)
                for variable in group:
                    universes[variable] = union
    return universes


def code_domains_of(domains: list[Domain], universes: list[Domain]) -> list[Domain] | None:
    """Each initial domain as a set of codes; or None if each domain is its whole universe.

    Two variables have the same object exactly if their domains and their universes are equal.
    """
    if domains == universes:
        return None

    @cache
    def codes(domain: Domain, universe: Domain) -> Domain:
        if domain.size == universe.size:
            return Domain(((0, domain.size - 1),) if domain.size else ())
        return Domain(Domain.of(universe.values.searchsorted(domain.values)).ranges)

    return list(map(codes, domains, universes))


def require_listable(name: str, domain: Domain) -> None:
    if domain.size > MAX_DOMAIN_SIZE:
        raise UnsupportedError(
            f"variable {name} has {domain.size:,} values and no table narrows it "
            f"to the limit of {MAX_DOMAIN_SIZE:,}"
        )


def _listings(model: Model, wanted: set[int]) -> Iterator[tuple[int, Listing, int]]:
    for constraint in model.constraints.on(wanted):
        for column, variable in enumerate(constraint.scope):
            if isinstance(constraint, Table) and constraint.relation.positive:
                yield variable, constraint.relation, column
            elif isinstance(constraint, Regular):
                yield variable, constraint.automaton, 1
            elif isinstance(constraint, SegmentedTable):
                yield variable, constraint.relation, column


def _listed_values(listing: Listing, column: int) -> Domain | None:
    if isinstance(listing, Automaton):
        return Domain.of(listing.transitions[:, column])
    return listing.listed_values(column)


def _column_mates(constraints: Constraints) -> Iterable[set[int]]:
    """The groups of variables that are linked by standing in the same column of a relation."""
    leaders: dict[int, int] = {}

    def leader(variable: int) -> int:
        while (parent := leaders.setdefault(variable, variable)) != variable:
            leaders[variable] = variable = leaders[parent]
        return variable

    first_scopes: dict[Relation, tuple[int, ...]] = {}
    previous: Relation | None = None
    shares: cython.bint = False
    for at in range(len(constraints.subjects)):
        if (relation := constraints.subjects[at]) is not previous:
            previous = relation
            large = type(relation) is Relation and len(relation.rows) >= LARGE_RELATION
            shares = large and relation.positive and relation.stars is None
        if shares:
            scope = constraints.scope_at(at)
            for one, other in zip(first_scopes.setdefault(relation, scope), scope, strict=True):
                leaders[leader(one)] = leader(other)
    groups: dict[int, set[int]] = {}
    for variable in list(leaders):
        groups.setdefault(leader(variable), set()).add(variable)
    return (group for group in groups.values() if len(group) > 1)
