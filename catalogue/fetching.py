"""Puts sources into their folders, each whole or not at all."""

import errno
import fcntl
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tablebench.catalogue.draft import Draft, is_whole
from tablebench.catalogue.sources import Fetchable, Workspace
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.file_names import FORMAT_SUFFIXES, format_suffix
from tablebench.parsers.source import naming

Say = Callable[[str], None]

#: The temporary folder. It lies beside the series, so that a finished one is moved by a rename.
WORKSPACE = ".fetching"

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def fetch(
    sources: Sequence[Fetchable], out: Path, max_bytes: int, say: Say, warn: Say
) -> list[str]:
    """Returns what went wrong. A bad source stops no other; a failing network or disk stops all."""
    faults = []
    with ExitStack() as stack:
        workspace = None
        for source in dict.fromkeys(sources):
            folder = out / source.folder
            try:
                with naming(source.label):
                    origin = source.origin()
                    if workspace is None and not is_whole(folder, origin):
                        workspace = Workspace(
                            stack.enter_context(_locked_workspace(out, warn)), warn
                        )
                    # Asked again, since another process may have fetched it during the wait.
                    if workspace is None or is_whole(folder, origin):
                        say(f"{folder}: already there")
                    else:
                        count = _install(source, origin, folder, workspace, max_bytes)
                        say(f"{folder}: {count:,} file{'' if count == 1 else 's'}")
            except (InputError, UnsupportedError) as error:
                faults.append(str(error))
            except OSError as error:
                # A failed write names no file, or a temporary one that is about to be removed.
                if error.errno in _DISK_FULL:
                    raise OSError(error.errno, error.strerror, str(folder)) from error
                raise
    return faults


def _install(
    source: Fetchable, origin: str, folder: Path, workspace: Workspace, max_bytes: int
) -> int:
    root = workspace.folder / "draft"
    draft = Draft(root, max_bytes)
    try:
        source.fill(draft, workspace)
        if not any(format_suffix(Path(path)) in (*FORMAT_SUFFIXES, ".dzn") for path in draft.files):
            raise InputError(f"it holds no instance files ({', '.join(FORMAT_SUFFIXES)})")
        draft.strip_top_folder(folder.name)
        draft.publish(folder, origin)
    finally:
        shutil.rmtree(root, ignore_errors=True)
    return len(draft.files)


@contextmanager
def _locked_workspace(out: Path, warn: Say) -> Iterator[Path]:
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
