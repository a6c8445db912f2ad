"""FlatZinc in JSON, as the MiniZinc Handbook's "Specification of FlatZinc-JSON" has it."""

import json
import math
import re
from collections import Counter
from typing import Any

from tablebench.model.domain import BOOLEAN, MAX_VALUE, UNBOUNDED, Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.flatzinc.output import Output
from tablebench.parsers.flatzinc.syntax.arrays import Arrays
from tablebench.parsers.flatzinc.syntax.program import (
    PREDECLARED,
    Annotation,
    Base,
    Goal,
    Opaque,
    Program,
    Value,
    is_array,
    listed,
)
from tablebench.parsers.limits import MAX_CONSTRAINTS, MAX_NESTING, require_within
from tablebench.parsers.source import naming
from tablebench.parsers.tabulation.expressions.expression import Var

_BASES = {"int": Base.INT, "bool": Base.BOOL, "float": Base.FLOAT, "set of int": Base.SET}
_KINDS = {dict: "an object", list: "an array", str: "a string", bool: "true or false"}
#: MiniZinc ends an open range with a word that JSON lacks. Strings match too, to be left alone.
_INFINITY = re.compile(rb'("(?:[^"\\]++|\\.)*+")|\+?infinity')
_REQUIRED = object()


def parse_json(text: bytes) -> Program:
    document = _document(text)
    if not isinstance(document, dict) or document.keys().isdisjoint(("constraints", "solve")):
        raise InputError('this JSON is not FlatZinc, which has "constraints" and "solve"')
    if (version := _field(document, "version", str, "1")).partition(".")[0] != "1":
        raise UnsupportedError(f"this is version {version!r} of FlatZinc in JSON: only 1 is read")
    reading = _JsonReader()
    variables = _field(document, "variables", dict)
    # A second name for a variable may come before the first.
    for name in sorted(variables, key=lambda name: _is_alias(variables[name])):
        with naming(f"variable {name}"):
            reading.variable(name, variables[name])
    for name, array in _field(document, "arrays", dict, {}).items():
        with naming(f"array {name}"):
            reading.array(name, _field(array, "a", list))
    constraints = _field(document, "constraints", list)
    require_within(len(constraints), MAX_CONSTRAINTS, "constraints")
    for number, constraint in enumerate(constraints, start=1):
        with naming(f"constraint {number}"):
            arguments = [reading.value(each) for each in _field(constraint, "args", list)]
            reading.program.constraints.add(_field(constraint, "id", str), arguments, number)
    for name in _field(document, "output", list, []):
        with naming("output"):
            reading.output(name)
    goal = _field(document, "solve", dict)
    with naming("solve"):
        reading.goal(goal)
    return reading.program


class _JsonReader:
    def __init__(self) -> None:
        self.program = Program(unit="constraint")
        self._symbols: dict[str, Value] = dict(PREDECLARED)
        self._arrays = Arrays()
        self._domains: dict[tuple[tuple[int, int], ...], Domain] = {}
        self._boolean: set[str] = set()

    def variable(self, name: str, fields: Any) -> None:
        if (base := _BASES.get(kind := _field(fields, "type", str))) is None:
            raise InputError(f"{kind!r} is not a type")
        domain = BOOLEAN if base is Base.BOOL else UNBOUNDED
        if "domain" in fields and base in (Base.INT, Base.BOOL):
            if not isinstance(given := self._set(fields["domain"]), Domain):
                raise InputError("its domain has floats")
            domain = given.intersection(BOOLEAN) if base is Base.BOOL else given
        value = self.value(fields["rhs"]) if "rhs" in fields else None
        introduced = _field(fields, "introduced", bool, False)
        self._declare(name, self.program.declare_variable(name, base, domain, value, introduced))
        if base is Base.BOOL:
            self._boolean.add(name)

    def array(self, name: str, items: list[Any]) -> None:
        self._declare(name, self.value(items))
        if items and (
            type(items[0]) is bool or (type(items[0]) is str and items[0] in self._boolean)
        ):
            self._boolean.add(name)

    def output(self, name: Any) -> None:
        if not isinstance(name, str):
            raise InputError("it must list names")
        value = self.value(name)
        items = listed(value) if is_array(value) else [value]
        if not all(isinstance(item, int | Var) for item in items):
            raise UnsupportedError(f"{name}: only integers and Booleans are printed")
        index_sets = (Domain.interval(1, len(items)),) if is_array(value) else None
        self.program.outputs.append(Output(name, index_sets, name in self._boolean, items))

    def goal(self, fields: dict[str, Any]) -> None:
        method = _field(fields, "method", str)
        if method not in ("satisfy", "minimize", "maximize"):
            raise InputError(f"the method must be satisfy, minimize or maximize, not {method!r}")
        objective = None if method == "satisfy" else self.value(_field(fields, "objective", object))
        annotations = [self.value(each, True) for each in _field(fields, "ann", list, [])]
        self.program.goal = Goal(objective, method == "maximize", annotations, "solve")

    def value(self, item: Any, in_annotation: bool = False, depth: int = 0) -> Value:
        match item:
            case str():
                if item not in self._symbols and not in_annotation:
                    raise InputError(f"{item} is not declared")
                return self._symbols.get(item, Annotation(item, ()))
            case int():
                return _integer(item)
            case float():
                return Opaque.FLOAT
            case list() if set(map(type, item)) <= {int, bool}:
                _integer(min(item, default=0))
                _integer(max(item, default=0))
                return self._arrays.of(item)
            case list():
                require_within(depth + 1, MAX_NESTING, "levels of brackets")
                return [self.value(each, in_annotation, depth + 1) for each in item]
            case {"set": ranges}:
                return self._set(ranges)
            case {"string": str()}:
                return Opaque.STRING
            case {"id": str(name), "args": list(arguments)} if in_annotation:
                require_within(depth + 1, MAX_NESTING, "levels of brackets")
                return Annotation(name, [self.value(each, True, depth + 1) for each in arguments])
        raise InputError(f"expected a value, found {'null' if item is None else 'an object'}")

    def _set(self, ranges: Any) -> Domain | Opaque:
        spans = []
        for span in ranges if isinstance(ranges, list) else [None]:
            match span:
                case [int() | float() as low, int() | float() as high]:
                    if any(isinstance(end, float) and not math.isinf(end) for end in span):
                        return Opaque.FLOATS
                    spans.append((_integer(low), _integer(high)))
                case _:
                    raise InputError("a set must be a list of ranges, such as [[1, 3], [5, 5]]")
        if (key := tuple(spans)) not in self._domains:
            self._domains[key] = Domain.from_ranges(spans)
        return self._domains[key]

    def _declare(self, name: str, value: Value) -> None:
        if name in self._symbols:
            raise InputError("it is declared twice")
        self._symbols[name] = value


def _document(text: bytes) -> Any:
    if b"infinity" in text:
        text = _INFINITY.sub(lambda found: found[1] or b"Infinity", text)
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg.lower()}") from None
    except RecursionError:
        raise UnsupportedError(f"past the limit of {MAX_NESTING} levels of brackets") from None
    except InputError:
        raise
    except ValueError:
        raise UnsupportedError(f"a number is beyond the limit of ±{MAX_VALUE}") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"an object has the key {key!r} twice")
    return fields


def _field(fields: Any, key: str, kind: type, default: Any = _REQUIRED) -> Any:
    if not isinstance(fields, dict):
        raise InputError("it must be an object")
    if (value := fields.get(key, default)) is _REQUIRED:
        raise InputError(f'"{key}" is missing')
    if not isinstance(value, kind):
        raise InputError(f'"{key}" must be {_KINDS[kind]}')
    return value


def _is_alias(fields: Any) -> bool:
    return isinstance(fields, dict) and isinstance(fields.get("rhs"), str)


def _integer(number: float) -> int:
    if abs(number) == math.inf:
        return MAX_VALUE if number > 0 else -MAX_VALUE
    if abs(number) > MAX_VALUE:
        raise UnsupportedError(f"a number is beyond the limit of ±{MAX_VALUE}")
    return int(number)
