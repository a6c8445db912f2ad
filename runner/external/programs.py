"""The files that make up an external solver, so that a rebuilt one is noticed."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from tablebench.model.errors import InputError

#: Other files that a command names may be what the solver writes.
_CODE_AND_SETTINGS = (
    *(".jar", ".class", ".py", ".sh", ".js", ".pl", ".rb", ".so"),
    *(".cfg", ".conf", ".ini", ".toml", ".yaml", ".yml", ".msc", ".properties"),
)
_WORD = re.compile(r"[^\s=:;,'\"`()<>|&${}]+")
_SHELL_SCRIPT = re.compile(rb"#!.*\b(ba|da|z|k)?sh\b")
_LONGEST_SCRIPT = 1 << 16
#: What an update of the system changes is no part of a solver, unless it is the program itself.
_SYSTEM = ("/bin/", "/sbin/", "/lib/", "/lib64/", "/usr/bin/", "/usr/sbin/", "/usr/lib")


def require_program(program: str, advice: str) -> None:
    if not shutil.which(program):
        raise InputError(f"the program {program!r} was not found: {advice}")


def ace_jar() -> Path:
    """The file that ACE_JAR names, or else the one that comes with pycsp3."""
    if named := os.environ.get("ACE_JAR"):
        if not Path(named).is_file():
            raise InputError(f"ACE_JAR names {named}, which is not a file")
        return Path(named)
    # Importing pycsp3 would compile the running script as a model.
    package = find_spec("pycsp3")
    folders = (package and package.submodule_search_locations) or []
    if jars := sorted(jar for each in folders for jar in Path(each).glob("solvers/ace/ACE*.jar")):
        return jars[-1]
    raise InputError("ACE was not found: pip install pycsp3, or set ACE_JAR to its jar file")


@cache
def program_files(command: tuple[str, ...]) -> tuple[Path, ...]:
    """The program, the code that its arguments or a wrapper script name, and their libraries."""
    files = [Path(shutil.which(command[0]) or command[0])]
    if any("{ace_jar}" in argument for argument in command):
        files.append(ace_jar())
    # As in `sh solver` and `python solver`.
    files += [Path(each) for each in command[1:2] if os.path.isfile(each)]  # noqa: PTH113
    words = (word for argument in command[1:] for word in (argument, *_WORD.findall(argument)))
    files = list(dict.fromkeys([*files, *_code_among(words, Path())]))
    for file in files:
        files += [each for each in dict.fromkeys(_used_by(file)) if each not in files]
    return tuple(files)


def _used_by(file: Path) -> Iterable[Path]:
    with suppress(OSError), file.open("rb") as opened:
        text = opened.read(_LONGEST_SCRIPT)
        if file.suffix == ".sh" or _SHELL_SCRIPT.match(text):
            return list(_code_among(_WORD.findall(os.fsdecode(text)), file.parent))
        if text.startswith(b"\x7fELF") and not _of_system(file):
            listing = subprocess.run(["ldd", file.absolute()], capture_output=True, check=False)
            libraries = map(os.fsdecode, re.findall(rb"=> (.+) \(0x", listing.stdout))
            return [Path(each) for each in libraries if not _of_system(Path(each))]
    return ()


def _code_among(words: Iterable[str], folder: Path) -> Iterator[Path]:
    """A script names what lies beside it in many ways, which all end with the file's name."""
    for word in dict.fromkeys(words):
        with suppress(OSError, ValueError):
            beside = (folder / word.partition("/")[2], folder / Path(word).name)
            for path in (Path(shutil.which(word) or word), *beside):
                is_code = path.suffix in _CODE_AND_SETTINGS or os.access(path, os.X_OK)
                if path.is_file() and is_code:
                    yield from () if _of_system(path) else [Path(os.path.normpath(path))]
                    break


def _of_system(path: Path) -> bool:
    return os.path.realpath(path).startswith(_SYSTEM)
