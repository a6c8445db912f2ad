"""The runs of a campaign in their order, and which of them the results folder already has."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from tablebench.model.errors import InputError
from tablebench.records.identity import (
    Key,
    RunKey,
    configuration_key,
    content_key,
    program_key,
    run_key,
    settles,
)
from tablebench.records.record import FAILED, Record
from tablebench.records.selection import partition
from tablebench.records.series import History, StoredRun
from tablebench.records.wording import listed, name_of
from tablebench.runner.campaign.instances import identify
from tablebench.runner.instance import Instance
from tablebench.runner.run import Run


@dataclass(frozen=True, eq=False)
class PlannedRun:
    run: Run
    #: The fields that its record will have, as far as they are known beforehand.
    wanted: Record
    key: RunKey


class Schedule:
    """With `keep_stored`, a stored run is not done again merely because another build made it."""

    def __init__(self, runs: Iterable[Run], history: History, keep_stored: bool = False) -> None:
        runs, stored = list(runs), history.runs()
        instances = identify(dict.fromkeys(run.instance for run in runs), history, stored)
        self.planned = _interleaved(_distinct(runs, instances))
        self._records, self._seen = history.records, len(stored)
        #: By `RunKey.work`: the record that counts, and its index in the history.
        self._current: dict[Key, Record] = {}
        self._index: dict[Key, int] = {}
        #: The runs on a file that was renamed, and whose old name another file now has.
        self._renamed: dict[RunKey, Record] = {}
        self._by_content = {content_key(run.record): run.record for run in stored}

        contents = {each.file: each.record["sha256"] for each in instances.values()}
        for key, run in partition(stored).current:
            sha256 = run.record.get("sha256")
            if contents.get(run.file) in (None, sha256):
                self._current[key.work], self._index[key.work] = run.record, run.origin[1]
            else:
                self._renamed[key] = run.record
        self._keep_stored = keep_stored
        self._kept = self._from_other_builds() if keep_stored else set()

    def catch_up(self) -> None:
        """Takes in the records that the history has gained."""
        for index in range(self._seen, len(self._records)):
            record = self._records[index]
            work = run_key(record).work
            self._current[work], self._index[work] = record, index
            self._by_content[content_key(record)] = record
        self._seen = len(self._records)

    def index_of(self, key: RunKey) -> int | None:
        """Where the history has this run, by whichever program."""
        return self._index.get(key.work)

    def is_done(self, planned: PlannedRun) -> bool:
        record = self._current.get(planned.key.work)
        if record is None or not settles(record, planned.wanted):
            return False
        return planned in self._kept or program_key(record) == planned.key.program

    def replaces(self, planned: PlannedRun) -> Record | None:
        """The stored run by another program that would stop counting."""
        record = self._current.get(planned.key.work)
        return record if record and program_key(record) != planned.key.program else None

    def measured_elsewhere(self, planned: PlannedRun) -> Record | None:
        """The same run on the same content, in another series or under an earlier name."""
        record = self._renamed.get(planned.key)
        if record is None:
            record = self._by_content.get(content_key(planned.wanted))
            if record is None or record.get("series") == planned.wanted["series"]:
                return None
        usable = record["status"] not in FAILED and settles(record, planned.wanted)
        return record if usable else None

    def protect_baselines(self, left: Iterable[PlannedRun]) -> None:
        """Refuses to put another program's runs under a label that already has measurements."""
        measured = (each for each in self._records if each["status"] not in FAILED)
        newest = {configuration_key(each): each for each in measured if each.get("label")}
        changed = []
        for planned in left:
            if not planned.run.label:
                continue
            replaced, last = self.replaces(planned), newest.get(planned.key.configuration)
            if (replaced and replaced["status"] not in FAILED) or (
                last and not self._is_same_program(last, planned.wanted)
            ):
                changed.append(planned.wanted)
        if changed:
            raise InputError(
                f"the stored runs of {listed(map(name_of, changed))} are by another build, version "
                "or arguments, and this command would replace them or mix with them. Choose "
                "another --label to compare the two, or add --force to replace them"
            )

    def _is_same_program(self, record: Record, wanted: Record) -> bool:
        if self._keep_stored:
            record = record | Record(version=wanted["version"], build=wanted["build"])
        return program_key(record) == program_key(wanted)

    def _from_other_builds(self) -> set[PlannedRun]:
        """The repeats of a run are kept all or not at all, since only one program's can count."""
        repeats: defaultdict[Key, list[PlannedRun]] = defaultdict(list)
        for planned in self.planned:
            repeats[planned.key.instance, planned.key.configuration].append(planned)
        return {
            each for group in repeats.values() if all(map(self._can_keep, group)) for each in group
        }

    def _can_keep(self, planned: PlannedRun) -> bool:
        """A failure is not kept, since the new build may support the file."""
        record = self._current.get(planned.key.work)
        return (
            record is not None
            and record["status"] not in FAILED
            and settles(record, planned.wanted)
            and self._is_same_program(record, planned.wanted)
        )


def _distinct(runs: list[Run], instances: Mapping[Instance, StoredRun]) -> Iterable[PlannedRun]:
    """A run that is asked for twice is done once, under the wider limits."""
    planned: dict[RunKey, PlannedRun] = {}
    positions: dict[Key, int] = {}
    for run in runs:
        wanted = run.fields() | instances[run.instance].record
        if (key := run_key(wanted)) in planned:
            run = replace(run, limits=run.limits.widest(planned[key].run.limits))
            wanted = run.fields() | instances[run.instance].record
        wanted["position"] = positions.setdefault(key.configuration, len(positions))
        planned[key] = PlannedRun(run, wanted, key)
    return planned.values()


def _interleaved(planned: Iterable[PlannedRun]) -> list[PlannedRun]:
    """Repeat by repeat and instance by instance, with the configurations taking turns to be first.

    So a slow spell of the machine falls on all configurations alike, and a campaign that is cut
    short still compares them on the same instances.
    """
    rounds: defaultdict[Key, list[PlannedRun]] = defaultdict(list)
    for each in planned:
        rounds[each.run.repeat, each.run.instance].append(each)
    ordered: list[PlannedRun] = []
    turns: dict[Instance, int] = {}
    for rivals in sorted(rounds.values(), key=lambda rivals: rivals[0].run.repeat):
        run = rivals[0].run
        first = (turns.setdefault(run.instance, len(turns)) + run.repeat) % len(rivals)
        ordered += rivals[first:] + rivals[:first]
    return ordered
