"""A study file, resolved at one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tablebench.engine.named_propagator import NamedPropagator
from tablebench.report.errors import ChoiceError
from tablebench.report.study import RACE, find_report
from tablebench.studies.built_in import built_in_report, built_in_studies, study_name
from tablebench.studies.study_file.experiment import Experiment, read_experiment
from tablebench.studies.study_file.group import InstanceGroup, read_group
from tablebench.studies.study_file.toml_table import SCALES, TomlTable

KEYS = ("title", "source", "report", "include", "other_folders", "minutes", "groups", "experiments")


@dataclass(frozen=True, kw_only=True)
class Study:
    name: str
    scale: str
    title: str
    source: str
    #: The folder of a built-in study, or the path of a Python file.
    report: str | None
    #: How long it typically takes on two cores.
    minutes: float | None
    groups: list[InstanceGroup]
    experiments: list[Experiment]
    #: Under `--instances`, a folder that is named after no group is a group of its own.
    other_folders: bool

    def joined_by(self, entrants: Sequence[NamedPropagator]) -> "Study":
        """With the user's propagators in its races: by default, every experiment that is timed.

        Under a report, a race is a further experiment, so that the claims see only the paper's.
        """
        if not entrants:
            return self
        races = [each for each in self.experiments if each.race] or [
            each for each in self.experiments if not each.settings[0].profile
        ]
        joined = {each.name: each.joined_by(entrants) for each in races}
        if self.report:
            added = [replace(each, name=RACE + name) for name, each in joined.items()]
            experiments = [*self.experiments, *added]
        else:
            experiments = [joined.get(each.name, each) for each in self.experiments]
        return replace(self, experiments=experiments, minutes=None)

    @property
    def own_report(self) -> Path | None:
        return Path(self.report) if self.report and self.report.endswith(".py") else None


def find_study(name: str) -> Path:
    if built_in := built_in_studies().get(name.lower()):
        return built_in
    if Path(name).is_file():
        return Path(name)
    choices = ", ".join(built_in_studies())
    raise ChoiceError(f"there is no study {name!r}: name a TOML file, or one of {choices}")


def _group_tables(top: TomlTable) -> dict[str, TomlTable]:
    """A group of the study's own replaces an included one with the same key."""
    tables = {}
    built_in = {f"{name}.toml": path for name, path in built_in_studies().items()}
    for name in top.strings("include"):
        found = [
            path for path in (top.path.parent / name, built_in.get(name)) if path and path.is_file()
        ]
        if not found:
            raise top.error("include", f"there is no file {name!r} beside the study")
        included = TomlTable.read(found[0])
        tables.update(included.children("groups"))
    return {**tables, **top.children("groups")}


def _report(top: TomlTable) -> str | None:
    report: str | None = top.get("report", str)
    if report is not None:
        if report.endswith(".py"):
            report = str((top.path.parent / report).resolve())
        with top.blamed("report"):
            find_report(report, built_in_report)
    return report


def _check_where(top: TomlTable, experiment: Experiment, groups: Sequence[InstanceGroup]) -> None:
    recipes = [each for group in groups if experiment.covers(group.key) for each in group.recipes]
    for name in experiment.where:
        if recipes and not any(name in each.parameters for each in recipes):
            place = f"experiments.{experiment.name}.where"
            raise top.error(place, f"none of its groups has the parameter {name!r}")


def read_study(path: Path, scale: str, changes: Mapping[str, str] | None = None) -> Study:
    """Whatever is wrong with the file is refused here, before any time is spent.

    `changes` replace parameters, as text, in every group whose family has them.
    """
    changes = {name.replace("-", "_"): text for name, text in (changes or {}).items()}
    top = TomlTable.read(path)
    top.allow_only(*KEYS)
    top.child("minutes").allow_only(*SCALES)
    groups = [read_group(key, table, scale, changes) for key, table in _group_tables(top).items()]
    if not groups:
        raise top.error("groups", "there is none")
    keys = [group.key for group in groups]
    experiments = [
        experiment
        for name, table in top.children("experiments").items()
        if (experiment := read_experiment(name, table, scale, keys))
    ]
    for experiment in experiments:
        _check_where(top, experiment, groups)
    groups = [g for g in groups if g.recipes and any(each.covers(g.key) for each in experiments)]
    if not groups:
        raise top.error("experiments", f"none has an instance at the {scale} scale")
    known = sorted({name for group in groups for name in group.recipes[0].parameters})
    if unknown := sorted(set(changes) - set(known)):
        raise ChoiceError(
            f"--set: no group has the parameter {unknown[0]!r}; they have {', '.join(known)}"
        )
    typical = top.child("minutes").get(scale, float, least=0)
    return Study(
        name=study_name(path),
        scale=scale,
        title=top.get("title", str, study_name(path)),
        source=top.get("source", str, ""),
        report=_report(top),
        minutes=None if changes else typical,
        groups=groups,
        experiments=experiments,
        other_folders=top.get("other_folders", bool, False),
    )
