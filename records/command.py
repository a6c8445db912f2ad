"""The command that does a recorded run again."""

import shlex
from pathlib import PurePath

from tablebench.records.identity import is_external
from tablebench.records.record import Record

_VALUED = (
    *("tabulated", "restoration", "copy_distance", "adaptive_distance", "collection", "search"),
    *("value_order", "solution_limit", "node_limit"),
)
_SWITCHES = {"all_solutions": "--all", "profile": "--profile"}


def repeat_command(record: Record, files: str | None = None) -> str:
    """For a shell in the folder where the run was started. It leaves the stored results alone.

    `files` stands, as it is, for the instance's files.
    """
    files = shlex.join(file_words(record)) if files is None else files
    options = shlex.join(option_words(record))
    if is_external(record):
        # The seed follows from the number of the repeat.
        if "{seed}" in str(record.get("command")) and (repeat := record.get("repeat")):
            options += f" --repeat {repeat + 1}"
        return f"tablebench run {files} {options} --force --out repeated"
    return f"tablebench solve {files} {options}"


def file_words(record: Record) -> list[str]:
    return [_path(name) for name in (record.get("model"), record.get("instance")) if name]


def option_words(record: Record) -> list[str]:
    """The program, the settings and the limits, but not the label."""
    program = _spelling(record, record.get("propagator") or "auto", record.get("source"))
    words = ["--solver" if is_external(record) else "-p", program]
    if encoding := record.get("encoding"):
        words += ["--encoding", _spelling(record, encoding, record.get("encoding_source"))]
    for name in _VALUED:
        if (value := record.get(name)) is not None:
            words += [f"--{name.replace('_', '-')}", str(value)]
    words += [flag for name, flag in _SWITCHES.items() if record.get(name)]
    timeout, memory = record.get("timeout_s"), record.get("memory_limit_mb")
    words += ["--timeout", f"{timeout:.12g}" if timeout else "none"]
    return [*words, "--memory", f"{memory:.12g}M" if memory else "none"]


def _spelling(record: Record, name: str, source: str | None) -> str:
    """A user's file is named by its kept copy, which no edit changes, and with its parameters."""
    if not source:
        return _path(name)
    file = PurePath(source).name
    parameters = name.removeprefix(file) if name.startswith(f"{file}:") else ""
    return _path((record.get("kept_sources") or {}).get(source, source)) + parameters


def _path(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name
