"""How an external solver is called."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from tablebench.engine import sources
from tablebench.engine.settings import Settings
from tablebench.model.errors import InputError
from tablebench.runner.external.programs import program_files
from tablebench.runner.instance import file_hash

PLACEHOLDER = re.compile(r"\{([a-z_]+)\}")
PLACEHOLDERS = ("file", "timeout", "timeout_ms", "memory_mb", "node_limit", "seed", "ace_jar")
#: The format of a solver that gets the instance's own file.
ORIGINAL = "original"


@dataclass(frozen=True, kw_only=True)
class Solver:
    """A program that reads an instance, and answers as solvers of that format do."""

    name: str
    #: `ORIGINAL`, or one that `convert` writes.
    format: str
    command: tuple[str, ...]
    #: Further arguments: to list every solution, to optimise, and to stop at a node limit.
    #: Without the first or the last, such runs are unsupported.
    all_solutions: tuple[str, ...] | None = None
    optimize: tuple[str, ...] = ()
    node_limit: tuple[str, ...] | None = None
    #: Variable orders, each with the arguments that choose it.
    search: tuple[tuple[str, tuple[str, ...]], ...] = ()
    #: Figures, each with the pattern that finds it in the output.
    statistics: tuple[tuple[str, str], ...] = ()
    #: What belongs to the program although its command does not show it.
    files: tuple[str, ...] = ()
    version: str | None = None
    #: The file of this description.
    source: Path | None = field(default=None, compare=False)

    @property
    def takes_original(self) -> bool:
        return self.format == ORIGINAL

    @property
    def reads_flatzinc(self) -> bool:
        """Only then does its file say how to search."""
        return self.format.endswith("fzn")

    def search_arguments(self, settings: Settings) -> tuple[str, ...] | None:
        return dict(self.search).get(settings.search or "")

    def template(
        self, settings: Settings, optimizing: bool = False, xcsp: bool = True
    ) -> list[str]:
        """The arguments, with their placeholders. `xcsp` says what an original file is."""
        flatzinc = not xcsp if self.takes_original else self.reads_flatzinc
        further = list(self.optimize if optimizing else ())
        if settings.all_solutions and not optimizing:
            further += self.all_solutions or ()
        if settings.node_limit:
            further += self.node_limit or ()
        further += self.search_arguments(settings) or ()
        # XCSP solvers take their options after the file, and FlatZinc solvers before it.
        place = len(self.command) - (self.command[-1] == "{file}" and flatzinc)
        return [*self.command[:place], *further, *self.command[place:]]

    @cached_property
    def build(self) -> str:
        """The fingerprint as it was when first asked for."""
        return self.fingerprint()

    def fingerprint(self) -> str:
        """Covers its files, and all else that decides a run but is not in the recorded command."""
        files = (*program_files(self.command), *map(Path, self.files))
        parts = (self.format, self.optimize, self.statistics, *map(_hash_if_there, files))
        if not self.takes_original:
            # What the solver is given depends on tablebench's readers and writers.
            parts += (sources.conversion_fingerprint(),)
        return hashlib.sha256(ascii(parts).encode()).hexdigest()[:12]


def _hash_if_there(path: Path) -> str | None:
    try:
        return file_hash(path)
    except (OSError, InputError):
        return None


def filled(template: list[str], values: Mapping[str, object]) -> list[str]:
    """An argument whose placeholder has no value, such as a limit that is not set, is left out."""
    return [
        PLACEHOLDER.sub(lambda match: str(values[match[1]]), argument)
        for argument in template
        if all(values[name] is not None for name in PLACEHOLDER.findall(argument))
    ]
