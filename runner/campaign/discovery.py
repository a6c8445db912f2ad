"""Finds the instances that some files and folders stand for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from tablebench.model.errors import InputError, TablebenchError
from tablebench.parsers.file_names import format_suffix, instance_stem, is_instance
from tablebench.parsers.minizinc.includes import included_files
from tablebench.records.reading import Warn, print_warning
from tablebench.records.series import distinct_names
from tablebench.runner.instance import Instance, normal
from tablebench.util.disk import error_text

Item = TypeVar("Item")


def find_instances(paths: Sequence[Path], warn: Warn = print_warning) -> list[Instance]:
    """Folders are searched recursively. A file that is named counts whatever its suffix."""
    named = [path for path in paths if not path.is_dir()]
    found = [file for path in paths if path.is_dir() for file in _walk(path, frozenset(), warn)]
    files = list({normal(file): file for file in (*named, *found)}.values())
    named_models = list(filter(_is_model, named))
    included = _included_by(filter(_is_model, files))
    files = [file for file in files if not _is_included(file, included) or file in named_models]
    models = list(filter(_is_model, files))

    instances = [Instance(file) for file in files if not _is_model(file) and not _is_data(file)]
    beside: dict[Path, list[Path]] = {}
    for data in filter(_is_data, files):
        folder = data.parent
        if folder not in beside:
            beside[folder] = _nearest_models(folder, models) or named_models or _around(folder)
        if not beside[folder]:
            warn(f"{data}: left out, since no MiniZinc model (.mzn) is named or lies beside it.")
        instances += [Instance(data, model=model) for model in _namesakes(data, beside[folder])]
    used = {normal(each.model) for each in instances if each.model}
    instances += [Instance(model) for model in models if normal(model) not in used]
    if not instances:
        places = ", ".join(map(str, paths))
        raise InputError(f"{places}: no instance files (.xml, .xcsp, .fzn, .mzn) were found")
    # A series is named after its folder, and after as many above it as tell it from the others.
    folders = {each: str(normal(each.path).parent) for each in instances}
    series = distinct_names(set(folders.values()))
    instances = [replace(each, series=series[folder]) for each, folder in folders.items()]
    return sorted(instances, key=lambda each: (each.path, each.source))


def spread(items: Sequence[Item], most: int | None) -> list[Item]:
    """A sample without chance: the middle item of each of `most` equal stretches, or all items."""
    count = min(most or len(items), len(items))
    return [items[(2 * at + 1) * len(items) // (2 * count)] for at in range(count)]


def _walk(folder: Path, above: frozenset[Path], warn: Warn) -> Iterator[Path]:
    if (real := folder.resolve()) in above:
        return
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        warn(f"Left out: {error_text(error)}.")
        return
    for entry in entries:
        if entry.name.startswith(".") or entry.name == "__MACOSX" or _is_checker(entry):
            continue
        if entry.is_dir():
            yield from _walk(entry, above | {real}, warn)
        elif is_instance(entry) or format_suffix(entry) == ".dzn":
            yield entry


def _is_model(path: Path) -> bool:
    return format_suffix(path) == ".mzn"


def _is_checker(path: Path) -> bool:
    return path.name.lower().endswith(".mzc.mzn")


def _is_data(path: Path) -> bool:
    return format_suffix(path) in (".dzn", ".json")


def _is_included(file: Path, included: set[Path]) -> bool:
    return bool(included) and file.resolve() in included


def _included_by(models: Iterable[Path]) -> set[Path]:
    """Such a file is a part of a model, and neither a model nor data of its own."""
    parts: set[Path] = set()
    for model in models:
        try:
            parts.update(path.resolve() for path in included_files(model))
        except (OSError, TablebenchError):
            # Its runs will record why it cannot be read.
            continue
    return parts


def _nearest_models(folder: Path, models: list[Path]) -> list[Path]:
    for place in (normal(folder), *normal(folder).parents):
        if here := [model for model in models if normal(model).parent == place]:
            return here
    return []


def _around(folder: Path) -> list[Path]:
    """The models for data that was named without any: beside it, or one folder up."""
    for place in (folder, normal(folder).parent):
        if models := sorted(filter(_is_model, place.glob("[!.]*"))):
            models = [model for model in models if not _is_checker(model)]
            included = _included_by(models)
            return [model for model in models if not _is_included(model, included)]
    return []


def _namesakes(data: Path, models: list[Path]) -> list[Path]:
    """The models whose name starts that of the data file, or else all."""
    return [model for model in models if data.name.startswith(instance_stem(model))] or models
