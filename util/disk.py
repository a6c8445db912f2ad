"""How every part writes a file: whole or not at all, and never over results."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tablebench.model.errors import InputError

#: What a results folder holds: the records, what a study asked for, the commands that made the
#: records, and copies of the users' files that ran.
RUNS_FILE = "runs.jsonl"
MANIFEST = "study.json"
COMMANDS_FILE = "commands.jsonl"
SOURCES_FOLDER = "sources"

_RESULTS_START = re.compile(rb'[\s\xef\xbb\xbf\xfe\xff]*\{\s*"format"\s*:\s*\d')


def is_results_file(path: Path) -> bool:
    """By its name, also behind a link, or by how it starts."""
    if {path.name, Path(os.path.realpath(path)).name} & {RUNS_FILE, MANIFEST, COMMANDS_FILE}:
        return True
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return bool(_RESULTS_START.match(file.read(256).replace(b"\0", b"")))
    return False


@contextmanager
def replacing(path: Path, *, results: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete. Missing folders are made.

    A results file is refused, unless the caller means to write `results`.
    """
    if not results and is_results_file(path):
        raise InputError(f"{path}: this is a results file, which is never overwritten")
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device is written to, not replaced.
            with path.open("wb") as file:
                yield file
        else:
            with _drafting(real_path(path)) as file:
                yield file
    except OSError as error:
        # The error names the temporary file, or for a failed write no file at all.
        if not error.filename or str(error.filename).endswith(".partial"):
            error.filename = str(path)
        raise


@contextmanager
def _drafting(target: Path) -> Iterator[BinaryIO]:
    if not target.parent.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{os.urandom(6).hex()}.partial")
    try:
        with draft.open("xb") as file:
            yield file
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def real_path(path: Path) -> Path:
    """As `Path.resolve`, but a loop of links is an `OSError` under every version of Python."""
    try:
        path.stat()
    except OSError as error:
        if error.errno == errno.ELOOP:
            raise
    return Path(os.path.realpath(path))


def error_text(error: OSError, path: Path | None = None) -> str:
    """The file and the cause. `path` stands in if the error names no file."""
    place = error.filename or path
    return (f"{place}: " if place else "") + str(error.strerror or error)
