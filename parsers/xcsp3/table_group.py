"""A fast path for XCSP3 files with many small tables, alone or in a <group>.

It takes an <extension> that is plain: its list has only variables, and its rows only integers and
stars. Anything else, and every error, is left to the general reader.
"""

import re
from collections.abc import Iterator
from typing import Any

import cython
from cython.cimports.libc.string import memchr, strncmp
from cython.cimports.tablebench.model.constraint_arrays import Constraints
from cython.cimports.tablebench.parsers.symbols import Symbols

from tablebench.model.errors import TablebenchError
from tablebench.parsers.limits import MAX_CONSTRAINTS
from tablebench.parsers.numbers import Syntax
from tablebench.parsers.xcsp.document import Element
from tablebench.parsers.xcsp3.statement import REST, Context

_NAME = cython.declare(str, "<extension> (line {})")
_NOTES = frozenset({"note", "class"})
_NUMBERED = re.compile("%[0-9]{1,3}")
_SMALL_TEXT = 1 << 16
_PARENTHESES = Syntax.PARENTHESES


@cython.final
@cython.cclass
class TableGroup:
    """Adds tables to the model where their lists have only variables."""

    _context: Any
    _constraints: Constraints
    #: The index of each variable, by name. Built when the first plain table is met.
    _indices: Symbols
    _args_break: bytes
    #: The rows of the current <extension>, or None if it is not plain.
    _relation: Any
    #: How many variables each <args> must list.
    _count: cython.Py_ssize_t
    #: The argument that each column takes, or None if they take them in order.
    _places: list[int] | None

    def __init__(self, context: Context, args_break: str) -> None:
        """`args_break` is what lies between two <args> of a run."""
        self._context, self._constraints = context, context.builder.constraints
        self._args_break = args_break.encode()

    def add_alone(self, element: Element) -> bool:
        """Add a finished element that is in no group, and say whether that was possible."""
        listed = self._read(element)
        if listed is None or len(self._constraints.subjects) >= MAX_CONSTRAINTS:
            return False
        text: bytes = listed.encode()
        return bool(self._add(text, len(text), element.sourceline))

    def follow(self, template: Element) -> bool:
        """Start a group, and say whether its template is plain."""
        listed = self._read(template)
        if listed is None or (words := listed.split()) == [REST]:
            return listed is not None
        if len(words) != self._count or not all(map(_NUMBERED.fullmatch, words)):
            self._relation = None
            return False
        places = [int(word[1:]) for word in words]
        if places != list(range(self._count)):
            self._places, self._count = places, max(places) + 1
        return True

    def add_all(self, run: str, line: cython.long) -> Iterator[tuple[str, int]]:
        """Add a table for each of the joined <args>. Yields the text and line of any it cannot."""
        encoded: bytes = run.encode() + self._args_break
        text: cython.p_uchar = encoded
        end: cython.p_uchar = text + len(encoded)
        at: cython.Py_ssize_t
        while text != end:
            size: cython.Py_ssize_t = self._next_break(text, end) - text
            if self._relation is None or not self._add(text, size, line):
                yield cython.cast(cython.p_char, text)[:size].decode(), line
            for at in range(size):
                line += text[at] == ord("\n")
            text += size + len(self._args_break)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _next_break(self, text: cython.p_uchar, end: cython.p_uchar) -> cython.p_uchar:
        wanted: cython.p_char = self._args_break
        while True:
            text = cython.cast(cython.p_uchar, memchr(text, wanted[0], end - text))
            if not strncmp(cython.cast(cython.p_char, text), wanted, len(self._args_break)):
                return text
            text += 1

    @cython.cfunc
    def _read(self, element: Any) -> str | None:
        """Take the relation of a small <extension> of integers and stars, and give its list."""
        self._relation = self._places = None
        if element.tag != "extension" or len(element) != 2 or not _NOTES.issuperset(element.keys()):
            return None
        listed, table = element[0], element[1]
        kind = table.tag
        if listed.tag != "list" or kind not in ("supports", "conflicts"):
            return None
        if listed.keys() or table.keys() or len(listed) or len(table):
            return None
        if not (_is_blank(element.text) and _is_blank(listed.tail) and _is_blank(table.tail)):
            return None
        text, names, variables = table.text or "", listed.text, self._context.variables
        if (
            _is_blank(names)
            or variables.symbolic
            or variables.prototypes
            or len(text) > _SMALL_TEXT
        ):
            return None
        try:
            # The length of the list only matters if there are no rows to give the arity.
            self._relation = self._context.relations.scan(
                text, _PARENTHESES, len(names.split()), kind == "supports"
            )
        except TablebenchError:
            return None
        self._count = self._relation.rows.shape[1]
        if self._indices is None:
            self._indices = Symbols({name: each.index for name, each in variables.named.items()})
        return names

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _add(self, text: cython.p_uchar, size: cython.Py_ssize_t, line: cython.long) -> cython.int:
        constraints: Constraints = self._constraints
        if not self._push(text, size):
            try:
                words = self._context.words(cython.cast(cython.p_char, text)[:size].decode())
            except TablebenchError:
                return False
            spelt_out: bytes = " ".join(words).encode()
            if not self._push(spelt_out, len(spelt_out)):
                return False
        if self._places is not None:
            given = constraints.places + constraints.closed
            scope = [given[at] for at in self._places]
            constraints.drop_pushed()
            for index in scope:
                constraints.push(index)
        constraints.close(self._relation, _NAME, line, False)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _push(self, text: cython.p_uchar, size: cython.Py_ssize_t) -> cython.int:
        """Push the variables, if the text names the right number of them and nothing else."""
        constraints: Constraints = self._constraints
        at: cython.Py_ssize_t = 0
        while at < size:
            first: cython.Py_ssize_t = at
            while at < size and text[at] > ord(" "):
                at += 1
            if at > first:
                index = self._indices.find(text + first, at - first)
                if index is None:
                    constraints.drop_pushed()
                    return False
                constraints.push(index)
            at += 1
        if constraints.pushed() != self._count:
            constraints.drop_pushed()
            return False
        return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def _is_blank(text: str | None) -> cython.bint:
    return not text or text.isspace()
