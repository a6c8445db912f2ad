"""`tablebench encoding`."""

import click

from tablebench.plugins.encoding_file import explaining, find_encoding

EXAMPLES = """\b
Example:
  tablebench encoding test mine.py
  tablebench run -p ct-delta --encoding none,mine.py series/"""


@click.group("encoding", epilog=EXAMPLES)
def command() -> None:
    """Test an encoding of your own."""


@command.command(epilog=EXAMPLES)
@click.argument("file", type=click.Path(readable=False))
def test(file: str) -> None:
    """Check on small models that the encoding in FILE keeps the solutions.

    The exit status is 0 if it passes. Otherwise it is 1, and the smallest failing model is shown.
    FILE may also be a built-in name.
    """
    from tablebench.plugins.harness.encodings import GROUPS, smallest_failure
    from tablebench.plugins.harness.wording import case_lines

    encoding = find_encoding(file)
    with explaining():
        encoding.load()
    if failure := smallest_failure(encoding):
        case, breach = failure
        click.echo(f"{encoding.name} fails. {breach.detail}\n\nThe smallest failing model:\n")
        click.echo("\n".join(f"  {line}" for line in case_lines(case)))
        raise SystemExit(1)
    for title, count, _ in GROUPS:
        click.echo(f"{count:5}  {title}")
    total = sum(count for _, count, _ in GROUPS)
    click.echo(f"{encoding.name} keeps the solutions of all {total} models.")
