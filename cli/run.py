"""`tablebench run`."""

import os
from collections import defaultdict
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tablebench.cli.output.campaign_table import Summary
from tablebench.cli.run_options import JOBS, KEEP_STORED, LABEL, Parsed, run_options
from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.model.errors import InputError
from tablebench.records.reading import print_warning
from tablebench.records.warnings import measurement_warnings
from tablebench.runner.campaign.configurations import crossed_runs, crossed_settings
from tablebench.runner.launcher import ONE_THREAD
from tablebench.runner.limits import Limits
from tablebench.util.disk import RUNS_FILE

if TYPE_CHECKING:
    from tablebench.runner.campaign.campaign import Executor
    from tablebench.runner.external.solver import Solver
    from tablebench.runner.instance import Instance


EXAMPLES = """\b
Examples:
  tablebench run -p ct-delta,str2 --timeout 100 -j 4 instances/
  tablebench run -p mine.py,ct-delta --solver gecode --repeat 3 instances/
  tablebench run -p mine.py:k=1,mine.py:k=4 --sample 5 instances/
  tablebench run -p mine.py --label before instances/
"""


def _solver_completions(typed: str) -> list[str]:
    from tablebench.cli.completion import completions
    from tablebench.runner.external.built_in import BUILT_IN

    return completions(typed, list(BUILT_IN), suffix=".toml")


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
        type=Parsed("name", str, _solver_completions),
        multiple=True,
        help="An external solver: gecode, ace, or a TOML file. Without -p, no propagator runs.",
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
        "--sample",
        type=click.IntRange(min=1),
        metavar="N",
        help="Run at most N instances of each series, evenly spaced in the order of their names.",
    ),
    click.option(
        "--label",
        type=LABEL,
        help="Keep these runs apart under this name, to compare before and after a change of "
        "code. Once the code has changed, reusing the name needs --force.",
    ),
    click.option("--force", is_flag=True, help="Also do the runs that are already recorded."),
    KEEP_STORED,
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
    sample: int | None,
    force: bool,
    keep_stored: bool,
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

    if scheduler and slurm:
        raise click.UsageError("choose --scheduler or --slurm, not both")
    if force and keep_stored:
        raise click.UsageError("choose --force or --keep-stored, not both")
    solvers = _solvers(solver_names) if solver_names else []
    choices = {
        name: list(chain(*value)) if isinstance(value, tuple) else [value]
        for name, value in given.items()
    }
    if not choices["propagator"] and not solvers:
        choices["propagator"] = [entry.name for entry in PROPAGATORS]
    programs = [None, *solvers] if choices["propagator"] else solvers
    settings, limits = crossed_settings(choices), Limits(timeout, memory)
    instances = _sampled(find_instances(paths), sample) if sample else find_instances(paths)
    runs = crossed_runs(instances, settings, programs, limits, repeat, label)
    executor = _cluster(scheduler, slurm, jobs)
    campaign = run_campaign(
        runs, out, jobs=jobs, force=force, keep_stored=keep_stored, executor=executor
    )

    summary = Summary(campaign.records)
    click.echo(summary.table())
    counts = f"{len(campaign.measured)} of {len(campaign.records)} runs"
    click.echo(f"{counts} were new. All are in {click.format_filename(out / RUNS_FILE)}", err=True)
    for warning in summary.warnings() + measurement_warnings(campaign.measured):
        print_warning(warning)
    if campaign.disagreements:
        raise click.ClickException("\n".join(campaign.disagreements))


def _solvers(names: tuple[str, ...]) -> "list[Solver]":
    from tablebench.runner.external.descriptions import find_solvers

    try:
        return find_solvers(names)
    except InputError as error:
        raise click.BadParameter(str(error), param_hint="--solver") from error


def _sampled(instances: "list[Instance]", most: int) -> "list[Instance]":
    from tablebench.report.text import natural_order
    from tablebench.runner.campaign.discovery import spread

    series = defaultdict(list)
    for each in sorted(instances, key=lambda each: natural_order(str(each.path))):
        series[each.series].append(each)
    return [each for members in series.values() for each in spread(members, most)]


def _cluster(scheduler: str | None, slurm: Path | None, jobs: int) -> "Executor | None":
    if scheduler:
        from tablebench.runner.cluster.dask_runs import perform_at

        return partial(perform_at, scheduler)
    if slurm:
        from tablebench.runner.cluster.slurm import perform_on_slurm

        return partial(perform_on_slurm, slurm, jobs)
    return None
