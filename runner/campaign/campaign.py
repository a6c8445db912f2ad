"""Does the runs that a results folder still lacks."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tablebench.plugins.named import compile_ahead
from tablebench.records.disagreements import find_disagreements
from tablebench.records.identity import content_key, content_of, run_key, settles
from tablebench.records.judge import Judgement, judge
from tablebench.records.record import FAILED, Record
from tablebench.records.store import Store
from tablebench.runner.campaign.progress import Progress
from tablebench.runner.campaign.schedule import Entry, schedule
from tablebench.runner.launcher import Launcher
from tablebench.runner.run import Run

#: Takes runs as it has room for them, and gives each back once, with its record.
Executor = Callable[[Iterator[Run]], Generator[tuple[Run, Record], None, None]]


@dataclass(frozen=True)
class Campaign:
    #: One for each distinct run that was asked for, done now or before, as the judge has it.
    records: list[Record]
    #: Those that were measured now.
    measured: list[Record]
    #: Among all the stored runs on the campaign's instances.
    disagreements: list[str]


def missing_runs(runs: Iterable[Run], results: Path) -> list[Run]:
    """Those that `run_campaign` would do. It writes nothing, and the files need not exist yet."""
    store = Store(results)
    return [entry.run for entry in schedule(runs, store.history) if not _settled(entry, store)]


def run_campaign(
    runs: Iterable[Run],
    results: Path,
    *,
    jobs: int = 1,
    force: bool = False,
    executor: Executor | None = None,
    progress: bool = True,
) -> Campaign:
    """Records each run in the folder `results` as it ends. `executor` replaces the local `jobs`."""
    store = Store(results)
    entries = schedule(runs, store.history)
    compile_ahead(entry.run.settings.algorithm for entry in entries if not entry.run.solver)
    store.prepare()
    left = [entry for entry in entries if force or not _settled(entry, store)]
    launcher = Launcher()
    executor = executor or partial(launcher.perform, jobs=jobs)
    started: dict[int, Entry] = {}
    done: dict[int, Record] = {}

    def still_missing() -> Iterator[Run]:
        for entry in left:
            # Another command may have done it meanwhile.
            store.refresh()
            if not force and (_settled(entry, store) or _copied(entry, store)):
                shown.skip()
            else:
                started[id(entry.run)] = entry
                yield entry.run

    with (
        launcher,
        Progress(len(entries), len(left), shown=progress) as shown,
        closing(executor(still_missing())) as endings,
    ):
        shown.tell_rebuilt(_rebuilt(left, store))
        for run, record in endings if left else ():
            entry = started.pop(id(run))
            record |= Record(duplicate=entry.wanted["duplicate"], place=entry.wanted["place"])
            store.append(record)
            done[id(entry)] = record
            shown.add(record)

    judgement = _judged_as_newest([entry for entry in entries if id(entry) not in done], store)
    keys = [run_key(done.get(id(entry), entry.wanted)) for entry in entries]
    asked = [
        judgement.by_key[key][0] if key in judgement.by_key else store.by_key[key]
        for key in keys
        if key in store.by_key
    ]
    contents = set(map(content_of, asked))
    rivals = [record for record in judgement.records if content_of(record) in contents]
    return Campaign(asked, list(done.values()), find_disagreements(rivals))


def _settled(entry: Entry, store: Store) -> bool:
    record = store.by_key.get(run_key(entry.wanted))
    return record is not None and settles(record, entry.wanted)


def _rebuilt(entries: list[Entry], store: Store) -> list[Record]:
    """The runs among these that are stored, but only from another program."""
    stored = {key.work for key in store.by_key}
    keys = ((run_key(entry.wanted), entry.wanted) for entry in entries)
    return [wanted for key, wanted in keys if key.work in stored and key not in store.by_key]


def _copied(entry: Entry, store: Store) -> bool:
    """Records the run without doing it, if the same content was measured in another series."""
    wanted = entry.wanted
    record = store.by_content.get(content_key(wanted))
    if (
        record is None
        or record.get("series") == wanted["series"]
        or record["status"] in FAILED
        or not settles(record, wanted)
    ):
        return False
    origin = record.get("copied_from") or record["instance"]
    store.append(_as_wanted(record, wanted) | Record(copied_from=origin))
    return True


def _judged_as_newest(found: list[Entry], store: Store) -> Judgement:
    """Stored runs that were asked for count again, if a later build or content had replaced them.

    The judge goes by what was written last, so their records are written once more.
    """
    judgement = judge(store.history)
    keys = ((run_key(entry.wanted), entry.wanted) for entry in found)
    replaced = [
        _as_wanted(store.by_key[key], wanted)
        for key, wanted in keys
        if key in store.by_key and key not in judgement.by_key
    ]
    if not replaced:
        return judgement
    store.append(*replaced)
    return judge(store.history)


def _as_wanted(record: Record, wanted: Record) -> Record:
    return record | Record(
        instance=wanted["instance"],
        model=wanted["model"],
        place=wanted["place"],
        series=wanted["series"],
        duplicate=wanted["duplicate"],
    )
