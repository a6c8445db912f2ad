"""What capping needs of Linux: pinning to a core, reading memory use, and killing descendants."""

import ctypes
import fcntl
import os
import re
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_PAGE_MB = os.sysconf("SC_PAGE_SIZE") / 2**20
_LIBC = ctypes.CDLL(None, use_errno=True)


@contextmanager
def own_core() -> Iterator[int | None]:
    """Pins this process and those that it starts. None if other runs hold every core."""
    allowed = os.sched_getaffinity(0)
    # The lock on a core is a socket name in the abstract namespace: it holds between commands and
    # users, and the kernel frees it however its holder ends. Nothing listens on it.
    with socket.socket(socket.AF_UNIX) as lock:
        for core in sorted(allowed, key=lambda core: (_sibling_rank(core), -core)):
            try:
                lock.bind(f"\0tablebench-core-{core}")
            except OSError:
                continue
            os.sched_setaffinity(0, {core})
            try:
                yield core
            finally:
                os.sched_setaffinity(0, allowed)
            return
    yield None


@cache
def _sibling_rank(core: int) -> int:
    """0 for the first hardware thread of a physical core: those are given out first."""
    siblings = Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list")
    try:
        return int(core != int(re.split("[,-]", siblings.read_text())[0]))
    except (OSError, ValueError):
        return 0


def adopt_orphans() -> None:
    """Keeps a process below this one even if its parent ends or it starts a session."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)


def die_with_parent(lifeline: int) -> None:
    """Starts a process group that the kernel kills when the pipe `lifeline` loses its writer.

    PR_SET_PDEATHSIG alone would kill this process but not those that it starts. The pipe's signal
    goes to the whole group, so nothing is left even when the watching process is itself killed.
    """
    os.setpgid(0, 0)
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    os.set_inheritable(lifeline, True)


def _prctl(option: int, value: int) -> None:
    if _LIBC.prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0))):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def resident_mb(pid: int) -> tuple[float, float]:
    """All that a process has in memory, and its own part: what is not the pages of a file."""
    try:
        whole, of_files = map(int, Path(f"/proc/{pid}/statm").read_bytes().split()[1:3])
    except (OSError, ValueError):
        return 0.0, 0.0
    return whole * _PAGE_MB, (whole - of_files) * _PAGE_MB


def release_free_memory() -> None:
    """Otherwise a fork would reuse the allocator's free pages, and its added memory be too low."""
    with suppress(AttributeError):
        _LIBC.malloc_trim(0)


class Descendants:
    """Lists the processes below this one. A later call reads only the processes that are new."""

    def __init__(self) -> None:
        # By process id and the inode of its entry in /proc, which changes when an id is reused.
        self._known: dict[tuple[int, int], bool] = {}

    def __call__(self) -> list[int]:
        with os.scandir("/proc") as entries:
            present = [(int(each.name), each.inode()) for each in entries if each.name.isdigit()]
        known = self._known
        found = {key: known[key] if key in known else _is_below(key[0]) for key in present}
        self._known = {key: below for key, below in found.items() if below is not None}
        return [pid for (pid, _), below in self._known.items() if below]


def _is_below(pid: int) -> bool | None:
    """None if a process on the way up has just ended."""
    me = os.getpid()
    while pid > 1:
        try:
            pid = int(Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[1])
        except PermissionError:
            return False
        except (OSError, IndexError):
            return None
        if pid == me:
            return True
    return False


@dataclass
class Usage:
    """What the ended processes took."""

    #: Of the first child, as `subprocess` gives it: negative for a signal.
    exit_code: int = 0
    cpu_s: float = 0.0
    #: Of the largest single process.
    peak_mb: float = 0.0


def end_all(child: int) -> Usage:
    """Kills `child` and whatever else is below this process, and waits until they are gone."""
    for kill in (os.killpg, os.kill):
        with suppress(ProcessLookupError):
            kill(child, signal.SIGKILL)
    usage = Usage()
    pid, status, used = os.wait4(child, 0)
    usage.exit_code = os.waitstatus_to_exitcode(status)
    while True:
        if pid:
            usage.cpu_s += used.ru_utime + used.ru_stime
            usage.peak_mb = max(usage.peak_mb, used.ru_maxrss / 1024)
        else:
            for stray in Descendants()():
                with suppress(ProcessLookupError):
                    os.kill(stray, signal.SIGKILL)
        try:
            pid, _, used = os.wait4(-1, os.WNOHANG)
        except ChildProcessError:
            return usage
