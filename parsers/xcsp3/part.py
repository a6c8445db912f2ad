"""An XCSP3 element that remembers what was read of it, so that nothing is skipped unnoticed."""

from __future__ import annotations

import cython

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.xcsp.document import Element, shown

#: Any element may have these, and they change nothing.
REMARKS = frozenset({"id", "note", "class"})

#: Longer text is the rows of a table. It is not stripped, since that would copy it.
_LONG_TEXT = 1 << 16


@cython.final
@cython.cclass
class Part:
    """Compiled, because a file of small tables has several of these for each."""

    tag = cython.declare(object, visibility="readonly")
    attributes = cython.declare(dict, visibility="readonly")
    text = cython.declare(str, visibility="public")
    children = cython.declare(list, visibility="public")
    #: What a reader parsed from the text, kept for the other <args> of a group.
    cache = cython.declare(dict, visibility="public")
    _asked_attributes: set[str]
    _asked_children: set[str]

    def __init__(self, element: Element, whole: bool = True) -> None:
        """Copy a finished element. With `whole` false, only its attributes, so it may be open."""
        self.tag = element.tag
        self.attributes = dict(element.items())
        self.cache = {}
        self.children = []
        self.text = ""
        self._asked_attributes = set()
        self._asked_children = set()
        if whole:
            self._take_content(element)

    @cython.cfunc
    def _take_content(self, element: Element) -> None:
        text = element.text or ""
        if len(text) > _LONG_TEXT and not text.isspace():
            self.text, element.text = text, None
        else:
            self.text = text.strip()
        for child in element:
            if stray := self.text or (child.tail or "").strip():
                raise InputError(f"stray text {shown(stray)} in <{self.tag}>")
            self.children.append(Part(child))

    @cython.ccall
    def all(self, tag: str) -> list[Part]:
        self._asked_children.add(tag)
        return [child for child in self.children if cython.cast(Part, child).tag == tag]

    @cython.ccall
    def optional(self, tag: str) -> Part | None:
        found = self.all(tag)
        if len(found) > 1:
            raise InputError(f"<{tag}> appears {len(found)} times")
        return found[0] if found else None

    def one(self, tag: str) -> Part:
        found = self.optional(tag)
        if found is None:
            raise InputError(f"<{tag}> is missing")
        return found

    def main(self, tag: str = "list") -> Part:
        """The child `tag`, which an element with no other child may leave implicit."""
        return self.one(tag) if self.children else self

    def attribute(self, name: str, default: str) -> str:
        self._asked_attributes.add(name)
        return self.attributes.get(name, default).strip()

    def required(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"the attribute {name} is missing from <{self.tag}>")
        return self.attribute(name, "")

    def flag(self, name: str, default: bool = False) -> bool:
        value = self.attribute(name, str(default)).lower()
        if value not in ("true", "false"):
            raise InputError(f"{name} must be true or false, not {shown(value)}")
        return value == "true"

    @cython.ccall
    def walk(self) -> list[Part]:
        """This and all below it, in the order of the file."""
        found = [self]
        child: Part
        for child in self.children:
            found += child.walk()
        return found

    @cython.ccall
    def require_all_read(self) -> None:
        """Refuse any attribute or child that the reader did not ask for."""
        for name in self.attributes:
            if name not in REMARKS and name not in self._asked_attributes:
                raise UnsupportedError(f"the attribute {name} of <{self.tag}> is not supported")
        child: Part
        for child in self.children:
            if child.tag not in self._asked_children:
                raise UnsupportedError(f"<{child.tag}> in this <{self.tag}> is not supported")
            child.require_all_read()
