"""Does the runs that a results folder still lacks."""

import os
import shlex
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tablebench import __version__
from tablebench.engine import sources
from tablebench.plugins.named import compile_ahead
from tablebench.records.archive import keep_files, log_command
from tablebench.records.disagreements import find_disagreements
from tablebench.records.identity import content_of, run_key
from tablebench.records.record import Record
from tablebench.records.selection import select_runs
from tablebench.records.store import ResultsFile
from tablebench.runner.campaign.progress import CampaignProgress
from tablebench.runner.campaign.schedule import PlannedRun, Schedule
from tablebench.runner.launcher import Launcher
from tablebench.runner.run import Run, timestamp

#: Takes runs as it has room for them, and gives each back once, with its record.
Executor = Callable[[Iterator[Run]], Generator[tuple[Run, Record], None, None]]

#: The fields that the campaign decides, and a supervisor cannot know.
_OWN_FIELDS = ("instance", "model", "place", "series", "duplicate", "position")


@dataclass(frozen=True)
class Campaign:
    #: One for each distinct run that was asked for, done now or before, as reports will show it.
    records: list[Record]
    #: Those that were measured now.
    measured: list[Record]
    #: Among all the stored runs on the campaign's instances.
    disagreements: list[str]


def missing_runs(runs: Iterable[Run], results: Path, *, keep_stored: bool = False) -> list[Run]:
    """Those that `run_campaign` would do. It writes nothing, and the files need not exist yet."""
    schedule = Schedule(runs, ResultsFile(results).history, keep_stored)
    return [each.run for each in schedule.planned if not schedule.is_done(each)]


def run_campaign(
    runs: Iterable[Run],
    results: Path,
    *,
    jobs: int = 1,
    force: bool = False,
    keep_stored: bool = False,
    executor: Executor | None = None,
    progress: bool = True,
) -> Campaign:
    """Records each run in the folder `results` as it ends. `executor` replaces the local `jobs`."""
    file = ResultsFile(results)
    schedule = Schedule(runs, file.history, keep_stored)
    left = [each for each in schedule.planned if force or not schedule.is_done(each)]
    if not force:
        schedule.protect_baselines(left)
    compile_ahead(each.run.settings for each in schedule.planned if not each.run.solver)
    file.prepare()
    copies = _keep_users_files(schedule.planned, results)
    campaign = _log_command(results, copies) if left else None
    started: dict[int, PlannedRun] = {}
    measured: dict[PlannedRun, Record] = {}

    def store(planned: PlannedRun, record: Record) -> Record:
        own: Record = {name: planned.wanted.get(name) for name in _OWN_FIELDS}  # type: ignore[assignment]
        kept = {path: copies[path] for path in planned.run.users_files()}
        record = record | own | Record(campaign=campaign, kept_sources=kept or None)
        file.append(record)
        return record

    def still_missing() -> Iterator[Run]:
        for planned in left:
            # Another command may have done it meanwhile.
            file.refresh()
            schedule.catch_up()
            if not force and schedule.is_done(planned):
                bar.skip()
            elif not force and (record := schedule.measured_elsewhere(planned)):
                origin = record.get("copied_from") or record["instance"]
                store(planned, record | Record(copied_from=origin))
                bar.add_copy(record, planned.wanted)
            else:
                started[id(planned.run)] = planned
                yield planned.run

    with (
        Launcher() as launcher,
        CampaignProgress(len(schedule.planned), len(left), shown=progress) as bar,
        closing((executor or partial(launcher.perform, jobs=jobs))(still_missing())) as finished,
    ):
        bar.tell_rebuilt([each.wanted for each in left if schedule.replaces(each)])
        for run, record in finished if left else ():
            planned = started.pop(id(run))
            measured[planned] = store(planned, record)
            bar.add(record)
    return _outcome(schedule, file, measured)


def _keep_users_files(planned: Iterable[PlannedRun], results: Path) -> dict[str, str]:
    """For each user's file as it was named, the path of its copy in the results folder."""
    named = {path: code for each in planned for path, code in each.run.users_files().items()}
    return {
        path: str(keep_files(results, code.fingerprint or "", code.files) / Path(path).name)
        for path, code in named.items()
    }


def _log_command(results: Path, copies: dict[str, str]) -> str:
    """Returns the `campaign` field of its records."""
    campaign = timestamp()
    fields = {
        "campaign": campaign,
        "command": shlex.join(["tablebench", *sys.argv[1:]]),
        "folder": os.path.relpath(Path.cwd(), os.path.realpath(results)),
        "version": __version__,
        "build": sources.fingerprint(),
        "kept_sources": copies,
    }
    log_command(results, fields)
    return campaign


def _outcome(schedule: Schedule, file: ResultsFile, measured: dict[PlannedRun, Record]) -> Campaign:
    schedule.catch_up()
    selection = select_runs(file.history)
    # A file may have been edited between the planning and its run.
    keys = (run_key(measured[each]) if each in measured else each.key for each in schedule.planned)
    asked = [
        selection.by_origin.get((0, index), file.history.records[index])
        for index in map(schedule.index_of, keys)
        if index is not None
    ]
    contents = set(map(content_of, asked))
    rivals = [record for record in selection.records if content_of(record) in contents]
    return Campaign(asked, list(measured.values()), find_disagreements(rivals))
