"""The progress bar that every command uses."""

import threading

from tqdm import tqdm


class ProgressBar(tqdm):  # type: ignore[type-arg]
    """A bar that only one process draws."""


# By default tqdm makes a multiprocessing lock. From Python 3.14, whose default start method is no
# longer fork, that is a named semaphore: it starts a resource tracker process, which warns of a
# leak when a signal ends the command.
ProgressBar.set_lock(threading.RLock())
