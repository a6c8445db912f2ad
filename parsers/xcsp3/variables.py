"""The variables of an XCSP3 file: single ones, arrays and their slices, and symbolic values."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablebench.model.domain import Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.model import Model
from tablebench.model.variable import Variable
from tablebench.parsers.limits import MAX_VARIABLES, require_within
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Var
from tablebench.parsers.xcsp.document import Element, shown
from tablebench.parsers.xcsp.values import integer, interval, is_integer, parse_domain
from tablebench.parsers.xcsp3.part import Part

MAX_DIMENSIONS = 32

_INDEXED = re.compile(r"([^\[\]()]*)((?:\[[^\[\]]*\])+)")


class _Values(NamedTuple):
    domain: Domain
    symbols: dict[int, str] | None = None
    prototype: Variable | None = None


class Variables:
    def __init__(self, builder: Builder, readers: Mapping[str, Callable[[str], Variable]]) -> None:
        """`readers` has a function for each further `type`, such as tuple variables.

        It turns the text of the values into a prototype: a `Variable` that still lacks its name.
        """
        self._readers = readers
        self.prototypes: dict[int, Variable] = {}
        self.named: dict[str, Var] = {}
        #: Every symbolic value of the file, numbered as it first appears.
        self.symbols: dict[str, int] = {}
        self.symbolic: set[int] = set()
        self._builder = builder
        #: The names of each array's cells. A cell that was given no domain is not in `named`.
        self._arrays: dict[str, NDArray[np.object_]] = {}
        #: What `as` may refer to: a declaration's values, or those of each of its cells.
        self._declared: dict[str, list[_Values | None]] = {}
        self._cell_count = 0
        #: The values of each <var> of integers so far, by its text and its `as`.
        self._integers: dict[tuple[str, str | None], _Values] = {}

    def declare_like_earlier(self, element: Element) -> bool:
        """A fast path: add a <var> of integers that differs from an earlier one only in its id."""
        attributes: dict[Any, Any] = dict(element.items())
        name = attributes.pop("id", "")
        values = self._integers.get(((element.text or "").strip(), attributes.pop("as", None)))
        if values is None or attributes or element.tag != "var" or len(element):
            return False
        if name in self._declared or not name.isidentifier() or self._cell_count >= MAX_VARIABLES:
            return False
        self._cell_count += 1
        self._declared[name] = [values]
        self.named[name] = self._builder.variable(name, values.domain)
        return True

    def declare(self, part: Part) -> None:
        """Add a <var> or an <array>."""
        name = part.required("id")
        if name in self._declared:
            raise InputError("this id is declared twice")
        if name in self.named or not re.fullmatch(r"[^\s(),%]+", name):
            raise InputError(f"{shown(name)} cannot be the id of a new variable")
        kind = part.attribute("type", "integer")
        if kind not in ("integer", "symbolic", *self._readers):
            raise UnsupportedError(f"variables of type {kind} are not supported")
        shape = _shape(part.required("size")) if part.tag == "array" else ()
        self._cell_count += prod(shape)
        require_within(self._cell_count, MAX_VARIABLES, "variables")
        axes = [[f"[{index}]" for index in range(size)] for size in shape]
        cells = [name + "".join(indices) for indices in product(*axes)]
        if shape:
            self._arrays[name] = np.array(cells, dtype=object).reshape(shape)
        values = self._declared[name] = self._values_of_cells(part, cells, kind)
        if not shape and values[0] and not (values[0].symbols or values[0].prototype):
            self._integers[part.text, part.attributes.get("as")] = values[0]
        for cell, each in zip(cells, values, strict=True):
            if each is not None:
                if cell in self.named:
                    raise InputError(f"{cell} is declared twice")
                self.named[cell] = self._builder.variable(cell, each.domain, each.symbols)
                if each.symbols:
                    self.symbolic.add(self.named[cell].index)
                if each.prototype is not None:
                    self.prototypes[self.named[cell].index] = each.prototype

    def typed(self, model: Model) -> Model:
        """The model, in which each variable that has a prototype is of that one's class."""
        if not self.prototypes:
            return model
        variables = list(model.variables)
        for index, prototype in self.prototypes.items():
            plain = variables[index]
            variables[index] = replace(prototype, name=plain.name, domain=plain.domain)
        return replace(model, variables=tuple(variables))

    def expand(self, word: str) -> list[str]:
        """The variables of a slice such as `x[1..2][]`. Any other word stands for itself."""
        if word in self.named or not _INDEXED.fullmatch(word):
            return [word]
        cells = self.slice(word)
        if isinstance(cells, str):
            raise InputError(f"{word} was given no domain, so it is not a variable")
        return [cell for cell in cells.flat if cell in self.named]

    def slice(self, word: str) -> Any:
        """The names of the cells that `word` selects, with an axis for each range in it."""
        found = _INDEXED.fullmatch(word)
        if found is None or found[1] not in self._arrays:
            raise InputError(f"unknown variable {shown(word)}")
        cells = self._arrays[found[1]]
        ranges = found[2][1:-1].split("][")
        if len(ranges) != cells.ndim:
            raise InputError(f"{shown(word)} needs as many indices as its array: {cells.ndim}")
        selection: list[int | slice] = []
        for text, size in zip(ranges, cells.shape, strict=True):
            low, high = interval(text) if text else (0, size - 1)
            if low < 0 or high >= size:
                sizes = "".join(f"[{size}]" for size in cells.shape)
                raise InputError(f"{shown(word)} is outside its array, of size {sizes}")
            selection.append(low if text and ".." not in text else slice(low, high + 1))
        return cells[tuple(selection)]

    def matrix(self, word: str) -> list[list[str]]:
        """The rows of a slice. Spare axes of size 1 are dropped, and a lone axis is a column."""
        cells = np.asarray(self.slice(word), dtype=object)
        shape = list(cells.shape)
        while len(shape) > 2 and 1 in shape:
            shape.remove(1)
        if len(shape) > 2:
            raise InputError(f"{shown(word)} is not a matrix: it has {len(shape)} dimensions")
        if word.count("[") == 1 and any(cells.size % rows == 0 for rows in range(2, cells.size)):
            # PyCSP3 writes this for the rows x[0..2] and x[3..5], and their shape is then lost.
            raise InputError(f"{shown(word)} is not a matrix: write its rows as tuples")
        return cells.reshape(*shape, *[1] * (2 - len(shape))).tolist()

    def symbol(self, word: str) -> int:
        return self.symbols.setdefault(word, len(self.symbols))

    def _values_of_cells(self, part: Part, cells: list[str], kind: str) -> list[_Values | None]:
        if "as" in part.attributes:
            values = self._borrowed(part)
            if len(values) == len(cells):
                return values
            if any(each is not values[0] for each in values):
                raise InputError("'as' refers to an array of another size, with several domains")
            return values[:1] * len(cells)
        if not part.children or part.tag == "var":
            return [self._values(part, kind)] * len(cells)
        given: dict[str, _Values | None] = {}
        for child in part.all("domain"):
            each = self._borrowed(child)[0] if "as" in child.attributes else None
            each = each or self._values(child, kind)
            if "id" in child.attributes:
                self._declared[child.required("id")] = [each]
            for word in child.required("for").split():
                for cell in [word] if word == "others" else self._own_cells(part, word):
                    if given.setdefault(cell, each) is not each:
                        raise InputError(f"{cell} is given two domains")
        return [given.get(cell, given.get("others")) for cell in cells]

    def _own_cells(self, array: Part, word: str) -> list[str]:
        if word.partition("[")[0] != array.required("id"):
            raise InputError(f"{shown(word)} is not in this array")
        return np.array(self.slice(word), dtype=object).ravel().tolist()

    def _borrowed(self, part: Part) -> list[_Values | None]:
        other = part.required("as")
        if other not in self._declared:
            raise InputError(f"'as' refers to {shown(other)}, which is not declared before it")
        if part.text:
            raise InputError("it has both 'as' and values of its own")
        return self._declared[other]

    def _values(self, part: Part, kind: str) -> _Values:
        if not part.text:
            raise InputError("it has no values")
        if kind == "integer":
            return _Values(parse_domain(part.text))
        if kind in self._readers:
            prototype = self._readers[kind](part.text)
            return _Values(prototype.domain, prototype=prototype)
        if number := next(filter(is_integer, part.text.split()), None):
            raise InputError(f"a symbolic value is a name, unlike {shown(number)}")
        symbols = {self.symbol(word): word for word in part.text.split()}
        return _Values(Domain.of(list(symbols)), symbols)


def _shape(text: str) -> tuple[int, ...]:
    found = _INDEXED.fullmatch("".join(text.split()))
    if found is None or found[1]:
        raise InputError(f"the size must look like [3][4], not {shown(text)}")
    shape = tuple(map(integer, found[2][1:-1].split("][")))
    require_within(len(shape), MAX_DIMENSIONS, "dimensions of an array")
    if min(shape) < 1:
        raise InputError(f"the size {shown(text)} leaves no variable")
    return shape
