"""The grammar of FlatZinc, by recursive descent. Names are resolved as they are read."""

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.object import PyObject_GenericSetAttr
from cython.cimports.tablebench.parsers.flatzinc.syntax.arrays import Arrays
from cython.cimports.tablebench.parsers.flatzinc.syntax.lexer import (
    COLONS,
    DOTS,
    END,
    FLOAT,
    INFINITE,
    INTEGER,
    NAME,
    STRING,
    Lexer,
)
from cython.cimports.tablebench.parsers.flatzinc.syntax.tape import Tape
from cython.cimports.tablebench.parsers.symbols import Symbols

from tablebench.model.domain import BOOLEAN, UNBOUNDED, Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.flatzinc.output import Output
from tablebench.parsers.flatzinc.syntax.program import (
    PREDECLARED,
    Annotation,
    Base,
    Goal,
    Opaque,
    Program,
    is_array,
)
from tablebench.parsers.limits import MAX_CONSTRAINTS, MAX_NESTING, MAX_VARIABLES, require_within
from tablebench.parsers.tabulation.expressions.expression import Var

_BOOL, _INT, _ARRAY = Base.BOOL, Base.INT, np.ndarray

# These make a `Var` and an `Output` without their Python constructors, which are slow.
_blank, _tuple = object.__new__, tuple.__new__


def parse(text: bytes) -> Program:
    parser: Parser = Parser(text)
    try:
        parser.items()
    except (InputError, UnsupportedError) as error:
        raise type(error)(f"line {parser.token.line}: {error}") from None
    return parser.program


@cython.cfunc
@cython.exceptval(-1, check=False)
def _has(value: Any, length: object) -> cython.bint:
    """Whether `value` is an array of so many integers."""
    return type(value) is _ARRAY and len(value) == length


@cython.final
@cython.cclass
class Parser:
    """Each rule starts on its first token and ends on the one after its last."""

    token: Lexer
    arrays: Arrays
    program: Any
    symbols: Symbols
    variables: list  # type: ignore[type-arg]
    constraints: Tape
    #: The predicate names seen so far, so that each is decoded only once.
    predicates: Symbols
    #: The ranges and sets seen so far, so that equal ones share a `Domain`.
    known: dict  # type: ignore[type-arg]
    depth: cython.int
    in_annotation: cython.bint

    def __init__(self, text: bytes) -> None:
        self.token = Lexer(text)
        self.arrays = Arrays()
        self.program = Program()
        self.symbols, self.predicates = Symbols(PREDECLARED), Symbols({})
        self.variables = self.program.variables
        self.constraints = self.program.constraints
        self.known = {}

    @cython.cfunc
    def items(self) -> None:
        token: Lexer = self.token
        token.advance()
        while not token.is_word(b"solve"):
            PyErr_CheckSignals()
            if token.kind == END:
                raise InputError("the file ends without a solve item")
            if self.take_word(b"constraint"):
                self.constraint()
            elif self.take_word(b"predicate"):
                self.predicate()
            else:
                self.declaration()
            self.expect(ord(";"))
        self.goal()
        self.expect(ord(";"))
        if token.kind != END:
            self.reject("nothing after the solve item")

    @cython.cfunc
    def predicate(self) -> None:
        """Only a constraint's name says what it means, so the parameters are passed over."""
        self.name()
        self.expect(ord("("))
        opened: cython.Py_ssize_t = 1
        while opened:
            if self.token.kind == END or self.token.kind == ord(";"):
                self.reject("')'")
            opened += (self.token.kind == ord("(")) - (self.token.kind == ord(")"))
            self.token.advance()
        self.annotations()

    @cython.cfunc
    def constraint(self) -> None:
        line: cython.Py_ssize_t = self.token.line
        name = self.found_in(self.predicates)
        if name is None:
            name = self.name()
            self.predicates.add(name.encode(), len(name), name)
        else:
            self.token.advance()
        self.expect(ord("("))
        self.constraints.add(name, self.sequence(ord(")")), line)
        if self.constraints.count > MAX_CONSTRAINTS:
            require_within(self.constraints.count, MAX_CONSTRAINTS, "constraints")
        if self.token.kind == COLONS:
            self.annotations()

    @cython.cfunc
    def goal(self) -> None:
        line: cython.Py_ssize_t = self.token.line
        self.token.advance()
        annotations = [Annotation(*each) for each in self.annotations()]
        maximize: cython.bint = self.take_word(b"maximize")
        objective = None
        if maximize or self.take_word(b"minimize"):
            objective = self.expression()
        elif not self.take_word(b"satisfy"):
            self.reject("satisfy, minimize or maximize")
        self.program.goal = Goal(objective, maximize, annotations, f"line {line}")

    @cython.cfunc
    def declaration(self) -> None:
        length = self.array_length() if self.take_word(b"array") else None
        is_variable: cython.bint = self.take_word(b"var")
        base, domain = self.base_type(is_variable or length is not None or self.take_word(b"par"))
        self.expect(ord(":"))
        start: cython.p_const_uchar = self.token.text + self.token.start
        is_known: cython.bint = self.found_in(self.symbols) is not None
        name = self.name()
        if is_known:
            raise InputError(f"{name} is declared twice")
        annotations = self.annotations()
        value = self.expression() if self.take(ord("=")) else None
        if self.token.kind != ord(";"):
            self.reject("';'")
        introduced: cython.bint = False
        for word, _ in annotations:
            introduced |= word == "var_is_introduced"
        program = self.program
        plain: cython.bint = value is None and is_variable and (base is _INT or base is _BOOL)
        if length is not None and is_variable:
            value = program.declare_variables(name, length, base, domain, value, introduced)
        elif length is not None and base is _INT and domain is UNBOUNDED and _has(value, length):
            pass
        elif length is not None:
            value = program.declare_parameters(name, length, base, domain, value)
        elif plain and len(self.variables) < MAX_VARIABLES:
            value = self.plain_variable(name, domain, base is _BOOL, introduced)
        elif is_variable:
            value = program.declare_variable(name, base, domain, value, introduced)
        else:
            value = program.declare_parameter(name, base, domain, value)
        self.symbols.add(start, len(name), value)
        for word, arguments in annotations:
            if word == "output_var" and type(value) is Var:
                program.outputs.append(_tuple(Output, (name, None, base is _BOOL, [value])))
            elif word == "output_var" or word == "output_array":
                program.show(name, base, value, Annotation(word, arguments))

    @cython.cfunc
    def plain_variable(
        self, name: str, domain: object, boolean: cython.bint, introduced: cython.bint
    ) -> object:
        """A fast path for `Program.declare_variable`: an integer or Boolean with no value."""
        variable = _blank(Var)
        PyObject_GenericSetAttr(variable, "index", len(self.variables))
        self.variables.append((name, domain, boolean, introduced))
        return variable

    @cython.cfunc
    def array_length(self) -> object:
        self.expect(ord("["))
        if self.token.kind != INTEGER or self.token.value != 1:
            self.reject("an index set that starts with 1")
        self.token.advance()
        if not self.take(DOTS):
            self.reject("'..'")
        length: cython.longlong = max(self.token.value, 0)
        if not self.take(INTEGER):
            self.reject("an integer")
        self.expect(ord("]"))
        if not self.take_word(b"of"):
            self.reject("'of'")
        return length

    @cython.cfunc
    def base_type(self, begun: cython.bint) -> tuple:  # type: ignore[type-arg]
        if self.take_word(b"int"):
            return _INT, UNBOUNDED
        if self.take_word(b"bool"):
            return _BOOL, BOOLEAN
        if self.take_word(b"float"):
            return Base.FLOAT, UNBOUNDED
        if self.take_word(b"set"):
            if not self.take_word(b"of") or self.token.is_word(b"set"):
                self.reject("'of' and the type of the elements")
            self.base_type(True)
            return Base.SET, UNBOUNDED
        kind: cython.int = self.token.kind
        named: cython.bint = self.found_in(self.symbols) is not None
        if kind not in (INTEGER, INFINITE, FLOAT, ord("{")) and not named:
            self.reject("a type" if begun else "a declaration, a constraint or the solve item")
        values = self.expression()
        if type(values) is Domain:
            return _INT, values
        if values is not Opaque.FLOATS:
            raise InputError("a type must be bool, int, float, a range or a set")
        return Base.FLOAT, UNBOUNDED

    @cython.cfunc
    def annotations(self) -> list:  # type: ignore[type-arg]
        """Pairs of a name and its arguments."""
        found = []
        self.in_annotation = True
        while self.take(COLONS):
            # A bare string names the constraint.
            if not self.take(STRING):
                name = self.name()
                found.append((name, self.sequence(ord(")")) if self.take(ord("(")) else ()))
        self.in_annotation = False
        return found

    @cython.cfunc
    def expression(self) -> object:
        token: Lexer = self.token
        if token.kind == NAME:
            return self.reference()
        if token.kind in (INTEGER, INFINITE, FLOAT):
            return self.number_or_range()
        if token.kind == ord("["):
            return self.array()
        if self.take(ord("{")):
            return self.members()
        return Opaque.STRING if self.take(STRING) else self.reject("a value")

    @cython.cfunc
    def number_or_range(self) -> object:
        """MiniZinc writes `infinity` for the open end of a range."""
        token: Lexer = self.token
        kind: cython.int = token.kind
        low: cython.longlong = token.value
        token.advance()
        if not self.take(DOTS):
            return low if kind == INTEGER else Opaque.FLOAT
        if token.kind not in (INTEGER, INFINITE, FLOAT):
            self.reject("a number")
        floats: cython.bint = kind == FLOAT or token.kind == FLOAT
        bounds = (low, token.value)
        token.advance()
        if floats:
            return Opaque.FLOATS
        domain = self.known.get(bounds)
        if domain is None:
            domain = self.known[bounds] = Domain.interval(*bounds)
        return domain

    @cython.cfunc
    def reference(self) -> object:
        token: Lexer = self.token
        value: Any = self.found_in(self.symbols)
        if value is None and not self.in_annotation:
            raise InputError(f"{token.word()} is not declared")
        start: cython.Py_ssize_t = token.start
        end: cython.Py_ssize_t = token.end
        token.advance()
        if value is not None and token.kind != ord("(") and token.kind != ord("["):
            return value
        name = token.source[start:end].decode()
        if self.in_annotation and self.take(ord("(")):
            return Annotation(name, self.sequence(ord(")")))
        if self.take(ord("[")):
            index = self.sequence(ord("]"))
            if not is_array(value) or len(index) != 1 or type(index[0]) is not int:
                raise InputError(f"{name}[...] needs an array and one integer")
            if not 1 <= index[0] <= len(value):
                raise InputError(f"{name} has no element {index[0]}")
            return value[index[0] - 1] if type(value) is list else int(value[index[0] - 1])
        return Annotation(name, ()) if value is None else value

    @cython.cfunc
    @cython.inline
    def found_in(self, symbols: Symbols) -> object:
        """What the token stands for, if it is a known name."""
        token: Lexer = self.token
        if token.kind != NAME:
            return None
        return symbols.find(token.text + token.start, token.end - token.start)

    @cython.cfunc
    def array(self) -> object:
        numbers = self.token.integers(self.arrays)
        self.token.advance()
        if numbers is not None:
            return numbers
        items = self.sequence(ord("]"))
        for item in items:
            if type(item) is not int:
                return items
        return self.arrays.of(items)

    @cython.cfunc
    def members(self) -> object:
        items = self.sequence(ord("}"))
        for item in items:
            if type(item) is not int:
                if item is Opaque.FLOAT:
                    return Opaque.FLOATS
                raise InputError("a set holds only numbers")
        key = frozenset(items)
        if key not in self.known:
            self.known[key] = Domain.from_ranges(zip(items, items, strict=True))
        return self.known[key]

    @cython.cfunc
    def sequence(self, closing: cython.int) -> list:  # type: ignore[type-arg]
        """Expressions up to `closing`, with commas between and perhaps one after."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            require_within(self.depth, MAX_NESTING, "levels of brackets")
        items = []
        while not self.take(closing):
            items.append(self.expression())
            if self.token.kind != closing and not self.take(ord(",")):
                self.reject(f"',' or '{chr(closing)}'")
        self.depth -= 1
        return items

    @cython.cfunc
    def name(self) -> str:
        if self.token.kind != NAME:
            self.reject("a name")
        name = self.token.word()
        self.token.advance()
        return name

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def take(self, kind: cython.int) -> cython.bint:
        if self.token.kind != kind:
            return False
        self.token.advance()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_word(self, word: cython.p_const_char) -> cython.bint:
        return self.token.is_word(word) and self.take(NAME)

    @cython.cfunc
    def expect(self, character: cython.int) -> None:
        if not self.take(character):
            self.reject(f"'{chr(character)}'")

    @cython.cfunc
    def reject(self, expected: str) -> object:
        raise InputError(f"expected {expected}, found {self.token.shown()}")
