"""What a results folder keeps so that its runs can be repeated: users' files, and the commands.

Nothing that reads results opens either of them.
"""

import json
import os
from collections.abc import Mapping
from pathlib import Path

from tablebench.util.disk import COMMANDS_FILE, SOURCES_FOLDER, replacing


def keep_files(results: Path, fingerprint: str, files: Mapping[str, bytes]) -> Path:
    """Copies one version of a user's code, given by relative names, and returns its folder."""
    folder = results / SOURCES_FOLDER / fingerprint[:12]
    for name, content in files.items():
        copy = folder / name
        if not copy.is_file() or copy.read_bytes() != content:
            with replacing(copy, results=True) as file:
                file.write(content)
    return folder


def log_command(results: Path, fields: Mapping[str, object]) -> None:
    """Appends a line in one write, since other commands may be appending too."""
    path = results / COMMANDS_FILE
    try:
        with path.open("a+b") as file:
            size = file.tell()
            torn = size > 0 and os.pread(file.fileno(), 1, size - 1) != b"\n"
            file.write(b"\n" * torn + json.dumps(fields).encode() + b"\n")
    except OSError as error:
        error.filename = str(path)
        raise
