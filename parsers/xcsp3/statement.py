"""One XCSP3 constraint or objective, and the ways to read its parts."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import numpy as np

from tablebench.model.errors import InputError
from tablebench.parsers.limits import MAX_VARIABLES, require_within
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import (
    COMPARISONS,
    Constants,
    Term,
    Var,
    call,
    member,
)
from tablebench.parsers.tabulation.posting import variable_for
from tablebench.parsers.xcsp import functional
from tablebench.parsers.xcsp.document import shown
from tablebench.parsers.xcsp.tuples import Relations
from tablebench.parsers.xcsp.values import integer, interval, parse_domain
from tablebench.parsers.xcsp3.part import Part
from tablebench.parsers.xcsp3.variables import Variables

Item = TypeVar("Item")

REST = "%..."
_PARAMETER = re.compile(r"%(?:[0-9]{1,9}|\.\.\.)")
_REPEATED = re.compile(r"([+-]?[0-9]+|\*)x([0-9]+)")
#: An integer that fits 62 bits, and perhaps how often it is repeated.
_INTEGERS = re.compile(r"([+-]?[0-9]{1,18})(?:x([0-9]{1,9}))?")
#: A list of more words than this has few different ones, as a rule.
_LONG_LIST = 256
_RANGE = re.compile(r"[+-]?[0-9]+\.\.[+-]?[0-9]+")
#: An argument that is a set of values, which only text can put in its place.
_COLLECTION = re.compile(r"set\s*\(|\{|[^(]*\.\.")
_CONDITION = re.compile(r"\(\s*(\w+)\s*,(.*)\)", re.DOTALL)


@dataclass(eq=False)
class Context:
    """What the statements of one file share."""

    builder: Builder
    variables: Variables
    relations: Relations = field(default_factory=Relations)
    #: Parts that have an id, for `as` to refer to.
    identified: dict[str, Part] = field(default_factory=dict)

    def words(self, text: str) -> list[str]:
        """A list with its slices and its repetitions, such as `0x5`, written out."""
        words = _split(text)
        if len(words) > _LONG_LIST and all(self._words_of(word) == [word] for word in set(words)):
            return words
        return _each_expanded(words, self._words_of)

    def constants(self, text: str) -> Constants | None:
        """A list, if it has only integers. It may be far too long to be read word by word."""
        if (key := ("constants", text)) not in self.builder.shared:
            self.builder.shared[key] = _constants(text.split())
        return self.builder.shared[key]

    def _words_of(self, word: str) -> Sequence[str]:
        if word in self.variables.named:
            return [word]
        if repeated := _REPEATED.fullmatch(word):
            return [repeated[1]] * min(integer(repeated[2]), MAX_VARIABLES + 1)
        return self.variables.expand(word)

    def term(self, word: str) -> Term:
        """A variable, a symbol, an integer or an expression."""
        if (variable := self.variables.named.get(word)) is not None:
            if variable.index in self.variables.prototypes:
                raise InputError(f"{word} is not an integer: constrain its <components> instead")
            return variable
        if word in self.variables.symbols:
            return self.variables.symbols[word]
        if "(" in word:
            return functional.instantiate(functional.parse(word), self.terms)
        if word.lstrip("+-")[:1].isdigit():
            return integer(word)
        if word in ("false", "true"):
            return int(word == "true")
        raise InputError(f"unknown variable {shown(word)}")

    def terms(self, text: str) -> list[Term]:
        # Only `term` refuses a variable of another type.
        named = {} if self.variables.prototypes else self.variables.named
        words = _split(text)
        try:
            return [named[word] for word in words]
        except KeyError:
            return _each_expanded(words, self._terms_of)

    def _terms_of(self, word: str) -> Sequence[Term]:
        if ".." not in word or not _RANGE.fullmatch(word):
            return [self.term(each) for each in self._words_of(word)]
        low, high = interval(word)
        require_within(high - low + 1, MAX_VARIABLES, "items in a list")
        return range(low, high + 1)

    def any_terms(self, text: str) -> list[Term]:
        """As `terms`, but a variable may be of any type."""
        return [self.variables.named.get(word) or self.term(word) for word in self.words(text)]


class Statement:
    """An element, which may be a template: then `bind` gives it each list of arguments in turn."""

    def __init__(self, context: Context, element: Part) -> None:
        self.context = context
        self.builder = context.builder
        self.element = element
        self._arguments: Sequence[str] = ()
        self._has_rest = False
        #: One more than the highest numbered parameter.
        self.parameter_count = 0
        for part in element.walk():
            if part.attributes:
                self._resolve_reference(part)
            if "%" in part.text:
                parameters = set(_PARAMETER.findall(part.text))
                self._has_rest |= REST in parameters
                numbers = [int(each[1:]) + 1 for each in parameters - {REST}]
                self.parameter_count = max([self.parameter_count, *numbers])

    def _resolve_reference(self, part: Part) -> None:
        identified = self.context.identified
        if "as" in part.attributes:
            other = identified.get(name := part.required("as"))
            if other is None or part.text or part.children:
                raise InputError(f"'as' must be on an empty element, after the id {shown(name)}")
            part.text, part.children, part.cache = other.text, other.children, other.cache
        if "id" in part.attributes and part is not self.element:
            identified[part.required("id")] = part

    def bind(self, arguments: Sequence[str]) -> None:
        spare = len(arguments) - self.parameter_count
        if spare < 0 or (spare and not self._has_rest):
            raise InputError(f"{self.parameter_count} arguments are needed, not {len(arguments)}")
        self._arguments = arguments

    def text(self, part: Part) -> str:
        """The text with its parameters replaced."""
        if "%" not in part.text:
            return part.text
        if part.text == REST:
            return " ".join(self._bound(REST))

        def argument(found: re.Match[str]) -> str:
            inside = found[0] == REST and _depth(part.text[: found.start()]) > 0
            return ("," if inside else " ").join(self._bound(found[0]))

        return _PARAMETER.sub(argument, part.text)

    def words(self, part: Part) -> list[str]:
        return self.context.words(self.text(part))

    def terms(self, part: Part) -> list[Term]:
        return self.context.terms(self.text(part))

    def term(self, part: Part) -> Term:
        terms = self.terms(part)
        if len(terms) != 1:
            raise InputError(f"<{part.tag}> must hold one item, not {len(terms)}")
        return terms[0]

    def scope(self, part: Part) -> tuple[int, ...]:
        """A list as indices of variables. A constant or an expression gets an auxiliary one."""
        return tuple(
            [
                (term if isinstance(term, Var) else variable_for(self.builder, term)).index
                for term in self.terms(part)
            ]
        )

    def expression(self, part: Part) -> Term:
        def resolve(word: str) -> list[Term]:
            if _PARAMETER.fullmatch(word):
                return [self.context.term(each) for each in self._bound(word)]
            return self.context.terms(word)

        if any(map(_COLLECTION.match, self._arguments)):
            return functional.instantiate(functional.parse(self.text(part)), self.context.terms)
        if "tree" not in part.cache:
            part.cache["tree"] = functional.parse(part.text)
        return functional.instantiate(part.cache["tree"], resolve)

    def rows(self, part: Part) -> list[list[Term]]:
        """A matrix: a slice, or tuples, each of which is a list with commas."""
        text = self.text(part).strip()
        if text.startswith("("):
            return [self.context.terms(" ".join(row)) for row in _parenthesised(text)]
        cells = self.context.variables.matrix(text)
        return [[self.context.term(word) for word in row] for row in cells]

    def is_line(self, part: Part) -> bool:
        """Whether a matrix is a slice with one range, which may be meant as a row or a column."""
        text = self.text(part).strip()
        return not text.startswith("(") and np.ndim(self.context.variables.slice(text)) == 1

    def condition(self) -> Callable[[Term], Term]:
        """From a term to the expression that says that it meets the element's <condition>."""
        return self.condition_in(self.element.one("condition"))

    def condition_in(self, part: Part) -> Callable[[Term], Term]:
        return self._condition(self.text(part))

    def conditions(self, part: Part) -> list[Callable[[Term], Term]]:
        return [self._condition(f"({','.join(row)})") for row in _parenthesised(self.text(part))]

    def _condition(self, text: str) -> Callable[[Term], Term]:
        found = _CONDITION.fullmatch(text)
        if found is None or found[1].lower() not in {*COMPARISONS, "in", "notin"}:
            raise InputError(f"the condition {shown(text)} is not of the form (le,10)")
        operator, operand = found[1].lower(), found[2].strip()
        if operator in COMPARISONS:
            other = self.context.term(operand)
            return lambda subject: call(operator, subject, other)
        inside: Callable[[Term], Term]
        if listed := re.fullmatch(r"(?:set\s*\(|\{)(.*)[)}]", operand, re.DOTALL):
            [options] = _parenthesised(f"({listed[1]})") if listed[1].strip() else [[]]
            inside = partial(functional.among, options=self.context.terms(" ".join(options)))
        else:
            inside = partial(member, domain=parse_domain(operand))
        return inside if operator == "in" else lambda subject: call("not", inside(subject))

    def _bound(self, parameter: str) -> Sequence[str]:
        """Every %... stands for all the arguments after the numbered ones."""
        if parameter == REST:
            return self._arguments[self.parameter_count :]
        return [self._arguments[int(parameter[1:])]]


def _each_expanded(words: list[str], expand: Callable[[str], Sequence[Item]]) -> list[Item]:
    items: list[Item] = []
    for word in words:
        items += expand(word)
        require_within(len(items), MAX_VARIABLES, "items in a list")
    return items


def _constants(words: list[str]) -> Constants | None:
    numbers = {word: number for number, word in enumerate(dict.fromkeys(words))}
    matches = list(map(_INTEGERS.fullmatch, numbers))
    pairs = [(int(found[1]), int(found[2] or 1)) for found in matches if found]
    if not pairs or len(pairs) < len(numbers):
        return None
    values, times = np.array(pairs)[np.fromiter(map(numbers.get, words), np.intp, len(words))].T
    require_within(int(times.sum()), MAX_VARIABLES, "items in a list")
    return Constants(values.repeat(times))


def _parenthesised(text: str) -> list[list[str]]:
    """The items of `(a,f(b,c))(d,e)`, cut at the outer commas."""
    rows: list[list[str]] = []
    depth = start = 0
    for mark in re.finditer(r"[(),{}]", text):
        item = text[start : mark.start()].strip() if depth < 2 else ""
        if depth == 0 and mark[0] == "(" and not item:
            rows.append([])
            start = mark.end()
        elif depth == 0 or (depth == 1 and mark[0] in ",)" and not item):
            break
        elif depth == 1 and mark[0] in ",)":
            rows[-1].append(item)
            start = mark.end()
        depth += _depth(mark[0])
    if depth or text[start:].strip():
        raise InputError(f"{shown(text)} is not a sequence of tuples such as (1,2)(3,4)")
    return rows


def _split(text: str) -> list[str]:
    """At spaces, except those inside an expression or a set."""
    pieces = text.split()
    if "(" not in text and "{" not in text:
        return pieces
    words: list[list[str]] = []
    depth = 0
    for piece in pieces:
        if depth <= 0:
            words.append([])
        words[-1].append(piece)
        depth += _depth(piece)
    return [" ".join(word) for word in words]


def _depth(text: str) -> int:
    return text.count("(") + text.count("{") - text.count(")") - text.count("}")
