"""Puts sources into their folders, each whole or not at all."""

import fcntl
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tablebench.catalogue.draft import Draft, is_whole
from tablebench.catalogue.sources import Source, Workspace
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.load import FORMAT_SUFFIXES, format_suffix
from tablebench.parsers.source import naming

Say = Callable[[str], None]

#: Beside the series, so that a draft takes its place by a change of name.
WORKSPACE = ".fetching"


def fetch(sources: Sequence[Source], out: Path, max_bytes: int, say: Say, warn: Say) -> list[str]:
    """Returns what went wrong. A bad source stops no other, but a failing network stops all."""
    faults = []
    with ExitStack() as stack:
        workspace = None
        for source in dict.fromkeys(sources):
            folder = out / source.folder
            try:
                with naming(source.label):
                    origin = source.origin()
                    if workspace is None and not is_whole(folder, origin):
                        workspace = Workspace(stack.enter_context(_reserved(out, warn)), warn)
                    # Asked again, since another process may have fetched it during the wait.
                    if workspace is None or is_whole(folder, origin):
                        say(f"{folder}: already there")
                    else:
                        count = _install(source, origin, folder, workspace, max_bytes)
                        say(f"{folder}: {count:,} file{'' if count == 1 else 's'}")
            except (InputError, UnsupportedError) as error:
                faults.append(str(error))
    return faults


def _install(
    source: Source, origin: str, folder: Path, workspace: Workspace, max_bytes: int
) -> int:
    root = workspace.folder / "draft"
    draft = Draft(root, max_bytes)
    try:
        source.fill(draft, workspace)
        if not any(format_suffix(Path(path)) in (*FORMAT_SUFFIXES, ".dzn") for path in draft.files):
            raise InputError(f"it holds no instance files ({', '.join(FORMAT_SUFFIXES)})")
        draft.lift(folder.name)
        draft.publish(folder, origin)
    finally:
        shutil.rmtree(root, ignore_errors=True)
    return len(draft.files)


@contextmanager
def _reserved(out: Path, warn: Say) -> Iterator[Path]:
    """An empty folder for one process at a time. What a killed process left there is removed."""
    out.mkdir(parents=True, exist_ok=True)
    folder = out.absolute() / WORKSPACE
    lock = os.open(out, os.O_RDONLY)
    try:
        # Some network file systems have no locks.
        with suppress(OSError):
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                warn(f"waiting for another fetch into {out}")
                fcntl.flock(lock, fcntl.LOCK_EX)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        os.close(lock)
