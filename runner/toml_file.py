"""Reads the TOML files that describe solvers, Slurm jobs and studies."""

import tomllib
from pathlib import Path
from typing import Any

from tablebench.model.errors import InputError
from tablebench.parsers.source import naming, read_text
from tablebench.records.reading import print_warning


def read_toml(path: Path) -> dict[str, Any]:
    """TOML is UTF-8. UTF-16 is recognised too, and anything else is read with a warning."""
    with naming(path):
        text = read_text(path)
        _warn_unless_unicode(path)
        try:
            return tomllib.loads(text)
        # An integer of thousands of digits gives a plain ValueError.
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}") from None


def _warn_unless_unicode(path: Path) -> None:
    content = path.read_bytes() if path.is_file() else b""
    try:
        content.decode()
    except UnicodeDecodeError as error:
        # Only UTF-16 and UTF-32 have zero bytes.
        if b"\0" not in content:
            line = len(content[: error.start + 1].splitlines())
            print_warning(
                f"{path}: line {line}: the file is not UTF-8. It is read as Windows-1252, which "
                "garbles all but Western European letters: save it as UTF-8."
            )
