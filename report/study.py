"""The runs of a study, found among the records by the manifest that `reproduce` leaves there."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypedDict

import pandas as pd

from tablebench.model.errors import InputError
from tablebench.records.wording import listed
from tablebench.report.claims import Claim, Verdict
from tablebench.report.comparison import Comparison, Filter, compare
from tablebench.report.content import Section
from tablebench.report.general import general_sections
from tablebench.report.own_report import load_own_report
from tablebench.report.runs.frame import configurations_of, folded
from tablebench.report.runs.labels import SETTINGS
from tablebench.report.text import counted, printable
from tablebench.util.disk import MANIFEST as MANIFEST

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
    #: Indices into the manifest's list of instances.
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
        for entries, kind in (
            (manifest.get("instances", []), StudyInstance),
            (manifest.get("experiments", {}).values(), StudyExperiment),
        ):
            missing += [key for each in entries for key in kind.__annotations__ if key not in each]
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

    def _settings(self, experiment: str) -> list[tuple[Any, ...]]:
        """In the order of the study file."""
        settings = self._experiment(experiment)["settings"]
        return [tuple(map(each.get, RUN_SETTINGS)) for each in settings]

    def filter(self, experiment: str) -> Filter:
        """Under a node limit its measure is the search time, since most runs solve nothing."""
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
        wanted = set(self._settings(experiment))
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
        """A row for each instance and configuration. Each generator option has a column too."""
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
        # Files with equal content share the runs of the first. A run that is marked `retry` may
        # have failed through the machine's fault, so it counts as missing and not as lost.
        records = records[~records["duplicate"].gt(0) & ~records["retry"].eq(True)]
        indices, configurations = configurations_of(records, RUN_SETTINGS)
        wanted = self._settings(experiment)
        positions = [wanted.index(tuple(each.values())) for each in configurations]
        records = records.assign(position=indices.map(positions.__getitem__).astype(float))
        return instances.astype(dict.fromkeys(FILE, object)).merge(records, on=FILE)

    def compare(self, experiment: str) -> Comparison:
        """Its timed runs, on the instances that pass its filter."""
        runs = self.runs(experiment)
        return compare(runs[~runs["profile"]], self.filter(experiment))


#: The function `build` of a report module.
Build = Callable[[StudyRuns], list[Section]]


def find_report(name: str, built_in: Callable[[str], Build] | None = None) -> Build:
    """The `build` of the Python file `name`, which is run; or else what `built_in` finds.

    The races of the user's propagators come before its sections. While a run of the study has a
    wrong answer, none of its claims holds.
    """
    if name.endswith(".py"):
        build = load_own_report(name)
    elif built_in:
        build = built_in(name)
    else:
        raise InputError(f"there is no report {name!r}: name a .py file")

    def whole(study: StudyRuns) -> list[Section]:
        sections = build(study)
        if wrong := _wrong_answers(study):
            sections = [
                replace(each, claims=[_in_doubt(claim, wrong) for claim in each.claims])
                for each in sections
            ]
        return [*_race_sections(study), *sections]

    return whole


def _wrong_answers(study: StudyRuns) -> str:
    """A sentence on those outside the races; empty if there is none."""
    if not study.records["status"].eq("wrong").any():
        return ""
    frames = (study.records_of(name) for name in study.experiments if not name.startswith(RACE))
    records = pd.concat(frames).drop_duplicates("record")
    wrong = records["propagator_label"][records["status"] == "wrong"]
    return f"Wrong answers: {counted(len(wrong), 'run')} of {listed(wrong)}." * bool(len(wrong))


def _in_doubt(claim: Claim, reason: str) -> Claim:
    if claim.held is False:
        return claim
    measurement = f"{claim.measurement} {reason}"
    return Claim.graded(claim.statement, claim.paper, measurement, Verdict.UNDECIDED)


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
