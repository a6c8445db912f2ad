"""Processes for work that is not measured: drawing figures and generating instances."""

import ctypes
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from tablebench.model.errors import TablebenchError

PR_SET_PDEATHSIG = 1
#: A login node may have hundreds of cores, of which a user is allowed only a few.
MOST_WORKERS = 8


def forkable_cores() -> int:
    """The cores that workers can use. It is 1 where a process cannot be forked safely."""
    if sys.platform != "linux" or not hasattr(os, "fork"):
        return 1
    return min(os.cpu_count() or 1, MOST_WORKERS)


def _start_worker() -> None:
    """Makes a worker end quietly on Ctrl-C, and with its parent even after `kill -9`."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    for number in (signal.SIGTERM, signal.SIGHUP):
        # An inherited handler would remove the parent's temporary files.
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


@contextmanager
def worker_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start_worker)
    try:
        yield pool
    except BrokenProcessPool:
        raise TablebenchError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)
