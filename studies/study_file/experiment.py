"""An experiment: some groups under some configurations and limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, get_args, get_type_hints

from tablebench.engine.named_propagator import NamedPropagator
from tablebench.engine.settings import Settings
from tablebench.model.errors import InputError
from tablebench.plugins.named import make_settings, names_a_file
from tablebench.report.comparison import Filter
from tablebench.runner.campaign.configurations import distinct_settings
from tablebench.runner.limits import Limits, parse_size
from tablebench.studies.study_file.toml_table import KIND_NAMES, TomlTable

KEYS = (
    *("groups", "where", "settings", "timeout", "memory", "repeats", "per_group"),
    *("floor", "drop_memouts", "race"),
)
SHORTEST_TIMEOUT_S = 0.001


@dataclass(frozen=True, kw_only=True)
class Experiment:
    name: str
    #: Patterns for the keys of its groups.
    patterns: list[str]
    #: The values that the parameters of its generated instances must have.
    where: dict[str, Any]
    settings: list[Settings]
    limits: Limits
    repeats: int
    per_group: int | None
    filter: Filter
    #: Whether `reproduce -p` enters the user's propagators in it.
    race: bool

    def covers(self, group: str) -> bool:
        return any(fnmatchcase(group, pattern) for pattern in self.patterns)

    def admits(self, parameters: Mapping[str, Any]) -> bool:
        return all(
            parameters[name] in (values if isinstance(values, list) else [values])
            for name, values in self.where.items()
            if name in parameters
        )

    def joined_by(self, entrants: Sequence[NamedPropagator]) -> "Experiment":
        """Each entrant runs under every combination of the other settings."""
        added = [
            replace(each, propagator=entrant.name, algorithm=entrant)
            for entrant in entrants
            for each in self.settings
        ]
        return replace(self, settings=distinct_settings([*self.settings, *added]))


def _setting(name: str, value: Any, folder: Path) -> Any:
    """`value` as the field `name` of `Settings` takes it. A file is looked for in `folder`."""
    hints = get_type_hints(Settings)
    del hints["algorithm"], hints["encoder"]
    if name not in hints:
        raise InputError(f"unknown setting {name!r}; choose from {', '.join(hints)}")
    kind = (get_args(hints[name]) or (hints[name],))[0]
    if issubclass(kind, Enum):
        if value not in (choices := [each.value for each in kind]):
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        return kind(value)
    if type(value) is not kind:
        raise InputError(f"{name} must be {KIND_NAMES[kind]}, not {value!r}")
    if name in ("propagator", "encoding") and names_a_file(str(value)):
        return str(folder / Path(str(value).strip()).expanduser())
    return value


def _patterns(table: TomlTable, groups: Sequence[str]) -> list[str]:
    patterns = table.strings("groups", ["*"])
    for pattern in patterns:
        if not any(fnmatchcase(group, pattern) for group in groups):
            raise table.error("groups", f"no group matches {pattern!r}")
    return patterns


def read_experiment(
    name: str, table: TomlTable, scale: str, groups: Sequence[str]
) -> Experiment | None:
    """None if it is left out at this scale."""
    table = table.at_scale(scale, KEYS)
    if not (patterns := _patterns(table, groups)):
        return None
    combinations, memory = table.combinations("settings"), table.get("memory", str)
    with table.blamed("settings"):
        settings = [
            make_settings(
                **{key: _setting(key, value, table.path.parent) for key, value in each.items()}
            )
            for each in combinations
        ]
    with table.blamed("memory"):
        memory_mb = None if memory is None else parse_size(memory)
    return Experiment(
        name=name,
        patterns=patterns,
        where={key.replace("-", "_"): value for key, value in table.get("where", dict, {}).items()},
        settings=distinct_settings(settings),
        limits=Limits(float(table.require("timeout", float, least=SHORTEST_TIMEOUT_S)), memory_mb),
        repeats=table.get("repeats", int, 1, least=1),
        per_group=table.get("per_group", int, least=1),
        filter=Filter(
            table.get("floor", float, 0.0, least=0), table.get("drop_memouts", bool, False)
        ),
        race=table.get("race", bool, False),
    )
