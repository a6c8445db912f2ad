"""A study's runs on given instances: what they are, how long they take, and their manifest."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from tablebench.records.record import FORMAT
from tablebench.report.study import Manifest, StudyExperiment, StudyInstance
from tablebench.report.text import counted
from tablebench.runner.campaign.campaign import missing_runs
from tablebench.runner.campaign.discovery import spread
from tablebench.runner.instance import Instance
from tablebench.runner.run import Run, settings_fields
from tablebench.studies.members import Member
from tablebench.studies.study_file.experiment import Experiment
from tablebench.studies.study_file.study import Study
from tablebench.util.disk import MANIFEST, replacing

#: The cores for which a study states its typical duration.
STATED_CORES = 2


def duration(seconds: float) -> str:
    for unit, length in (("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * length:
            return counted(round(seconds / length), unit)
    return counted(max(1, round(seconds)), "second")


@dataclass(frozen=True)
class StudyPlan:
    study: Study
    members: list[Member]
    #: The most instances of a group that any experiment runs.
    sample: int | None = None

    @cached_property
    def instances(self) -> list[Instance]:
        """Copies, because an instance caches its hash, and the file may not exist yet."""
        return [replace(member.instance) for member in self.members]

    @property
    def generated(self) -> bool:
        return all(member.recipe for member in self.members)

    def _places(self, experiment: Experiment) -> list[int]:
        """The indices in `members` of its instances."""
        groups: dict[str, list[int]] = {}
        for place, member in enumerate(self.members):
            if experiment.covers(member.group) and experiment.admits(member.parameters):
                groups.setdefault(member.group, []).append(place)
        most = min(filter(None, (self.sample, experiment.per_group)), default=None)
        return [place for places in groups.values() for place in spread(places, most)]

    @cached_property
    def used(self) -> list[Member]:
        """The members that some experiment runs."""
        places = {place for each in self.study.experiments for place in self._places(each)}
        return [self.members[place] for place in sorted(places)]

    def runs(self) -> list[Run]:
        return [
            Run(self.instances[place], settings, experiment.limits, repeat=repeat)
            for experiment in self.study.experiments
            for place in self._places(experiment)
            for settings in experiment.settings
            for repeat in range(experiment.repeats)
        ]

    def forecast(self, results: Path, jobs: int, keep_stored: bool = False) -> list[str]:
        """What is left to do, and how long that may take."""
        study = self.study
        instances = counted(len(self.used), "instance")
        groups = counted(len({member.group for member in self.used}), "group")
        files = counted(sum(not member.path.exists() for member in self.used), "file")
        # On a plan of its own, because files that are still to be generated have no hash yet.
        runs = replace(self).runs()
        left = missing_runs(runs, results, keep_stored=keep_stored)
        lines = [
            f"{study.title}, {study.scale} scale: {instances} in {groups}.",
            f"To do: {files} to generate and {counted(len(left), 'run')}, {jobs} at a time.",
        ]
        if left:
            worst = sum(run.limits.timeout or 0 for run in left) / min(jobs, len(left))
            lines.append(f"If every run reaches its timeout, the runs take {duration(worst)}.")
        if left and study.minutes and self.generated and not self.sample:
            typical = duration(60 * study.minutes)
            lines.append(f"The whole study typically takes {typical} on {STATED_CORES} cores.")
        return lines

    def manifest(self) -> Manifest:
        study = self.study
        places = {each.name: self._places(each) for each in study.experiments}
        used = sorted({place for own in places.values() for place in own})
        renumbered = {place: number for number, place in enumerate(used)}
        return Manifest(
            format=FORMAT,
            name=study.name,
            scale=study.scale,
            title=study.title,
            source=study.source,
            report=study.report,
            generated=self.generated,
            labels={group.key: group.label for group in study.groups},
            instances=[
                StudyInstance(
                    series=self.members[place].group,
                    name=self.members[place].path.name,
                    sha256=self.instances[place].sha256 or "",
                    parameters=self.members[place].parameters,
                )
                for place in used
            ],
            experiments={
                experiment.name: StudyExperiment(
                    instances=[renumbered[place] for place in places[experiment.name]],
                    settings=[dict(settings_fields(each)) for each in experiment.settings],
                    floor=experiment.filter.floor,
                    drop_memouts=experiment.filter.drop_memouts,
                )
                for experiment in study.experiments
            },
        )

    def write_manifest(self, results: Path) -> None:
        with replacing(results / MANIFEST, results=True) as file:
            file.write(json.dumps(self.manifest(), default=str).encode() + b"\n")
