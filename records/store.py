"""Adds records to a results folder, so that no fault loses one or damages another."""

import errno
import fcntl
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tablebench.model.errors import InputError, TablebenchError
from tablebench.records.reading import Warn, is_utf16, parse_lines, print_warning
from tablebench.records.record import Record
from tablebench.records.series import History
from tablebench.util.disk import RUNS_FILE, error_text, real_path

_START = b'{"format": '
_BLOCK = 1 << 16
#: Some network file systems have no locks. Whole lines are still appended in one write.
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


class ResultsFile:
    """A folder's `runs.jsonl`, which other commands may be adding to as well."""

    def __init__(self, folder: Path, warn: Warn = print_warning) -> None:
        # A loop of links is an error here, where it would otherwise look like an empty folder.
        real_path(folder)
        self.file = folder / RUNS_FILE
        self._records: list[Record] = []
        self.history = History(self._records, folder)
        self._warn = warn
        self._read_to = 0
        if self.file.is_file() and is_utf16(self.file):
            raise InputError(f"{self.file} is in UTF-16: save it as UTF-8 to add runs to it")
        self.refresh()

    def refresh(self) -> None:
        """Takes in the lines that were added since the last time."""
        if not self.file.exists() or self.file.stat().st_size == self._read_to:
            return
        with self._locked("rb", fcntl.LOCK_SH) as file:
            file.seek(self._read_to)
            warn = self._warn if not self._read_to else lambda _: None
            self._records += parse_lines(self._lines(file), self.file, warn)

    def _lines(self, file: BinaryIO) -> Iterator[bytes]:
        for line in file:
            if line.endswith(b"\n"):
                self._read_to += len(line)
            elif _is_torn(line):
                return
            yield line

    def prepare(self) -> None:
        """Fails now, and not after the first run, if the folder cannot be written."""
        self.file.parent.mkdir(parents=True, exist_ok=True)
        with self._locked("a+b", fcntl.LOCK_EX) as file:
            _end_last_line(file.fileno())
        folder = os.open(self.file.parent, os.O_RDONLY)
        with suppress(OSError):
            os.fsync(folder)
        os.close(folder)

    def append(self, *records: Record) -> None:
        """Returns once they are on the disk."""
        line = b"".join(json.dumps(record).encode() + b"\n" for record in records)
        try:
            with self._locked("a+b", fcntl.LOCK_EX) as file:
                _end_last_line(file.fileno())
                _write_or_undo(file.fileno(), line)
        except OSError as error:
            raise TablebenchError(
                f"{error_text(error, self.file)}. Earlier runs are kept, and the same "
                f"command continues after them. {_rescue(line)}"
            ) from error
        self.refresh()

    @contextmanager
    def _locked(self, mode: str, lock: int) -> Iterator[BinaryIO]:
        with self.file.open(mode) as file:
            try:
                fcntl.flock(file, lock)
            except OSError as error:
                if error.errno not in _NO_LOCKS:
                    raise
            yield file  # type: ignore[misc]


def _is_torn(line: bytes) -> bool:
    """Whether this is the start of a record. After a power cut, zeros may stand for the rest."""
    line = line.rstrip(b"\0")
    if not _START.startswith(line[: len(_START)]):
        return False
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return True
    return False


def _end_last_line(file: int) -> None:
    """Drops half a record. Anything else that lacks a line end gets one."""
    start = size = os.fstat(file).st_size
    if not size or os.pread(file, 1, size - 1) == b"\n":
        return
    while start:
        low = max(0, start - _BLOCK)
        found = os.pread(file, start - low, low).rfind(b"\n")
        start = low + found + 1
        if found >= 0:
            break
    if _is_torn(os.pread(file, size - start, start)):
        os.ftruncate(file, start)
    else:
        os.write(file, b"\n")


def _write_or_undo(file: int, line: bytes) -> None:
    size = os.fstat(file).st_size
    try:
        while line:
            line = line[os.write(file, line) :]
        os.fdatasync(file)
    except OSError:
        with suppress(OSError):
            os.ftruncate(file, size)
        raise


def _rescue(line: bytes) -> str:
    """Keeps a record that found no room, and says where."""
    with suppress(OSError):
        descriptor, name = tempfile.mkstemp(prefix="tablebench-", suffix=".jsonl")
        try:
            _write_or_undo(descriptor, line)
            return f"The run that had just ended is in {name}: append that file to keep it too."
        except OSError:
            Path(name).unlink()
        finally:
            os.close(descriptor)
    return f"To keep the run that had just ended too, append this line:\n{line.decode().strip()}"
