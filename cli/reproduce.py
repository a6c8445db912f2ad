"""`tablebench reproduce`."""

import os
from functools import partial
from pathlib import Path

import click

from tablebench.cli.run_options import JOBS, KEEP_STORED, propagator_list
from tablebench.engine.named_propagator import NamedPropagator
from tablebench.model.errors import InputError
from tablebench.plugins.named import find_algorithm
from tablebench.studies.study_file.toml_table import SCALES


def _assignments(_ctx: click.Context, _option: click.Parameter, texts: list[str]) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise click.BadParameter(f"{text!r} is not NAME=VALUE")
    return dict(text.split("=", 1) for text in texts)


def _algorithms(texts: tuple[str, ...]) -> list[NamedPropagator]:
    try:
        return [find_algorithm(part) for text in texts for part in propagator_list(text)]
    except InputError as error:
        raise click.BadParameter(str(error), param_hint="--propagator") from None


def _report(results: Path, plots: Path, own_report: Path | None) -> None:
    """Writes the page, and closes with the verdicts."""
    from tablebench.report.build import build_report
    from tablebench.report.claims import verdict_table
    from tablebench.report.page.document import write_report
    from tablebench.report.view import View
    from tablebench.studies.built_in import built_in_report

    built = build_report([results], View(report=own_report), built_in_report)
    page = write_report(built, plots)
    for alarm in built.report.alarms:
        click.echo(alarm, err=True)
    claims = built.report.claims
    click.echo(verdict_table(claims) if claims else "\n".join(built.report.notes))
    click.echo(f"\nThe figures and measurements are in {click.format_filename(page)}")


EXAMPLES = """\b
Examples:
  tablebench reproduce restoration --scale smoke
  tablebench reproduce algorithms -p mine.py
  tablebench reproduce algorithms --instances instances/ --sample 4"""


@click.command("reproduce", epilog=EXAMPLES)
@click.argument("name", metavar="[STUDY]", default="compact-table")
@click.option(
    "--scale",
    type=click.Choice(SCALES, case_sensitive=False),
    default="quick",
    show_default=True,
    help="smoke only checks that everything runs. quick takes minutes. full has the paper's "
    "sizes and limits, and can take weeks.",
)
@click.option(
    "-p",
    "--propagator",
    "entrants",
    metavar="NAME",
    multiple=True,
    help="Also race your .py file, or a built-in propagator, against the study's own. Separate "
    "several with commas. This does not affect the paper's claims.",
)
@click.option(
    "--instances",
    "originals",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Run on the files in this folder's subfolders, as `fetch` leaves them, in place of "
    "generated ones.",
)
@click.option(
    "--sample",
    type=click.IntRange(min=1),
    metavar="N",
    help="Run at most N instances of each group, evenly spaced in the order of their names.",
)
@click.option(
    "--set",
    "changes",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_assignments,
    help="Change an option of the instance generators, such as dictionary=words.txt.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write to instances/, results/ and plots/ in this folder.  "
    "[default: instances/STUDY-SCALE, results/STUDY-SCALE and plots/STUDY-SCALE]",
)
@click.option(
    "-j",
    "--jobs",
    type=JOBS,
    metavar="N",
    help="How many runs at a time.  [default: one for each core]",
)
@KEEP_STORED
@click.option(
    "--dry-run", is_flag=True, help="Only say what is left to do and how long it may take."
)
@click.option("--show", is_flag=True, help="Only print the study's file, to copy and change.")
def command(
    *,
    name: str,
    scale: str,
    out: Path | None,
    jobs: int | None,
    entrants: tuple[str, ...],
    originals: Path | None,
    sample: int | None,
    changes: dict[str, str],
    keep_stored: bool,
    dry_run: bool,
    show: bool,
) -> None:
    """Repeat a paper's experiments and test its claims.

    STUDY is compact-table (the default), algorithms, restoration, segmented, tuple-variables, or a
    TOML file of your own. After an interruption, the same command continues where it stopped.
    """
    from tablebench.studies.reproduce import Folders, carry_out, plan_study
    from tablebench.studies.study_file.study import find_study, read_study

    if changes and originals:
        raise click.UsageError("--set changes generated instances, and --instances uses none")
    path = find_study(name)
    if show:
        click.echo(path.read_bytes(), nl=False)
        return
    say = partial(click.echo, err=not dry_run)
    jobs = jobs or len(os.sched_getaffinity(0))
    study = read_study(path, scale, changes).joined_by(_algorithms(entrants))
    folders = Folders.of(study, out, originals)
    plan = plan_study(study, folders, originals, sample, say)
    say("\n".join(plan.forecast(folders.results, jobs, keep_stored)))
    if dry_run:
        return
    try:
        faults = carry_out(plan, folders, jobs, keep_stored)
    except KeyboardInterrupt:
        say("\nThe finished runs are kept. The same command continues from here.")
        raise
    _report(folders.results, folders.plots, study.own_report)
    if faults:
        raise click.ClickException("\n".join(faults))
