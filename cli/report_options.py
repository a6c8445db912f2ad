"""The arguments that `plot`, `export` and `check` share."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from tablebench.report.runs.measures import MEASURES


def _finite(_ctx: click.Context, _option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise click.BadParameter(f"{value} is not a number of seconds")
    return value


results_argument = click.argument(
    "paths",
    metavar="[RESULTS]...",
    nargs=-1,
    type=click.Path(exists=True, path_type=Path),
    callback=lambda _ctx, _argument, paths: paths or (Path("results"),),
)

OPTIONS = (
    results_argument,
    click.option(
        "--measure",
        metavar="NAME",
        callback=lambda _ctx, _option, name: name.lower() if name.lower() in MEASURES else name,
        default="total",
        show_default=True,
        help="What to compare: total (the time of loading and search), search, cpu, memory, "
        "nodes, propagations, or the name of a propagator's own counter.",
    ),
    click.option(
        "--baseline",
        metavar="NAME",
        help="The configuration, or the label of `run --label`, that others are measured against.  "
        "[default: the slowest one under the label that ran first]",
    ),
    click.option(
        "-p",
        "--propagator",
        "propagators",
        metavar="NAME",
        multiple=True,
        help="Show only these propagators or solvers, in this order. Repeat the option, or give a "
        "comma list.",
    ),
    click.option(
        "--restoration",
        "restorations",
        metavar="NAME",
        multiple=True,
        help="Show only these restoration strategies.",
    ),
    click.option(
        "--encoding",
        "encodings",
        metavar="NAME",
        multiple=True,
        help="Show only these encodings. `none` stands for the model as it was read.",
    ),
    click.option(
        "--label",
        "labels",
        metavar="NAME",
        multiple=True,
        help="Show only the runs that `run --label` gave these labels.",
    ),
    click.option(
        "--by",
        type=click.Choice(["propagator", "restoration"]),
        help="Draw one curve for each propagator, or for each restoration strategy. The runs under "
        "the other setting are pooled.",
    ),
    click.option(
        "--floor",
        metavar="SECONDS",
        type=click.FloatRange(min=0),
        callback=_finite,
        help="Drop the instances on which every configuration finishes in less than this time.",
    ),
    click.option(
        "--drop-memouts/--keep-memouts",
        default=None,
        help="Drop the instances on which any run is out of memory.  "
        "[default: keep, or as the study says]",
    ),
    click.option("--no-study", is_flag=True, help="Treat a study's results like any others."),
    click.option(
        "--report",
        metavar="FILE.py",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="Run this report module on a study's results.",
    ),
)


def report_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds `paths`, and the fields of `View`."""
    for option in reversed(OPTIONS):
        function = option(function)
    return function
