"""`tablebench export`."""

from pathlib import Path
from typing import Any

import click

from tablebench.cli.plot import SUBJECT, Width
from tablebench.cli.report_options import report_options

EXAMPLES = """\b
Examples:
  tablebench export results/ --format latex --baseline str2 > summary.tex
  tablebench export results/ --format latex --table series --columns series,speed-up
  tablebench export results/ --measure search --table series --format markdown
  tablebench export results/ --table runs > runs.csv
"""


@click.command("export", epilog=EXAMPLES)
@click.option(
    "--format",
    "form",
    type=click.Choice(["csv", "latex", "markdown"], case_sensitive=False),
    default="csv",
    show_default=True,
    help="How the table is written.",
)
@click.option(
    "--table",
    metavar="NAME",
    help="summary, subject, series, changes, change-counts, runs, machines, settings, or a table "
    "of a study, such as claims.  [default: the first of the report]",
)
@click.option(
    "--columns",
    metavar="A,B,C",
    help="The columns to print, in this order. Give an unknown name to see the choices.",
)
@click.option(
    "--width",
    type=Width(),
    help="For LaTeX: the width that the table must fit, in cm, mm, in or pt.  [default: 12.2cm]",
)
@click.option("--booktabs", is_flag=True, help="For LaTeX: draw the rules with that package.")
@SUBJECT
@report_options
def command(
    paths: tuple[Path, ...],
    form: str,
    table: str | None,
    columns: str | None,
    width: float | None,
    booktabs: bool,
    **view: Any,
) -> None:
    """Print a table of results as CSV, LaTeX or Markdown.

    RESULTS is results/ by default. Several folders are read as one.
    """
    from tablebench.report.build import build_report
    from tablebench.report.output.export import chosen_columns, to_csv, to_markdown
    from tablebench.report.output.latex import DEFAULT_WIDTH, to_latex
    from tablebench.report.view import View
    from tablebench.studies.built_in import built_in_report

    if form != "latex" and (width or booktabs):
        raise click.UsageError("--width and --booktabs need --format latex")
    results = build_report(paths, View(**view), built_in_report)
    chosen, alarms = results.table(table), results.report.alarms
    names = None if columns is None else chosen_columns(chosen, columns)
    if form == "latex":
        width = width or DEFAULT_WIDTH
        text = to_latex(chosen, names, width=width, booktabs=booktabs, comments=alarms)
    else:
        text = (to_csv if form == "csv" else to_markdown)(chosen, names)
    click.echo(text, nl=False)
    for line in (*results.report.notes, *alarms):
        click.echo(line, err=True)
