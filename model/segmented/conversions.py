"""Segmented tables as plain rows, as reduced MDDs and as non-deterministic automata."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from math import prod
from typing import Literal

import numpy as np

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.domain import Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.expansion import dtype_for, require_room
from tablebench.model.model import Model
from tablebench.model.segmented.layers import (
    Layer,
    Numbers,
    automaton_of,
    determinised,
    reduced,
    sorted_distinct,
)
from tablebench.model.segmented.segments import Equal, Segment, Star
from tablebench.model.segmented.table import SegmentedRelation, SegmentedTable
from tablebench.model.segmented.unfolding import unfolded
from tablebench.model.table import Relation, Table

Form = Literal["rows", "mdd", "automaton"]


def to_rows(relation: SegmentedRelation, domains: Sequence[Domain]) -> Relation:
    """The rows within `domains`. A row that several tuples have is listed once for each."""
    tuples, rows = _within(relation, domains)
    counts = [prod(len(rows[each]) for each in segments) for segments in tuples]
    require_room(sum(counts), relation.arity, "a segmented table as plain rows")
    plain = np.empty((sum(counts), relation.arity), dtype_for(domains))
    start = 0
    for segments, count in zip(tuples, counts, strict=True):
        block, repeats = plain[start : start + count], count
        for segment in segments:
            own = rows[segment]
            repeats //= len(own)
            block.reshape(-1, len(own), repeats, relation.arity)[..., segment.columns] = own[
                :, None
            ]
        start += count
    return Relation(plain)


def to_automaton(relation: SegmentedRelation, domains: Sequence[Domain]) -> Automaton:
    """The diagrams of its tuples side by side. Those that end in the same segments share them."""
    return automaton_of(_layers(relation, domains))


def to_mdd(relation: SegmentedRelation, domains: Sequence[Domain]) -> Automaton:
    """The smallest deterministic diagram for this order of the columns."""
    return automaton_of(reduced(determinised(_layers(relation, domains))))


_FORMS: dict[str, Callable[[SegmentedRelation, Sequence[Domain]], Relation | Automaton]] = {
    "rows": to_rows,
    "mdd": to_mdd,
    "automaton": to_automaton,
}


def converted(
    tables: Iterable[SegmentedTable], domains: Sequence[Domain], form: Form
) -> Iterator[Table | Regular]:
    """`domains` is by variable index. Equal tables on equal domains are converted only once."""
    convert = cache(_FORMS[form])
    for table in tables:
        result = convert(table.relation, tuple(domains[at] for at in table.scope))
        if isinstance(result, Relation):
            yield Table(table.scope, result, table.name)
        else:
            yield Regular(table.scope, result, table.name)


def convert_segmented(model: Model, form: Form) -> Model:
    """The model with each segmented table in another form, which prunes exactly as much."""
    if form not in _FORMS:
        raise InputError(f"unknown form {form!r}: choose from {', '.join(_FORMS)}")
    constraints = list(model.constraints)
    tables = {at: each for at, each in enumerate(constraints) if isinstance(each, SegmentedTable)}
    if not tables:
        return model
    results = converted(tables.values(), [variable.domain for variable in model.variables], form)
    for at, table in tables.items():
        try:
            constraints[at] = next(results)
        except UnsupportedError as error:
            raise UnsupportedError(f"{table.title(at + 1)}: {error}") from None
    return replace(model, constraints=Constraints(constraints))


def _layers(relation: SegmentedRelation, domains: Sequence[Domain]) -> list[Layer]:
    tuples, rows = _within(relation, domains)
    return unfolded(relation.arity, tuples, rows) if tuples else []


def _within(
    relation: SegmentedRelation, domains: Sequence[Domain]
) -> tuple[list[Sequence[Segment]], dict[Segment, Numbers]]:
    """The tuples that have a row within `domains`, and those rows of each of their segments."""
    known: dict[object, Numbers] = {}
    rows = {}
    for segment in relation.segments:
        own = tuple(domains[column] for column in segment.columns)
        key = (getattr(segment, "relation", segment), own)
        if key not in known:
            known[key] = _rows_of(segment, own)
        rows[segment] = known[key]
    tuples = [each for each in relation.tuples if all(len(rows[segment]) for segment in each)]
    return tuples, {segment: rows[segment] for each in tuples for segment in each}


def _rows_of(segment: Segment, domains: Sequence[Domain]) -> Numbers:
    if isinstance(segment, Star):
        return domains[0].values[:, None]
    rows = np.array([[segment.value]]) if isinstance(segment, Equal) else segment.relation.rows
    inside = [domain.contains(column) for domain, column in zip(domains, rows.T, strict=True)]
    return sorted_distinct(rows[np.all(inside, axis=0)].astype(np.int64))
