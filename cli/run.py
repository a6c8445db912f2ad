"""`tablebench run`."""

import os
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tablebench.cli.output.campaign_table import Summary
from tablebench.cli.run_options import JOBS, LABEL, Parsed, completions, run_options
from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.model.errors import InputError
from tablebench.records.cautions import measurement_warnings
from tablebench.records.reading import print_warning
from tablebench.runner.campaign.configurations import crossed_runs, crossed_settings
from tablebench.runner.external.built_in import BUILT_IN
from tablebench.runner.launcher import ONE_THREAD
from tablebench.runner.limits import Limits
from tablebench.util.disk import RUNS_FILE

if TYPE_CHECKING:
    from tablebench.runner.campaign.campaign import Executor


EXAMPLES = """\b
Examples:
  tablebench run -p ct-delta,str2 --timeout 100 -j 4 instances/
  tablebench run -p mine.py,ct-delta --solver gecode --repeat 3 instances/
  tablebench run -p mine.py --label before instances/
"""


@click.command(
    "run", short_help="Solve many instances in many ways, and record the runs.", epilog=EXAMPLES
)
@click.argument(
    "paths",
    metavar="PATH...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, readable=False, path_type=Path),
)
@run_options(
    click.option(
        "--solver",
        "solver_names",
        type=Parsed("name", str, partial(completions, names=list(BUILT_IN), suffix=".toml")),
        multiple=True,
        help="An external solver: gecode, ace, or a TOML file. Without -p, only these run.",
    ),
    click.option(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        default="results",
        show_default=True,
        help=f"The folder of {RUNS_FILE}.",
    ),
    click.option(
        "-j",
        "--jobs",
        type=JOBS,
        default=1,
        show_default=True,
        metavar="N",
        help="How many runs at a time, each on a core of its own. With --slurm, how many jobs.",
    ),
    click.option(
        "--repeat",
        type=click.IntRange(1, 100_000),
        default=1,
        metavar="N",
        help="Do every run N times. Reports then use the median.",
    ),
    click.option(
        "--label",
        type=LABEL,
        help="Keep these runs as configurations of their own, to compare two builds.",
    ),
    click.option("--force", is_flag=True, help="Also do the runs that are already recorded."),
    many=True,
    timeout="60",
    memory="4G",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option(
    "--slurm",
    metavar="FILE.toml",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Run on Slurm jobs as this file describes them.",
)
def command(
    *,
    paths: tuple[Path, ...],
    timeout: float | None,
    memory: float | None,
    solver_names: tuple[str, ...],
    scheduler: str | None,
    slurm: Path | None,
    jobs: int,
    repeat: int,
    label: str | None,
    force: bool,
    out: Path,
    **given: Any,
) -> None:
    """Solve every instance under every configuration, and record the runs.

    Each PATH is a file, or a folder that is searched recursively. The propagator, the orders, the
    restoration and its tunings take comma lists, or `all` for every name, and every combination
    is run. The same command again does only the runs that are missing.
    """
    os.environ.update(ONE_THREAD)
    from tablebench.runner.campaign.campaign import run_campaign
    from tablebench.runner.campaign.discovery import find_instances
    from tablebench.runner.external.descriptions import find_solvers

    if scheduler and slurm:
        raise click.UsageError("choose --scheduler or --slurm, not both")
    try:
        solvers = find_solvers(solver_names)
    except InputError as error:
        raise click.BadParameter(str(error), param_hint="--solver") from error
    choices = {
        name: list(chain(*value)) if isinstance(value, tuple) else [value]
        for name, value in given.items()
    }
    if not choices["propagator"] and not solvers:
        choices["propagator"] = [entry.name for entry in PROPAGATORS]
    programs = [None, *solvers] if choices["propagator"] else solvers
    settings, limits = crossed_settings(choices), Limits(timeout, memory)
    runs = crossed_runs(find_instances(paths), settings, programs, limits, repeat, label)
    executor = _cluster(scheduler, slurm, jobs)
    campaign = run_campaign(runs, out, jobs=jobs, force=force, executor=executor)

    summary = Summary(campaign.records)
    click.echo(summary.table())
    counts = f"{len(campaign.measured)} of {len(campaign.records)} runs"
    click.echo(f"{counts} were new. All are in {click.format_filename(out / RUNS_FILE)}", err=True)
    for warning in summary.warnings() + measurement_warnings(campaign.measured):
        print_warning(warning)
    if campaign.disagreements:
        raise click.ClickException("\n".join(campaign.disagreements))


def _cluster(scheduler: str | None, slurm: Path | None, jobs: int) -> "Executor | None":
    if scheduler:
        from tablebench.runner.cluster.dask_runs import perform_at

        return partial(perform_at, scheduler)
    if slurm:
        from tablebench.runner.cluster.slurm import perform_on_slurm

        return partial(perform_on_slurm, slurm, jobs)
    return None
