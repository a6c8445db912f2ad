"""Reads XCSP 2.1 (Roussel and Lecoutre, XML Representation of Constraint Networks) and earlier.

The counts that a file states, such as nbTuples and arity, are often wrong in public files, so the
content decides.
"""

from collections.abc import Callable, Mapping
from typing import TypeVar

from tablebench.model.domain import Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.parsers.limits import MAX_CONSTRAINTS, MAX_VARIABLES, require_within
from tablebench.parsers.numbers import Syntax
from tablebench.parsers.source import naming
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Term, Var
from tablebench.parsers.tabulation.posting import require
from tablebench.parsers.xcsp.annotations import Annotations
from tablebench.parsers.xcsp.document import Document, Element, place, refuse, required, shown
from tablebench.parsers.xcsp.tuples import Relations
from tablebench.parsers.xcsp.values import parse_domain
from tablebench.parsers.xcsp2.global_constraints import GLOBALS, Global
from tablebench.parsers.xcsp2.notation import abridged, abridged_element, structures
from tablebench.parsers.xcsp2.predicate import NamedExpression, constant
from tablebench.parsers.xcsp2.references import besides_plain_tables

T = TypeVar("T")

#: The attributes that each item may have. Any other could change its meaning.
_ATTRIBUTES = {
    "domain": {"name", "nbValues"},
    "variable": {"name", "domain"},
    "relation": {"name", "arity", "nbTuples", "semantics"},
    "predicate": {"name"},
    "constraint": {"name", "arity", "scope", "reference"},
}


def read_xcsp2(document: Document) -> Model:
    return _Xcsp2Reader(document).read()


class _Xcsp2Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._builder = Builder(deferring=True)
        self._relations = Relations()
        self._domains: dict[str, Domain] = {}
        self._variables: dict[str, int] = {}
        self._references: dict[str, Relation | NamedExpression] = {}

    def read(self) -> Model:
        sections: dict[str, Callable[[Element], None]] = {
            "domains": self._domain,
            "variables": self._variable,
            "relations": self._relation,
            "predicates": self._predicate,
            "constraints": self._constraint,
        }
        annotations = Annotations(self._scope, self._document.warn)
        document = self._document
        _require_csp(document.root)
        seen = set()
        for section in document.children(document.root):
            seen.add(section.tag)
            if section.tag in sections:
                self._section(section, sections[section.tag])
            elif section.tag == "presentation":
                _require_csp(document.finish(section))
            elif section.tag == "annotations":
                annotations.read(document.finish(section))
            else:
                refuse(section)
        if "variables" not in seen:
            raise InputError(f"{place(document.root)}: <variables> is missing")
        return annotations.applied_to(self._builder.build())

    def _section(self, section: Element, read: Callable[[Element], None]) -> None:
        with naming(place(section)):
            _require_known(section, {f"nb{section.tag.capitalize()}"})
        tag = section.tag.removesuffix("s")
        items = self._document.children(section, finished=tag != "relation")
        if tag == "constraint":
            tables = self._builder.constraints
            items = besides_plain_tables(items, self._references, self._variables, tables)
        for item in items:
            if item.tag in ("var", "array") and not self._domains:
                raise InputError(f'{place(item)}: XCSP3 needs format="XCSP3" on <instance>')
            if item.tag != tag:
                refuse(item)
            self._builder.origin = place(item)
            with naming(self._builder.origin):
                _require_known(item, _ATTRIBUTES[tag])
                read(item)

    def _domain(self, element: Element) -> None:
        domain = parse_domain(abridged(element))
        if not domain.ranges and element.get("nbValues") != "0":
            raise InputError("it has no values")
        _declare(self._domains, element, domain)

    def _variable(self, element: Element) -> None:
        if abridged(element).strip():
            raise InputError("a variable has no content")
        require_within(len(self._variables) + 1, MAX_VARIABLES, "variables")
        domain = _known(self._domains, required(element, "domain"), "domain")
        variable = self._builder.variable(required(element, "name"), domain)
        _declare(self._variables, element, variable.index)

    def _relation(self, element: Element) -> None:
        semantics = required(element, "semantics")
        if semantics == "soft":
            raise UnsupportedError("soft relations (WCSP) are not supported")
        if semantics not in ("supports", "conflicts"):
            raise InputError(f"semantics must be supports or conflicts, not {shown(semantics)}")
        tuples = self._document.children(element, or_text=True, finished=True)
        text = "".join(map(abridged_element, tuples))
        text = text or element.text or ""
        element.text = None
        stated = element.get("arity", "").strip()
        arity = int(stated) if stated.isdecimal() and len(stated) < 10 else 0
        relation = self._relations.scan(text, Syntax.BARS, arity, semantics == "supports")
        _declare(self._references, element, relation)

    def _predicate(self, element: Element) -> None:
        _declare(self._references, element, NamedExpression(element))

    def _constraint(self, element: Element) -> None:
        builder = self._builder
        require_within(len(builder.constraints) + 1, MAX_CONSTRAINTS, "constraints")
        reference = required(element, "reference")
        listed = required(element, "scope")
        scope = self._scope(listed)
        parameters = _parameters(element)
        if reference.startswith("global:"):
            post = GLOBALS.get(reference.removeprefix("global:").lower().replace("_", ""))
            if post is None:
                raise UnsupportedError(f"the constraint {shown(reference)} is not supported")
            post(Global(builder, structures(parameters or listed), self._term))
            return
        target = _known(self._references, reference, "relation or predicate")
        if isinstance(target, NamedExpression):
            arguments = [self._term(word) for word in (parameters or listed).split()]
            require(builder, target.applied_to(arguments))
            return
        if parameters and parameters.split() != listed.split():
            raise InputError("a constraint on a relation takes no parameters besides its scope")
        if target.arity != len(scope):
            if len(target.rows):
                raise InputError(
                    f"its scope has {len(scope)} variables, "
                    f"but relation {reference} has rows of {target.arity} values"
                )
            target = self._relations.scan("", Syntax.BARS, len(scope), target.positive)
        builder.add(Table(scope, target, builder.origin))

    def _scope(self, text: str) -> tuple[int, ...]:
        return tuple([_known(self._variables, name, "variable") for name in text.split()])

    def _term(self, word: str) -> Term:
        return Var(self._variables[word]) if word in self._variables else constant(word, "variable")


def _parameters(constraint: Element) -> str:
    if constraint.text is None and not len(constraint):
        return ""
    for number, child in enumerate(constraint):
        if number or child.tag != "parameters":
            refuse(child)
    stray = (constraint.text or "") + "".join(child.tail or "" for child in constraint)
    if stray.strip():
        raise InputError(f"stray text {shown(stray)}")
    return "".join(map(abridged, constraint)).strip()


def _require_csp(element: Element) -> None:
    kind = element.get("type", "CSP").strip()
    if kind.upper() not in ("CSP", "", "?"):
        raise UnsupportedError(f"{place(element)}: problems of type {kind} are not supported")


def _require_known(element: Element, attributes: set[str]) -> None:
    if not attributes.issuperset(element.keys()):
        unknown = min(map(str, set(element.keys()) - attributes))
        raise UnsupportedError(f"the attribute {unknown} is not supported")


def _declare(known: dict[str, T], element: Element, value: T) -> None:
    name = required(element, "name")
    if name in known:
        raise InputError("this name is declared twice")
    known[name] = value


def _known(known: Mapping[str, T], name: str, kind: str) -> T:
    try:
        return known[name]
    except KeyError:
        raise InputError(f"unknown {kind} {shown(name)}") from None
