"""The three things that can be fetched: a series of the catalogue, an archive file, and a URL."""

import hashlib
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Protocol
from urllib.parse import unquote, urlsplit

from tablebench.catalogue.archives import archive_stem, unpack
from tablebench.catalogue.catalogue import Series, read_catalogue
from tablebench.catalogue.download import download
from tablebench.catalogue.draft import Draft
from tablebench.catalogue.repository import Commit
from tablebench.model.errors import InputError
from tablebench.parsers.source import CHUNK_BYTES


@dataclass
class Workspace:
    """A temporary folder, with the repositories that have been opened in it."""

    folder: Path
    warn: Callable[[str], None]
    commits: dict[tuple[str, str], Commit] = field(default_factory=dict)

    def commit(self, url: str, commit: str) -> Commit:
        if (url, commit) not in self.commits:
            clone = Path(tempfile.mkdtemp(dir=self.folder))
            self.commits[url, commit] = Commit(url, commit, clone)
        return self.commits[url, commit]


class Fetchable(Protocol):
    """Something that `fetch` puts into one folder."""

    @property
    def label(self) -> str:
        """What messages call it."""

    @property
    def folder(self) -> str:
        """Where its files go, below the folder that the user chose."""

    def origin(self) -> str:
        """A text that identifies its content, and that is known without the network."""

    def fill(self, draft: Draft, workspace: Workspace) -> None: ...


@dataclass(frozen=True)
class CatalogueSeries:
    series: Series

    @property
    def label(self) -> str:
        return self.series.name

    @property
    def folder(self) -> str:
        return self.series.name

    def origin(self) -> str:
        return f"{self.series.repository} {self.series.commit} {self.series.path}"

    def fill(self, draft: Draft, workspace: Workspace) -> None:
        commit = workspace.commit(self.series.repository, self.series.commit)
        patterns = (self.series.path, *self.series.included)
        for path in commit.fetch(patterns, self.label):
            with commit.open(path) as read:
                if self.series.members is None:
                    draft.add(path.name, read)
                    continue
                archive = workspace.folder / "archive"
                with archive.open("wb") as file:
                    file.writelines(iter(partial(read, CHUNK_BYTES), b""))
            unpack(archive, draft, workspace.warn, self.series.members)


@dataclass(frozen=True)
class ArchiveFile:
    label: str

    @property
    def folder(self) -> str:
        return _folder_for(Path(self.label).name)

    def origin(self) -> str:
        with Path(self.label).open("rb") as file:
            return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"

    def fill(self, draft: Draft, workspace: Workspace) -> None:
        unpack(Path(self.label), draft, workspace.warn)


@dataclass(frozen=True)
class ArchiveUrl:
    label: str

    @property
    def folder(self) -> str:
        return _folder_for(PurePosixPath(unquote(urlsplit(self.label).path)).name)

    def origin(self) -> str:
        return self.label

    def fill(self, draft: Draft, workspace: Workspace) -> None:
        archive = workspace.folder / "archive"
        download(self.label, archive, self.folder, draft.max_bytes)
        unpack(archive, draft, workspace.warn)


def _folder_for(archive: str) -> str:
    """The folder's name. It never begins with a dot, since `run` skips hidden folders."""
    return archive_stem(archive).replace("\0", "").lstrip(".") or "series"


def find_sources(text: str) -> list[Fetchable]:
    """What the user means by `text`. A name in the catalogue comes before a file of that name."""
    known = [series for entry in read_catalogue() for series in entry.series()]
    name = text.lower().rstrip("/")
    if named := [series for series in known if f"{series.name}/".startswith(f"{name}/")]:
        return [CatalogueSeries(series) for series in named]
    if name.startswith(("http://", "https://")):
        try:
            urlsplit(text)
        except ValueError as error:
            raise InputError(f"{text!r} is not a valid URL ({error})") from error
        return [ArchiveUrl(text)]
    if Path(text).is_file():
        return [ArchiveFile(text)]
    names = {each for series in known for each in (series.name, series.name.partition("/")[0])}
    parts = [each for each in names if each.endswith(f"/{name}")]
    close = parts or get_close_matches(name, names, n=1)
    hint = f"Did you mean {min(close)}?" if close else "--list shows the series."
    raise InputError(f"{text!r} is not a series, an archive file or an http(s) URL. {hint}")
