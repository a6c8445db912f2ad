"""What `solve` and `run` share: `solve` takes one value of each setting, and `run` lists."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from tablebench.encoding.named import ENCODINGS
from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.restoration.registry import RESTORATIONS, find_restoration
from tablebench.engine.settings import COLLECTIONS, Settings
from tablebench.model.choices import chosen
from tablebench.model.errors import InputError
from tablebench.model.search import ValueOrder, VariableOrder
from tablebench.plugins.named import find_algorithm, make_settings, names_a_file
from tablebench.runner.limits import Limits, parse_size

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_DEFAULTS = Settings()

#: More than any machine has cores, or any queue takes jobs.
JOBS = click.IntRange(1, 100_000)


@dataclass
class Parsed(click.ParamType):  # type: ignore[type-arg]
    """A value that a function parses. Its `InputError` becomes a usage error."""

    name: str
    parse: Callable[[str], Any]
    #: Gives the values that a shell can offer for the start of one.
    complete: Callable[[str], list[str]] | None = None

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(value) if isinstance(value, str) else value
        except InputError as error:
            self.fail(str(error), param, ctx)

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        return list(map(CompletionItem, self.complete(incomplete) if self.complete else ()))


def _completions(typed: str, names: Sequence[str], suffix: str, many: bool) -> list[str]:
    from tablebench.cli.completion import completions

    return completions(typed, names, suffix, many)


def _propagator(text: str) -> str:
    """A file keeps its path, which `make_settings` needs."""
    if re.fullmatch(r"\s*\w+=.*", text) and not names_a_file(text):
        raise InputError(
            f"{text!r} is no propagator: join parameters by colons, as in a.py:k=1:n=2"
        )
    name = find_algorithm(text).name
    return text.strip() if names_a_file(text) else name


def _encoding(text: str) -> str:
    """A file keeps its path, as a propagator's does."""
    encoder = make_settings(encoding=text).encoder
    return str(encoder.path or encoder.name)


def propagator_list(text: str) -> list[str]:
    """Splits at commas, unless the only commas are in the path of an existing file."""
    path, colon, parameters = text.partition(".py:")
    with suppress(OSError):
        if names_a_file(text) and "," not in parameters and Path(path + colon[:-1]).is_file():
            return [text]
    return text.split(",")


def _label(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise InputError("a label must be printable text")
    return text.strip()


LABEL = Parsed("name", _label)

KEEP_STORED = click.option(
    "--keep-stored",
    is_flag=True,
    help="After an upgrade, keep the earlier build's runs and do only those that are missing or "
    "failed. Reports then say that builds are mixed.",
)


def _whole(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.strip().isdecimal() and len(text) < 10 and int(text) >= least):
            raise InputError(f"{text!r} is not a whole number from {least} to 999999999")
        return int(text)

    return parse


def _seconds(text: str) -> float | None:
    if text.lower() == "none":
        return None
    try:
        return Limits(timeout=float(text)).timeout
    except ValueError:
        raise InputError(f"{text!r} is not a positive number of seconds") from None


def _size(text: str) -> float | None:
    return None if text.lower() == "none" else parse_size(text)


@dataclass(frozen=True)
class Axis:
    """A field of `Settings` along which `run` can compare."""

    flags: tuple[str, ...]
    parse: Callable[[str], Any]
    help: str
    choices: Sequence[str] = ()
    #: Of the files that can stand for a name.
    suffix: str = ""
    #: What the help adds about such files.
    note: str = ""

    def option(self, many: bool) -> Decorator:
        field = self.flags[-1].removeprefix("--").replace("-", "_")
        default = "all" if many and field == "propagator" else getattr(_DEFAULTS, field)
        choices = f": {', '.join(self.choices)}" if self.choices else ""
        choices += f", or a {self.suffix} file of your own{self.note}" if self.suffix else ""
        names = [*self.choices, *["all"] * (many and bool(self.choices))]
        complete = partial(_completions, names=names, suffix=self.suffix, many=many)
        parse = self._list if many else self.parse
        return click.option(
            *self.flags,
            type=Parsed("name" if self.choices else "n", parse, complete),
            multiple=many,
            help=f"{self.help}{choices}.  [default: {default or 'as the file says'}]",
        )

    def _list(self, text: str) -> list[Any]:
        names = [
            name
            for part in (propagator_list(text) if self.suffix else text.split(","))
            for name in (self.choices if self.choices and part.strip().lower() == "all" else [part])
        ]
        return list(map(self.parse, names))


AXES = (
    Axis(
        ("-p", "--propagator"),
        _propagator,
        "What runs on every table",
        [entry.name for entry in PROPAGATORS],
        ".py",
        ", with any parameters as in mine.py:k=1:mode=fast",
    ),
    Axis(
        ("--encoding",),
        _encoding,
        "How the model is rewritten before it is solved",
        ENCODINGS,
        ".py",
    ),
    Axis(
        ("--restoration",),
        lambda text: find_restoration(text).name,
        "How the search gets back to a node",
        [entry.name for entry in RESTORATIONS],
    ),
    Axis(("--copy-distance",), _whole(1), "Levels between copies in recompute, recollect, hybrid"),
    Axis(
        ("--adaptive-distance",),
        _whole(0),
        "Restoring over this many levels leaves a copy half way; 0 never does",
    ),
    Axis(
        ("--collection",),
        partial(chosen, COLLECTIONS, what="collection"),
        "How recollect and hybrid find domains",
        COLLECTIONS,
    ),
    Axis(
        ("--search",),
        partial(chosen, VariableOrder, what="search"),
        "The variable order",
        list(VariableOrder),
    ),
    Axis(
        ("--value-order",),
        partial(chosen, ValueOrder, what="value order"),
        "The value order",
        list(ValueOrder),
    ),
)


def axis_of(flag: str) -> Axis:
    return next(axis for axis in AXES if flag in axis.flags)


ENCODING = axis_of("--encoding").option(many=False)


def run_options(*own: Decorator, many: bool, timeout: str, memory: str) -> Decorator:
    """Adds `timeout`, `memory` and the fields of `Settings`, around a command's `own` options."""
    propagator, encoding, *restoration, search, value_order = (axis.option(many) for axis in AXES)
    options = [
        propagator,
        click.option(
            "--timeout",
            type=Parsed("seconds", _seconds),
            default=timeout,
            show_default=True,
            help="Wall time for parsing, posting and searching, or none.",
        ),
        click.option(
            "--memory",
            type=Parsed("size", _size),
            default=memory,
            show_default=True,
            help="Resident memory, such as 512M or 4G, or none. A bare number is megabytes.",
        ),
        *own,
        click.option("-a", "--all", "all_solutions", is_flag=True, help="Find every solution."),
        click.option(
            "--solution-limit",
            type=click.IntRange(min=1),
            metavar="N",
            help="Go on up to this many solutions.",
        ),
        click.option(
            "--node-limit", type=click.IntRange(min=1), metavar="N", help="Stop after N nodes."
        ),
        search,
        value_order,
        encoding,
        click.option(
            "--tabulated",
            type=click.Choice(["auto"], case_sensitive=False),
            help="Let the propagator auto run the tables and automata that were made from other "
            "constraints, so that -p applies only to the file's own. The tree is the same.",
        ),
        *restoration,
        click.option(
            "--profile",
            is_flag=True,
            help="Split the search time into filtering, table updates and restoration.",
        ),
    ]

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate
