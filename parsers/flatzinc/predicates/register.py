"""The register of predicates, and the checking of a constraint's arguments."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from tablebench.model.domain import Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.flatzinc.syntax.program import Value, describe, is_array, listed
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Var


class Predicate(NamedTuple):
    #: Words of `_KINDS`, each perhaps with `[]` for an array.
    parameters: tuple[str, ...]
    #: Takes the builder and the arguments. Only `int[]` comes as a numpy array, other arrays as
    #: lists, and a set as a `Domain`.
    post: Callable[..., None]
    #: It only states expressions, so its tables follow from its constants and its domains.
    repeatable: bool = False

    def arguments(self, builder: Builder, values: Sequence[Value]) -> list[Any]:
        pairs = enumerate(zip(self.parameters, values, strict=True), start=1)
        return [_argument(builder, number, kind, value) for number, (kind, value) in pairs]


#: By name and then by number of arguments.
PREDICATES: dict[str, dict[int, Predicate]] = {}


def register(
    names: str, parameters: str, post: Callable[..., None], repeatable: bool = False
) -> None:
    """Both strings are lists with spaces: `register("table_int", "var[] int[]", post_table)`."""
    predicate = Predicate(tuple(parameters.split()), post, repeatable)
    for name in names.split():
        PREDICATES.setdefault(name, {})[len(predicate.parameters)] = predicate


def find_predicate(name: str, count: int) -> Predicate:
    if name not in PREDICATES:
        raise UnsupportedError(f"the constraint {name} is not supported")
    if count not in PREDICATES[name]:
        wanted = " or ".join(map(str, sorted(PREDICATES[name])))
        raise InputError(f"{name} takes {wanted} arguments, not {count}")
    return PREDICATES[name][count]


def _is_term(builder: Builder, value: Value) -> bool:
    return isinstance(value, int | Var)


def _is_truth(builder: Builder, value: Value) -> bool:
    if isinstance(value, Var):
        domain = builder.declared_domain(value)
        return domain.min >= 0 and domain.max <= 1
    return isinstance(value, int) and value in (0, 1)


_KINDS: dict[str, tuple[str, Callable[[Builder, Value], bool]]] = {
    "int": ("an integer constant", lambda _, value: isinstance(value, int)),
    "var": ("an integer", _is_term),
    "bool": ("a Boolean", _is_truth),
    "set": ("a set of integers", lambda _, value: isinstance(value, Domain)),
    "alphabet": ("a size or a set", lambda _, value: isinstance(value, int | Domain)),
}


def _argument(builder: Builder, number: int, kind: str, value: Value) -> Any:
    wanted, fits = _KINDS[kind.removesuffix("[]")]
    place = f"argument {number}"
    items = [value]
    if kind.endswith("[]"):
        if not is_array(value):
            raise InputError(f"{place} must be an array, not {describe(value)}")
        if kind == "int[]" and isinstance(value, np.ndarray):
            return value
        place = f"each element of {place}"
        items = value = listed(value)
    for item in items:
        if not fits(builder, item):
            integer = kind.startswith("bool") and isinstance(item, Var)
            found = "an integer variable" if integer else describe(item)
            raise InputError(f"{place} must be {wanted}, not {found}")
    return np.array(value, np.int64) if kind == "int[]" else value
