"""From results folders to a report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tablebench.model.errors import InputError
from tablebench.records.reading import read_results
from tablebench.records.record import Record
from tablebench.records.warnings import build_warnings, limit_warnings, measurement_warnings
from tablebench.report.comparison import Filter, measured
from tablebench.report.content import Gap, Report, ReportTable, Section
from tablebench.report.errors import ChoiceError
from tablebench.report.general import general_sections
from tablebench.report.runs.frame import folded, labelled, to_frame
from tablebench.report.runs.gaps import find_gaps
from tablebench.report.runs.measures import Measure, find_measure
from tablebench.report.runs.sources import find_sources
from tablebench.report.study import Build, Manifest, StudyRuns, find_report
from tablebench.report.tables import provenance
from tablebench.report.tables.summary import runs_table
from tablebench.report.text import counted
from tablebench.report.view import View, baseline_label, configuration_named, selected
from tablebench.util.garbage import collector_paused

#: Finds the report of a built-in study by its name.
BuiltIn = Callable[[str], Build]


@dataclass(frozen=True, eq=False)
class Results:
    report: Report
    #: Every record that the report rests on, from `to_frame`.
    records: pd.DataFrame
    #: The same, with the repeats of each run folded into one row.
    runs: pd.DataFrame
    #: The records as they were read. The column `record` of both frames is an index into these.
    stored: Sequence[Record]
    measure: Measure

    @property
    def baseline(self) -> str | None:
        return next((table.baseline for table in self.report.tables if table.baseline), None)

    @property
    def subject(self) -> str | None:
        return self.report.answer.subject if self.report.answer else None

    def table(self, name: str | None) -> ReportTable:
        """A table of the report, by default its first; or `runs`, which is too long for a page."""
        tables = self.report.tables
        if found := [table for table in tables if name in (None, table.name)]:
            return found[0]
        if name == "runs":
            return runs_table(self.runs)
        names = ", ".join(table.name for table in tables)
        raise ChoiceError(f"there is no table {name!r}: choose from {names}, runs")


def _stored(frame: pd.DataFrame, read: Sequence[Record]) -> list[Record]:
    return [read[place] for place in frame["record"].to_list()]


def _comparable(runs: pd.DataFrame, measure: Measure) -> pd.DataFrame:
    """The timed runs that have the measure. There must be some."""
    if runs["profile"].all():
        raise InputError(
            "there are only profile runs, and their times do not count: run without --profile too"
        )
    timed, lacking = measured(runs[~runs["profile"]], measure)
    if lacking and timed[measure.column].isna().all():
        raise InputError(f"these records lack the {measure.name}. {measure.why_missing}".strip())
    return timed


def _study(
    study: StudyRuns, view: View, read: Sequence[Record], built_in: BuiltIn | None
) -> tuple[list[Section], list[str]]:
    """Its sections, and warnings."""
    warnings = []
    module = study.manifest["report"]
    if view.report:
        module = str(view.report)
    elif module and view.measure != "total":
        warnings.append("This is the general report, since the study's own has its own measures.")
        module = None
    elif module and module.endswith(".py"):
        # Results get passed around, and looking at them must never run code that they name.
        warnings.append(f"This is the general report. For the study's own, use --report {module}.")
        module = None
    elif built_in is None:
        module = None
    if study.scale == "smoke":
        warnings.append("The smoke scale is too small for its figures and verdicts to be quoted.")
    if missing := study.missing_runs():
        warnings.append(f"The study is unfinished: it lacks {counted(missing, 'run')}.")
    for experiment in study.experiments:
        warnings += limit_warnings(_stored(study.records_of(experiment), read))
    return (find_report(module, built_in) if module else _each_experiment)(study), warnings


def _each_experiment(study: StudyRuns) -> list[Section]:
    everything = {name: study.runs(name) for name in study.experiments}
    timed = {name: runs for name, runs in everything.items() if not runs["profile"].all()}
    profiles = [runs for name, runs in everything.items() if name not in timed]
    return [
        section
        for name, runs in timed.items()
        for section in general_sections(
            pd.concat([runs, *profiles], ignore_index=True),
            study.filter(name),
            part=name if len(timed) > 1 else "",
            label=study.label,
        )
    ]


def _describe(manifest: Manifest) -> str:
    origin = "generated instances" if manifest["generated"] else "instances supplied by the user"
    return f"{manifest['source']}. At the {manifest['scale']} scale, on {origin}: ".removeprefix(
        ". "
    )


@collector_paused()
def build_report(
    paths: Sequence[Path], view: View | None = None, built_in: BuiltIn | None = None
) -> Results:
    """Draws nothing: `write_report` does. Without `built_in`, a study gets the general report."""
    view = view or View()
    sources = find_sources(paths)
    damage: list[str] = []
    judgement = read_results(*sources.files, warn=damage.append)
    if not (read := judgement.records):
        raise InputError(f"there are no runs in {', '.join(map(str, sources.files))}")
    manifest = sources.manifest() if view.shows_study else None
    if view.report and not manifest:
        raise InputError("--report needs a study's results, and no option that chooses curves")
    frame = to_frame(read)
    measure = find_measure(view.measure, frame.columns)
    gaps: list[Gap] = []
    if manifest:
        study = StudyRuns(manifest, frame, view.filter_fields)
        records = study.own_records()
        runs = folded(records)
        if view.measure != "total":
            _comparable(runs, measure)
        sections, warnings = _study(study, view, read, built_in)
        if others := len(read) - len(records):
            warnings.append(
                f"Left out: {counted(others, 'run')} outside the study. --no-study shows all."
            )
    else:
        records = selected(frame, view)
        runs = folded(records)
        timed = _comparable(runs, measure)
        keep, baseline = Filter(**view.filter_fields), baseline_label(timed, view)
        subject = configuration_named(timed, view, view.subject) if view.subject else None
        sections = general_sections(runs, keep, by=view.by, baseline=baseline, subject=subject)
        gaps = find_gaps(timed, read, sources.files[0].parent)
        warnings = limit_warnings(_stored(records, read))
    shown = _stored(records, read)
    warnings += [warning for section in sections for warning in section.warnings]
    machines = provenance.machines_table(records)
    warnings += provenance.hardware_warnings(machines) + provenance.failure_warnings(records)
    warnings += judgement.left_out + build_warnings(shown)
    warnings += measurement_warnings(shown) + damage
    folders = ", ".join(str(file.parent) for file in sources.files)
    subtitle = f"{counted(len(records), 'run')} from {folders}."
    if sources.passed_over:
        subtitle += f" Not included: {', '.join(map(str, sources.passed_over))}."
    report = Report(
        title=manifest["title"] if manifest else "tablebench results",
        subtitle=(_describe(manifest) if manifest else "") + subtitle,
        sections=sections,
        disagreements=judgement.disagreements,
        warnings=list(dict.fromkeys(warnings)),
        gaps=gaps,
        provenance=[
            machines,
            provenance.settings_table(labelled(records)),
        ],
    )
    return Results(report, records, runs, read, measure)
