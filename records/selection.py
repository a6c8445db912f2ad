"""Selects the stored runs that count. Every command and the API use this one selection."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tablebench.records.disagreements import Evidence, find_disagreements
from tablebench.records.identity import RunKey, outgrown, run_key
from tablebench.records.record import Record
from tablebench.records.series import History, StoredRun, stored_runs
from tablebench.records.warnings import build_warnings
from tablebench.records.wording import counted_runs, listed, name_of

_REFUSALS = ("error", "unsupported")

KeyedRuns = list[tuple[RunKey, StoredRun]]


@dataclass(frozen=True)
class Selection:
    #: The records that count, by `StoredRun.origin`. One whose answer is refuted is `wrong`.
    by_origin: dict[tuple[int, int], Record]
    #: A sentence for each kind of run that is stored and no longer counts.
    left_out: list[str]

    @cached_property
    def records(self) -> list[Record]:
        return list(self.by_origin.values())

    @cached_property
    def disagreements(self) -> list[str]:
        """Why the results cannot be used as they are, with the wrong answers first."""
        return find_disagreements(self.records)

    @cached_property
    def warnings(self) -> list[str]:
        """What was left out, and where different builds stand side by side."""
        return self.left_out + build_warnings(self.records)


class PartitionedRuns(NamedTuple):
    """The last record of each run in each results folder, by whether it still counts."""

    current: KeyedRuns
    #: On content that its file no longer has.
    edited: KeyedRuns
    #: By another program than the one that ran last on its instance in its configuration.
    rebuilt: KeyedRuns


def select_runs(*histories: History) -> Selection:
    """The stored records are not changed."""
    stored = stored_runs(histories)
    current, edited, rebuilt = partition(stored)
    # A checked solution stays one when its run is replaced. Format 1 is the exception: that
    # release misread some files, and running them again must get rid of its solutions.
    evidence = Evidence(
        [run.record for _, run in current if run.record.get("format", 1) == 1]
        + [run.record for run in stored if run.record.get("format", 1) != 1]
    )
    by_key: defaultdict[RunKey, dict[tuple[int, int], Record]] = defaultdict(dict)
    for key, run in current:
        by_key[key][run.origin] = evidence.applied_to(run.record)
    by_origin = {origin: record for same in by_key.values() for origin, record in _distinct(same)}
    return Selection(by_origin, list(_left_out(edited, rebuilt)))


def partition(stored: Sequence[StoredRun]) -> PartitionedRuns:
    """`stored` is oldest first."""
    keyed = [(run_key(run.record), run) for run in stored]
    last = {(run.origin[0], key): at for at, (key, run) in enumerate(keyed)}
    runs = [keyed[at] for at in sorted(last.values())]

    newest_content = {run.file: sha256 for _, run in runs if (sha256 := run.record.get("sha256"))}
    # An instance keeps all its runs as long as any file has its content, under whatever name.
    existing = {
        key.instance
        for key, run in runs
        if newest_content.get(run.file) == run.record.get("sha256")
    }
    newest_program = {(key.instance, key.configuration): key.program for key, _ in runs}
    parts = PartitionedRuns([], [], [])
    for key, run in runs:
        if key.instance not in existing:
            parts.edited.append((key, run))
        elif key.program != newest_program[key.instance, key.configuration]:
            parts.rebuilt.append((key, run))
        else:
            parts.current.append((key, run))
    return parts


def _distinct(same: dict[tuple[int, int], Record]) -> Iterator[tuple[tuple[int, int], Record]]:
    """Of several folders' records of one run, drops copies and those that a lower limit ended."""
    records = list(same.values())
    for at, (origin, record) in enumerate(same.items()):
        if record not in records[:at] and not any(outgrown(record, other) for other in records):
            yield origin, record


def _left_out(edited: KeyedRuns, rebuilt: KeyedRuns) -> Iterator[str]:
    # No warning is needed when a file that could not be read has been corrected.
    if lost := [run.record for _, run in edited if run.record["status"] not in _REFUSALS]:
        files = listed(record["instance"] for record in lost)
        yield f"Left out: {counted_runs(len(lost))} on earlier contents of {files}."
    if rebuilt:
        names = listed(name_of(run.record) for _, run in rebuilt)
        yield (
            f"Left out: {counted_runs(len(rebuilt))} by other builds, versions or arguments of "
            f"{names} than ran last. To compare builds, give each its own `run --label`."
        )
