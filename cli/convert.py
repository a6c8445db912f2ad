"""`tablebench convert`."""

from pathlib import Path

import click

from tablebench.cli.run_options import ENCODING
from tablebench.encoding.named import NONE
from tablebench.parsers.load import load
from tablebench.parsers.write import FORMS, write
from tablebench.plugins.encoding_file import explaining, find_encoding


@click.command(
    epilog="""\b
Examples:
  tablebench convert queens.xml.xz --to gecode-fzn --out queens.fzn
  tablebench convert model.mzn data.dzn --to xcsp3 --out model.xml.gz""",
)
@click.argument("file", type=click.Path(path_type=Path))
@click.argument("data", nargs=-1, type=click.Path(path_type=Path))
@click.option(
    "--to",
    "form",
    required=True,
    type=click.Choice(list(FORMS), case_sensitive=False),
    help="The format to write. gecode-fzn is FlatZinc for Gecode 6.2.",
)
@click.option(
    "--out",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write. A suffix .gz, .bz2, .xz or .lzma compresses it.",
)
@ENCODING
def command(file: Path, data: tuple[Path, ...], form: str, out: Path, encoding: str | None) -> None:
    """Write an instance in another format, with only tables and automata.

    FILE is XCSP 2, XCSP3 or FlatZinc, or a MiniZinc model followed by its DATA files. Other
    constraints are turned into tables first. Solving the new file explores the same search tree as
    solving FILE.

    An existing --out is replaced only once the new file is complete. An input file or a results
    file is never replaced.
    """
    if out.exists() and any(out.samefile(source) for source in (file, *data)):
        raise click.UsageError("--out names an input file, whose original would be lost")
    model = load(file, data)
    with explaining():
        model = find_encoding(encoding or NONE).apply(model)
    write(model, out, form)
