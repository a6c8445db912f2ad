"""A predicate of XCSP 2: an expression over named parameters."""

from collections.abc import Sequence

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.tabulation.expressions.expression import Term
from tablebench.parsers.xcsp import functional
from tablebench.parsers.xcsp.document import Element, refuse, shown
from tablebench.parsers.xcsp.values import integer, is_integer
from tablebench.parsers.xcsp2.notation import abridged

_TRUTH_VALUES = {"false": 0, "true": 1}


class NamedExpression:
    def __init__(self, element: Element) -> None:
        for child in element:
            if child.tag not in ("parameters", "expression"):
                refuse(child)
        formal = [
            word for part in element.iterfind("parameters") for word in abridged(part).split()
        ]
        self._parameters = formal[1::2]
        if formal[::2] != ["int"] * len(set(self._parameters)):
            raise InputError("the parameters must be distinct names, each after the type int")
        if len(element.findall("expression")) != 1:
            raise InputError("a predicate needs one <expression>")
        # An expression may come in several notations, which all say the same.
        notation = element.find("expression/functional")
        if notation is None:
            raise UnsupportedError("only expressions in <functional> notation are supported")
        self._tree = functional.parse(abridged(notation))

    def applied_to(self, arguments: Sequence[Term]) -> Term:
        if len(arguments) != len(self._parameters):
            raise InputError(
                f"its predicate takes {len(self._parameters)} parameters, not {len(arguments)}"
            )
        bound = dict(zip(self._parameters, arguments, strict=True))

        def resolve(word: str) -> list[Term]:
            return [bound[word] if word in bound else constant(word, "parameter")]

        return functional.instantiate(self._tree, resolve)


def constant(word: str, otherwise: str) -> int:
    """The value of a word that does not name a variable or a parameter, as `otherwise` says."""
    if word in _TRUTH_VALUES:
        return _TRUTH_VALUES[word]
    if not is_integer(word):
        raise InputError(f"unknown {otherwise} {shown(word)}")
    return integer(word)
