"""Which results folders a report is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tablebench.model.errors import InputError
from tablebench.report.study import Manifest, read_manifest
from tablebench.util.disk import MANIFEST, RUNS_FILE

#: The run that comes with a checkout. It is never mixed with the user's own.
REFERENCE = "reference"


@dataclass(frozen=True)
class Sources:
    #: Files of records.
    files: list[Path]
    #: Subfolders that have results too, and are not read.
    passed_over: list[Path]

    @cached_property
    def _manifests(self) -> list[Manifest | None]:
        paths = [file.with_name(MANIFEST) for file in self.files]
        return [read_manifest(path) if path.is_file() else None for path in paths]

    @property
    def mixed(self) -> bool:
        """Whether they are of several studies or scales, or of a study and none."""
        return len({each and (each["name"], each["scale"]) for each in self._manifests}) > 1

    def manifest(self) -> Manifest | None:
        """The study that all the results belong to, if any does."""
        if self.mixed:
            folders = ", ".join(str(file.parent) for file in self.files)
            raise InputError(
                f"these folders do not hold the same study: {folders}. "
                "Name one, or use --no-study to take all their runs together"
            )
        return self._manifests[0]


def find_sources(paths: Sequence[Path]) -> Sources:
    """A folder without records of its own stands for its subfolders that have some."""
    files: list[Path] = []
    below: list[Path] = []
    for path in paths:
        inner = sorted(path.glob(f"*/{RUNS_FILE}"))
        own = [file for file in (path, path / RUNS_FILE) if file.is_file()]
        found = own or [file for file in inner if file.parent.name != REFERENCE] or inner
        if not found:
            raise InputError(f"{path} has no {RUNS_FILE}: `tablebench run` writes one")
        files += found
        below += sorted(path.glob(f"*/**/{RUNS_FILE}"))
    distinct = {file.resolve(): file for file in files}
    passed_over = [file.parent for file in below if file.resolve() not in distinct]
    return Sources(list(distinct.values()), passed_over)
