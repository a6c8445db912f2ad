"""An XML file read as a stream, so that memory holds one constraint's elements at a time."""

import os
import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NoReturn

import cython
from lxml import etree
from lxml.etree import _Element as Element

from tablebench.model.errors import InputError, TablebenchError, UnsupportedError
from tablebench.parsers.limits import MAX_NESTING
from tablebench.parsers.xcsp.args_runs import with_runs_joined

__all__ = ["Document", "Element", "place", "refuse", "required", "shown"]

#: Small enough for the elements of one piece to stay in the processor's cache.
_PIECE_BYTES = 1 << 15

_DECLARATION = re.compile(rb"\A\s*<\?xml\s[^>]*\?>")

#: From here on, libxml2 takes an element's line from the text in it or after it.
_LAST_EXACT_LINE = 65535

_TOO_DEEP = f"elements are nested past the limit of {MAX_NESTING} levels"
_ENTITIES = "the DOCTYPE: entities and external definitions are not read"

#: Its own messages advise options that users cannot set.
_LIMITS_OF_LIBXML = {
    "Excessive depth": _TOO_DEEP,
    "amplification|entity reference loop": _ENTITIES,
    "XML_PARSE_HUGE|huge text|too long": "past the limit of 1,000,000,000 bytes in one element",
}


@cython.final
@cython.cclass
class Document:
    """Hands out each element as it opens. The caller then takes its `children`, or `finish`.

    libxml2 builds the tree a piece of text at a time, with no call to Python for each element. An
    element is known to be finished once something follows it.
    """

    root = cython.declare(object, visibility="readonly")
    warn = cython.declare(object, visibility="readonly")
    #: The separator within joined <args> (see args_runs.py). It is random, so no file has it.
    args_break = cython.declare(str, visibility="readonly")
    _pieces: Any
    _parser: Any
    _pieces_read: cython.long
    _ended: cython.bint
    _depth: cython.int

    def __init__(self, chunks: Iterator[bytes], warn: Callable[[str], None]) -> None:
        self.warn = warn
        self.args_break = f"|{os.urandom(6).hex()}"
        pieces = _pieces(chunks, self.args_break.encode())
        first = next(pieces)
        # Asking for one tag saves an event for each element. Another root needs a second try.
        self._start(chain([first], pieces), "instance")
        if self.root is None:
            self._start(chain([first], pieces), None)
        while self.root is None:
            self._read_on()
        info: Any = self.root.getroottree().docinfo
        if info.system_url or (info.internalDTD is not None and info.internalDTD.entities()):
            raise UnsupportedError(_ENTITIES)

    def children(
        self, parent: Element, or_text: bool = False, finished: bool = False
    ) -> Iterator[Element]:
        """The children of an element that has just opened, or each once it is `finished`.

        They are dropped after their turn. With `or_text`, the element may have text instead.
        """
        self._depth += 1
        _require_shallow(self._depth, parent)
        while not len(parent) and not self._is_finished(parent):
            self._read_on()
        element = parent[0] if len(parent) else None
        if element is not None or not or_text:
            _require_blank(parent.text, parent, parent)
        tidied_at: cython.long = self._pieces_read
        while element is not None:
            if not finished:
                yield element
            following = element.getnext()
            if following is None:
                following = self._await_end(element).getnext()
            if finished:
                _require_shallow_below(self._depth, element)
                yield element
            _require_blank(element.tail, element, parent)
            element = following
            if tidied_at != self._pieces_read and element is not None:
                tidied_at = self._pieces_read
                del parent[: parent.index(element)]
        self._depth -= 1

    def finish(self, element: Element) -> Element:
        """Read on to the end of an element that has just opened."""
        _require_shallow_below(self._depth, self._await_end(element))
        return element

    def run_of(self, args: Element) -> tuple[str, int]:
        """The text of a finished <args> with those joined to it, and the line where it starts."""
        text, line = args.text or "", cython.cast(cython.long, args.sourceline)
        if line >= _LAST_EXACT_LINE and args.tail and "\n" in text:
            # Emptied, the element gives the line at which its tail ends.
            args.text = None
            line = cython.cast(cython.long, args.sourceline) - (text + args.tail).count("\n")
        return text, line

    @cython.cfunc
    def _await_end(self, element: Element) -> Element:
        while not self._is_finished(element):
            self._read_on()
        return element

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_finished(self, element: Any) -> cython.int:
        while element is not None and element.getnext() is None:
            element = element.getparent()
        return element is not None or self._ended

    def _start(self, pieces: Iterator[bytes], tag: str | None) -> None:
        self._pieces = pieces
        self._parser = etree.XMLPullParser(
            events=("start",),
            tag=tag,
            resolve_entities=False,
            no_network=True,
            load_dtd=False,
            huge_tree=True,
            remove_comments=True,
            remove_pis=True,
            collect_ids=False,
        )
        self._read_on()

    def _read_on(self) -> None:
        """Parse one more piece. Reading past the last also verifies a compressed file."""
        self._pieces_read += 1
        try:
            if (piece := next(self._pieces, None)) is None:
                self._ended = True
                self._parser.close()
            else:
                self._parser.feed(piece)
        except etree.XMLSyntaxError as error:
            raise _explained(error) from None
        for _, element in self._parser.read_events():
            if self.root is None:
                self.root = element.getroottree().getroot()


def place(element: Element) -> str:
    """How a message names an element."""
    name = element.get("name") or element.get("id")
    kind = f"{element.tag} {name}" if name else f"<{element.tag}>"
    return f"{kind} (line {element.sourceline})"


def required(element: Element, attribute: str) -> str:
    value = element.get(attribute)
    if value is None:
        raise InputError(f"the attribute {attribute} is missing")
    return value.strip()


def refuse(element: Element) -> NoReturn:
    raise UnsupportedError(f"{place(element)}: this element is not supported here")


def shown(text: str) -> str:
    """Some of a file's text, quoted and short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


@cython.cfunc
def _require_blank(text: str | None, after: Element, parent: Element) -> None:
    if text and not text.isspace():
        raise InputError(f"line {after.sourceline}: stray text {shown(text)} in <{parent.tag}>")


@cython.cfunc
def _require_shallow(depth: cython.int, element: Element) -> None:
    if depth > MAX_NESTING:
        raise UnsupportedError(f"line {element.sourceline}: {_TOO_DEEP}")


@cython.cfunc
def _require_shallow_below(depth: cython.int, element: Element) -> None:
    if len(element):
        _require_shallow(depth + 2, element)
        for child in element:
            _require_shallow_below(depth + 1, child)


def _pieces(chunks: Iterator[bytes], args_break: bytes) -> Iterator[bytes]:
    # The text is UTF-8 by now, whatever it declares. Only the declaration's line ends stay.
    head = _DECLARATION.sub(lambda found: b"\n" * found[0].count(b"\n"), next(chunks))
    for chunk in chain([head], chunks):
        chunk = with_runs_joined(chunk, args_break) if b"<args>" in chunk else chunk
        for start in range(0, len(chunk) or 1, _PIECE_BYTES):
            yield chunk[start : start + _PIECE_BYTES]


def _explained(error: etree.XMLSyntaxError) -> TablebenchError:
    cause = re.sub(r"\s*, line \d+, column \d+$", "", error.msg).strip()
    line = error.lineno or 1
    for pattern, refusal in _LIMITS_OF_LIBXML.items():
        if re.search(pattern, cause):
            return UnsupportedError(f"line {line}: {refusal}")
    return InputError(f"line {line}: malformed XML ({cause})")
