"""The runs of a study, found among the records by the manifest that `reproduce` leaves there."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module, resources
from pathlib import Path
from typing import Any, TypedDict

import pandas as pd

from tablebench.model.errors import InputError
from tablebench.report.comparison import Comparison, Filter, compare
from tablebench.report.content import Section
from tablebench.report.general import general_sections
from tablebench.report.own_report import load_own_report
from tablebench.report.runs.frame import configurations_of, folded
from tablebench.report.runs.labels import SETTINGS
from tablebench.report.text import printable
from tablebench.util.disk import MANIFEST as MANIFEST

#: The package in which each built-in study has a folder with a `report.py`.
BUILT_IN_REPORTS = "tablebench.studies"
FILE = ["series", "sha256"]
RUN_SETTINGS = (*SETTINGS, "profile")
#: Begins the name of an experiment that repeats another with the user's propagators entered.
RACE = "race:"


class StudyInstance(TypedDict):
    series: str
    name: str
    sha256: str
    #: What generated it, the seed included; empty for one of the paper's own files.
    parameters: dict[str, Any]


class StudyExperiment(TypedDict):
    #: Places in the manifest's list of instances.
    instances: list[int]
    #: Distinct, and as records have them.
    settings: list[dict[str, Any]]
    floor: float
    drop_memouts: bool


class Manifest(TypedDict):
    """A study resolved at one scale: all that its report needs beside the records."""

    format: int
    name: str
    scale: str
    title: str
    source: str
    report: str | None
    generated: bool
    labels: dict[str, str]
    instances: list[StudyInstance]
    experiments: dict[str, StudyExperiment]


def read_manifest(path: Path) -> Manifest:
    try:
        manifest: Manifest = json.loads(path.read_bytes())
        missing = [key for key in Manifest.__annotations__ if key not in manifest]
        for listed, kind in (
            (manifest.get("instances", []), StudyInstance),
            (manifest.get("experiments", {}).values(), StudyExperiment),
        ):
            missing += [key for each in listed for key in kind.__annotations__ if key not in each]
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        cause = str(error)
    else:
        if not missing:
            return manifest
        cause = f"{missing[0]!r} is missing"
    raise InputError(f"{path}: damaged ({cause}); run `reproduce` again, or use --no-study")


@dataclass(frozen=True, eq=False)
class StudyRuns:
    """What a study's report module is given."""

    manifest: Manifest
    #: From `to_frame`.
    records: pd.DataFrame
    #: Fields of `Filter` that replace the study's own.
    overrides: dict[str, Any] = field(default_factory=dict)
    _frames: dict[tuple[str, str], pd.DataFrame] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def scale(self) -> str:
        return self.manifest["scale"]

    @property
    def experiments(self) -> list[str]:
        return list(self.manifest["experiments"])

    def label(self, group: str) -> str:
        return printable(self.manifest["labels"].get(group, group))

    def _experiment(self, name: str) -> StudyExperiment:
        absent = StudyExperiment(instances=[], settings=[], floor=0, drop_memouts=False)
        return self.manifest["experiments"].get(name, absent)

    def filter(self, experiment: str) -> Filter:
        """Under a node limit it compares the search, since most runs then solve nothing."""
        own = self._experiment(experiment)
        limited = any(each.get("node_limit") for each in own["settings"])
        usual = Filter(own["floor"], own["drop_memouts"], "search" if limited else "total")
        return replace(usual, **self.overrides)

    def records_of(self, experiment: str) -> pd.DataFrame:
        """The rows of `records` that the experiment asks for."""
        own = self._experiment(experiment)
        instances = (self.manifest["instances"][place] for place in own["instances"])
        files = {(each["series"], each["sha256"]) for each in instances}
        records = self.records[pd.MultiIndex.from_frame(self.records[FILE]).isin(files)]
        wanted = {tuple(map(each.get, RUN_SETTINGS)) for each in own["settings"]}
        places, configurations = configurations_of(records, RUN_SETTINGS)
        asked = [
            place for place, each in enumerate(configurations) if tuple(each.values()) in wanted
        ]
        return records[places.isin(asked)]

    def own_records(self) -> pd.DataFrame:
        """The rows of `records` that any experiment asks for."""
        rows = {row for name in self.experiments for row in self.records_of(name).index}
        return self.records.loc[sorted(rows)]

    def missing_runs(self, experiment: str | None = None) -> int:
        """Pairs of an instance and a configuration without a record, by default in any."""
        if experiment is None:
            return sum(map(self.missing_runs, self.experiments))
        own = self._experiment(experiment)
        return len(own["instances"]) * len(own["settings"]) - len(self.runs(experiment))

    def runs(self, experiment: str) -> pd.DataFrame:
        """A row for each instance and configuration, with a `parameter_` column for each of its."""
        return self._kept("runs", experiment, lambda: folded(self.repeats(experiment)))

    def repeats(self, experiment: str) -> pd.DataFrame:
        """As `runs`, with a row for each repeat in place of their median."""
        return self._kept("repeats", experiment, lambda: self._repeats(experiment))

    def _kept(self, kind: str, experiment: str, make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        """A copy, since a report may change what it is given."""
        if (kind, experiment) not in self._frames:
            self._frames[kind, experiment] = make()
        return self._frames[kind, experiment].copy()

    def _repeats(self, experiment: str) -> pd.DataFrame:
        instances = pd.DataFrame(
            [
                {
                    "key": place,
                    "series": each["series"],
                    "name": each["name"],
                    "sha256": each["sha256"],
                }
                | {f"parameter_{name}": value for name, value in each["parameters"].items()}
                for place, each in enumerate(self.manifest["instances"])
            ]
        )
        instances = instances.iloc[self._experiment(experiment)["instances"]]
        records = self.records_of(experiment).drop(columns=["key", "name"])
        # Equal files in a group share the runs of the first. A run that the machine may have
        # spoilt is still to be done, and is nobody's loss.
        records = records[~records["duplicate"].gt(0) & ~records["retry"].eq(True)]
        return instances.astype(dict.fromkeys(FILE, object)).merge(records, on=FILE)

    def compare(self, experiment: str) -> Comparison:
        """Its timed runs, on the instances that pass its filter."""
        runs = self.runs(experiment)
        return compare(runs[~runs["profile"]], self.filter(experiment))


def find_report(name: str) -> Callable[[StudyRuns], list[Section]]:
    """The `build` of a built-in study's report, or of the Python file `name`, which is run.

    The races of the user's propagators come before its sections.
    """
    build = _find_build(name)

    def with_races(study: StudyRuns) -> list[Section]:
        sections = build(study)
        return [*_race_sections(study), *sections]

    return with_races


def _race_sections(study: StudyRuns) -> list[Section]:
    races = [name for name in study.experiments if name.startswith(RACE)]
    sections = []
    for number, name in enumerate(races, 1):
        if len(runs := study.runs(name)):
            sections += general_sections(
                runs,
                study.filter(name),
                by="propagator" if runs["restoration"].nunique() > 1 else None,
                part="race" if len(races) == 1 else f"race-{number}",
                label=study.label,
            )
    return sections


def _find_build(name: str) -> Callable[[StudyRuns], list[Section]]:
    if name.endswith(".py"):
        return load_own_report(name)
    folders = resources.files(BUILT_IN_REPORTS).iterdir()
    known = sorted(folder.name for folder in folders if (folder / "report.py").is_file())
    if name not in known:
        raise InputError(
            f"there is no report {name!r}: name a .py file or one of {', '.join(known)}"
        )
    return import_module(f"{BUILT_IN_REPORTS}.{name}.report").build
