"""Fingerprints of the code that runs execute, and whether the build still fits its sources.

`setup.py` reads this file before anything is installed, so it loads the standard library alone.
"""

import json
import os
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

ENGINE = Path(__file__).resolve().parent
#: `setup.py` writes it: the C compiler's `flags`, and the digest of each of the `sources` it read.
MANIFEST = "built.json"

#: A run executes these folders and files, apart from the modules in `NOT_EXECUTED`.
FOLDERS = ("model", "parsers", "encoding", "engine")
_SINGLE_FILES = ("tablebench/plugin.pxd", "util/garbage.py")
NOT_EXECUTED = (
    *("engine/sources.py", "engine/build_info.py", "engine/compiler.pxd"),
    *("parsers/write.py", "parsers/writable.py", "parsers/minizinc/registration.py"),
    *("parsers/xcsp2/writer.py", "parsers/xcsp2/plain_tables.py", "parsers/xcsp3/writer.py"),
    *("parsers/flatzinc/writer.py", "parsers/flatzinc/answers.py"),
    *("parsers/flatzinc/identifiers.py", "parsers/flatzinc/plain_tables.py"),
    *("parsers/flatzinc/matrices.py", "parsers/xcsp3/declarations.py", "parsers/names.py"),
)
#: For each kind of fingerprint, the starts of the names that it does not cover.
_LEFT_OUT = {
    "run": NOT_EXECUTED,
    # No correct change to these alters a search tree.
    "tree": (
        *(*NOT_EXECUTED, *_SINGLE_FILES, "engine/compiler_flags.py"),
        *("engine/propagators/", "engine/restoration/", "engine/prototypes/"),
    ),
    "conversion": ("engine/", "encoding/", *_SINGLE_FILES, "parsers/minizinc/registration.py"),
}

_MOST_NAMED = 4


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def is_compiled(content: bytes) -> bool:
    return any(line in b"\n" + content for line in (b"\nimport cython\n", b"\nimport cython\r"))


@cache
def manifest() -> dict[str, Any]:
    try:
        return dict(json.loads((ENGINE / MANIFEST).read_bytes()))
    except (OSError, ValueError):
        return {}


def _read(name: str) -> bytes:
    if name.startswith("tablebench/") and not (ENGINE.parent / "setup.py").exists():
        # Once installed, the other folders lie within this package, not beside it.
        name = name.removeprefix("tablebench/")
    try:
        # pathlib would double the time that this adds to the start of a command.
        with open(f"{ENGINE}/../{name}", "rb", buffering=0) as file:  # noqa: PTH123
            return file.readall()
    except FileNotFoundError:
        return b""


def _files_in(folder: str) -> list[str]:
    names = []
    with suppress(FileNotFoundError), os.scandir(f"{ENGINE}/../{folder}") as entries:
        for entry in entries:
            stem, _, suffix = entry.name.partition(".")
            if suffix in ("py", "pxd", "h", "mzn") and stem.isidentifier():
                names.append(f"{folder}/{entry.name}")
            elif not suffix and stem != "__pycache__" and entry.is_dir():
                names += _files_in(f"{folder}/{stem}")
    return names


@cache
def _survey() -> tuple[dict[str, str], list[str]]:
    """The fingerprints by kind, and the files that are not as they were compiled."""
    built = manifest().get("sources", {})
    digests, stale = {}, []
    for name in sorted([*_SINGLE_FILES, *(each for part in FOLDERS for each in _files_in(part))]):
        digests[name] = digest(content := _read(name))
        if name not in built and name.endswith(".py") and is_compiled(content):
            stale.append(name)
    stale += [name for name in built if built[name] != (digests.get(name) or digest(_read(name)))]
    fingerprints = {}
    for kind, left_out in _LEFT_OUT.items():
        covered = [each for each in digests.items() if not each[0].startswith(left_out)]
        fingerprints[kind] = digest(repr(covered).encode())[:12]
    return fingerprints, sorted(stale)


def _fingerprint(kind: str) -> str:
    require_fresh_build()
    return _survey()[0][kind]


def fingerprint() -> str:
    """Of the code that the engine's runs execute, from reading the instance to searching."""
    return _fingerprint("run")


def tree_fingerprint() -> str:
    """Of the part of that code which decides the search tree."""
    return _fingerprint("tree")


def conversion_fingerprint() -> str:
    """Of the code that reads an instance and writes it in another format."""
    return _fingerprint("conversion")


def require_fresh_build() -> None:
    """Python would import the old compiled module, and an edit would silently have no effect."""
    if not (stale := _survey()[1]):
        return
    from tablebench.model.errors import TablebenchError

    root = ENGINE.parent
    cure = f"Run `make install` in {root}" if (root / "setup.py").exists() else "Install it anew"
    if not manifest():
        raise TablebenchError(f"the engine is not built, or its build is stale. {cure}")
    more = f" and {len(stale) - _MOST_NAMED} more" if len(stale) > _MOST_NAMED else ""
    changed = ", ".join(stale[:_MOST_NAMED]) + more
    raise TablebenchError(f"the build is stale: {changed} changed since it was compiled. {cure}")
