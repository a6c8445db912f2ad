"""Which series and which instance each file is, among those that a results folder already has.

A series is a folder, and it has moved if it is gone and a folder of its name has some of its
files. An instance is a file's content within a series, and equal files are numbered.
"""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count
from pathlib import Path, PurePath

from tablebench.records.identity import Key, content_of, last_part
from tablebench.records.record import Record
from tablebench.records.series import History, StoredRun
from tablebench.runner.instance import Instance, normal


def identify(
    instances: Iterable[Instance], history: History, stored: Sequence[StoredRun]
) -> dict[Instance, StoredRun]:
    """For each instance, a record with only the fields that say which one it is."""
    base = os.path.realpath(history.folder)
    records = {
        each: Record(
            instance=str(each.path),
            model=str(each.model) if each.model else None,
            series=each.series,
            sha256=each.sha256,
            place=os.path.relpath(normal(each.path), base),
            campaign=None,
        )
        for each in instances
    }
    asked = replace(history, records=list(records.values()))
    if not history.of_study:
        runs = asked.runs()
        names = _series_names(runs, stored)
        for run in filter(_is_named_after_folder, runs):
            run.record["series"] = names[run.location.folder]
    runs = asked.runs()
    _number_equal_files(runs, stored)
    return dict(zip(records, runs, strict=True))


def _is_named_after_folder(run: StoredRun) -> bool:
    return last_part(run.record["series"]) == last_part(run.location.folder)


def _series_names(asked: Sequence[StoredRun], stored: Sequence[StoredRun]) -> dict[str, str]:
    """A name of its own for each folder that is asked for."""
    asked = list(filter(_is_named_after_folder, asked))
    names: dict[str, str] = {}
    given: set[str] = set()
    for folder, series in _known_series(asked, stored):
        if folder not in names and series not in given and last_part(series) == last_part(folder):
            names[folder] = series
            given.add(series)
    taken = {run.record.get("series") for run in stored}
    for run in asked:
        if (folder := run.location.folder) not in names:
            parts, least = PurePath(folder).parts[1:], run.record["series"].count("/") + 1
            ends = ("/".join(parts[-length:]) for length in range(least, len(parts) + 1))
            names[folder] = next((end for end in ends if end not in taken), folder)
            taken.add(names[folder])
    return names


def _known_series(
    asked: Sequence[StoredRun], stored: Sequence[StoredRun]
) -> Iterator[tuple[str, str]]:
    """Pairs of a folder and a stored series that it may be, with the surest first."""
    new: defaultdict[str, set[str | None]] = defaultdict(set)
    for run in asked:
        new[run.location.folder].add(content_of(run.record))
    old: defaultdict[str, set[str | None]] = defaultdict(set)
    series_at: dict[str, str] = {}
    for run in stored:
        series_at[run.location.folder] = series = run.record.get("series") or ""
        old[series].add(content_of(run.record))
    yield from ((folder, series_at[folder]) for folder in new if folder in series_at)

    # The same folder, reached through another link.
    real = {os.path.realpath(folder): series for folder, series in series_at.items()}
    yield from ((folder, real[at]) for folder in new if (at := os.path.realpath(folder)) in real)

    present = {series for folder, series in series_at.items() if Path(folder).is_dir()}
    gone = {series: content for series, content in old.items() if series not in present}
    shared = {
        (folder, series): len(new[folder] & content)
        for series, content in gone.items()
        for folder in new
    }
    yield from sorted(filter(shared.__getitem__, shared), key=shared.__getitem__, reverse=True)


def _number_equal_files(asked: Sequence[StoredRun], stored: Sequence[StoredRun]) -> None:
    """Sets the field `duplicate` of the runs that are asked for."""
    equal: defaultdict[Key, tuple[list[StoredRun], list[StoredRun]]]
    equal = defaultdict(lambda: ([], []))
    for side, runs in enumerate((asked, stored)):
        for run in runs:
            equal[last_part(run.record.get("series")), content_of(run.record)][side].append(run)
    for files, earlier in equal.values():
        # A file keeps its stored number. If two have had the same, the later one keeps it.
        now = {key: run.file for run in files for key in (run.file, run.location)}
        same = ((_number(run), now.get(run.location, now.get(run.file))) for run in earlier)
        holders = {number: file for number, file in same if file}
        numbers = {file: number for number, file in holders.items()}
        series_of = {_number(run): run.record.get("series") for run in earlier}
        for run in files:
            # Any other file takes over a stored number of its series, since it may have been
            # renamed. If none is left, it gets a new one.
            own = sorted(n for n, series in series_of.items() if series == run.record["series"])
            unused = (n for n in count() if n not in series_of)
            free = (n for n in chain(own, unused) if n not in numbers.values())
            run.record["duplicate"] = numbers.setdefault(run.file, next(free))


def _number(run: StoredRun) -> int:
    return run.record.get("duplicate") or 0
