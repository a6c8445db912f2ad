"""The one way to start a run, for `solve`, for campaigns and for a cluster's workers.

The launcher sends each run to a supervisor, a separate process that answers with the record.
"""

import gc
import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Self

from tablebench.model.errors import TablebenchError
from tablebench.records.record import Record
from tablebench.runner.run import Run, lost_record

#: Libraries read these once, as they load.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"), "1"
)
#: A supervisor's exit status after SIGTERM.
TERMINATED = 128 + signal.SIGTERM

_CANCELLATION_INTERVAL_MS = 200


class Launcher:
    """Keeps its supervisors for later runs. Several threads may use it at once."""

    def __init__(self) -> None:
        self._idle: list[_Connection] = []

    def perform(
        self, runs: Iterable[Run], jobs: int = 1, cancelled: Callable[[], bool] | None = None
    ) -> Generator[tuple[Run, Record], None, None]:
        """Each run with its record, as it ends. A run is taken only when it can start.

        The runs in progress are killed if the generator is closed, or once `cancelled` is true.
        """
        waiting = iter(runs)
        busy: dict[int, _Connection] = {}
        answers = select.poll()
        with ExitStack() as stack:
            stack.callback(_close_all, busy.values())
            while not (cancelled and cancelled()):
                for run in islice(waiting, jobs - len(busy)):
                    connection = self._connection_for(run)
                    busy[connection.fileno()] = connection
                    answers.register(connection, select.POLLIN)
                    if run.console and run.console.stoppable:
                        for number in (signal.SIGINT, signal.SIGTERM):
                            before = signal.signal(number, connection.stop)
                            stack.callback(signal.signal, number, before)
                    connection.send(run)
                if not busy:
                    return
                for descriptor, _ in answers.poll(_CANCELLATION_INTERVAL_MS if cancelled else None):
                    answers.unregister(descriptor)
                    answer = busy[descriptor].receive()
                    self._idle.append(busy.pop(descriptor))
                    yield answer

    def _connection_for(self, run: Run) -> "_Connection":
        with suppress(IndexError):
            while not (connection := self._idle.pop()).is_alive():
                connection.close()
            return connection
        return _Connection(run)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        _close_all(self._idle)
        self._idle.clear()


def _close_all(connections: Iterable["_Connection"]) -> None:
    for each in connections:
        each.close()


class _Connection:
    """To one supervisor. When it closes, the supervisor kills its run and exits."""

    def __init__(self, first: Run) -> None:
        self._run, self._stopped = first, False
        self._socket, theirs = socket.socketpair()
        self._process: subprocess.Popen[bytes] | _Fork
        console = first.console
        with theirs:
            # A run's memory includes what it inherits, so only a command that has loaded little
            # may fork its supervisor. That saves `solve` the start of a second interpreter.
            if console and "numpy" not in sys.modules and threading.active_count() == 1:
                self._process = _Fork(self._socket, theirs, first)
                return
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "tablebench.runner.supervisor"],
                stdin=theirs.fileno(),
                pass_fds=[console.stdin] if console and console.stdin is not None else [],
                env=os.environ | ONE_THREAD,
                start_new_session=True,
            )

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def fileno(self) -> int:
        """Readable once `receive` would not wait."""
        return self._socket.fileno()

    def send(self, run: Run) -> None:
        self._run = run
        # If the supervisor has just died, `receive` says so.
        with suppress(ConnectionError):
            self._socket.sendall(pickle.dumps(run))

    def receive(self) -> tuple[Run, Record]:
        run = self._run
        with (
            suppress(EOFError, ConnectionError, pickle.UnpicklingError),
            self._socket.makefile("rb") as answers,
        ):
            return run, pickle.load(answers)
        code = self._process.wait()
        if self._stopped:
            return run, lost_record(run, "it was stopped") | Record(status="timeout")
        if code >= 0 and code != TERMINATED:
            # Every further run would fail alike.
            raise TablebenchError(
                "the process that starts the runs has failed: check the installation"
            )
        number = -code if code < 0 else int(signal.SIGTERM)
        return run, lost_record(run, f"the run's supervisor was ended by signal {number}")

    def stop(self, *_: object) -> None:
        """Ends a stoppable run, whose record can still be received."""
        self._stopped = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)

    def close(self) -> None:
        self._socket.close()
        self._process.wait()


class _Fork:
    """A forked supervisor, with the methods of `Popen` that are used here."""

    def __init__(self, ours: socket.socket, theirs: socket.socket, only: Run) -> None:
        self._code: int | None = None
        self._pid = os.fork()
        if self._pid:
            return
        code = 1
        try:
            os.setsid()
            ours.close()
            os.dup2(theirs.fileno(), 0)
            os.environ.update(ONE_THREAD)
            gc.disable()
            from tablebench.runner.supervisor import serve

            serve(only)
        except SystemExit:
            code = TERMINATED
        except Exception:
            sys.excepthook(*sys.exc_info())
        finally:
            os._exit(code)

    def poll(self) -> int | None:
        return self._reap(os.WNOHANG)

    def wait(self) -> int:
        return self._reap(0) or 0

    def _reap(self, options: int) -> int | None:
        if self._code is None and (ended := os.waitpid(self._pid, options))[0]:
            self._code = os.waitstatus_to_exitcode(ended[1])
        return self._code
