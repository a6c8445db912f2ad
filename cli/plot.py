"""`tablebench plot`."""

import re
from pathlib import Path
from typing import Any

import click

from tablebench.cli.report_options import report_options

EXAMPLES = """\b
Examples:
  tablebench plot results/                      then open plots/index.html
  tablebench plot results/ --measure search     leave out the time of loading
  tablebench plot results/ --width 12.2cm       figures for a paper
  tablebench plot results/ --baseline before    what changed since `run --label before`
"""


class Width(click.ParamType):  # type: ignore[type-arg]
    """A length as LaTeX writes it, converted to inches."""

    name = "width"
    PER_INCH = (("cm", 2.54), ("mm", 25.4), ("in", 1), ("pt", 72.27))
    LEAST_CM, MOST_CM = 5, 60

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        units = dict(self.PER_INCH)
        found = re.fullmatch(r"(\d+\.?\d*|\.\d+) *([a-z]+)", str(value).strip().lower())
        if not found or found[2] not in units:
            self.fail(f"{value!r} is not a width such as 12.2cm, 85mm, 3.3in or 347pt", param, ctx)
        inches = float(found[1]) / units[found[2]]
        if not self.LEAST_CM <= round(2.54 * inches, 6) <= self.MOST_CM:
            self.fail(f"{value} is not between {self.LEAST_CM}cm and {self.MOST_CM}cm", param, ctx)
        return inches


SUBJECT = click.option(
    "--subject",
    metavar="NAME",
    help="The configuration that the scatter plot and the table `subject` set against the others.  "
    "[default: your own propagator or encoding, or else the best]",
)


@click.command("plot", epilog=EXAMPLES)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="plots",
    show_default=True,
    help="The folder for the figures and index.html.",
)
@click.option(
    "--width",
    type=Width(),
    help="Lay the figures out for a paper: this wide, and without titles. In cm, mm, in or pt.",
)
@click.option(
    "--style",
    metavar="NAME|FILE",
    help="A matplotlib style, which may set the fonts. Your matplotlibrc applies in any case.",
)
@SUBJECT
@report_options
def command(
    paths: tuple[Path, ...], out: Path, width: float | None, style: str | None, **view: Any
) -> None:
    """Draw results as figures and one HTML page.

    RESULTS is results/ by default. Several folders are read as one. The results of `reproduce`
    give the report of their study, and a folder with several studies gives a report for each.
    """
    from tablebench.report.build import build_report
    from tablebench.report.page.document import write_report
    from tablebench.report.runs.sources import find_sources
    from tablebench.report.text import counted, printable
    from tablebench.report.view import View
    from tablebench.studies.built_in import built_in_report

    sources = find_sources(paths)
    reports = [(paths, out)]
    if len(paths) == 1 and View(**view).shows_study and sources.mixed:
        reports = [((file.parent,), out / file.parent.name) for file in sources.files]
    for folders, target in reports:
        results = build_report(folders, View(**view), built_in_report)
        report, page = results.report, write_report(results, target, width=width, style=style)
        click.echo("\n".join(report.notes))
        for claim in report.claims:
            click.echo(claim)
        if report.answer:
            click.echo(printable(f"{report.answer.headline} {report.answer.text}".strip()))
        figures = counted(len(report.charts), "figure")
        click.echo(f"Wrote {figures} and {click.format_filename(page)}")
        for alarm in report.alarms:
            click.echo(alarm, err=True)
