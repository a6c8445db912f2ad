"""Reads the files of tar and zip archives."""

import lzma
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath

from tablebench.catalogue.draft import MAX_FILES, Draft, Read, inner_path, require_room
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.limits import require_within
from tablebench.parsers.source import CHUNK_BYTES

#: A member's name, its size, and its content; None for a link or a device.
Members = Iterator[tuple[str, int, Read | None]]

_SUFFIX = re.compile(r"\.(tar(\.(gz|bz2|xz|lzma))?|t[gx]z|tbz2?|tlz|zip)$", re.IGNORECASE)
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError)


def archive_stem(name: str) -> str:
    """The name without a suffix such as .tar.gz."""
    return _SUFFIX.sub("", name)


def unpack(
    archive: Path, draft: Draft, warn: Callable[[str], None], only: str | None = None
) -> None:
    """Adds every plain file, or just those that match `only`, and these without their folders."""
    total = 0
    try:
        for name, size, read in _members(archive, draft.max_bytes):
            path = inner_path(name)
            total += size
            require_room(total, draft.max_bytes)
            if "__MACOSX" in path.parts or (only and not path.match(only)):
                continue
            if read is None:
                warn(f"{name!r} is left out, since it is a link or a device")
            else:
                draft.add(path.name if only else name, read)
    except (FileExistsError, IsADirectoryError, NotADirectoryError) as error:
        raise InputError(f"the member {name!r} needs a file and a folder of one name") from error
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno:
            raise
        raise InputError(f"the archive is damaged or cut short ({error})") from error


def _members(archive: Path, max_bytes: int) -> Members:
    if tarfile.is_tarfile(archive):
        return _tar_members(archive, max_bytes)
    if zipfile.is_zipfile(archive):
        return _zip_members(archive)
    raise InputError("not a whole tar or zip archive")


def _tar_members(archive: Path, max_bytes: int) -> Members:
    with tarfile.open(archive) as tar:
        for count, member in enumerate(tar, 1):
            require_within(count, MAX_FILES, "members of an archive")
            if not member.isdir():
                content = tar.extractfile(member) if member.isfile() else None
                yield member.name, member.size, content.read if content else None
        # tarfile takes a damaged header for the end, and stops short of the compressor's checksum.
        rest = tar.fileobj
        assert rest is not None
        rest.seek(tar.offset)
        if rest.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError("its end mark is missing")
        while rest.read(CHUNK_BYTES):
            require_room(rest.tell() - tar.offset, max_bytes + tarfile.RECORDSIZE)


def _zip_members(archive: Path) -> Members:
    with zipfile.ZipFile(archive) as zipped:
        require_within(len(zipped.infolist()), MAX_FILES, "members of an archive")
        for member in zipped.infolist():
            name = member.filename
            if stat.S_ISLNK(member.external_attr >> 16):
                yield name, 0, None
            elif PurePosixPath(name).name and not name.endswith(("/", "\\")):
                try:
                    content = zipped.open(member)
                # A password, or a method of compression that Python lacks.
                except RuntimeError as error:
                    reason = "it needs a password" if member.flag_bits & 1 else error
                    raise UnsupportedError(f"cannot read the member {name!r}: {reason}") from error
                with content:
                    yield name, member.file_size, content.read
