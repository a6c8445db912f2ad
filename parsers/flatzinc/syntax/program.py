"""A FlatZinc file as it was parsed: its variables and its items."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from tablebench.model.domain import BOOLEAN, UNBOUNDED, Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.flatzinc.output import Output
from tablebench.parsers.flatzinc.syntax.tape import Tape
from tablebench.parsers.limits import MAX_VARIABLES, require_within
from tablebench.parsers.tabulation.expressions.expression import Var

#: An expression with its names resolved: an integer (Booleans are 0 and 1), a `Var`, a `Domain`
#: for a set, a numpy array of integers, a list of anything else, an `Annotation` or an `Opaque`.
Value = Any

#: The names that a file need not declare.
PREDECLARED = {"false": 0, "true": 1}


class Opaque(StrEnum):
    """What is parsed, but never used."""

    FLOAT = "a float"
    FLOATS = "a set of floats"
    STRING = "a string"


class Annotation(NamedTuple):
    name: str
    arguments: Sequence[Value]


class Base(StrEnum):
    BOOL = "a Boolean"
    INT = "an integer"
    FLOAT = "a float"
    SET = "a set"


_BOOL = Base.BOOL
_INTEGRAL = (Base.INT, Base.BOOL)
_ARRAYS = (list, np.ndarray)


class Goal(NamedTuple):
    """The solve item. Its `objective` is None if any solution will do."""

    objective: Value
    maximize: bool
    annotations: list[Annotation]
    place: str


@dataclass(slots=True)
class Program:
    #: Name, domain, whether Boolean, and whether introduced by the compiler, by `Var.index`.
    variables: list[tuple[str, Domain, bool, bool]] = field(default_factory=list)
    constraints: Tape = field(default_factory=Tape)
    #: What the number in an error message counts: lines of text, or constraints in JSON.
    unit: str = "line"
    aliases: dict[str, Var] = field(default_factory=dict)
    #: The domains that aliases and arrays give to what was declared before.
    restrictions: list[tuple[int | Var, Domain]] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    goal: Goal = field(default_factory=lambda: Goal(None, False, [], ""))

    def declare_parameter(self, name: str, base: Base, domain: Domain, value: Value) -> Value:
        if value is None:
            raise InputError(f"the parameter {name} has no value")
        if base == Base.FLOAT:
            fits = value is Opaque.FLOAT or isinstance(value, int)
        elif base == Base.SET:
            fits = value is Opaque.FLOATS or isinstance(value, Domain)
        else:
            fits = isinstance(value, int)
            if fits and domain is not UNBOUNDED and not domain.contains(value):
                raise InputError(f"{value} is outside the type of {name}")
        if not fits:
            raise InputError(f"{name} takes {base}, not {describe(value)}")
        return Opaque.FLOAT if base == Base.FLOAT else value

    def declare_variable(
        self, name: str, base: Base, domain: Domain, value: Value, introduced: bool
    ) -> Var:
        refuse_other_variables(name, base)
        if value is not None:
            self._require_term(name, base, value)
        if isinstance(value, Var):
            self.aliases[name] = value
            self._restrict(value, domain)
            return value
        if value is not None:
            domain = domain.intersection(Domain.interval(value, value))
        require_within(len(self.variables) + 1, MAX_VARIABLES, "variables")
        self.variables.append((name, domain, base == Base.BOOL, introduced))
        return Var(len(self.variables) - 1)

    def declare_parameters(
        self, name: str, length: int, base: Base, domain: Domain, value: Value
    ) -> Value:
        _require_array(name, length, value)
        if isinstance(value, np.ndarray) and base in _INTEGRAL:
            if domain is not UNBOUNDED:
                for item in np.unique(value).tolist():
                    self.declare_parameter(name, base, domain, item)
            return value
        return [self.declare_parameter(name, base, domain, item) for item in listed(value)]

    def declare_variables(
        self, name: str, length: int, base: Base, domain: Domain, value: Value, introduced: bool
    ) -> Value:
        if length:
            refuse_other_variables(name, base)
        if value is None:
            require_within(len(self.variables) + length, MAX_VARIABLES, "variables")
            names = (f"{name}[{at}]" for at in range(1, length + 1))
            return [self.declare_variable(each, base, domain, None, introduced) for each in names]
        _require_array(name, length, value)
        boolean, variables = base is _BOOL, self.variables
        unrestricted = domain is UNBOUNDED or domain is BOOLEAN
        for item in listed(value):
            if not (unrestricted and type(item) is Var and variables[item.index][2] == boolean):
                self._require_term(name, base, item)
                self._restrict(item, domain)
        return value

    def show(self, name: str, base: Base, value: Value, annotation: Annotation) -> None:
        """Note an `output_var` or an `output_array`."""
        if base not in _INTEGRAL and (not is_array(value) or len(value)):
            raise UnsupportedError(f"{name}: only integers and Booleans are printed")
        if annotation.name == "output_var":
            if is_array(value):
                raise InputError(f"the array {name} needs output_array, not output_var")
            self.outputs.append(Output(name, None, base == Base.BOOL, [value]))
            return
        match annotation.arguments:
            case [list(sets)] if is_array(value) and all(map(_is_range, sets)):
                size = 1
                for each in sets:
                    size = min(size * each.size, len(value) + 1)
                if size == len(value):
                    self.outputs.append(Output(name, tuple(sets), base == Base.BOOL, listed(value)))
                    return
        raise InputError(f"output_array needs a list of ranges that together index {name}")

    def _require_term(self, name: str, base: Base, value: Value) -> None:
        if isinstance(value, Var):
            other, _, boolean, _ = self.variables[value.index]
            if boolean != (base is _BOOL):
                raise InputError(f"{name} takes {base}, which {other} is not")
        elif not isinstance(value, int) or (base is _BOOL and value not in (0, 1)):
            raise InputError(f"{name} takes {base}, not {describe(value)}")

    def _restrict(self, term: int | Var, domain: Domain) -> None:
        if domain is UNBOUNDED or domain is BOOLEAN:
            return
        if isinstance(term, int) or self.variables[term.index][1] is not domain:
            self.restrictions.append((term, domain))


def refuse_other_variables(name: str, base: Base) -> None:
    if base is Base.FLOAT or base is Base.SET:
        raise UnsupportedError(f"{name} is {base} variable: only integers and Booleans are read")


def is_array(value: Value) -> bool:
    return isinstance(value, _ARRAYS)


def listed(array: Value) -> list[Value]:
    return array.tolist() if isinstance(array, np.ndarray) else array


def describe(value: Value) -> str:
    if isinstance(value, int | Opaque):
        return str(value)
    kinds = {Var: "a variable", Domain: "a set", Annotation: "an annotation"}
    return kinds.get(type(value), "an array")


def _is_range(value: Value) -> bool:
    return isinstance(value, Domain) and len(value.ranges) <= 1


def _require_array(name: str, length: int, value: Value) -> None:
    if value is None:
        raise InputError(f"the parameter {name} has no value")
    if not is_array(value):
        raise InputError(f"{name} takes an array, not {describe(value)}")
    if len(value) != length:
        raise InputError(f"{name} is declared with {length:,} elements but has {len(value):,}")
