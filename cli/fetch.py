"""`tablebench fetch`."""

import textwrap
from pathlib import Path

import click

from tablebench.catalogue.catalogue import LARGE_ROWS, read_catalogue
from tablebench.catalogue.sources import Fetchable, find_sources
from tablebench.cli.output.campaign_table import aligned
from tablebench.cli.run_options import Parsed
from tablebench.runner.limits import parse_size

EXAMPLES = """\b
Examples:
  tablebench fetch --list
  tablebench fetch word-square dubois --out instances/
  tablebench fetch SomeSeries.tgz
"""


def _catalogue() -> str:
    entries = read_catalogue()
    rows = [["series", "instances", "constraints", "rows", "what", "authors"]]
    rows += (
        [
            each.name + " *" * each.unverified,
            each.instances,
            each.constraints or "-",
            f"{each.rows:,}" if each.rows else "-",
            each.about,
            each.authors,
        ]
        for each in entries
    )
    notes = [
        f"rows is the size of the largest table in the series. From {LARGE_ROWS:,} rows, a table "
        'is called large. "tabulated" means that the files state no tables: tablebench makes '
        "them from other constraints when it reads the files.",
        "* Unverified: the download may fail, and the figures may leave out some files.",
    ]
    notes += (
        f"{each.name} is a collection. To fetch one part, write {each.series()[0].name}. "
        f"Its parts: {', '.join(each.parts)}."
        for each in entries
        if each.parts
    )
    table = "\n".join(line.rstrip() for line in aligned(rows, texts=6).splitlines())
    paragraphs = (textwrap.fill(note, 96, break_on_hyphens=False) for note in notes)
    return "\n\n".join([table, *paragraphs])


@click.command("fetch", epilog=EXAMPLES)
@click.argument("sources", metavar="SERIES...", nargs=-1, type=Parsed("series", find_sources))
@click.option(
    "--list", "listing", is_flag=True, help="List the series of the catalogue, and fetch nothing."
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="instances",
    show_default=True,
    help="Each series gets a folder in this one.",
)
@click.option(
    "--max-size",
    "megabytes",
    type=Parsed("size", parse_size),
    default="4G",
    show_default=True,
    help="Refuse a series that is larger than this, packed or unpacked.",
)
def command(
    sources: tuple[list[Fetchable], ...], listing: bool, out: Path, megabytes: float
) -> None:
    """Download public series of instances, or unpack an archive.

    Each SERIES is a name from --list, a tar or zip file, or the URL of one. A series that is
    already there is left alone, so after an interruption the same command continues.
    """
    # It locks a folder in a way that not every system has, and `--help` must work on all.
    from tablebench.catalogue.fetching import fetch

    if listing:
        click.echo(_catalogue())
        return
    if not sources:
        raise click.UsageError("name a series, an archive or a URL; --list shows the series")
    faults = fetch(
        [source for named in sources for source in named],
        out,
        int(megabytes * 2**20),
        say=click.echo,
        warn=lambda text: click.echo(f"Warning: {text}.", err=True),
    )
    if faults:
        raise click.ClickException("\n".join(faults))
