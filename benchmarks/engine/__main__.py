"""`make bench`."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

import click

from benchmarks.engine import ace, peers, scaling, variants
from benchmarks.engine.cases import GENERATED, generated_cases, given_cases
from benchmarks.engine.contests import Contest
from benchmarks.engine.gecode import Gecode
from benchmarks.engine.search_speed import SearchSpeed
from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.settings import Settings
from tablebench.model.errors import TablebenchError
from tablebench.plugins.named import compile_ahead, make_settings
from tablebench.runner.machine import this_machine

#: These parts bring their own instances.
SEPARATE_PARTS = ("scaling", "growth", "ace")
PARTS = (
    *("gecode", "auto", "dom-wdeg", "builds", "peers", "restoration", "variants", "propagators"),
    *SEPARATE_PARTS,
)

EXAMPLES = """\b
Examples:
  make bench ARGS="-p mine.py -p auto --only k5 --only tsp-25"
  make bench ARGS="--part auto --no-generated series/"
"""


@click.command(epilog=EXAMPLES)
@click.argument("paths", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option(
    "-p",
    "--propagator",
    "propagators",
    metavar="NAME|FILE.py",
    multiple=True,
    default=("ct-delta", "auto"),
    show_default=True,
    help="What runs beside the peers and under each restoration.",
)
@click.option(
    "--part",
    "parts",
    type=click.Choice([*PARTS, "all"]),
    multiple=True,
    default=("gecode", "auto", "dom-wdeg"),
    show_default=True,
    help="What to measure.",
)
@click.option(
    "--other-build",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="PYTHON",
    help="The Python of another installation, which runs too in the parts builds and dom-wdeg.",
)
@click.option("--generated/--no-generated", default=True, help="Include the generated instances.")
@click.option(
    "--only", type=click.Choice(list(GENERATED)), multiple=True, help="Generate only these."
)
@click.option("--repeats", type=click.IntRange(min=1), default=3, show_default=True)
def main(
    *,
    paths: tuple[Path, ...],
    propagators: tuple[str, ...],
    parts: tuple[str, ...],
    other_build: Path | None,
    generated: bool,
    only: tuple[str, ...],
    repeats: int,
) -> None:
    """Time the engine on generated instances and on PATHS, and print Markdown tables.

    A path is an instance, a folder, or a .tsv list with the columns `file` and `speed_nodes`.
    The exit status is 1 if two trees differ.
    """
    if "builds" in parts and not other_build:
        raise click.UsageError("the part builds needs --other-build")
    parts = PARTS if "all" in parts else parts
    if "peers" in parts and not shutil.which("fzn-gecode"):
        raise click.ClickException("fzn-gecode was not found; Debian's package flatzinc has it")
    chosen = _settings_of(propagators)
    spellings = {each.propagator: given for each, given in zip(chosen, propagators, strict=True)}
    click.echo(", ".join(f"{name}: {value}" for name, value in this_machine().items()))
    contests = list(_contests(parts, chosen, other_build))
    cases = chain(given_cases(paths), generated_cases((only or GENERATED) if generated else ()))
    rows = []
    with tempfile.TemporaryDirectory() as place:
        speeds = [SearchSpeed(Gecode(Path(place)), chosen)] if "gecode" in parts else []
        comparisons: list[SearchSpeed | Contest] = [*speeds, *contests]
        for case in cases if set(parts) - set(SEPARATE_PARTS) else ():
            click.echo(f"{case.name}...", err=True)
            if "peers" in parts:
                rows.append(peers.measure(case, spellings, repeats, Path(place)))
            for comparison in comparisons:
                comparison.measure(case, repeats)
    for comparison in comparisons:
        comparison.report()
    if rows:
        peers.report("Whole processes", rows, list(spellings))
    if "scaling" in parts:
        scaling.report([entry.name for entry in PROPAGATORS], repeats)
    if "growth" in parts:
        scaling.report_paths(chosen, repeats)
    unequal = [name for speed in speeds for name in speed.unequal]
    unequal += [f"{name} on {row.name}" for row in rows for name in row.unequal]
    if "ace" in parts:
        unequal += ace.report()
    if unequal:
        raise click.ClickException(f"not timed, since the tree differs: {', '.join(unequal)}")


def _settings_of(propagators: Sequence[str]) -> list[Settings]:
    chosen = [make_settings(propagator=each) for each in propagators]
    for each in chosen:
        if not each.algorithm.domain_consistent:
            raise click.ClickException(
                f"{each.propagator} is not domain consistent, so it does not search the same tree; "
                "compare it with `tablebench run`"
            )
    compile_ahead(chosen)
    return chosen


def _contests(
    parts: Sequence[str], chosen: Sequence[Settings], other_build: Path | None
) -> Iterator[Contest]:
    if "auto" in parts:
        yield variants.auto_with_posting()
    if "dom-wdeg" in parts:
        yield variants.weighted_degree(other_build)
    if "builds" in parts and other_build:
        yield variants.builds(other_build)
    if "restoration" in parts:
        yield from map(variants.restoration, chosen)
    if "variants" in parts:
        yield variants.open_questions()
    if "propagators" in parts:
        yield variants.propagators(chosen)


if __name__ == "__main__":
    try:
        main()
    except TablebenchError as error:
        raise SystemExit(f"Error: {error}") from None
