"""The public series, as catalogue.toml lists them."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

CATALOGUE = Path(__file__).with_name("catalogue.toml")


@dataclass(frozen=True)
class Series:
    """Some files of a git repository, which go into the folder `name`."""

    name: str
    repository: str
    commit: str
    path: str
    members: str | None


@dataclass(frozen=True)
class Entry:
    """One series, or a collection of them. The head of catalogue.toml explains the fields."""

    name: str
    about: str
    instances: str
    authors: str
    repository: str
    commit: str
    path: str
    members: str | None = None
    untried: str | None = None
    parts: dict[str, str] = field(default_factory=dict)

    def series(self) -> list[Series]:
        paths = {f"{self.name}/{name}": self.path.format(at) for name, at in self.parts.items()}
        return [
            Series(name, self.repository, self.commit, path, self.members)
            for name, path in (paths or {self.name: self.path}).items()
        ]


def read_catalogue() -> list[Entry]:
    tables = tomllib.loads(CATALOGUE.read_text(encoding="utf-8"))
    return [Entry(name, **fields) for name, fields in tables.items()]
