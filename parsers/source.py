"""The one place that opens an instance file: any compression and encoding in, clean UTF-8 out."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator
from io import BufferedIOBase, BufferedReader, BytesIO
from itertools import chain
from pathlib import Path
from types import TracebackType

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.limits import MAX_TEXT_BYTES, require_within

CHUNK_BYTES = 1 << 20

#: By first bytes. The .lzma format has no signature, but its usual settings make one.
_ARCHIVES: dict[bytes, Callable[[BufferedReader], BufferedIOBase]] = {
    b"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ\x00": lzma.LZMAFile,
    b"\x5d\x00\x00": lzma.LZMAFile,
}
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}

#: Told by a byte-order mark, or else by the zero bytes in the first two ASCII characters.
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|[^\0]\0\0\0": "utf-32-le",
    rb"\0\0\xfe\xff|\0\0\0[^\0]": "utf-32-be",
    rb"\xff\xfe|[^\0]\0[^\0]\0": "utf-16-le",
    rb"\xfe\xff|\0[^\0]\0[^\0]": "utf-16-be",
}
_DECLARED_ENCODING = rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)"""

#: What a byte that is not valid text stands for: Windows-1252, which extends Latin-1.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


class naming:  # noqa: N801 (read as a function, like contextlib's)
    """Puts a file or a place before the message of any error about the input that lacks it."""

    __slots__ = ("_place",)

    def __init__(self, place: object) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if isinstance(error, InputError | UnsupportedError):
            prefix = f"{self._place}: "
            if not str(error).startswith(prefix):
                plain = InputError if isinstance(error, InputError) else UnsupportedError
                raise plain(f"{prefix}{error}") from error


def warn(path: Path, text: str) -> None:
    """Say that a part of a file, which cannot change the answer, was passed over."""
    # Few files need it, so start-up does not pay for it.
    import logging

    logging.getLogger("tablebench").warning("Warning: %s: %s", path, text)


def chunks(path: Path) -> Iterator[bytes]:
    """The file's text in pieces, as UTF-8 with no byte-order mark and with Unix line ends."""
    after_return = False
    for chunk in _as_utf8(_decompressed(path)):
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if chunk:
            yield chunk


def read_bytes(path: Path) -> bytes:
    # Unlike a join, this never holds the text twice.
    whole = BytesIO()
    whole.writelines(chunks(path))
    return whole.getvalue()


def read_text(path: Path) -> str:
    return read_bytes(path).decode()


def _decompressed(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        _require_room(os.fstat(file.fileno()).st_size)
        stream = _unwrapped(file)
        total = 0
        try:
            while chunk := stream.read(CHUNK_BYTES):
                total += len(chunk)
                _require_room(total)
                yield chunk
        except EOFError as error:
            raise InputError("the compressed file is cut short") from error
        except (OSError, lzma.LZMAError, zlib.error) as error:
            if isinstance(error, OSError) and error.errno:
                raise
            raise InputError(f"the compressed file is damaged ({error})") from error


def _require_room(size: int) -> None:
    require_within(size, MAX_TEXT_BYTES, "bytes of text in a file")


def _unwrapped(file: BufferedReader) -> BufferedIOBase:
    head = file.peek(8)
    for signature, name in _OTHER_ARCHIVES.items():
        if head.startswith(signature):
            raise UnsupportedError(f"this is a {name} archive: unpack it first")
    for signature, unpack in _ARCHIVES.items():
        if head.startswith(signature):
            return unpack(file)
    return file


def _as_utf8(pieces: Iterator[bytes]) -> Iterator[bytes]:
    head = next(pieces, b"")
    encoding = _encoding_of(head)
    wide = encoding in _WIDE_ENCODINGS.values()
    decoder = codecs.getincrementaldecoder(encoding)("strict" if wide else "surrogateescape")
    mark = "\ufeff".encode(encoding, "ignore")
    for piece in chain([head.removeprefix(mark)], pieces, [b""]):
        if not wide and piece.isascii() and not decoder.getstate()[0]:
            yield piece
            continue
        try:
            text = decoder.decode(piece, final=not piece)
        except UnicodeError as error:
            raise InputError(f"the text is not valid {encoding.upper()}") from error
        try:
            yield text.encode()
        except UnicodeEncodeError:
            yield text.translate(_STRAY_BYTES).encode(errors="replace")


def _encoding_of(head: bytes) -> str:
    for pattern, encoding in _WIDE_ENCODINGS.items():
        if re.match(pattern, head):
            return encoding
    if declared := re.match(_DECLARED_ENCODING, head):
        encoding = declared[1].decode()
        try:
            # A file saved in another encoding keeps its old declaration, so that may be wrong.
            if declared[0].decode().encode(encoding) == declared[0]:
                return encoding
        except (LookupError, UnicodeError):
            pass
    return "utf-8"
