"""The files that the engine is made of, by their content, and whether its build still fits them.

`setup.py` reads this file before anything is installed, so it loads the standard library alone.
"""

import json
import os
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

ENGINE = Path(__file__).resolve().parent
#: `setup.py` writes it: the C compiler's `flags`, and the digest of each of the `sources` it read.
MANIFEST = "built.json"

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


def _engine_files(folder: str = "engine") -> list[str]:
    names = []
    for entry in os.scandir(f"{ENGINE}/../{folder}"):
        stem, _, suffix = entry.name.partition(".")
        if suffix in ("py", "pxd", "h") and stem.isidentifier():
            names.append(f"{folder}/{entry.name}")
        elif not suffix and stem != "__pycache__" and entry.is_dir():
            names += _engine_files(f"{folder}/{stem}")
    return sorted(names)


@cache
def _survey() -> tuple[str, list[str]]:
    """The fingerprint, and the files that are not as they were compiled."""
    built = manifest().get("sources", {})
    digests, stale = {}, []
    for name in _engine_files():
        digests[name] = digest(content := _read(name))
        if name not in built and name.endswith(".py") and is_compiled(content):
            stale.append(name)
    stale += [name for name in built if built[name] != (digests.get(name) or digest(_read(name)))]
    return digest(repr(digests).encode())[:12], sorted(stale)


def fingerprint() -> str:
    require_fresh_build()
    return _survey()[0]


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
