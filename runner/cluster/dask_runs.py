"""Does runs on the workers of a Dask cluster, which need not share a file system."""

import logging
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from queue import Empty, SimpleQueue
from typing import Any

from tablebench.model.errors import InputError, TablebenchError
from tablebench.records.reading import print_warning
from tablebench.records.record import Record
from tablebench.records.wording import RESUME
from tablebench.runner.cluster.packed_instance import pack
from tablebench.runner.cluster.worker import installation, perform_packed
from tablebench.runner.run import Run, lost_record
from tablebench.runner.steps import failure_fields

#: How often new workers, or a lost scheduler, are looked for.
_LOOK_S = 1.0


def require_dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise TablebenchError("a cluster needs Dask: install tablebench[cluster]") from None
    return distributed


def perform_at(address: str, runs: Iterator[Run]) -> Generator[tuple[Run, Record], None, None]:
    """On the workers of the scheduler at `address`."""
    with connected(address) as client:
        yield from perform_on(client, runs)


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    with ExitStack() as stack:
        # Dask and its libraries log tracebacks. What matters of them is said in words here.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable(logging.ERROR)
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            client = stack.enter_context(require_dask().Client(scheduler, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from error
        yield client


def perform_on(
    client: Any, runs: Iterator[Run], when_no_worker: Callable[[], None] = lambda: None
) -> Generator[tuple[Run, Record], None, None]:
    """Gives each run back once, although Dask repeats the tasks of a lost worker.

    Few tasks are submitted at once, since each carries files. `when_no_worker` is called about
    once a second while there is no worker.
    """
    packed = lru_cache(maxsize=1)(pack)
    out: dict[Any, Run] = {}
    ended: SimpleQueue[Any] = SimpleQueue()
    again: list[Run] = []
    retried: set[Run] = set()
    told = False
    while True:
        with _scheduler_needed():
            threads = sum(client.nthreads().values())
        while len(out) <= 2 * threads and (run := again.pop() if again else next(runs, None)):
            try:
                files = packed(run.instance)
            except (OSError, TablebenchError) as error:
                yield run, lost_record(run, "") | failure_fields(error)
                continue
            with _scheduler_needed():
                future = client.submit(perform_packed, installation(), run, files, pure=False)
                future.add_done_callback(ended.put)
            out[future] = run
        if not out:
            return
        for future in _drained(ended):
            run = out.pop(future)
            with _scheduler_needed():
                record = _outcome(future, run)
            # When a batch job ends, the signal may reach the run before its worker.
            if record["retry"] and run not in retried:
                retried.add(run)
                again.append(run)
            else:
                yield run, record
        if not threads:
            if not told:
                print_warning("the cluster has no worker; waiting for one.")
            when_no_worker()
        told = not threads


def _drained(queue: SimpleQueue[Any]) -> Iterator[Any]:
    """All that is there, after a short wait for the first."""
    with suppress(Empty):
        yield queue.get(timeout=_LOOK_S)
        while True:
            yield queue.get_nowait()


def _outcome(future: Any, run: Run) -> Record:
    if future.status != "error":
        record: Record = future.result()
        return record
    error = future.exception()
    if isinstance(error, require_dask().KilledWorker):
        return lost_record(run, "every worker that tried this run was lost")
    raise TablebenchError(f"a worker cannot do runs: {error}. {RESUME}")


@contextmanager
def _scheduler_needed() -> Iterator[None]:
    try:
        yield
    except TablebenchError:
        raise
    except Exception as error:
        # Dask has many exceptions for this, and some are of no particular class.
        raise TablebenchError(f"the Dask scheduler was lost ({error!r}). {RESUME}") from error
