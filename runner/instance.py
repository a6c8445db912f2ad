"""A problem to solve, as files."""

import hashlib
import os
import stat
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from tablebench.model.errors import InputError, TablebenchError
from tablebench.parsers.file_names import format_suffix


class State(NamedTuple):
    """The content and the dates of an instance's files, to notice an edit during a run."""

    sha256: str
    #: The dates also show an edit that was undone again.
    modified_ns: tuple[int, ...]


@dataclass(frozen=True)
class Instance:
    """An instance file, or a MiniZinc data file with its `model`."""

    path: Path
    #: By default, the name of the file's folder.
    series: str = ""
    model: Path | None = None
    #: Data files that the model needs besides `path`.
    more_data: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        if not self.series:
            object.__setattr__(self, "series", normal(self.path).parent.name)

    @property
    def source(self) -> Path:
        """The file that states the constraints."""
        return self.model or self.path

    @property
    def data(self) -> tuple[Path, ...]:
        return (self.path, *self.more_data) if self.model else ()

    @property
    def is_minizinc(self) -> bool:
        return format_suffix(self.source) == ".mzn"

    def files(self) -> list[Path]:
        """All that decides the problem, so also the files that a model includes."""
        if not self.is_minizinc or not self.source.is_file():
            return [self.source, *self.data]
        from tablebench.parsers.minizinc.includes import included_files

        return [self.source, *self.data, *included_files(self.source)]

    @cached_property
    def sha256(self) -> str | None:
        """As it was when first asked for. None if a file cannot be read."""
        try:
            return self.digest()
        except (OSError, TablebenchError):
            return None

    def digest(self) -> str:
        """The hash of the one file, or the hash of the hashes of several."""
        return self.state().sha256

    def state(self) -> State:
        files = self.files()
        modified = tuple(path.stat().st_mtime_ns for path in files)
        hashes = list(map(file_hash, files))
        whole = hashlib.sha256(" ".join(hashes).encode()).hexdigest()
        return State(hashes[0] if len(hashes) == 1 else whole, modified)


def normal(path: Path) -> Path:
    """Absolute and without `..`, but with links kept: a linked file is in its link's series."""
    return Path(os.path.normpath(path.absolute()))


def _stamp(path: Path) -> tuple[int, ...]:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
        raise InputError(f"{path}: this is {kind}, not a file")
    return (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def file_hash(path: Path) -> str:
    """A file that has not changed is read once."""
    return _hash(path, _stamp(path))


@lru_cache(maxsize=256)
def _hash(path: Path, _: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
