"""Clean copies of a model's files: MiniZinc takes only plain UTF-8 under lower-case suffixes."""

import os
from pathlib import Path

from tablebench.model.errors import InputError
from tablebench.parsers.file_names import format_suffix
from tablebench.parsers.minizinc.includes import included_files
from tablebench.parsers.source import chunks, naming

DATA_SUFFIXES = (".dzn", ".json")


class Stage:
    """A folder that mirrors the file system, so that relative includes find their copies."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self._originals: dict[Path, Path] = {}

    def model(self, path: Path) -> Path:
        """Copy a model and the files of its own that it includes."""
        copy = self._copy(path, self._mirrored(path.resolve(), ".mzn"))
        for included in included_files(path):
            self._copy(included, self._mirrored(included))
        return copy

    def data(self, path: Path) -> Path:
        with naming(path):
            if (suffix := format_suffix(path)) not in DATA_SUFFIXES:
                raise InputError(f"a data file must end in {' or '.join(DATA_SUFFIXES)}")
            return self._copy(path, self._mirrored(path.resolve(), suffix))

    def original(self, name: str) -> Path | None:
        """The user's file, of which MiniZinc has named the copy."""
        return self._originals.get(Path(os.path.normpath(self._folder / name)))

    def unstaged(self, text: str) -> str:
        return text.replace(str(self._folder), "")

    def _mirrored(self, path: Path, suffix: str = "") -> Path:
        name = path.name if path.name.endswith(suffix) else path.name + suffix
        return self._folder.joinpath(*path.parent.parts[1:], name)

    def _copy(self, source: Path, target: Path) -> Path:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            file.writelines(chunks(source))
        self._originals[target] = source
        return target
