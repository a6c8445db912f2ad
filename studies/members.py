"""A study's instance files: generated, or found among the paper's own."""

import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tablebench.generators.registry import find_family
from tablebench.model.errors import InputError
from tablebench.parsers.source import naming
from tablebench.parsers.write import write
from tablebench.report.text import natural_order, printable
from tablebench.report.workers import worker_pool
from tablebench.runner.campaign.discovery import find_instances
from tablebench.runner.instance import Instance, normal
from tablebench.studies.study_file.group import InstanceGroup, Recipe
from tablebench.util.progress import ProgressBar

#: Marks a folder of generated instances, so that a search of a folder above it passes them over.
GENERATED = ".generated"


@dataclass(frozen=True)
class Member:
    """An instance of a group, which is its series."""

    instance: Instance
    #: None for one of the paper's own files.
    recipe: Recipe | None = None

    @property
    def group(self) -> str:
        return self.instance.series

    @property
    def path(self) -> Path:
        return self.instance.path

    @property
    def parameters(self) -> dict[str, Any]:
        return {**self.recipe.parameters, "seed": self.recipe.seed} if self.recipe else {}


def generated_members(groups: Sequence[InstanceGroup], folder: Path) -> list[Member]:
    """Where each one goes. `generate` makes them."""
    return [
        Member(Instance(folder / group.key / recipe.file_name, group.key), recipe)
        for group in groups
        for recipe in group.recipes
    ]


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9*?]", "", name.lower())


def _owner(groups: Sequence[InstanceGroup], root: Path, folder: Path) -> str | None:
    """The group that `folder` is named after, or else the nearest folder above it up to `root`."""
    enclosing = [normal(root).name, *folder.relative_to(root).parts]
    matches = (
        group.key
        for name in reversed(enclosing)
        for group in groups
        for pattern in (group.key, *group.originals)
        if fnmatchcase(_plain(name), _plain(pattern))
    )
    return next(matches, None)


def original_members(
    groups: Sequence[InstanceGroup], root: Path, other_folders: bool = False
) -> tuple[list[Member], list[Path]]:
    """The instances below `root`, group by group, and the files that belong to none.

    With `other_folders`, a folder that is named after no group is a group of its own.
    """
    generated = [mark.parent for mark in root.glob(f"*/**/{GENERATED}")]
    instances = sorted(
        (e for e in find_instances([root]) if not any(map(e.path.is_relative_to, generated))),
        key=lambda each: natural_order(str(each.path)),
    )
    owners = {
        folder: _owner(groups, root, folder) or (_own_key(root, folder) if other_folders else None)
        for folder in dict.fromkeys(each.path.parent for each in instances)
    }
    keys = [group.key for group in groups]
    found: dict[str | None, list[Instance]] = {key: [] for key in keys}
    for each in instances:
        found.setdefault(owners[each.path.parent], []).append(each)
    members = [Member(replace(each, series=key)) for key in found if key for each in found[key]]
    if not members:
        names = ", ".join(keys)
        raise InputError(f"{root} has no instances in a folder named after a group: {names}")
    return members, [each.path for each in found.get(None, [])]


def _own_key(root: Path, folder: Path) -> str:
    return printable("/".join(folder.relative_to(root).parts) or normal(root).name)


def _write(path: Path, recipe: Recipe, draft: Path) -> None:
    with naming(path):
        model = find_family(recipe.family).build(recipe.parameters, recipe.seed)
    write(model, draft, recipe.form)
    path.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(draft, path)


def generate(members: Sequence[Member], folder: Path, jobs: int) -> None:
    """Makes the files that are missing in `folder`. One that exists is whole."""
    missing = [
        (each.path, each.recipe) for each in members if each.recipe and not each.path.exists()
    ]
    if not missing:
        return
    if not folder.exists():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / GENERATED).touch()
    # A signal ends a worker at once, so it is this process that clears away their drafts.
    with (
        TemporaryDirectory(prefix=".drafts-", dir=folder) as drafts,
        worker_pool(min(jobs, len(missing))) as pool,
    ):
        places = [Path(drafts, f"{number}-{path.name}") for number, (path, _) in enumerate(missing)]
        written = pool.map(_write, *zip(*missing, strict=True), places)
        list(ProgressBar(written, "generating", len(missing), unit="file", disable=None))
