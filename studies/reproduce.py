"""Carries a study out: instances, then runs. Each step does only what is missing."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from tablebench.plugins.named import compile_ahead
from tablebench.report.text import counted
from tablebench.runner.campaign.campaign import run_campaign
from tablebench.studies.members import generate, generated_members, original_members
from tablebench.studies.plan import StudyPlan
from tablebench.studies.study_file.study import Study


@dataclass(frozen=True)
class Folders:
    instances: Path
    results: Path
    plots: Path

    @classmethod
    def of(cls, study: Study, out: Path | None, originals: Path | None) -> Self:
        """Without `out`, each study and scale gets subfolders of its own."""
        own = f"{study.name}-{study.scale}" + ("-originals" if originals else "")
        kinds = ("instances", "results", "plots")
        return cls(*(out / kind if out else Path(kind, own) for kind in kinds))


def plan_study(
    study: Study,
    folders: Folders,
    originals: Path | None,
    sample: int | None,
    say: Callable[[str], None],
) -> StudyPlan:
    """On the files in `originals`, if given, in place of generated ones."""
    if originals is None:
        return StudyPlan(study, generated_members(study.groups, folders.instances), sample)
    members, strays = original_members(study.groups, originals, study.other_folders)
    found = {member.group for member in members}
    absent = [group.key for group in study.groups if group.key not in found]
    if absent and not study.other_folders:
        say(f"Left out, since no folder is named after them: {', '.join(absent)}.")
    if strays:
        places = ", ".join(sorted({str(path.parent) for path in strays}))
        say(f"Left out, since they belong to no group: {counted(len(strays), 'file')} in {places}.")
    return StudyPlan(study, members, sample)


def carry_out(plan: StudyPlan, folders: Folders, jobs: int, keep_stored: bool = False) -> list[str]:
    """Returns what makes its results unfit for use."""
    compile_ahead(each for part in plan.study.experiments for each in part.settings)
    generate(plan.used, folders.instances, jobs)
    # Before the runs, so that an interrupted study can be plotted.
    plan.write_manifest(folders.results)
    campaign = run_campaign(plan.runs(), folders.results, jobs=jobs, keep_stored=keep_stored)
    faults = list(campaign.disagreements)
    # A user's file may be unreadable, but a failure on a generated one is tablebench's fault.
    failed = [each for each in campaign.records if each["status"] in ("error", "unsupported")]
    if failed and plan.generated:
        faults.append(f"{counted(len(failed), 'run')} failed. The first: {failed[0]['message']}")
    return faults
