"""The folder of a report. Only files that tablebench wrote are replaced, each in one step."""

import base64
import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from tablebench.model.errors import InputError
from tablebench.records.wording import listed
from tablebench.report.text import printable
from tablebench.util.disk import real_path

PAGE = "index.html"
SUFFIXES = (".png", ".pdf")
#: The program that each figure's metadata and the page's head name.
MAKER = "tablebench"

_PAGE_START = re.compile(
    rb'\s*<!DOCTYPE html>\s*<html lang="en">\s*<head>.*?<link rel="icon" href="data:,">.*?'
    rb'<section id="provenance">\s*<h2>Machine and settings</h2>',
    re.DOTALL,
)


def _contents(path: Path) -> bytes:
    """Nothing for a link or a folder: tablebench writes neither, so it is the user's."""
    return path.read_bytes() if path.is_file() and not path.is_symlink() else b""


def _is_ours(path: Path, page: bytes) -> bool:
    """Whether tablebench wrote it. `page` is the earlier page, or empty if there is none of ours.

    Version 0.1 put no mark in its figures. They are recognised by the page and by their font.
    """
    data = _contents(path)
    if path.suffix == ".png":
        signed = b"tEXtSoftware\0" + MAKER.encode() in data
        return signed or b'"data:image/png;base64,' + base64.b64encode(data) + b'"' in page
    if path.suffix == ".pdf":
        in_our_font = b"+TablebenchSans" in data and b"/Producer (Matplotlib" in data
        return f"/Creator ({MAKER})".encode() in data or in_our_font
    return bool(page)


def _files(stems: Sequence[str]) -> list[str]:
    return [f"{stem}{suffix}" for stem in stems for suffix in SUFFIXES]


def _earlier_page(folder: Path) -> bytes:
    page = _contents(folder / PAGE)
    return page if _PAGE_START.match(page) else b""


def _refuse_others(folder: Path, names: Sequence[str], page: bytes) -> None:
    there = [folder / name for name in names if os.path.lexists(folder / name)]
    if others := [path.name for path in there if not _is_ours(path, page)]:
        raise InputError(
            f"{printable(str(folder))} has {listed(others)}, which tablebench did not write and "
            "will not replace. Move that away, or choose another folder with --out"
        )


@contextmanager
def drafting(folder: Path, stems: Sequence[str]) -> Iterator[Path]:
    """A temporary folder for the page and these figures. They move to `folder` once all are done.

    Other figures of the earlier page are then removed, since they would pass for current ones.
    """
    real_path(folder).mkdir(parents=True, exist_ok=True)
    names = [*_files(stems), PAGE]
    page = _earlier_page(folder)
    _refuse_others(folder, names[::-1], page)
    named = re.findall(rb'<figure data-tablebench="([A-Za-z0-9_-]+)"', page)
    stale = set(_files([stem.decode() for stem in named])) - set(names)
    try:
        with tempfile.TemporaryDirectory(prefix=".tablebench-", dir=folder) as draft:
            yield Path(draft)
            for name in stale:
                if _is_ours(folder / name, page):
                    (folder / name).unlink()
            for name in names:
                Path(draft, name).replace(folder / name)
    except OSError as error:
        # The error would name the temporary folder, or no file at all if a write failed.
        if not error.filename or ".tablebench-" in str(error.filename):
            error.filename = str(folder)
        raise
