"""How typed Python is compiled: the engine by `setup.py`, and a user's propagator on first use.

`setup.py` reads this file before anything is installed, so it imports the standard library alone.
"""

import os
import platform
import re
import shlex
import shutil
import subprocess
import sysconfig
from functools import cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

# Where a function happens to lie changes its speed, which would be luck in a race. So each starts
# a cache line, and no jump touches the end of a 32-byte block, which many Intel processors punish.
_FLAGS = ["-O3", "-g0", "-fno-strict-aliasing", "-falign-functions=64"]
#: The second rule as GCC spells it, and as Clang does.
PLACED_JUMPS = ("-Wa,-mbranches-within-32B-boundaries", "-mbranches-within-32B-boundaries")

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
    "binding": False,
    # C functions report failure by their result, so calls to them need no check for exceptions.
    "legacy_implicit_noexcept": True,
    # An exception in such a function goes to `sys.unraisablehook`, where the engine catches it.
    "unraisable_tracebacks": False,
}
#: In the engine and in a propagator, a local variable takes the C type of what is assigned to it.
ENGINE_DIRECTIVES = DIRECTIVES | {"infer_types": True}

_UNRAISABLE = r'(?m)^( *)(__Pyx_WriteUnraisable\(("[^"]*", \w+, \w+, \w+), \d, 0\);)$'
_INSTALL = """was not found. Install:
  Debian, Ubuntu:  sudo apt install build-essential python3-dev
  Fedora:          sudo dnf install gcc python3-devel"""


def compiler() -> list[str]:
    return shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")


@cache
def flags() -> list[str]:
    """For the C compiler. A user's file gets them from the manifest that `setup.py` writes."""
    if platform.machine() != "x86_64":
        return _FLAGS
    # Every x86-64 processor since 2008 counts bits in one instruction. AVX2 is chosen at run time.
    return [*_FLAGS, "-mpopcnt", *islice(filter(_is_accepted, PLACED_JUMPS), 1)]


def _is_accepted(flag: str) -> bool:
    with TemporaryDirectory() as work:
        command = [*compiler(), flag, "-c", "-x", "c", os.devnull, "-o", f"{work}/empty.o"]
        return not missing_tool() and not subprocess.run(command, capture_output=True).returncode


def missing_tool() -> str | None:
    """What keeps this machine from compiling, and how to get it."""
    if shutil.which(compiler()[0]) is None:
        return f"the C compiler '{compiler()[0]}' {_INSTALL}"
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        return f"the header Python.h {_INSTALL}"
    return None


def with_tracebacks(c_text: str) -> str:
    """Makes a C function that cannot raise note the line of its exception before it reports it.

    Should Cython come to write that call otherwise, such exceptions only lose their line.
    """
    return re.sub(_UNRAISABLE, r"\1__Pyx_AddTraceback(\3); \2", c_text)
