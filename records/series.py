"""Which series and which file each stored record belongs to.

`run` decides the series and writes its name into the record, so a reader takes it as it stands.
Only the records of earlier releases need `records.migration`.
"""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path, PurePath
from typing import NamedTuple

from tablebench.records.identity import Key, last_part
from tablebench.records.record import Record
from tablebench.util.disk import MANIFEST


class Location(NamedTuple):
    """Of an instance's file."""

    folder: str
    name: str
    #: The path from the folder to the MiniZinc model, if the file is its data.
    model: str


class StoredRun(NamedTuple):
    record: Record
    location: Location
    #: Equal for the runs on one file, whatever it contained at the time.
    file: Key
    #: Which of the histories that are read together it is from, and its index there.
    origin: tuple[int, int]

    def in_series(self, name: str | None) -> "StoredRun":
        if not name or name == self.record.get("series"):
            return self
        return self._replace(record=self.record | Record(series=name))


@dataclass(frozen=True)
class History:
    """The records of one results folder, as they were written."""

    records: Sequence[Record]
    folder: Path = Path()

    @cached_property
    def of_study(self) -> bool:
        """A study names its series itself, whatever folders the files are in."""
        return (self.folder / MANIFEST).exists()

    def runs(self, number: int = 0) -> list[StoredRun]:
        """Each record with its series as `run` knows it. `number` is the history's own."""
        runs = self._as_written(number)
        if older := [run for run in runs if _is_older(run.record)]:
            from tablebench.records.migration import migrated

            for run in migrated(older, {number} if self.of_study else set()):
                runs[run.origin[1]] = run
        return [run._replace(file=self._file(run, number)) for run in runs]

    def _file(self, run: StoredRun, number: int) -> Key:
        # A series of a study may span folders. Any other is one folder, which may have moved.
        folder, name, model = run.location
        return (number, run.record.get("series"), self.of_study and folder, name, model)

    def _as_written(self, number: int) -> list[StoredRun]:
        base = os.path.realpath(self.folder)
        # Format 1 has only the path as it was typed. A later record may say where that led.
        places = {each["instance"]: each["place"] for each in self.records if each.get("place")}
        known: dict[Key, Location] = {}
        runs = []
        for index, record in enumerate(self.records):
            instance, model = record["instance"], record.get("model")
            place = record.get("place") or places.get(instance)
            if (key := (instance, place, model)) not in known:
                path = os.path.normpath(f"{base}/{place}" if place else instance)
                folder, _, name = path.rpartition("/")
                to_model = os.path.relpath(model, PurePath(instance).parent) if model else ""
                known[key] = Location(folder, name, to_model)
            runs.append(StoredRun(record, known[key], (), (number, index)))
        return runs


def _is_older(record: Record) -> bool:
    return "campaign" not in record


def stored_runs(histories: Sequence[History]) -> list[StoredRun]:
    """The runs of several folders, oldest first, with their series as reports name them."""
    runs: list[StoredRun] = []
    times: list[str] = []
    older: set[int] = set()
    for number, history in enumerate(histories):
        if all(map(_is_older, history.records)):
            older.add(number)
            runs += history._as_written(number)
        else:
            own = history.runs(number)
            runs += own if history.of_study else _with_distinct_series(own)
        # Within a folder the order of the lines decides, since machines' clocks can differ.
        times += accumulate((record.get("finished") or "" for record in history.records), max)
    runs = [runs[at] for at in sorted(range(len(runs)), key=times.__getitem__)]
    if not older:
        return runs
    from tablebench.records.migration import migrated

    # Earlier releases matched series across the folders that were read together.
    studies = {number for number in older if histories[number].of_study}
    named = iter(migrated([run for run in runs if run.origin[0] in older], studies))
    return [next(named) if run.origin[0] in older else run for run in runs]


def _with_distinct_series(runs: list[StoredRun]) -> list[StoredRun]:
    """Shows the series `inst` as `easy/inst` once there is also a `hard/inst`."""
    newest = {run.record.get("series") or "": run.location.folder for run in runs}
    folders = {name: path for name, path in newest.items() if last_part(name) == last_part(path)}
    names = distinct_names(folders.values())
    shown = {series: names[folder] for series, folder in folders.items()}
    return [run.in_series(shown.get(run.record.get("series") or "")) for run in runs]


def distinct_names(folders: Collection[str]) -> dict[str, str]:
    """For each folder, the shortest end of its path that no other's ends with."""
    parts = {folder: PurePath(folder.lstrip("/")).parts for folder in folders}
    ends = Counter(each[-length:] for each in parts.values() for length in range(1, len(each) + 1))
    return {
        folder: "/".join(
            next((each[-n:] for n in range(1, len(each)) if ends[each[-n:]] == 1), each)
        )
        for folder, each in parts.items()
    }
