"""Finds solvers by name, or reads their descriptions from TOML."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.model.choices import chosen
from tablebench.model.errors import InputError
from tablebench.model.search import VariableOrder
from tablebench.parsers.source import naming
from tablebench.parsers.write import FORMS
from tablebench.records.record import ENGINE
from tablebench.runner.external.built_in import BUILT_IN
from tablebench.runner.external.output import STATISTICS
from tablebench.runner.external.programs import require_program
from tablebench.runner.external.solver import ORIGINAL, PLACEHOLDER, PLACEHOLDERS, Solver
from tablebench.runner.toml_file import read_toml

_LISTS = ("command", "all_solutions", "optimize", "node_limit", "files")
_KEYS = ("format", *_LISTS, "search", "statistics", "version")
_FORMATS = (*FORMS, ORIGINAL)


def find_solvers(spellings: Sequence[str]) -> list[Solver]:
    """Each is a built-in name, a TOML file, or a comma list of these."""
    solvers = []
    for spelling in spellings:
        for part in [spelling] if Path(spelling).is_file() else spelling.split(","):
            if (name := part.strip().lower()) in BUILT_IN:
                solvers.append(BUILT_IN[name]())
            elif Path(part).is_file():
                solvers += read_solvers(Path(part))
            else:
                known = ", ".join(BUILT_IN)
                raise InputError(f"unknown solver {part!r}: choose {known} or a TOML file")
    solvers = list(dict.fromkeys(solvers))
    for name, count in Counter(solver.name for solver in solvers).items():
        if count > 1:
            raise InputError(f"two different solvers are named {name!r}")
    return solvers


def read_solvers(path: Path) -> list[Solver]:
    """Each table of the file describes the solver of its name."""
    solvers = []
    tables = read_toml(path)
    with naming(path):
        if not tables or not all(isinstance(table, dict) for table in tables.values()):
            raise InputError("each solver needs a table of its own, headed by its [name]")
        for name, table in tables.items():
            with naming(f"[{name}]"):
                solvers.append(_solver(name, table, path))
    return solvers


def _solver(name: str, table: dict[str, Any], source: Path) -> Solver:
    taken = {text.casefold() for entry in PROPAGATORS for text in (entry.name, entry.label)}
    if not name.strip() or name.casefold() in {*taken, ENGINE}:
        raise InputError("a solver needs a name that no propagator has")
    for key in table.keys() - _KEYS:
        raise InputError(f"unknown key {key!r}: choose from {', '.join(_KEYS)}")
    if table.get("format") not in _FORMATS:
        raise InputError(f"format must be one of {', '.join(_FORMATS)}")
    if not isinstance(table.get("version", ""), str):
        raise InputError("version must be a string")
    lists: dict[str, Any] = {key: _arguments(key, table[key]) for key in _LISTS if key in table}
    if not any("{file}" in argument for argument in lists.get("command", ())):
        raise InputError("command must have {file} where the instance goes")
    require_program(lists["command"][0], "give its full path, or add its folder to PATH")
    for file in lists.get("files", ()):
        if not Path(file).is_file():
            raise InputError(f"files: {file} is not a file")
    search = {
        str(chosen(VariableOrder, order, "search")): _arguments(f"search.{order}", arguments)
        for order, arguments in _table(table, "search").items()
    }
    statistics = {key: _pattern(key, text) for key, text in _table(table, "statistics").items()}
    return Solver(
        name=name,
        format=table["format"],
        search=tuple(search.items()),
        statistics=tuple(sorted(statistics.items())),
        version=table.get("version"),
        source=source,
        **lists,
    )


def _table(table: dict[str, Any], key: str) -> dict[str, Any]:
    inner = table.get(key, {})
    if not isinstance(inner, dict):
        raise InputError(f"{key} must be a table")
    return inner


def _pattern(key: str, text: object) -> str:
    if key not in STATISTICS:
        raise InputError(f"statistics: unknown key {key!r}: choose from {', '.join(STATISTICS)}")
    try:
        if isinstance(text, str) and re.compile(text).groups == 1:
            return text
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"statistics.{key}: not a regular expression: {error}") from None
    raise InputError(f"statistics.{key} must be a pattern with one group, around the number")


def _arguments(key: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
        raise InputError(
            f"{key} must be a list of strings, one for each argument; no shell is used"
        )
    for argument in value:
        if "\0" in argument:
            raise InputError(f"{key}: an argument cannot hold a zero character")
        for name in set(PLACEHOLDER.findall(argument)).difference(PLACEHOLDERS):
            known = ", ".join(f"{{{each}}}" for each in PLACEHOLDERS)
            raise InputError(f"{key}: unknown placeholder {{{name}}}: choose from {known}")
    return tuple(value)
