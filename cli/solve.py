"""`tablebench solve`."""

import gc
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from tablebench.cli.output import solve_text
from tablebench.cli.run_options import run_options
from tablebench.plugins.named import make_settings
from tablebench.records.reading import print_warning
from tablebench.records.record import FAILED
from tablebench.records.warnings import limit_warnings
from tablebench.runner.instance import Instance
from tablebench.runner.launcher import Launcher
from tablebench.runner.limits import Limits
from tablebench.runner.run import Console, Printer, Run

EXAMPLES = """\b
Examples:
  tablebench solve queens.xml
  tablebench solve -p mine.py --timeout 60 model.mzn data.dzn
"""


@click.command("solve", epilog=EXAMPLES)
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.argument("data", nargs=-1, type=click.Path(path_type=Path, readable=False))
@run_options(
    click.option(
        "--json", "as_json", is_flag=True, help="Print the run's record and nothing else."
    ),
    click.option(
        "--competition",
        is_flag=True,
        help="Print the XCSP competitions' s, v and o lines, also on SIGTERM and Ctrl-C.",
    ),
    many=False,
    timeout="none",
    memory="none",
)
def command(
    *,
    file: Path,
    data: tuple[Path, ...],
    timeout: float | None,
    memory: float | None,
    as_json: bool,
    competition: bool,
    **given: Any,
) -> None:
    """Solve one instance and check the answer.

    FILE is XCSP 2, XCSP3 or FlatZinc, or a MiniZinc model followed by its DATA files.

    A MiniZinc model is first flattened into FlatZinc. That step is not timed, and has limits of its
    own: those of --timeout and --memory, but at least 600 seconds and 4 GB.
    """
    if as_json and competition:
        raise click.UsageError("choose --json or --competition, not both")
    settings = make_settings(**{name: value for name, value in given.items() if value is not None})
    instance = Instance(data[0], model=file, more_data=data[1:]) if data else Instance(file)
    listing = bool(settings.all_solutions or settings.solution_limit)
    printer: Printer | None = None
    if competition:
        printer = solve_text.print_instantiations if listing else solve_text.print_bounds
    elif listing and not as_json:
        printer = solve_text.print_solutions
    console = Console(
        printer=printer,
        answers_only=as_json or competition,
        stoppable=competition,
        stdin=_own_input() if settings.algorithm.is_prototype else None,
    )
    run = Run(instance, settings, Limits(timeout, memory), with_solution=True, console=console)
    # Spares the interpreter its last collection, which is a notable part of a short command.
    gc.freeze()
    with Launcher() as launcher:
        [(_, record)] = launcher.perform([run])

    if as_json:
        click.echo(json.dumps(record))
    elif competition:
        click.echo("\n".join(solve_text.competition_lines(record, not listing)))
    elif record["status"] in FAILED:
        click.echo(f"status: {record['status']}")
    else:
        click.echo("\n".join(solve_text.plain_lines(record, not listing)))
    for warning in limit_warnings([record]):
        print_warning(warning)
    if record["status"] in FAILED:
        raise click.ClickException(record["message"] or record["status"])


def _own_input() -> int | None:
    """A copy of standard input, since the supervisor's descriptor 0 is its connection."""
    with suppress(OSError):
        return os.dup(0)
    return None
