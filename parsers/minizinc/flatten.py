"""Runs the user's `minizinc` to turn a model and its data into FlatZinc."""

import json
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.minizinc.configuration import write_configuration
from tablebench.parsers.minizinc.names import name_comments
from tablebench.parsers.minizinc.staging import Stage
from tablebench.parsers.source import naming

_LONGEST_CAUSE = 400


def minizinc_program() -> str:
    program = shutil.which("minizinc")
    if program is None:
        raise UnsupportedError(
            "MiniZinc is needed, and no `minizinc` is on the PATH: install version 2.6 or later "
            "from minizinc.org, or with `sudo apt install minizinc`"
        )
    return str(Path(program).absolute())


def flatten(model: Path, data: Sequence[Path], out: Path) -> None:
    """Write the FlatZinc to `out`, with every variable that the model declares as output."""
    # The copies lie beside `out`, so the caller removes them even if this process is killed.
    beside = out.absolute().parent
    with naming(model), TemporaryDirectory(prefix="tablebench-", dir=beside) as folder:
        stage = Stage(Path(folder, "files"))
        # These paths are absolute, so none of them can be taken for an option.
        files = [stage.model(model), *map(stage.data, data)]
        if not files[0].read_bytes().strip():
            raise InputError("the file is empty")
        program = minizinc_program()
        solver = write_configuration(Path(folder), program)
        options = ["--compile", "--json-stream", "--output-ozn-to-stdout", "--output-mode", "dzn"]
        done = subprocess.run(
            [program, "--solver", solver, *options, "--fzn", out.absolute(), *files],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        if done.returncode:
            raise InputError(_complaint(done, stage, model))
        with out.open("ab") as file:
            file.write(name_comments(done.stdout))


def _complaint(done: subprocess.CompletedProcess[str], stage: Stage, model: Path) -> str:
    """MiniZinc's first error, at the innermost place that is in one of the user's files."""
    error = next(_errors(done.stdout), None)
    if error is None:
        lines = [line for line in done.stderr.splitlines() if line and "Warning" not in line]
        said = _brief(stage.unstaged(" ".join(lines[:3])))
        return f"minizinc failed with status {done.returncode}{said and ': '}{said}"
    what = error.get("what", "error")
    detail = error.get("message") or " includes ".join(error.get("cycle", ()))
    cause = _brief(stage.unstaged(f"{what}: {detail.strip().removeprefix(f'{what}, ')}"))
    for frame in [error, *reversed(error.get("stack", ()))]:
        location = frame.get("location") or {}
        if file := stage.original(location.get("filename", "")):
            return f"{'' if file == model else f'{file}: '}line {location['firstLine']}: {cause}"
    return cause


def _errors(stream: str) -> Iterator[dict[str, Any]]:
    for line in stream.split("\n"):
        try:
            message = json.loads(line, strict=False)
        except ValueError:
            continue
        if isinstance(message, dict) and message.get("type") == "error":
            yield message


def _brief(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_CAUSE else f"{text[:_LONGEST_CAUSE]}..."
