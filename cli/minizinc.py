"""`tablebench minizinc`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from tablebench.cli.run_options import axis_of
from tablebench.engine.settings import Settings
from tablebench.model.search import VariableOrder
from tablebench.plugins.named import make_settings

#: To MiniZinc, -p is a number of threads, so only the long names are offered.
PROPAGATOR, RESTORATION = (
    replace(axis_of(flag), flags=(flag,)) for flag in ("--propagator", "--restoration")
)
NODE_LIMIT_HELP = "Stop after this many nodes; 0 never does"

#: The longest time that the system's timer takes everywhere, in milliseconds.
_LONGEST_MS = 10**11


@click.group(
    "minizinc",
    invoke_without_command=True,
    epilog="""\b
Example:
  tablebench minizinc
  minizinc --solver tablebench --propagator ct-delta model.mzn data.dzn""",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to register in, such as one on MZN_SOLVER_PATH.  [default: the user's own]",
)
@click.pass_context
def command(context: click.Context, out: Path | None) -> None:
    """Register tablebench as a MiniZinc solver."""
    if context.invoked_subcommand is not None:
        return
    from tablebench.parsers.minizinc.registration import register, solver_folder

    defaults = Settings()
    flags = [
        (axis.flags[0], axis.help, ":".join(["opt", *axis.choices]), default)
        for axis, default in (
            (PROPAGATOR, defaults.propagator),
            (RESTORATION, defaults.restoration),
        )
    ]
    path = register(out or solver_folder(), [*flags, ("--node-limit", NODE_LIMIT_HELP, "int", "0")])
    click.echo(f"Wrote {path}\nUse it with: minizinc --solver tablebench model.mzn")


@command.command(
    "solve", epilog="\b\nExample:\n  tablebench minizinc solve -a -s -t 10000 model.fzn"
)
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("-a", "all_solutions", is_flag=True, help="Print every solution, or improvement.")
@click.option("-n", "count", type=click.IntRange(min=0), help="Stop after so many; 0 is all.")
@click.option("-i", "intermediate", is_flag=True, help="Print every improvement.")
@click.option("-f", "free", is_flag=True, help="Search by dom/wdeg, whatever the file says.")
@click.option("-s", "statistics", is_flag=True, help="Print statistics.")
@click.option(
    "-t",
    "milliseconds",
    type=click.IntRange(0, _LONGEST_MS),
    default=0,
    help="Stop after so many milliseconds; 0 never does.",
)
@PROPAGATOR.option(many=False)
@RESTORATION.option(many=False)
@click.option("--node-limit", type=click.IntRange(min=0), help=f"{NODE_LIMIT_HELP}.")
def solve(
    *,
    file: Path,
    all_solutions: bool,
    count: int | None,
    intermediate: bool,
    free: bool,
    statistics: bool,
    milliseconds: int,
    **given: Any,
) -> None:
    """Solve a FlatZinc file as MiniZinc expects."""
    from tablebench.cli.output.flatzinc_solver import FlatZincSolver

    settings = make_settings(
        all_solutions=all_solutions or count == 0,
        solution_limit=count or None,
        search=VariableOrder.DOM_WDEG if free else None,
        **{name: value for name, value in given.items() if value},
    )
    solver = FlatZincSolver(settings, intermediate=intermediate, statistics=statistics)
    solver.run(file, milliseconds / 1000 or None)
