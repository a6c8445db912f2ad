"""A propagator's parameters: the arguments of its `__init__` that follow the table."""

import ast
import inspect
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from tablebench.model.errors import InputError

_INTEGER_TYPES = ("int", "uint", "long", "ulong", "longlong", "short", "size_t", "Long", "Word")
_KINDS = dict.fromkeys(_INTEGER_TYPES, int) | {"bool": bool, "bint": bool, "str": str}
_KINDS |= {"float": float, "double": float}
_WANTED = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}
_TRUTH = {"true": True, "false": False, "1": True, "0": False}


@dataclass(frozen=True)
class Signature:
    #: For each parameter: `int`, `float` (any number), `bool`, `str`, or None for any value.
    kinds: Mapping[str, type | None]
    required: frozenset[str] = frozenset()
    #: Whether `__init__` has `**keywords`, and so takes any name.
    is_open: bool = False

    @classmethod
    def of_syntax(cls, arguments: ast.arguments) -> "Signature":
        positional = [*arguments.posonlyargs, *arguments.args]
        defaults = [None] * (len(positional) - len(arguments.defaults)) + [*arguments.defaults]
        pairs = [*zip(positional, defaults, strict=True)][max(2, len(arguments.posonlyargs)) :]
        pairs += zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
        kinds = {each.arg: _kind(each.annotation, default) for each, default in pairs}
        required = frozenset(each.arg for each, default in pairs if default is None)
        return cls(kinds, required, arguments.kwarg is not None)

    @classmethod
    def of_class(cls, given: type) -> "Signature":
        try:
            every = list(inspect.signature(given).parameters.values())
        except ValueError:
            return cls({}, is_open=True)
        named = [at for at in every[1:] if at.kind in (at.POSITIONAL_OR_KEYWORD, at.KEYWORD_ONLY)]
        required = frozenset(each.name for each in named if each.default is each.empty)
        is_open = any(each.kind is each.VAR_KEYWORD for each in every)
        return cls(dict.fromkeys(each.name for each in named), required, is_open)

    def bound(self, owner: str, spelled: str, given: Mapping[str, Any]) -> dict[str, Any]:
        """The values by name, from the text `:k=1:mode=fast` and from `given`."""
        values = dict(given)
        for part in spelled.split(":")[1:]:
            name, equals, text = (each.strip() for each in part.partition("="))
            if not (equals and name.isidentifier()):
                raise InputError(f"{owner}: write a parameter as :name=value, not :{part}")
            if name in values:
                raise InputError(f"{owner}: the parameter {name} is given twice")
            values[name] = _value(text, self.kinds.get(name))
        for name, value in values.items():
            if name not in self.kinds and not self.is_open:
                known = f"it has {', '.join(self.kinds)}" if self.kinds else "it has none"
                raise InputError(f"{owner} has no parameter {name}: {known}")
            kind = self.kinds.get(name)
            if kind and type(value) is not kind and (kind, type(value)) != (float, int):
                raise InputError(f"{owner}: {name} must be {_WANTED[kind]}, not {value!r}")
        if missing := sorted(self.required - values.keys()):
            raise InputError(f"{owner}: the parameter {missing[0]} has no default, so give a value")
        return dict(sorted(values.items()))


def spelled(name: str, parameters: Mapping[str, Any]) -> str:
    return name + "".join(f":{key}={value}" for key, value in parameters.items())


def labelled(label: str, parameters: Mapping[str, Any]) -> str:
    listed = ", ".join(f"{key}={value}" for key, value in parameters.items())
    return f"{label} ({listed})" if listed else label


def _kind(annotation: ast.expr | None, default: ast.expr | None) -> type | None:
    if annotation:
        return _KINDS.get(ast.unparse(annotation).rpartition(".")[2])
    with suppress(ValueError, TypeError):
        value = ast.literal_eval(default or "None")
        return {int: float, float: float, bool: bool, str: str}.get(type(value))
    return None


def _value(text: str, kind: type | None) -> Any:
    if kind is str:
        return text
    if text.lower() in _TRUTH and (kind is bool or text.isalpha()):
        return _TRUTH[text.lower()]
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    return None if text == "None" else text
