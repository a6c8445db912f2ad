"""Where the instances lay: which records are of one file, and which folders are one series."""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath
from typing import NamedTuple

from tablebench.records.identity import InstanceKey, short_series
from tablebench.records.record import Record
from tablebench.util.disk import MANIFEST


class Place(NamedTuple):
    folder: str
    file: str
    #: The path from there to the MiniZinc model, if `file` is its data.
    model: str


@dataclass(frozen=True)
class History:
    """The records of one results folder, as they were written."""

    records: Sequence[Record]
    folder: Path = Path()

    @cached_property
    def of_study(self) -> bool:
        """A study names its series itself, whatever folders the files are in."""
        return (self.folder / MANIFEST).exists()

    def places(self) -> list[Place]:
        """Of each record. Format 1 has only the path as it was typed."""
        base = os.path.realpath(self.folder)
        typed = {each["instance"]: each["place"] for each in self.records if each.get("place")}
        known: dict[tuple[str | None, ...], Place] = {}
        places = []
        for record in self.records:
            key = instance, place, model = (
                record["instance"],
                record.get("place"),
                record.get("model"),
            )
            if key not in known:
                place = place or typed.get(instance)
                known[key] = place_of(f"{base}/{place}" if place else instance, instance, model)
            places.append(known[key])
        return places


def place_of(path: str, instance: str, model: str | None) -> Place:
    """Of the file at `path`, which was named as `instance` beside `model`."""
    folder, _, file = os.path.normpath(path).rpartition("/")
    return Place(folder, file, os.path.relpath(model, PurePath(instance).parent) if model else "")


def alike(first: Set[Hashable], second: Set[Hashable]) -> bool:
    """Whether folders with these contents are one series that was moved or copied."""
    return 2 * len(first & second) > min(len(first), len(second))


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


def homes(instances: Iterable[tuple[InstanceKey, str]]) -> dict[tuple[str, str], str]:
    """From instances with their folders: for each series and folder, its series' first folder."""
    contents: defaultdict[str, defaultdict[str, set[Hashable]]]
    contents = defaultdict(lambda: defaultdict(set))
    for instance, folder in dict.fromkeys(instances):
        contents[instance[0]][folder].add(instance)
    return {
        (series, folder): home
        for series, folders in contents.items()
        for folder, home in _homes(folders).items()
    }


def _homes(folders: Mapping[str, set[Hashable]]) -> dict[str, str]:
    home_of: dict[str, str] = {}
    holders: defaultdict[Hashable, list[str]] = defaultdict(list)
    for folder, content in folders.items():
        sharing = dict.fromkeys(other for each in content for other in holders[each])
        like = (home_of[other] for other in sharing if alike(content, folders[other]))
        home_of[folder] = next(like, folder)
        for each in content:
            holders[each].append(folder)
    return home_of


def series_names(home_of: Mapping[tuple[str, str], str]) -> dict[tuple[str, str], str]:
    """New names for the series that are named after folders of the same name."""
    namesakes: defaultdict[str, set[str]] = defaultdict(set)
    for (series, folder), home in home_of.items():
        if short_series(folder) == short_series(home) == series:
            namesakes[series].add(home)
    names = {series: distinct_names(folders) for series, folders in namesakes.items()}
    return {
        (series, folder): names[series][home]
        for (series, folder), home in home_of.items()
        if home in names.get(series, ())
    }
