"""Posts a file's constraints. Compiled, because a file may have millions that are alike."""

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING, PyByteArray_Resize
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.tablebench.model.constraint_arrays import Constraints
from cython.cimports.tablebench.parsers.flatzinc.syntax.tape import (
    LIST,
    OBJECT,
    VARIABLE,
    Cell,
    Cells,
    Tape,
    kind_of,
    number_of,
)

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.flatzinc.predicates.global_constraints import post_table
from tablebench.parsers.flatzinc.predicates.register import find_predicate
from tablebench.parsers.flatzinc.predicates.relations import relation_of
from tablebench.parsers.flatzinc.predicates.templates import TemplateMaker
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Var

_ARRAY = cython.declare(object, np.ndarray)

#: Constraints with equal keys share a template. A key is the constraint's cells, with each variable
#: replaced by the number of its domain. A variable that occurs again becomes a cell of this kind,
#: which holds its position in the scope.
_SAME_VARIABLE = cython.declare(cython.int, 7)

#: For a variable: the last constraint that had it, its position there, its domain then, and the
#: number of that domain.
Seen = cython.struct(constraint=cython.int, place=cython.int, domain=cython.p_void, kind=Cell)


def post_constraints(builder: Builder, tape: Tape, unit: str) -> None:
    """`unit` is what the tape's lines count."""
    poster: Poster = Poster(builder, tape)
    # Every name is looked up first, so that an unsupported file is refused before any work.
    definitions = [Definition(name, count, unit, first) for name, count, first in tape.predicates]
    cell: Cells = tape.cells
    while cell != tape.cells + tape.length:
        PyErr_CheckSignals()
        definition: Definition = definitions[number_of(cell[0])]
        line: cython.Py_ssize_t = number_of(cell[1])
        try:
            cell = poster.post(definition, cell + 2, line)
        except (InputError, UnsupportedError) as error:
            cause = str(error).removeprefix(f"{definition.origin(line)}: ")
            raise type(error)(f"{unit} {line}: {definition.name}: {cause}") from None


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _identity(value: object) -> cython.size_t:
    """`id`, without the cost of a call."""
    return cython.cast(cython.size_t, cython.cast(cython.p_void, value))


@cython.final
@cython.cclass
class Definition:
    """A predicate under one name, with the templates that have been made of it."""

    name: str
    predicate: Any
    #: What its tables are called, with {} for the line.
    title: str
    is_table: cython.bint
    repeatable: cython.bint
    templates: dict  # type: ignore[type-arg]

    def __init__(self, name: str, count: int, unit: str, first_line: int) -> None:
        try:
            predicate = find_predicate(name, count)
        except (InputError, UnsupportedError) as error:
            raise type(error)(f"{unit} {first_line}: {error}") from None
        self.name, self.predicate, self.templates = name, predicate, {}
        self.title = f"{name} {'on' if unit == 'line' else 'in'} {unit} {{}}"
        self.is_table, self.repeatable = predicate.post is post_table, predicate.repeatable

    def origin(self, line: int) -> str:
        return f"{self.title.removesuffix('{}')}{line}"


@cython.final
@cython.cclass
class Poster:
    builder: Any
    tape: Tape
    template_maker: Any
    budget: Any
    most_tables: Any
    shared: dict  # type: ignore[type-arg]
    domains: list  # type: ignore[type-arg]
    constraints: Constraints
    #: The builder's kind of each domain seen, by identity, with the domain to keep that unique.
    kinds: dict  # type: ignore[type-arg]
    seen_memory: bytearray
    seen: cython.pointer[Seen]
    objective_variable: cython.Py_ssize_t
    #: The current constraint: its number, its key, and its distinct variables.
    number: cython.int
    key: bytearray
    key_length: cython.Py_ssize_t
    scope: list  # type: ignore[type-arg]

    def __init__(self, builder: Builder, tape: Tape) -> None:
        self.builder, self.tape = builder, tape
        self.template_maker = TemplateMaker(builder)
        self.budget, self.most_tables = builder.tables, builder.tables.limit
        self.shared, self.kinds, self.key = builder.shared, {}, bytearray()
        self.domains, self.constraints = builder.domains, builder.constraints
        self.seen_memory = bytearray(len(builder.domains) * cython.sizeof(Seen))
        self.seen = cython.cast(cython.pointer[Seen], PyByteArray_AS_STRING(self.seen_memory))
        self.objective_variable = (
            -1 if builder.agenda.objective_variable is None else builder.agenda.objective_variable
        )

    @cython.cfunc
    @cython.exceptval(check=True)
    def post(self, definition: Definition, arguments: Cells, line: cython.Py_ssize_t) -> Cells:
        """Returns the cell after the constraint."""
        builder = self.builder
        end: Cells
        if definition.is_table:
            end = self.push_variables(arguments + 1)
            rows = self.tape.objects[number_of(end[0])] if kind_of(end[0]) == OBJECT else None
            if end != arguments + 1 and type(rows) is _ARRAY:
                relation = relation_of(self.shared, rows, self.constraints.pushed())
                self.constraints.close(relation, definition.title, line, False)
                return end + 1
            self.constraints.drop_pushed()
        elif definition.repeatable and not builder.failed:
            self.number += 1
            self.key_length, self.scope = 0, []
            end = self.describe(self.tape, arguments)
            template = self.template(definition, arguments, line)
            if template is not None:
                self.copy(template, definition, line)
                return end
        builder.origin = definition.origin(line)
        values = self.tape.read_list(cython.address(arguments))
        definition.predicate.post(builder, *definition.predicate.arguments(builder, values))
        return arguments

    @cython.cfunc
    @cython.exceptval(check=True)
    def push_variables(self, terms: Cells) -> Cells:
        """The cell after a list of only variables, as nearly every scope is. Otherwise `terms`."""
        if kind_of(terms[0]) != LIST:
            return terms
        at: cython.Py_ssize_t
        for at in range(1, 1 + number_of(terms[0])):
            if kind_of(terms[at]) != VARIABLE:
                return terms
            self.constraints.push(number_of(terms[at]))
        return terms + 1 + number_of(terms[0])

    @cython.cfunc
    def template(self, definition: Definition, arguments: Cells, line: cython.Py_ssize_t) -> object:
        if (
            self.objective_variable >= 0
            and self.seen[self.objective_variable].constraint == self.number
        ):
            return None
        key: bytes = PyByteArray_AS_STRING(self.key)[: self.key_length * 8]
        template = definition.templates.get(key, False)
        if template is False:
            self.builder.origin = definition.origin(line)
            values = self.tape.read_list(cython.address(arguments))
            template = self.template_maker.template(definition.predicate, values, self.scope)
            definition.templates[key] = template
        return template

    @cython.cfunc
    @cython.exceptval(check=True)
    def describe(self, tape: Tape, cell: Cells) -> Cells:
        """Add a list to the key, and return the cell after it."""
        left: cython.Py_ssize_t = 1
        while left:
            left -= 1
            if kind_of(cell[0]) == VARIABLE:
                self.describe_variable(number_of(cell[0]))
            elif kind_of(cell[0]) != OBJECT:
                left += number_of(cell[0]) if kind_of(cell[0]) == LIST else 0
                self.note(cell[0])
            elif type(value := tape.objects[number_of(cell[0])]) is list:
                long_list: Tape = Tape()
                long_list.write_list(value)
                self.describe(long_list, long_list.cells)
            else:
                # The parser has made equal arrays of numbers one object, and equal sets too.
                self.note(_identity(value) * 8 + OBJECT)
            cell += 1
        return cell

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def describe_variable(self, index: cython.Py_ssize_t) -> cython.int:
        seen: cython.pointer[Seen] = self.seen + index
        if seen.constraint == self.number:
            return self.note(seen.place * 8 + _SAME_VARIABLE)
        seen.constraint, seen.place = self.number, len(self.scope)
        self.scope.append(index)
        domain = self.domains[index]
        if seen.domain != cython.cast(cython.p_void, domain):
            known = self.kinds.get(_identity(domain))
            if known is None:
                known = self.kinds[_identity(domain)] = (self.builder.kind(index), domain)
            seen.domain, seen.kind = cython.cast(cython.p_void, domain), 2 * known[0]
            # Narrowing does not make an integer a Boolean, so it must not get a Boolean's template.
            declared = self.builder.declared[index]
            seen.kind += declared is not domain and (declared.min < 0 or declared.max > 1)
        return self.note(seen.kind * 8 + VARIABLE)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def note(self, cell: Cell) -> cython.int:
        if (self.key_length + 1) * 8 > len(self.key):
            PyByteArray_Resize(self.key, 16 * self.key_length + 256)
        cython.cast(Cells, PyByteArray_AS_STRING(self.key))[self.key_length] = cell
        self.key_length += 1
        return 0

    @cython.cfunc
    def copy(self, template: Any, definition: Definition, line: cython.Py_ssize_t) -> None:
        builder, scope = self.builder, self.scope
        narrowed, auxiliary, tables = cython.cast(tuple, template)
        if narrowed:
            builder.origin = definition.origin(line)
        for place, domain in cython.cast(list, narrowed):
            builder.narrow(Var(scope[place]), domain)
        for domain in cython.cast(list, auxiliary):
            scope.append(builder.auxiliary(domain).index)
        budget = self.budget
        budget.used = used = budget.used + len(tables)
        if used > self.most_tables:
            budget.expect(0)
        for places, relation in cython.cast(list, tables):
            for place in cython.cast(tuple, places):
                self.constraints.push(scope[place])
            self.constraints.close(relation, definition.title, line, True)
