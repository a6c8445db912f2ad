"""Writes XCSP3."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.constraint import Constraint
from tablebench.model.cost_step import CostStep
from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.search import VariableOrder
from tablebench.model.segmented.table import SegmentedTable
from tablebench.model.table import Relation, Table
from tablebench.model.tuples import Components, IntervalPair, TupleVariable
from tablebench.model.variable import Variable
from tablebench.parsers.row_text import format_rows, parenthesised_rows, row_text
from tablebench.parsers.writable import lacks, writable
from tablebench.parsers.xcsp.annotations import annotation_lines
from tablebench.parsers.xcsp.values import domain_text
from tablebench.parsers.xcsp3.constraints import tuple_variables
from tablebench.parsers.xcsp3.constraints.segmented import segmented_text
from tablebench.parsers.xcsp3.declarations import declare
from tablebench.parsers.xcsp3.entries import hybrid_rows


class ConstraintWriter(NamedTuple):
    """How one type of constraint is written."""

    tag: str
    #: All of a constraint but its scope. Constraints with equal contents form a <group>.
    content: Callable[[Any], Hashable]
    #: The elements that follow the <list>, given that content.
    text: Callable[[Any], Iterable[bytes | str]]


def _relation_text(relation: Relation) -> Iterator[bytes | str]:
    tag = "supports" if relation.positive else "conflicts"
    yield f"<{tag}> "
    if relation.conditions:
        yield from hybrid_rows(relation)
    elif relation.arity == 1 and (relation.stars is None or not relation.stars.any()):
        yield from row_text(Relation(np.unique(relation.rows).reshape(-1, 1)), b"", b" ")
    else:
        yield from parenthesised_rows(relation)
    yield f" </{tag}>"


def _automaton_text(automaton: Automaton) -> Iterator[bytes | str]:
    yield "<transitions> "
    if len(automaton.transitions):
        # The second comma of each row, and no other, comes before the name of a state.
        text = np.frombuffer(format_rows(automaton.transitions, b",", b")(q"), np.uint8)
        targets = np.flatnonzero(text == ord(","))[1::2] + 1
        yield b"(q" + np.insert(text, targets, ord("q")).tobytes() + b")"
    finals = " ".join(f"q{state}" for state in automaton.finals)
    yield f" </transitions> <start> q{automaton.start} </start> <final> {finals} </final>"


#: A new type of constraint is one line here.
WRITERS: dict[type[Constraint], ConstraintWriter] = {
    Table: ConstraintWriter("extension", attrgetter("relation"), _relation_text),
    Regular: ConstraintWriter("regular", attrgetter("automaton"), _automaton_text),
    SegmentedTable: ConstraintWriter("segmented", attrgetter("relation"), segmented_text),
    Components: ConstraintWriter("components", type, lambda _: ()),
    CostStep: ConstraintWriter(
        "costStep", attrgetter("transitions"), tuple_variables.transitions_text
    ),
}

#: By class: the `type` attribute of a variable, if it needs one, and the text of its values.
VARIABLE_WRITERS: dict[type[Variable], Callable[[Any], tuple[str, str]]] = {
    Variable: lambda variable: ("", domain_text(variable.domain)),
    TupleVariable: lambda variable: ("tuple", tuple_variables.values_text(variable)),
    IntervalPair: lambda variable: ("intervalPair", tuple_variables.values_text(variable)),
}


def xcsp3_text(model: Model) -> Iterator[bytes | str]:
    tuple_variables.require_no_numbers(model)
    model = writable(model)
    declarations, names = declare(model.variables, _values_text)
    yield f'<instance format="XCSP3" type="{"COP" if model.objective else "CSP"}">\n  <variables>\n'
    yield from declarations
    yield "  </variables>\n  <constraints>\n"
    for group in _groups(model):
        yield from _group_text(group, names)
    if model.objective:
        yield from _bounds_text(model.objective, names)
    yield "  </constraints>\n"
    if model.objective:
        yield f"  <objectives>\n    {_objective_text(model.objective, names)}\n  </objectives>\n"
    yield from annotation_lines(model, names)
    yield "</instance>\n"


def _values_text(variable: Variable) -> tuple[str, str]:
    if type(variable) not in VARIABLE_WRITERS:
        raise UnsupportedError(lacks("XCSP3", variable))
    return VARIABLE_WRITERS[type(variable)](variable)


def _groups(model: Model) -> Iterable[list[Constraint]]:
    if any(phase.variable_order == VariableOrder.DOM_WDEG for phase in model.search):
        # This search depends on which constraint fails first, so their order is kept.
        return (list(run) for _, run in groupby(model.constraints, _likeness))
    groups = defaultdict(list)
    for constraint in model.constraints:
        groups[_likeness(constraint)].append(constraint)
    return groups.values()


def _likeness(constraint: Constraint) -> Hashable:
    writer = WRITERS.get(type(constraint))
    if writer is None:
        raise UnsupportedError(lacks("XCSP3", constraint))
    return writer, writer.content(constraint), len(constraint.scope)


def _group_text(group: list[Constraint], names: Sequence[str]) -> Iterator[bytes | str]:
    writer = WRITERS[type(group[0])]
    scopes = [" ".join([names[index] for index in each.scope]) for each in group]
    alone = len(group) == 1
    yield "    " if alone else "    <group>\n      "
    hybrid = isinstance(group[0], Table) and group[0].relation.hybrid_type
    yield f'<{writer.tag} type="hybrid-{hybrid}">' if hybrid else f"<{writer.tag}>"
    yield f" <list> {scopes[0] if alone else '%...'} </list> "
    yield from writer.text(writer.content(group[0]))
    yield f" </{writer.tag}>\n"
    if not alone:
        yield from (f"      <args> {scope} </args>\n" for scope in scopes)
        yield "    </group>\n"


def _objective_text(objective: Objective, names: Sequence[str]) -> str:
    tag = "maximize" if objective.maximize else "minimize"
    listed = [names[index] for index in objective.variables]
    if objective.offset or not listed:
        # An objective of type sum cannot have a constant, so this is written as an expression.
        products = [f"mul({x},{by})," for x, by in zip(listed, objective.weights, strict=True)]
        return f"<{tag}> add({''.join(products) or '0,'}{objective.offset}) </{tag}>"
    if objective.weights == (1,):
        return f"<{tag}> {listed[0]} </{tag}>"
    return f'<{tag} type="sum"> {_sum_text(objective, names)} </{tag}>'


def _bounds_text(objective: Objective, names: Sequence[str]) -> Iterator[str]:
    for operator, bound in (("ge", objective.low), ("le", objective.high)):
        if bound is not None:
            condition = f"<condition> ({operator},{bound - objective.offset}) </condition>"
            yield f"    <sum> {_sum_text(objective, names)} {condition} </sum>\n"


def _sum_text(objective: Objective, names: Sequence[str]) -> str:
    listed = " ".join(names[index] for index in objective.variables)
    return f"<list> {listed} </list> <coeffs> {' '.join(map(str, objective.weights))} </coeffs>"
