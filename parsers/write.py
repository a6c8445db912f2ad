"""Writes a model to a file. The same model always gives the same bytes."""

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from tablebench.model.errors import InputError
from tablebench.model.model import Model
from tablebench.parsers.source import naming
from tablebench.util.disk import replacing

Text = Iterable[bytes | str]


class FileFormat(NamedTuple):
    suffix: str
    text: Callable[[Model], Text]


def _xcsp2(model: Model) -> Text:
    from tablebench.parsers.xcsp2.writer import xcsp2_text

    return xcsp2_text(model)


def _xcsp3(model: Model) -> Text:
    from tablebench.parsers.xcsp3.writer import xcsp3_text

    return xcsp3_text(model)


def _flatzinc(model: Model, gecode: bool = False) -> Text:
    from tablebench.parsers.flatzinc.writer import flatzinc_text

    return flatzinc_text(model, gecode=gecode)


FORMS = {
    "xcsp2": FileFormat(".xml", _xcsp2),
    "xcsp3": FileFormat(".xml", _xcsp3),
    "fzn": FileFormat(".fzn", _flatzinc),
    "gecode-fzn": FileFormat(".fzn", partial(_flatzinc, gecode=True)),
}

#: By suffix. gzip would otherwise record the file's name and the time.
_COMPRESSORS: dict[str, Callable[[BinaryIO], AbstractContextManager[Any]]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
    ".lzma": partial(lzma.LZMAFile, mode="wb", format=lzma.FORMAT_ALONE),
}


def write(model: Model, path: Path, form: str) -> None:
    """Write one of `FORMS`, compressed if the suffix says so. A failure leaves `path` as it was."""
    if form not in FORMS:
        raise InputError(f"unknown format {form!r}: choose from {', '.join(FORMS)}")
    compress = _COMPRESSORS.get(path.suffix.lower(), nullcontext)
    try:
        with replacing(path) as file, naming(path), compress(file) as out:
            for piece in FORMS[form].text(model):
                out.write(piece.encode() if isinstance(piece, str) else piece)
    except OSError as error:
        # The error may name a parent folder, but the user asked for `path`.
        error.filename = str(path)
        raise
