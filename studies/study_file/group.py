"""A group of instances: one family, at some parameters and seeds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tablebench.generators.family import Family
from tablebench.generators.parameter import Value
from tablebench.generators.registry import find_family
from tablebench.model.errors import InputError
from tablebench.report.errors import ChoiceError
from tablebench.studies.study_file.toml_table import MOST_COMBINATIONS, TomlTable

KEYS = ("label", "family", "parameters", "sweep", "count", "seed", "form", "originals")
SUFFIXES = {"xcsp3": ".xml", "xcsp2": ".xml", "fzn": ".fzn"}
DEFAULT_FORM = "xcsp3"


@dataclass(frozen=True)
class Recipe:
    """All that decides the content of one generated file."""

    family: str
    parameters: dict[str, Any]
    seed: int
    form: str
    file_name: str


@dataclass(frozen=True)
class InstanceGroup:
    key: str
    label: str
    recipes: list[Recipe]
    #: Patterns for the folders that hold the paper's own files.
    originals: list[str]


def _file_name(family: Family, parameters: dict[str, Any], seed: int, form: str) -> str:
    """Differs whenever the content may, so that a file which exists need not be made again."""
    stem = family.stem(parameters, seed)
    return stem + ("" if form == DEFAULT_FORM else f"_{form}") + SUFFIXES[form]


def _replacements(family: Family, changes: Mapping[str, str]) -> dict[str, Value]:
    """Those of `changes` that the family has a parameter for. Their files are the caller's."""
    try:
        values = {
            each.name: each.parsed(changes[each.name])
            for each in family.parameters
            if each.name in changes
        }
    except InputError as error:
        raise ChoiceError(f"--set: {error}") from None
    return {
        name: value.expanduser().absolute() if isinstance(value, Path) else value
        for name, value in values.items()
    }


def _recipes(table: TomlTable, changes: Mapping[str, str]) -> list[Recipe]:
    name, form = table.require("family", str), table.get("form", str, DEFAULT_FORM)
    if form not in SUFFIXES:
        raise table.error("form", f"must be one of {', '.join(SUFFIXES)}, not {form!r}")
    with table.blamed("family"):
        family = find_family(name)
    first, count = table.get("seed", int, 0, least=0), table.get("count", int, 1, least=0)
    fixed = {
        key.replace("-", "_"): value for key, value in table.get("parameters", dict, {}).items()
    }
    points = table.combinations("sweep")
    if count * len(points) > MOST_COMBINATIONS:
        raise table.error("count", f"makes more than {MOST_COMBINATIONS:,} instances")

    replacements = _replacements(family, changes)
    recipes = {}
    for point in points:
        start = replace(table, values=point).get("seed", int, first, least=0)
        point.pop("seed", None)
        with table.blamed(""):
            resolved = family.resolve({**fixed, **point, **replacements})
        parameters = {
            key: table.path.parent / value.expanduser() if isinstance(value, Path) else value
            for key, value in resolved.items()
        }
        for seed in range(start, start + (count if family.seeded else 1)):
            file_name = _file_name(family, parameters, seed, form)
            recipes[file_name] = Recipe(family.name, parameters, seed, form, file_name)
    return list(recipes.values())


def read_group(key: str, table: TomlTable, scale: str, changes: Mapping[str, str]) -> InstanceGroup:
    """It has no recipes if it is left out at this scale."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,99}", key):
        raise table.error("", "a group's key names a folder: use letters, digits, '-', '_' and '.'")
    table = table.at_scale(scale, KEYS)
    recipes = _recipes(table, changes) if table.get("count", int, 1, least=0) else []
    return InstanceGroup(key, table.get("label", str, key), recipes, table.strings("originals"))
