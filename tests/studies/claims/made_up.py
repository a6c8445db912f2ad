"""A built-in study as it is planned, with records whose figures a test decides."""

from functools import cache
from pathlib import Path
from types import SimpleNamespace

from tablebench.report.runs.frame import to_frame
from tablebench.report.study import StudyRuns
from tablebench.studies.members import generated_members
from tablebench.studies.plan import StudyPlan
from tablebench.studies.study_file.study import find_study, read_study

HELD, FAILED, UNDECIDED = "held", "did not hold", "undecided"
DIRECTION = "the direction held, but not the size"
#: Killed during the search.
TIMEOUT = {"status": "timeout", "parse_s": 0, "post_s": 0} | dict.fromkeys(
    ["search_s", "nodes", "failures"]
)


@cache
def _planned(name, scale, sample):
    study = read_study(find_study(name), scale)
    plan = StudyPlan(study, generated_members(study.groups, Path("instances")), sample)
    parameters = {}
    for member, instance in zip(plan.members, plan.instances, strict=True):
        vars(instance)["sha256"] = str(member.path)
        parameters[instance] = member.parameters
    # Three repeats are enough for an interval.
    runs = (run for run in plan.runs() if run.repeat < 3 and not run.settings.profile)
    records = {
        (run.instance, run.settings, run.repeat): (
            run.fields() | {"sha256": run.instance.sha256},
            parameters[run.instance],
        )
        for run in runs
    }
    return plan.manifest(), list(records.values())


def made_up(name, figures, scale="quick", sample=None):
    """`figures(run)` gives a record's fields, or None to leave it out."""
    manifest, planned = _planned(name, scale, sample)
    records = []
    for fields, parameters in planned:
        if (own := figures(SimpleNamespace(**fields | parameters))) is not None:
            record = fields | {"status": "sat", "solutions": 1, "nodes": 5000, "failures": 4} | own
            records.append({"total_s": record.get("search_s") or fields["timeout_s"]} | record)
    return StudyRuns(manifest, to_frame(records))


def about(claims, words):
    [claim] = (each for each in claims if words in each.statement)
    return claim


def verdicts(claims):
    return {each.verdict for each in claims}
