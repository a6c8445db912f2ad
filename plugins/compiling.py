"""Compiles a user's file as the engine was compiled, into a cache that runs can share."""

import fcntl
import os
import re
import stat
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from tablebench.engine import sources
from tablebench.engine.compiler_flags import (
    ENGINE_DIRECTIVES,
    compiler,
    missing_tool,
    with_tracebacks,
)
from tablebench.engine.prototypes.faults import PropagatorError
from tablebench.plugins.diagnostics import compile_error
from tablebench.plugins.source import Source

MODULE_PREFIX = "tablebench_plugin_"

_PACKAGE = Path(import_module("tablebench").__path__[0]).resolve()
_CHECKS = Path(__file__).resolve().parent / "harness" / "checks.c"
_CHECKED_DIRECTIVES = {"boundscheck": True, "initializedcheck": True, "nonecheck": True}
#: GCC then calls a function of checks.c before each access to memory.
_CHECKED_FLAGS = (
    "-fsanitize=kernel-address",
    "--param=asan-instrumentation-with-call-threshold=0",
    "--param=asan-stack=0",
    "--param=asan-globals=0",
    "-Wl,--wrap=memset,--wrap=memcpy,--wrap=memmove",
)


def library_of(source: Source, *, checked: bool = False) -> Path:
    """Where the cache keeps it. The name changes with all that the compiled code depends on."""
    parts = [source.text, source.traced_as, (_PACKAGE / "plugin.pxd").read_bytes()]
    parts += [import_module("tablebench").__version__, sources.fingerprint()]
    parts += [sources.manifest()["flags"], compiler(), sysconfig.get_config_var("EXT_SUFFIX")]
    parts += [_CHECKS.read_bytes(), _CHECKS.with_name("guard.h").read_bytes()] if checked else []
    return _cache_folder() / f"{MODULE_PREFIX}{sha256(repr(parts).encode()).hexdigest()[:24]}.so"


def compiled(source: Source, *, checked: bool = False) -> Path:
    """The library, which is built unless the cache has it."""
    library = library_of(source, checked=checked)
    if library.exists():
        return library
    if cause := missing_tool():
        raise PropagatorError(f"{source.path} has to be compiled, but {cause}")
    if find_spec("Cython") is None:
        raise PropagatorError(f"{source.path} has to be compiled: pip install Cython")
    # The lock only saves double work. What makes it safe is that the library arrives by a rename.
    with library.with_suffix(".lock").open("a") as lock:
        with suppress(OSError):
            fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            if not library.exists():
                with tempfile.TemporaryDirectory(dir=library.parent) as work:
                    _translate(source, library.stem, Path(work), checked)
                    _build(source, Path(work), checked).replace(library)
        finally:
            library.with_suffix(".lock").unlink(missing_ok=True)
    return library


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
        raise PropagatorError(f"{folder} is not private: set XDG_CACHE_HOME to a writable folder")
    return folder


def _translate(source: Source, module: str, work: Path, checked: bool) -> None:
    # In a checkout the folders do not lie under their import names, so Cython is shown a view.
    (view := work / "view" / "tablebench").mkdir(parents=True)
    for target in (sources.ENGINE, _PACKAGE / "__init__.py", _PACKAGE / "plugin.pxd"):
        (view / target.name).symlink_to(target)
    (work / source.traced_as).write_text(source.text, encoding="utf-8")
    directives = ENGINE_DIRECTIVES | (_CHECKED_DIRECTIVES if checked else {})
    command = [sys.executable, "-P", "-m", "cython", "--line-directives"]
    command += [f"-X{name}={value}" for name, value in directives.items()]
    command += ["--module-name", module, "-Iview", "-o", "module.c", source.traced_as]
    done = _run(command, work)
    # With the engine's directives, such an index reads outside the list.
    if done.returncode or re.search(r"warning: .*negative ind", done.stdout):
        raise compile_error(source, done.stdout)
    c_file = work / "module.c"
    c_file.write_text(with_tracebacks(c_file.read_text(encoding="utf-8")), encoding="utf-8")


def _build(source: Source, work: Path, checked: bool) -> Path:
    # -g1 changes no instruction. It lets a crash be traced to its line.
    command = [*compiler(), *sources.manifest()["flags"], "-g1", "-w", "-shared"]
    command += [f"-I{sysconfig.get_path('include')}", f"-I{sources.ENGINE}"]
    command += ["module.c", "-o", "module.so", *(["-O0"] if checked else [])]
    # Under a compiler that lacks these flags, guard words are still looked at between calls.
    if not checked or _run([*command, *_CHECKED_FLAGS, str(_CHECKS)], work).returncode:
        done = _run(command, work)
        if done.returncode:
            raise compile_error(source, done.stdout)
    return work / "module.so"


def _run(command: list[str], work: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        cwd=work,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
