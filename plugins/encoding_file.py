"""Finds what `--encoding` names: a built-in one, a user's file, or in the API a function."""

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from os import PathLike, fspath
from pathlib import Path

from tablebench.encoding.named import Encode, NamedEncoding, built_in_encoding
from tablebench.engine.prototypes.faults import explain
from tablebench.model.errors import InputError, TablebenchError
from tablebench.plugins.importing import run_main
from tablebench.plugins.user_code import UserCode, parsed, read_user_code


@dataclass(frozen=True, kw_only=True)
class EncodingFile(NamedEncoding):
    code: UserCode = field(compare=False, repr=False)

    def load(self) -> Encode:
        """This runs the file's top level, once in each process."""
        # Imported here, so that the file's own use of it is no part of a run's time.
        import_module("tablebench.model.builder.builder")
        encode: Encode = run_main(self.code).encode
        return encode


def find_encoding(spelling: str | PathLike[str] | Encode) -> NamedEncoding:
    if callable(spelling):
        return NamedEncoding(name=getattr(spelling, "__name__", "encode"), function=spelling)
    if not isinstance(spelling, str | PathLike):
        raise InputError(f"an encoding is a name, a .py file or a function, not {spelling!r}")
    if not (text := fspath(spelling).strip()).endswith(".py"):
        try:
            return built_in_encoding(text)
        except InputError as error:
            raise InputError(f"{error}, or give the path of a .py file") from None
    code = read_user_code(path := Path(text).expanduser())
    if not any(map(_defines_encode, ast.walk(parsed(code.main)))):
        raise InputError(f"{path}: an encoding needs a function `encode(model)`")
    return EncodingFile(
        name=path.name, fingerprint=code.fingerprint, path=path, files=code.files, code=code
    )


def _defines_encode(node: ast.AST) -> bool:
    match node:
        case ast.FunctionDef(name="encode") | ast.Name(id="encode", ctx=ast.Store()):
            return True
        case ast.alias(name=name, asname=renamed):
            return (renamed or name) in ("encode", "*")
    return False


@contextmanager
def explaining() -> Iterator[None]:
    """Outside a run: an exception in a user's file becomes a message with its line."""
    try:
        yield
    except Exception as error:
        if cause := explain(error):
            raise TablebenchError(cause) from error
        raise
