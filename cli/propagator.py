"""`tablebench propagator`."""

import os
import re
import shlex
import sys
from dataclasses import replace
from functools import partial
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING

import click

from tablebench.plugins.named import find_algorithm, names_a_file

if TYPE_CHECKING:
    from tablebench.plugins.harness.cases import Case
    from tablebench.plugins.harness.isolation import Trial
    from tablebench.plugins.propagator_file import PropagatorFile


@click.group(
    "propagator",
    epilog="""\b
Example:
  tablebench propagator new mine.py
  tablebench propagator test mine.py
  tablebench run -p mine.py,ct-delta series/""",
)
def command() -> None:
    """Start a propagator of your own, and test it."""


#: By the options that are given: each file's template, and its name if it is not FILE.
_TEMPLATES = {
    (): {"compiled": ""},
    ("python",): {"prototype": ""},
    ("diagram",): {"diagram": ""},
    ("diagram", "python"): {"diagram_prototype": ""},
    ("cpp",): {"cpp": "", "cpp_header": "{}.hpp", "cpp_declarations": "{}_cpp.pxd"},
}


@command.command(
    epilog="""\b
Example:
  tablebench propagator new --python idea.py"""
)
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--python", is_flag=True, help="A prototype in plain Python and numpy, not compiled.")
@click.option("--diagram", is_flag=True, help="One that gets each constraint as a layered graph.")
@click.option("--cpp", is_flag=True, help="One in a C++ header, which FILE calls.")
def new(file: Path, **options: bool) -> None:
    """Write FILE, a commented and working propagator to edit."""
    if file.suffix != ".py":
        raise click.BadParameter(f"{file} must end in .py", param_hint="FILE")
    if "," in file.name:
        raise click.BadParameter("a comma would split it in a list of names", param_hint="FILE")
    if not (chosen := _TEMPLATES.get(tuple(sorted(name for name in options if options[name])))):
        raise click.UsageError("--cpp goes with neither --python nor --diagram")
    stem = re.sub(r"(?a)\W|^(?=\d)", "_", file.stem)
    folder = files("tablebench.plugins") / "templates"
    templates = {
        file.with_name(name.format(stem) or file.name): (folder / f"{kind}.template").read_text(
            "utf-8"
        )
        for kind, name in chosen.items()
    }
    name = "".join(word[0].upper() + word[1:] for word in re.findall("[A-Za-z0-9]+", file.stem))
    # The class must not take the name of something that the file uses.
    taken = re.search(rf"\b{name}\b", templates[file]) or name[:1].isdigit()
    name = "Mine" if taken or name in ("None", "True", "False") else name
    label = "".join(each for each in file.stem if each.isprintable() and each not in '"\\')
    if existing := next(filter(os.path.lexists, templates), None):
        raise click.ClickException(f"{existing} exists, and is not overwritten")
    file.parent.mkdir(parents=True, exist_ok=True)
    for path, template in templates.items():
        with path.open("x", encoding="utf-8") as stream:
            stream.write(Template(template).substitute(name=name, label=label, stem=stem))
    written = ", ".join(shlex.quote(click.format_filename(path)) for path in templates)
    shown = shlex.quote(click.format_filename(file))
    click.echo(f"Wrote {written}. Edit {'them' if len(templates) > 1 else 'it'}, and then:")
    click.echo(f"  tablebench propagator test {shown}")
    click.echo(f"  tablebench run -p {shown},ct-delta SERIES")


@command.command(
    epilog="""\b
Example:
  tablebench propagator test mine.py"""
)
@click.argument("file", type=click.Path(readable=False))
def test(file: str) -> None:
    """Check the propagator in FILE against brute force.

    The exit status is 0 if it passes. Otherwise it is 1, and the smallest failing case is shown.
    print and breakpoint() take effect on that case alone. FILE may have parameters, as in
    mine.py:k=1, or be a built-in name.
    """
    from tablebench.plugins.harness.examination import Examination
    from tablebench.plugins.harness.wording import case_lines, describe
    from tablebench.plugins.propagator_file import PropagatorFile
    from tablebench.util.progress import ProgressBar

    named = find_algorithm(file)
    for module in getattr(named, "internals", ()):
        click.echo(f"Warning: {module} is internal, and may change in any release.", err=True)
    if names_a_file(file) and not named.is_prototype and sys.stderr.isatty():
        click.echo(f"Compiling {named.name}, unless the cache has it ...", err=True)
    examination = Examination(named)
    if isinstance(named, PropagatorFile) and not named.is_prototype:
        _warn_of_python(named)
    total = sum(group.count for group, _ in examination.rounds)
    # The cases run in forks, which must not meet a thread of the bar's.
    ProgressBar.monitor_interval = 0
    with ProgressBar(total=total, unit="case", disable=None, leave=False) as bar:

        def advance(title: str) -> None:
            bar.set_description(title, refresh=False)
            bar.update()

        failure = examination.run(advance)
    if failure:
        click.echo(describe(failure))
        if examination.talks and failure.breach.obligation != "ends":
            click.echo("\nThat case again, with its prints and breakpoints:")
            _replay(failure.trial, failure.case)
        raise SystemExit(1)
    if examination.talks:
        case = examination.rounds[0][0].case(1)
        click.echo("One case, with its prints and breakpoints:\n  " + "\n  ".join(case_lines(case)))
        _replay(examination.trial, case)
        click.echo()
    for group, _ in examination.rounds:
        passed = examination.passed[group.title]
        skipped = f" ({group.count - passed} more left out: too slow)" * (passed < group.count)
        click.echo(f"{passed:5}  {group.title}{skipped}")
    held = "It is domain consistent on all of them"
    if not named.domain_consistent:
        held = "It declares that it prunes less, so its answers were compared, and not its trees"
    click.echo(f"{named.name} passes {sum(examination.passed.values())} cases. {held}.")


def _warn_of_python(file: "PropagatorFile") -> None:
    from tablebench.plugins.cache import python_lines

    if lines := python_lines(file):
        cure = "Give their variables C types before you time it"
        click.echo(f"Warning: these lines call into Python during the search. {cure}.", err=True)
        for line in lines:
            click.echo(f"  {file.source.location(line)}", err=True)


def _replay(trial: "Trial", case: "Case") -> None:
    from tablebench.plugins.harness.wording import step_title

    title = partial(step_title, case)
    replace(trial, announce=lambda at: click.echo(f"  {title(at)}")).first_breach([lambda: case])
