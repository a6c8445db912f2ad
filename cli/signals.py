"""Lets a command clear up when it is told to end, as it does on Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Terminated(SystemExit):
    """SIGTERM or SIGHUP came. A forked worker that inherits the handler just exits."""

    def __init__(self, number: int) -> None:
        super().__init__(128 + number)
        self.number = number


def _raise(number: int, _: object) -> None:
    # A closing terminal sends SIGHUP twice, and the second must not cut the clearing up short.
    if not isinstance(sys.exception(), Terminated):
        raise Terminated(number)


@contextmanager
def ending_tidily() -> Iterator[None]:
    """Raises `Terminated` inside, and then ends the process by the signal that came."""
    # Windows has no SIGHUP. Under nohup it is ignored, and stays so.
    numbers = [
        number
        for name in ("SIGTERM", "SIGHUP")
        if (number := getattr(signal, name, None))
        and signal.getsignal(number) == signal.SIG_DFL
        and threading.current_thread() is threading.main_thread()
    ]
    for number in numbers:
        signal.signal(number, _raise)
    try:
        try:
            yield
        finally:
            for number in numbers:
                signal.signal(number, signal.SIG_DFL)
    except Terminated as ending:
        signal.raise_signal(ending.number)
        raise
