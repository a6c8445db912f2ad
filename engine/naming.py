"""Named choices that are loaded only when they are used."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from tablebench.model.errors import InputError


@dataclass(frozen=True, slots=True)
class Registered:
    """A name for flags and records, the spelling in the literature, and `module:attribute`."""

    name: str
    label: str
    target: str

    def load(self) -> Any:
        return load(self.target)


def load(target: str) -> Any:
    module, attribute = target.split(":")
    return getattr(import_module(f"tablebench.engine.{module}"), attribute)


def look_up(entries: Sequence[Registered], spelling: str, kind: str) -> Registered:
    """The entry with this name or label, in any letter case."""
    for entry in entries:
        if spelling.strip().casefold() in (entry.name, entry.label.casefold()):
            return entry
    names = ", ".join(entry.name for entry in entries)
    raise InputError(f"unknown {kind} {spelling!r}: choose from {names}")
