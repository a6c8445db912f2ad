"""A user's file, and what it declares. The file is read and never run."""

import ast
import codecs
import re
from dataclasses import dataclass
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from tokenize import detect_encoding

from tablebench.model.errors import InputError
from tablebench.plugins.declaration import Declaration

MAX_BYTES = 1 << 20

_CODING = re.compile(r"\A((?:.*\n)??[ \t\f]*#.*?coding[:=][ \t]*)[-\w.]+")


@dataclass(frozen=True, slots=True)
class Source:
    #: As the user gave it, for messages.
    path: Path
    #: With plain line ends, to be stored as UTF-8.
    text: str
    #: What tracebacks call it: a prototype's full path, or a name that is safe in C.
    traced_as: str
    class_name: str
    compiled: bool
    label: str
    domain_consistent: bool
    #: The modules of tablebench that it imports although they may change in any release.
    internals: tuple[str, ...]

    @property
    def fingerprint(self) -> str:
        return sha256(self.text.encode()).hexdigest()

    def place(self, line: int | None) -> str:
        """The file and the line, and that line's text."""
        lines = self.text.split("\n")
        if not line or line > len(lines):
            return str(self.path)
        return f"{self.path}, line {line} ({lines[line - 1].strip()})"


def read_source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; `tablebench propagator new` writes one") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: a propagator's file may have at most {MAX_BYTES} bytes")
    text = _CODING.sub(r"\1utf-8", _decoded(data))
    try:
        compile(text, path.name, "exec", dont_inherit=True)
        declared = Declaration(path, ast.parse(text))
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        raise InputError(f"{path}{line}: {error.msg}") from None
    except (RecursionError, MemoryError):
        raise InputError(f"{path}: the code is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{path}: this is not Python text") from None
    label = " ".join(declared.constant("label", path.stem).split()) or path.stem
    consistent = declared.constant("domain_consistent", True)
    safe_name = re.sub(r"(?a)[^\w]", "_", path.stem) + ".py"
    return Source(
        path=path,
        text=text,
        traced_as=safe_name if declared.compiled else str(path.absolute()),
        class_name=declared.name,
        compiled=declared.compiled,
        label=label,
        domain_consistent=consistent,
        internals=declared.internals,
    )


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        try:
            text = data.decode(detect_encoding(BytesIO(data).readline)[0])
        except (SyntaxError, UnicodeError, LookupError):
            text = data.decode("cp1252", "replace")
    return re.sub(r"\r\n?", "\n", text)
