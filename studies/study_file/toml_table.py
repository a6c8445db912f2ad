"""The tables of a study file, read with errors that name the file and the key."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from tablebench.model.errors import InputError, TablebenchError
from tablebench.runner.toml_file import read_toml

SCALES = ("smoke", "quick", "full")
#: The tables whose keys a scale overrides one by one. Any other value is replaced whole.
MERGED = ("parameters", "settings")
MOST_COMBINATIONS = 100_000

KIND_NAMES: dict[type, str] = {
    str: "a string",
    int: "an integer",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


@dataclass(frozen=True)
class TomlTable:
    """A table of the file at `path`, under the dotted key `place`."""

    path: Path
    place: str
    values: Mapping[str, Any]

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls(path, "", read_toml(path))

    def _dotted(self, key: str) -> str:
        return ".".join(part for part in (self.place, key) if part)

    def error(self, key: str, cause: str) -> InputError:
        return InputError(
            ": ".join(part for part in (str(self.path), self._dotted(key), cause) if part)
        )

    @contextmanager
    def blamed(self, key: str) -> Iterator[None]:
        """Gives the place of `key` to an error from whatever checks its value."""
        try:
            yield
        except TablebenchError as error:
            raise self.error(key, str(error)) from None

    def allow_only(self, *keys: str) -> None:
        for key in self.values:
            if key not in keys:
                raise self.error(key, f"unknown key; choose from {', '.join(keys)}")

    def get(self, key: str, kind: type, default: Any = None, least: float | None = None) -> Any:
        if key not in self.values:
            return default
        value = self.values[key]
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise self.error(key, f"must be {KIND_NAMES[kind]}, not {value!r}")
        if least is not None and not least <= value < math.inf:
            raise self.error(key, f"must be at least {least} and finite, not {value}")
        return value

    def require(self, key: str, kind: type, least: float | None = None) -> Any:
        if key not in self.values:
            raise self.error(key, "is missing")
        return self.get(key, kind, least=least)

    def strings(self, key: str, default: Sequence[str] = ()) -> list[str]:
        values = self.get(key, list, list(default))
        if not all(isinstance(value, str) for value in values):
            raise self.error(key, "must be a list of strings")
        return values

    def child(self, key: str) -> "TomlTable":
        return TomlTable(self.path, self._dotted(key), self.get(key, dict, {}))

    def children(self, key: str) -> dict[str, "TomlTable"]:
        parent = self.child(key)
        return {name: parent.child(name) for name in parent.values}

    def at_scale(self, scale: str, keys: Sequence[str]) -> "TomlTable":
        """With the overrides of `scale` applied. A stray key is refused at every scale."""
        self.allow_only(*keys, *SCALES)
        for each in SCALES:
            self.child(each).allow_only(*keys)
        values = {key: value for key, value in self.values.items() if key not in SCALES}
        for key, value in self.child(scale).values.items():
            if key in MERGED and isinstance(value, dict) and isinstance(values.get(key), dict):
                value = {**values[key], **value}
            values[key] = value
        return TomlTable(self.path, self.place, values)

    def combinations(self, key: str) -> list[dict[str, Any]]:
        """The lists within a table are crossed, and a list of tables is joined."""
        given = self.values.get(key, {})
        found: list[dict[str, Any]] = []
        for table in given if isinstance(given, list) else [given]:
            if not isinstance(table, dict):
                raise self.error(key, "must be a table or a list of tables")
            names = [name.replace("-", "_") for name in table]
            choices = [each if isinstance(each, list) else [each] for each in table.values()]
            if len(found) + math.prod(map(len, choices)) > MOST_COMBINATIONS:
                raise self.error(key, f"has more than {MOST_COMBINATIONS:,} combinations")
            found += [dict(zip(names, each, strict=True)) for each in itertools.product(*choices)]
        if not found:
            raise self.error(key, "an empty list leaves no combination")
        return found
