"""`tablebench check`."""

from pathlib import Path

import click

from tablebench.cli.report_options import results_argument
from tablebench.records.identity import content_of
from tablebench.records.reading import print_warning, read_results
from tablebench.records.warnings import measurement_warnings

EXAMPLES = """\b
Examples:
  tablebench check
  tablebench check laptop/results server/results
"""


@click.command("check", epilog=EXAMPLES)
@results_argument
def command(paths: tuple[Path, ...]) -> None:
    """Look for wrong answers, contradictions and unequal trees.

    The exit status is 1 if there is any. RESULTS is results/ by default, and several folders are
    checked against each other.
    """
    from tablebench.report.runs.sources import find_sources

    sources = find_sources(paths)
    if sources.passed_over:
        skipped = ", ".join(map(str, sources.passed_over))
        print_warning(f"Not checked: {skipped}. Name a subfolder to have it checked too.")
    selection = read_results(*sources.files)
    records = selection.records
    if not records:
        raise click.ClickException(f"{', '.join(map(str, paths))}: there are no runs to check")
    for warning in selection.warnings + measurement_warnings(records):
        print_warning(warning)
    if selection.disagreements:
        click.echo("\n".join(selection.disagreements))
        raise SystemExit(1)
    instances = set(map(content_of, records))
    click.echo(f"No disagreement. Runs: {len(records)}; distinct instances: {len(instances)}.")
