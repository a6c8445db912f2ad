"""A family of instances: a function from declared parameters, and perhaps a seed, to a model."""

from __future__ import annotations

import hashlib
import inspect
import re
import stat
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from tablebench.generators.parameter import Parameter, Value, parameters_of
from tablebench.generators.stream import Stream
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.model import Model

#: How closely a family matches the published instances of the same name.
Fidelity = Literal["exact", "same model", "stand-in"]

MEANINGS: dict[Fidelity, str] = {
    "exact": "the published instances, constraint for constraint",
    "same model": "new draws from the published construction",
    "stand-in": "the same kind of problem, from other data or another generator",
}
LONGEST_STEM = 150


@dataclass(frozen=True, slots=True)
class Family:
    """What `tablebench generate` and the studies both know of a family."""

    name: str
    function: Callable[..., Model]
    fidelity: Fidelity
    #: One line, for lists.
    summary: str
    #: Further paragraphs, for the family's own help.
    details: str
    parameters: tuple[Parameter, ...]

    @property
    def seeded(self) -> bool:
        """Whether different seeds give different instances."""
        return "stream" in inspect.signature(self.function).parameters

    def preset(
        self, name: str, summary: str, fidelity: Fidelity | None = None, **defaults: Value
    ) -> Family:
        """The same family under another name, with other defaults."""
        values = self.resolve(defaults)
        return replace(
            self,
            name=name,
            summary=summary,
            fidelity=fidelity or self.fidelity,
            parameters=tuple(replace(each, default=values[each.name]) for each in self.parameters),
        )

    def resolve(self, given: Mapping[str, object]) -> dict[str, Value]:
        """A checked value for every parameter, in the order of declaration."""
        known = {each.name: each for each in self.parameters}
        values = {each.name: each.default for each in self.parameters}
        for spelling, value in given.items():
            name = spelling.replace("-", "_")
            if name not in known:
                choices = ", ".join(known) or "none"
                raise InputError(f"{self.name} has no parameter {spelling!r}; it has {choices}")
            try:
                values[name] = known[name].checked(value)
            except InputError as error:
                raise InputError(f"{self.name}: {error}") from None
        return values

    def build(self, given: Mapping[str, object] | None = None, seed: int = 0) -> Model:
        values = self.resolve(given or {})
        try:
            return self.function(*([Stream(seed)] if self.seeded else []), **values)
        except (InputError, UnsupportedError) as error:
            raise type(error)(f"{self.name}: {error}") from None

    def stem(self, given: Mapping[str, object] | None = None, seed: int = 0) -> str:
        """A file name without suffix: the family, what differs from its defaults, the seed.

        It differs whenever the instance may, so a digest stands for the content of a word list.
        """
        values = self.resolve(given or {})
        parts = [self.name]
        for each in self.parameters:
            value = values[each.name]
            if value != each.default:
                parts.append(f"{each.name}-{value.stem if isinstance(value, Path) else value}")
        if self.seeded:
            parts.append(f"seed-{seed}")
        whole = "_".join(part.replace("_", "-") for part in parts).lower()
        stem = re.sub(r"[^a-z0-9._]+", "-", whole)
        inputs = [_digest(value) for value in values.values() if isinstance(value, Path)]
        if not inputs and len(stem) <= LONGEST_STEM:
            return stem
        digest = hashlib.sha256(b"\0".join([stem.encode(), *inputs]))
        return f"{stem[:LONGEST_STEM]}_{digest.hexdigest()[:12]}"


def _digest(path: Path) -> bytes:
    if not stat.S_ISREG(path.stat().st_mode):
        raise InputError(f"{path}: an instance is named after this list, so it must be a file")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def family(name: str, fidelity: Fidelity) -> Callable[[Callable[..., Model]], Family]:
    """Make a family of a function. Its docstring is the help, and a `stream` makes it seeded."""

    def declare(function: Callable[..., Model]) -> Family:
        summary, _, details = (inspect.getdoc(function) or "").partition("\n\n")
        return Family(name, function, fidelity, summary, details, parameters_of(function))

    return declare
