"""The tokens of FlatZinc."""

from __future__ import annotations

import cython
from cython.cimports.libc.string import strncmp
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
)

from tablebench.model.domain import MAX_VALUE
from tablebench.model.errors import InputError, UnsupportedError

_LARGEST = cython.declare(cython.longlong, MAX_VALUE)


@cython.final
@cython.cclass
class Lexer:
    """The current token is `text[start:end]`, with its `kind`, `line` and integer `value`.

    The zero byte that Python keeps behind the text ends every token, so no loop checks the size.
    """

    def __init__(self, source: bytes) -> None:
        self.source = source
        self.text: cython.p_const_uchar = source
        self.size = len(source)
        self.start = self.end = 0
        self.line = 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self) -> cython.int:
        self.skip_space()
        text: cython.p_const_uchar = self.text
        byte: cython.uchar = text[self.start]
        at: cython.Py_ssize_t = self.start + 1
        self.kind = byte
        signed: cython.bint = byte == ord("-") or byte == ord("+")
        if _is_infinity(text + self.start + signed):
            self.kind = INFINITE
            self.value = -_LARGEST if byte == ord("-") else _LARGEST
            at = self.start + signed + len("infinity")
        elif _is_letter(byte):
            while _is_letter(text[at]) or _is_digit(text[at]):
                at += 1
            self.kind = NAME
        elif _is_digit(text[self.start + signed]):
            return self.scan_number()
        elif byte == ord('"'):
            return self.scan_string()
        elif self.start == self.size:
            self.kind = END
            at = self.size
        elif text[at] == byte and (byte == ord(":") or byte == ord(".")):
            self.kind = COLONS if byte == ord(":") else DOTS
            at += 1
        self.end = at
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def skip_space(self) -> cython.int:
        text: cython.p_const_uchar = self.text
        at: cython.Py_ssize_t = self.end
        line: cython.Py_ssize_t = self.line
        while True:
            if text[at] == ord("\n"):
                line += 1
            elif text[at] == ord("%"):
                while text[at + 1] != ord("\n") and at + 1 < self.size:
                    at += 1
            elif text[at] != ord(" ") and not ord("\t") <= text[at] <= ord("\r"):
                break
            at += 1
        self.start = at
        # An error at the end of the file is reported on the last line that has text.
        self.line = line if at < self.size else self.line
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def scan_number(self) -> cython.int:
        text: cython.p_const_uchar = self.text
        at: cython.Py_ssize_t = self.start + (not _is_digit(text[self.start]))
        base: cython.int = 10
        if text[at] == ord("0") and (text[at + 1] == ord("x") or text[at + 1] == ord("o")):
            base = 16 if text[at + 1] == ord("x") else 8
            at += 2
        first: cython.Py_ssize_t = at
        value: cython.longlong = 0
        while _digit(text[at]) < base:
            # Past the limit the number stops growing, so that it cannot wrap around.
            fits: cython.bint = value <= _LARGEST >> 4 or value <= _LARGEST // base
            value = value * base + _digit(text[at]) if fits else _LARGEST + 1
            at += 1
        self.end = at
        self.kind = FLOAT if base == 10 and self.scan_fraction() else INTEGER
        if at == first or _digit(text[self.end]) < 36:
            self.end += self.end < self.size
            raise InputError(f"{self.shown()} is not a number")
        if self.kind == INTEGER and value > _LARGEST:
            raise UnsupportedError(f"{self.shown()} is beyond the limit of ±{MAX_VALUE}")
        self.value = -value if text[self.start] == ord("-") else value
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def scan_fraction(self) -> cython.bint:
        """Take the decimals and the exponent that follow, and say whether there were any."""
        text: cython.p_const_uchar = self.text
        at: cython.Py_ssize_t = self.end
        if text[at] == ord(".") and _is_digit(text[at + 1]):
            at = _after_digits(text, at + 1)
        if text[at] == ord("e") or text[at] == ord("E"):
            signed: cython.bint = text[at + 1] == ord("-") or text[at + 1] == ord("+")
            if _is_digit(text[at + 1 + signed]):
                at = _after_digits(text, at + 1 + signed)
        found: cython.bint = at > self.end
        self.end = at
        return found

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def scan_string(self) -> cython.int:
        at: cython.Py_ssize_t = self.start + 1
        while self.text[at] != ord('"'):
            at += self.text[at] == ord("\\")
            if at == self.size or self.text[at] == ord("\n"):
                raise InputError("a string has no closing quote")
            at += 1
        self.kind = STRING
        self.end = at + 1
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_word(self, word: cython.p_const_char) -> cython.bint:
        length: cython.Py_ssize_t = self.end - self.start
        token = cython.cast(cython.p_const_char, self.text + self.start)
        return self.kind == NAME and not strncmp(token, word, length) and not word[length]

    @cython.cfunc
    def word(self) -> str:
        return cython.cast(cython.p_const_char, self.text)[self.start : self.end].decode("ascii")

    @cython.cfunc
    def shown(self) -> str:
        """The token, for a message."""
        if self.start == self.size:
            return "the end of the file"
        if self.text[self.start] >= 128:
            return repr(self.source[self.start : self.start + 4].decode(errors="replace")[0])
        token = self.source[self.start : min(self.end, self.start + 40)]
        return repr(token.decode(errors="replace"))

    @cython.cfunc
    def integers(self, arrays: Arrays) -> object:
        """Read from a '[' to its ']' as an array, if it has only integers and Booleans.

        Otherwise return None, with the lexer back on the '['.
        """
        text: cython.p_const_uchar = self.text
        opening: cython.Py_ssize_t = self.start
        line: cython.Py_ssize_t = self.line
        arrays.begin()
        while True:
            # Nearly every value of a large table is a few digits and a comma.
            at: cython.Py_ssize_t = self.end
            while True:
                first: cython.Py_ssize_t = at + (text[at] == ord(" "))
                negative: cython.bint = text[first] == ord("-")
                first += negative
                last: cython.Py_ssize_t = first
                value: cython.longlong = 0
                while _is_digit(text[last]) and last < first + 18:
                    value = value * 10 + text[last] - ord("0")
                    last += 1
                if last == first or text[last] != ord(","):
                    break
                arrays.push(-value if negative else value)
                at = last + 1
            self.end = at
            self.advance()
            if self.kind == INTEGER:
                arrays.push(self.value)
            elif self.is_word(b"true") or self.is_word(b"false"):
                arrays.push(text[self.start] == ord("t"))
            else:
                break
            self.advance()
            if self.kind != ord(","):
                break
        if self.kind == ord("]"):
            return arrays.finish()
        self.kind, self.start, self.end, self.line = ord("["), opening, opening + 1, line
        return None


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_digit(byte: cython.uchar) -> cython.bint:
    return ord("0") <= byte <= ord("9")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_letter(byte: cython.uchar) -> cython.bint:
    return ord("a") <= byte <= ord("z") or ord("A") <= byte <= ord("Z") or byte == ord("_")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _digit(byte: cython.uchar) -> cython.int:
    """The value of a digit in any base up to 36, or 36."""
    if _is_digit(byte):
        return byte - ord("0")
    lower: cython.int = byte | 32
    return lower - ord("a") + 10 if ord("a") <= lower <= ord("z") else 36


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_infinity(text: cython.p_const_uchar) -> cython.bint:
    if text[0] != ord("i") or strncmp(cython.cast(cython.p_const_char, text), b"infinity", 8):
        return False
    return not _is_letter(text[8]) and not _is_digit(text[8])


@cython.cfunc
@cython.exceptval(check=False)
def _after_digits(text: cython.p_const_uchar, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
    while _is_digit(text[at]):
        at += 1
    return at
