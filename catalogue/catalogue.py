"""The public series, as catalogue.toml lists them."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

CATALOGUE = Path(__file__).with_name("catalogue.toml")

#: A table with this many rows or more is called large.
LARGE_ROWS = 10_000


@dataclass(frozen=True)
class Series:
    """Some files of a git repository, which go into the folder `name`."""

    name: str
    repository: str
    commit: str
    path: str
    members: str | None
    included: tuple[str, ...]


@dataclass(frozen=True)
class CatalogueEntry:
    """One series, or a collection of them. The head of catalogue.toml explains the fields."""

    name: str
    about: str
    instances: str
    authors: str
    repository: str
    commit: str
    path: str
    members: str | None = None
    included: list[str] = field(default_factory=list)
    rows: int | None = None
    automata: bool = False
    tabulated: bool = False
    unverified: bool = False
    parts: dict[str, str] = field(default_factory=dict)

    @property
    def constraints(self) -> str:
        """Whether it has large tables, small ones or automata. Empty if that is not known."""
        size = "large" if (self.rows or 0) >= LARGE_ROWS else "small"
        kinds = {
            f"{size} tables": self.rows is not None,
            "automata": self.automata,
            "tabulated": self.tabulated,
        }
        return ", ".join(filter(kinds.get, kinds))

    def series(self) -> list[Series]:
        paths = {f"{self.name}/{name}": self.path.format(at) for name, at in self.parts.items()}
        return [
            Series(name, self.repository, self.commit, path, self.members, tuple(self.included))
            for name, path in (paths or {self.name: self.path}).items()
        ]


def read_catalogue() -> list[CatalogueEntry]:
    tables = tomllib.loads(CATALOGUE.read_text(encoding="utf-8"))
    return [CatalogueEntry(name, **fields) for name, fields in tables.items()]
