"""`tablebench info`."""

import json
import sys
from dataclasses import asdict
from pathlib import Path

import click


@click.command(
    "info",
    epilog="""\b
Examples:
  tablebench info instances/samples
  tablebench info --each --json instances/samples/grids""",
)
@click.argument(
    "paths",
    metavar="PATH...",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path, readable=False),
)
@click.option("--each", is_flag=True, help="Print a row for each instance, not for each series.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each row.")
def command(paths: tuple[Path, ...], each: bool, as_json: bool) -> None:
    """Describe series: instances, arity, table size and domains.

    Each PATH is an instance file, or a folder that is searched recursively. A series is a folder
    of instances.

    tablebench turns every constraint into tables or automata, and the figures describe the result.
    The column "own" counts the tables and automata that the file itself states. "tabulated" counts
    those that were made from its other constraints.
    """
    from tablebench.cli.output.series_table import describe, description_table
    from tablebench.runner.campaign.discovery import find_instances
    from tablebench.util.progress import ProgressBar

    found = find_instances(paths)
    with ProgressBar(found, unit="file", disable=None, leave=False, delay=1) as instances:
        rows = describe(instances, lambda text: ProgressBar.write(text, file=sys.stderr), each)
    if as_json:
        click.echo("\n".join(json.dumps(asdict(row)) for row in rows))
    else:
        click.echo(description_table(rows))
    if any(row.unreadable for row in rows):
        raise click.exceptions.Exit(1)
