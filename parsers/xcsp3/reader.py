"""Reads XCSP3 (Boussemart, Lecoutre, Audemard and Piette, XCSP3: An Integrated Format)."""

from collections.abc import Callable, Iterator

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.model import Model
from tablebench.parsers.limits import MAX_CONSTRAINTS, MAX_TABLE_VALUES, require_within
from tablebench.parsers.source import naming
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Var
from tablebench.parsers.xcsp.annotations import Annotations
from tablebench.parsers.xcsp.document import Document, Element, place, refuse
from tablebench.parsers.xcsp.values import integer, interval
from tablebench.parsers.xcsp3.constraints.aggregates import read_objective
from tablebench.parsers.xcsp3.constraints.readers import READERS, VARIABLE_READERS
from tablebench.parsers.xcsp3.part import Part
from tablebench.parsers.xcsp3.statement import Context, Statement
from tablebench.parsers.xcsp3.table_group import TableGroup
from tablebench.parsers.xcsp3.variables import Variables


def read_xcsp3(document: Document) -> Model:
    return _Xcsp3Reader(document).read()


class _Xcsp3Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._builder = Builder(deferring=True)
        self._context = Context(self._builder, Variables(self._builder, VARIABLE_READERS))
        self._tables = TableGroup(self._context, document.args_break)

    def read(self) -> Model:
        document = self._document
        kind = document.root.get("type", "CSP").strip()
        if kind not in ("CSP", "COP"):
            raise UnsupportedError(
                f"{place(document.root)}: problems of type {kind} are not supported"
            )
        annotations = Annotations(self._indices, document.warn)
        sections: dict[str, Callable[[Element], None]] = {
            "variables": self._variables,
            "constraints": self._constraints,
            "objectives": self._objectives,
            "annotations": lambda section: annotations.read(document.finish(section)),
        }
        seen = set()
        for section in document.children(document.root):
            seen.add(section.tag)
            sections.get(section.tag, refuse)(section)
        if "variables" not in seen:
            raise InputError(f"{place(document.root)}: <variables> is missing")
        if kind == "COP" and self._builder.objective is None:
            raise InputError(f"{place(document.root)}: its type is COP, but it has no objective")
        return annotations.applied_to(self._context.variables.typed(self._builder.build()))

    def _variables(self, section: Element) -> None:
        for element in self._children(section, finished=True):
            if self._context.variables.declare_like_earlier(element):
                continue
            if element.tag not in ("var", "array"):
                refuse(element)
            with self._at(element):
                part = Part(element)
                if part.attribute("startIndex", "0") != "0":
                    raise UnsupportedError(
                        "arrays with a startIndex other than 0 are not supported"
                    )
                self._context.variables.declare(part)
                part.require_all_read()

    def _constraints(self, container: Element) -> None:
        for element in self._children(container):
            tag = element.tag
            if tag == "block":
                self._constraints(element)
            elif tag == "group":
                self._group(element)
            elif tag == "slide":
                self._slide(element)
            else:
                _require_reader(element)
                if not self._tables.add_alone(self._document.finish(element)):
                    statement = self._statement(element)
                    with naming(self._builder.origin):
                        self._post(statement, [], first=True)

    def _group(self, group: Element) -> None:
        children = self._children(group)
        template = next(children, None)
        if template is None or template.tag == "args":
            raise InputError(f"{place(group)}: it must start with a constraint")
        _require_reader(template)
        is_plain, first = self._tables.follow(self._document.finish(template)), True
        statement = None if is_plain else self._statement(template)
        for element in children:
            if element.tag != "args":
                refuse(element)
            self._require_plain(element)
            for child in self._document.finish(element):
                refuse(child)
            for text, line in self._tables.add_all(*self._document.run_of(element)):
                statement = statement or self._statement(template)
                self._builder.origin = f"<{template.tag}> (line {line})"
                with naming(self._builder.origin):
                    self._post(statement, self._context.words(text), first)
                first = False
            require_within(len(self._builder.constraints), MAX_CONSTRAINTS, "constraints")

    def _slide(self, element: Element) -> None:
        self._document.finish(element)
        if not len(element) or element[-1].tag == "list":
            raise InputError(f"{place(element)}: it must end with a constraint")
        _require_reader(element[-1])
        with self._at(element):
            slide = Part(element)
            statement = Statement(self._context, slide.one(slide.children[-1].tag))
            for window in self._windows(slide, statement.parameter_count):
                self._post(statement, window)
            slide.require_all_read()

    def _windows(self, slide: Part, parameter_count: int) -> Iterator[list[str]]:
        """The arguments of each constraint of a slide. The first list decides how many."""
        parts = slide.all("list")
        lists = [self._context.words(part.text) for part in parts]
        default = str(parameter_count) if len(parts) == 1 else "1"
        widths = [integer(part.attribute("collect", default)) for part in parts]
        steps = [integer(part.attribute("offset", "1")) for part in parts]
        if not lists or not all(lists) or min(*widths, *steps) < 1:
            raise InputError("it needs lists of variables, with collect and offset of 1 or more")
        circular = slide.flag("circular")
        end = len(lists[0]) if circular else len(lists[0]) - widths[0] + 1
        turns = len(range(0, end, steps[0]))
        for words, width, step in zip(lists, widths, steps, strict=True):
            if width + (0 if circular else (turns - 1) * step) > len(words):
                raise InputError("a list is too short for its collect and offset")
        require_within(turns * sum(widths), MAX_TABLE_VALUES // 10, "arguments in a slide")
        for turn in range(turns):
            yield [
                words[(turn * step + at) % len(words)]
                for words, width, step in zip(lists, widths, steps, strict=True)
                for at in range(width)
            ]

    def _objectives(self, section: Element) -> None:
        # With one objective it does not matter how several would be combined.
        section.attrib.pop("combination", "")
        for element in self._children(section):
            if element.tag not in ("minimize", "maximize"):
                refuse(element)
            self._document.finish(element)
            with self._at(element):
                if self._builder.objective is not None:
                    raise UnsupportedError("more than one objective is not supported")
                statement = Statement(self._context, Part(element))
                statement.bind([])
                read_objective(statement)
                for bound in sorted({"lb", "ub"} & statement.element.attributes.keys()):
                    # What is known of the optimum. The official parser restricts nothing by it.
                    interval(f"{statement.element.required(bound)}..infinity")
                    self._document.warn(f"the attribute {bound} of {place(element)} is not used")
                statement.element.require_all_read()

    def _statement(self, element: Element) -> Statement:
        with self._at(element):
            return Statement(self._context, Part(element))

    def _post(self, statement: Statement, arguments: list[str], first: bool = False) -> None:
        statement.bind(arguments)
        READERS[statement.element.tag](statement)
        require_within(len(self._builder.constraints), MAX_CONSTRAINTS, "constraints")
        if first:
            statement.element.require_all_read()

    def _children(self, container: Element, finished: bool = False) -> Iterator[Element]:
        self._require_plain(container)
        return self._document.children(container, finished=finished)

    def _require_plain(self, element: Element) -> None:
        if element.keys():
            with naming(place(element)):
                Part(element, whole=False).require_all_read()

    def _at(self, element: Element) -> naming:
        self._builder.origin = place(element)
        return naming(self._builder.origin)

    def _indices(self, text: str) -> list[int]:
        terms = self._context.any_terms(text)
        indices = [term.index for term in terms if isinstance(term, Var)]
        if len(indices) < len(terms):
            raise InputError("it must list variables only")
        return indices


def _require_reader(element: Element) -> None:
    if element.tag not in READERS:
        raise UnsupportedError(f"{place(element)}: the constraint {element.tag} is not supported")
