"""The cache of users' compiled propagators, which any number of runs may share."""

import fcntl
import os
import stat
import sysconfig
import tempfile
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from pathlib import Path

from tablebench.engine import sources
from tablebench.engine.prototypes.faults import MachineError
from tablebench.plugins.compiling import Build
from tablebench.plugins.propagator_file import PropagatorFile
from tablebench.plugins.workspace import Workspace

MODULE_PREFIX = "tablebench_plugin_"


def library_of(file: PropagatorFile, *, checked: bool = False) -> Path:
    """Where the cache keeps it. The name changes with all that the compiled code depends on."""
    parts = [*Build(file, checked).inputs(), import_module("tablebench").__version__]
    parts += [sources.fingerprint(), sysconfig.get_config_var("EXT_SUFFIX")]
    return _cache_folder() / f"{MODULE_PREFIX}{sha256(repr(parts).encode()).hexdigest()[:24]}.so"


def compiled(file: PropagatorFile, *, checked: bool = False) -> Path:
    """The library, which is built unless the cache has it whole."""
    library = library_of(file, checked=checked)
    if _note_in(library) is not None:
        return library
    lock_file = library.with_suffix(".lock")
    try:
        # The lock only saves double work. It is safe because the library arrives by a rename.
        with lock_file.open("a") as lock, Workspace(library.parent, lock_file) as work:
            with suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_EX)
            if _note_in(library) is None:
                built, lines = Build(file, checked).run(library.stem, work)
                data = built.read_bytes() + b"\n" + " ".join(map(str, lines)).encode()
                built.write_bytes(data + b"\n" + sha256(data).hexdigest().encode())
                built.replace(library)
    except OSError as error:
        cause = f"cannot be compiled in {library.parent}: {error.strerror}"
        raise MachineError(f"{file.source.path} {cause}") from error
    return library


def python_lines(file: PropagatorFile) -> list[int]:
    """The lines that run during the search and call into Python."""
    lines = map(int, (_note_in(compiled(file)) or b"").split())
    return [line for line in lines if line in file.search_lines]


def _note_in(library: Path) -> bytes | None:
    """The numbers of the lines that call into Python; or None if it is missing or damaged.

    They are appended to the library, where the loader ignores them, and so is a checksum. Loading
    a library that is cut short would end the process with a bus error.
    """
    try:
        data, _, checksum = library.read_bytes().rpartition(b"\n")
    except OSError:
        return None
    return data.rpartition(b"\n")[2] if sha256(data).hexdigest().encode() == checksum else None


def _cache_folder() -> Path:
    with suppress(OSError, RuntimeError):
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute()
        (folder := home / "tablebench" / "propagators").mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    # The nodes of a cluster may have no home to write in. What lies here is run, so it is private.
    folder = Path(tempfile.gettempdir(), f"tablebench-propagators-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or stat.S_IMODE(status.st_mode) & 0o022:
        raise MachineError(f"{folder} is not private: set XDG_CACHE_HOME to a writable folder")
    return folder
