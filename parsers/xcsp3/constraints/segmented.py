"""<segmented>, our extension of XCSP3 for segmented tables (docs/reference/segmented.md)."""

import re
from collections.abc import Iterator

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.segmented.segments import Equal, Segment, Star, SubTable
from tablebench.model.segmented.table import SegmentedRelation, SegmentedTable
from tablebench.model.table import Relation
from tablebench.parsers.numbers import Syntax
from tablebench.parsers.row_text import parenthesised_rows
from tablebench.parsers.source import naming
from tablebench.parsers.xcsp.document import shown
from tablebench.parsers.xcsp.values import integer
from tablebench.parsers.xcsp3.part import Part
from tablebench.parsers.xcsp3.statement import Statement

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_SEGMENT = re.compile(r"([0-9]{1,9}(?:,[0-9]{1,9})*)=([^=,]+)")


def read_segmented(statement: Statement) -> None:
    element, variables = statement.element, statement.context.variables
    scope = statement.scope(element.one("list"))
    if not scope:
        raise InputError("its <list> is empty")
    if any(index in variables.symbolic for index in scope):
        raise UnsupportedError("a segmented table on symbolic variables is not supported")
    relation = element.cache.get("relation")
    if relation is None:
        relation = _SegmentReader(statement).relation(len(scope))
        if not any("%" in part.text for part in element.children if part.tag != "list"):
            element.cache["relation"] = relation
    statement.builder.add(SegmentedTable(scope, relation, statement.builder.origin))


class _SegmentReader:
    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._declared: dict[str, Part] = {}
        self._relations: dict[tuple[str, int], Relation] = {}
        self._segments: dict[str, Segment] = {}

    def relation(self, arity: int) -> SegmentedRelation:
        for part in self._statement.element.all("subtable"):
            if not _NAME.fullmatch(name := part.required("name")):
                raise InputError(f"{shown(name)} is no name for a <subtable>")
            if self._declared.setdefault(name, part) is not part:
                raise InputError(f"there are two <subtable> named {shown(name)}")
        tuples = []
        for number, part in enumerate(self._statement.element.all("tuple"), start=1):
            with naming(f"segmented tuple {number}"):
                text = " ".join(self._statement.text(part).split())
                words = re.sub(" ?([,=]) ?", r"\1", text).split()
                tuples.append([self._segments.get(each) or self._segment(each) for each in words])
        for name in self._declared.keys() - {name for name, _ in self._relations}:
            self._rows(name, 1)
        return SegmentedRelation(arity, tuples)

    def _segment(self, word: str) -> Segment:
        if (found := _SEGMENT.fullmatch(word)) is None:
            raise InputError(f"{shown(word)} is not a segment such as 0=5, 1=* or 2,3=name")
        columns, content = tuple(map(int, found[1].split(","))), found[2]
        segment: Segment
        if _NAME.fullmatch(content):
            relation = self._rows(content, len(columns))
            with naming(shown(word)):
                segment = SubTable(columns, relation)
        elif len(columns) > 1:
            raise InputError(f"{shown(word)}: several columns need the name of a <subtable>")
        else:
            segment = Star(columns[0]) if content == "*" else Equal(columns[0], integer(content))
        self._segments[word] = segment
        return segment

    def _rows(self, name: str, arity: int) -> Relation:
        if name not in self._declared:
            raise InputError(f"there is no <subtable> named {shown(name)}")
        if (name, arity) not in self._relations:
            text = self._statement.text(self._declared[name])
            syntax = Syntax.PARENTHESES if "(" in text or arity > 1 else Syntax.SPACES
            with naming(f"<subtable> {shown(name)}"):
                scanned = self._statement.context.relations.scan(text, syntax, arity, True)
            self._relations[name, arity] = scanned
        return self._relations[name, arity]


def segmented_text(relation: SegmentedRelation) -> Iterator[bytes | str]:
    names: dict[Relation, str] = {}
    words = {}
    for segment in relation.segments:
        if isinstance(segment, SubTable):
            content = names.setdefault(segment.relation, f"t{len(names)}")
        else:
            content = "*" if isinstance(segment, Star) else f"{segment.value:d}"
        words[segment] = f"{','.join(map(str, segment.columns))}={content}"
    for rows, name in names.items():
        yield f'\n        <subtable name="{name}"> '
        yield from parenthesised_rows(rows)
        yield " </subtable>"
    for segments in relation.tuples:
        yield f"\n        <tuple> {' '.join([words[each] for each in segments])} </tuple>"
    yield "\n     "
