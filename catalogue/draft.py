"""A series is written into a temporary folder, and moved into place only when it is complete."""

import json
from collections.abc import Callable
from pathlib import Path, PurePosixPath, PureWindowsPath

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.limits import require_within
from tablebench.parsers.source import CHUNK_BYTES

#: Says where a fetched folder came from, and which files it was given.
RECEIPT = ".fetched.json"

MAX_FILES = 100_000
MAX_DEPTH = 50

#: A file's `read`: gives up to so many bytes, and none at the end.
Read = Callable[[int], bytes]


def require_room(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise UnsupportedError(f"past the limit of {max_bytes:,} bytes, which --max-size raises")


def inner_path(name: str) -> PurePosixPath:
    """The path that an archive's member names, if that stays inside the archive's folder."""
    path = PurePosixPath(name.replace("\\", "/"))
    if path.is_absolute() or PureWindowsPath(name).drive or ".." in path.parts:
        raise InputError(f"the member {name!r} would be written outside the series' folder")
    require_within(len(path.parts), MAX_DEPTH, "folders, one inside the other")
    return path


def is_whole(folder: Path, origin: str) -> bool:
    """Whether nothing is left to fetch. A folder of other files is never written to."""
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return False
    try:
        receipt = json.loads((folder / RECEIPT).read_text(encoding="utf-8"))
        if receipt["origin"] == origin:
            return all((folder / name).exists() for name in receipt["files"])
    except (OSError, ValueError, LookupError, TypeError):
        pass
    raise InputError(f"{folder} exists and holds something else: move it, or choose another --out")


class Draft:
    """The temporary folder. It takes no links, through which a file could land outside it."""

    def __init__(self, root: Path, max_bytes: int) -> None:
        root.mkdir()
        self.root = root
        self.files: set[PurePosixPath] = set()
        self.max_bytes = max_bytes
        self._bytes = 0

    def add(self, name: str, read: Read) -> None:
        """Counts the bytes as they come, since an archive can misstate a member's size."""
        path = inner_path(name)
        self.files.add(path)
        target = self.root / path
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            while chunk := read(CHUNK_BYTES):
                self._bytes += len(chunk)
                require_room(self._bytes, self.max_bytes)
                file.write(chunk)

    def strip_top_folder(self, name: str) -> None:
        """If all the files are in one folder called `name`, that folder becomes the draft."""
        tops = {path.parts[0] for path in self.files}
        top = tops.pop()
        if not tops and top.lower() == name.lower() and (self.root / top).is_dir():
            self.root /= top
            self.files = {path.relative_to(top) for path in self.files}

    def publish(self, folder: Path, origin: str) -> None:
        """A folder that was fetched before gets the files that it lacks, and keeps the others."""
        if (folder / RECEIPT).exists():
            for path in self.files:
                if not (folder / path).exists():
                    (folder / path).parent.mkdir(parents=True, exist_ok=True)
                    (self.root / path).rename(folder / path)
            return
        receipt = {"origin": origin, "files": sorted(map(str, self.files))}
        (self.root / RECEIPT).write_text(json.dumps(receipt, indent=1), encoding="utf-8")
        folder.parent.mkdir(parents=True, exist_ok=True)
        self.root.rename(folder)
