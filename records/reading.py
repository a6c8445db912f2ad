"""Reads results folders. It needs neither the engine nor numpy."""

import codecs
import json
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from types import NoneType
from typing import Any, cast, get_args, get_type_hints

from tablebench.model.errors import InputError
from tablebench.records.record import FORMAT, STATUSES, Record
from tablebench.records.selection import Selection, select_runs
from tablebench.records.series import History
from tablebench.util.disk import RUNS_FILE

Warn = Callable[[str], None]

_BATCH = 500
_JSON_TYPES: dict[type, set[type]] = {
    str: {str},
    bool: {bool},
    int: {int, float},
    float: {int, float},
}
_SCALAR_FIELDS = {
    name: {NoneType, *_JSON_TYPES[kind]}
    for name, hint in get_type_hints(Record).items()
    if (kind := (get_args(hint) or (hint,))[0]) in _JSON_TYPES
}


def print_warning(sentence: str) -> None:
    print(f"Warning: {sentence}", file=sys.stderr)


def read_results(*paths: Path, warn: Warn = print_warning) -> Selection:
    """The runs that count in these folders or files. `warn` is told of damaged lines."""
    histories = []
    for path in paths:
        file = path / RUNS_FILE if path.is_dir() else path
        if not file.is_file():
            raise InputError(f"{path} has no {RUNS_FILE}")
        histories.append(History(list(parse_lines(_lines_of(file), file, warn)), file.parent))
    return select_runs(*histories)


def read_records(*paths: Path, warn: Warn = print_warning) -> list[Record]:
    """Only the records that count."""
    return read_results(*paths, warn=warn).records


def is_utf16(file: Path) -> bool:
    """As some Windows programs save a file of records."""
    with file.open("rb") as start:
        return start.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def _lines_of(file: Path) -> Iterator[bytes]:
    if is_utf16(file):
        with file.open(encoding="utf-16", errors="replace") as text:
            yield from map(str.encode, text)
    else:
        with file.open("rb") as lines:
            yield from lines


def parse_lines(lines: Iterable[bytes], file: Path, warn: Warn) -> Iterator[Record]:
    damaged = []
    for number, fields in _parsed(lines):
        version = fields.get("format") if isinstance(fields, dict) else None
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"{file}: line {number}: the record has format {version}, and this version "
                f"reads up to format {FORMAT}: upgrade tablebench"
            )
        if _is_record(fields):
            yield cast(Record, fields)
        else:
            damaged.append(number)
    if damaged:
        more = f" and {len(damaged) - 1} more" if len(damaged) > 1 else ""
        warn(f"{file}: skipped line {damaged[0]}{more}: torn, or not a record of a run.")


def _parsed(lines: Iterable[bytes]) -> Iterator[tuple[int, Any]]:
    """Each line that is not blank, by its number. Parsing in batches lets records share keys."""
    numbered = ((number, line) for number, line in enumerate(lines, start=1) if line.strip())
    while batch := dict(islice(numbered, _BATCH)):
        together = _json(b"[%b]" % b",".join(batch.values()))
        if together is None or len(together) != len(batch):
            together = map(_json, batch.values())
        yield from zip(batch, together, strict=True)


def _json(text: bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _is_record(fields: Any) -> bool:
    return (
        isinstance(fields, dict)
        and fields.get("status") in STATUSES
        and fields.get("instance") is not None
        and _well_typed(tuple(fields), tuple(map(type, fields.values())))
    )


@lru_cache(maxsize=1024)
def _well_typed(names: tuple[str, ...], kinds: tuple[type, ...]) -> bool:
    """Cached, since most records have the same fields and types."""
    typed = zip(names, kinds, strict=True)
    return all(kind in _SCALAR_FIELDS.get(name, (kind,)) for name, kind in typed)
