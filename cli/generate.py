"""`tablebench generate`: one subcommand for each family, made from its declaration."""

import os
from functools import partial
from pathlib import Path
from typing import Any

import click

from tablebench.generators.family import MEANINGS, Family
from tablebench.generators.parameter import Parameter
from tablebench.generators.registry import FAMILIES, find_family
from tablebench.generators.stream import MAX_SEED
from tablebench.model.errors import InputError
from tablebench.parsers.file_names import format_suffix, is_instance
from tablebench.parsers.write import FORMS, write

_FORM_OF_SUFFIX = {".xml": "xcsp3", ".xcsp": "xcsp2", ".fzn": "fzn"}


class FamilyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(FAMILIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        try:
            return _command_for(find_family(cmd_name))
        except InputError as error:
            raise click.UsageError(str(error), ctx) from error

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        families = [find_family(name) for name in FAMILIES]
        for fidelity, meaning in MEANINGS.items():
            with formatter.section(f"{fidelity.capitalize()} ({meaning})"):
                formatter.write_dl(
                    [(each.name, each.summary) for each in families if each.fidelity == fidelity]
                )


@click.group(
    "generate",
    cls=FamilyGroup,
    options_metavar="",
    subcommand_metavar="FAMILY [OPTIONS] --out PATH",
    epilog="""\b
Examples:
  tablebench generate dubois --degree 18 --out dubois-18.xml
  tablebench generate rands-jc-2500 --count 10 --out instances/rands-jc-2500""",
)
def command() -> None:
    """Write instances of a benchmark family.

    A family is a kind of problem that can be generated at any size. The list below groups the
    families by how close they are to the published instances of the same name.

    The same options and seed give the same instance in every version of tablebench.
    `tablebench generate FAMILY --help` lists a family's options.
    """


def _command_for(family: Family) -> click.Command:
    common = [
        click.Option(
            ["--out"],
            type=click.Path(),
            required=True,
            help="A folder, or a file that ends in .xml, .xcsp or .fzn. Add .gz, .bz2 or .xz to "
            "compress it.",
        ),
        click.Option(
            ["--format", "form"],
            type=click.Choice(list(FORMS)),
            help="The default follows --out: fzn for .fzn, xcsp2 for .xcsp, and otherwise xcsp3.",
        ),
        # A family that draws nothing still takes a seed, so that one script serves all families.
        click.Option(
            ["--seed"],
            type=click.IntRange(0, MAX_SEED // 2),
            default=0,
            hidden=not family.seeded,
            help="The random seed. With --count, the first of the seeds.",
            show_default=True,
        ),
        click.Option(
            ["--count"],
            type=click.IntRange(min=1),
            default=1,
            hidden=not family.seeded,
            help="How many instances, with consecutive seeds, to write into the folder --out.",
            show_default=True,
        ),
    ]
    fidelity = f"{family.fidelity.capitalize()}: {MEANINGS[family.fidelity]}."
    count = " --count 10" if family.seeded else ""
    return click.Command(
        family.name,
        params=[*map(_option_for, family.parameters), *common],
        callback=partial(_generate, family),
        help="\n\n".join(filter(None, (family.summary, family.details, fidelity))),
        epilog=f"\b\nExample:\n  tablebench generate {family.name}{count} --out instances/",
    )


def _option_for(parameter: Parameter) -> click.Option:
    flag, about = parameter.name.replace("_", "-"), parameter.about
    kind: Any = parameter.kind
    if parameter.choices:
        kind = click.Choice(parameter.choices)
    elif kind is Path:
        kind = click.Path(dir_okay=False, path_type=Path)
    elif about.least is not None or about.most is not None:
        ranged: Any = click.IntRange if kind is int else click.FloatRange
        kind = ranged(about.least, about.most)
    spelling = f"--{flag}/--no-{flag}" if kind is bool else f"--{flag}"
    return click.Option(
        [spelling], type=kind, default=parameter.default, show_default=True, help=about.help
    )


def _generate(
    family: Family, /, *, out: str, form: str | None, seed: int, count: int, **given: object
) -> None:
    if count > 1 and not family.seeded:
        raise click.UsageError(f"{family.name} is not random, so --count would repeat one instance")
    try:
        family.resolve(given)
    except InputError as error:
        raise click.UsageError(str(error)) from error
    target = Path(out)
    into_folder = _is_folder(out, count)
    form = (form or "xcsp3") if into_folder else _form_for(target, form)
    for each in range(seed, seed + count):
        path = target / (family.stem(given, each) + FORMS[form].suffix) if into_folder else target
        model = family.build(given, each)
        path.parent.mkdir(parents=True, exist_ok=True)
        write(model, path, form)
        click.echo(click.format_filename(path))


def _is_folder(out: str, count: int) -> bool:
    path = Path(out)
    if out == "-":
        raise click.BadParameter("give a file or a folder, not standard output", param_hint="--out")
    if out.endswith(("/", os.sep)) or path.is_dir():
        return True
    if count > 1 and (is_instance(path) or path.exists()):
        raise click.BadParameter(f"--count needs a folder, not the file {out}", param_hint="--out")
    return count > 1 or not (path.suffix[1:2].isalpha() or path.exists())


def _form_for(path: Path, form: str | None) -> str:
    usual = _FORM_OF_SUFFIX.get(format_suffix(path))
    if usual is None:
        raise click.BadParameter(
            f"{path} must end in one of {', '.join(_FORM_OF_SUFFIX)}, or in / for a folder",
            param_hint="--out",
        )
    if form is not None and FORMS[form].suffix != FORMS[usual].suffix:
        raise click.UsageError(f"a file of --format {form} ends in {FORMS[form].suffix}: {path}")
    return form or usual
