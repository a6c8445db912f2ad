"""What `--propagator` names: a built-in algorithm, a user's file, or in the API a class."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tablebench.engine.propagators.registry import find_propagator
from tablebench.engine.sources import require_fresh_build
from tablebench.model.errors import InputError

if TYPE_CHECKING:
    from tablebench.engine.posting.algorithm import Algorithm
    from tablebench.engine.settings import Settings
    from tablebench.plugins.source import Source


@dataclass(frozen=True, slots=True)
class Named:
    """An algorithm, described without running any of its code.

    It holds a file's content as it was when the file was named. So it can be sent to a machine
    that lacks the file, and an edit during a campaign does not change what that campaign runs.
    """

    #: For records. A file's is its name without the folder, such as `mine.py`.
    name: str
    #: For figures and tables.
    label: str
    #: False if it says that it prunes less. Its search trees may then be larger than the others'.
    domain_consistent: bool = True
    #: The SHA-256 of a file's content.
    fingerprint: str | None = None
    source: "Source | None" = field(default=None, compare=False, repr=False)
    given: type | None = field(default=None, repr=False)

    @property
    def is_prototype(self) -> bool:
        """Whether it is a file in plain Python."""
        return self.source is not None and not self.source.compiled

    def compile(self) -> None:
        """Compiles a file unless the cache has it, so that `load` is quick. It runs none of it."""
        require_fresh_build()
        if self.source is not None and self.source.compiled:
            from tablebench.plugins.compiling import compiled

            compiled(self.source)

    def load(self) -> "Algorithm":
        """The `Algorithm` itself. This runs a file's top level, once in each process."""
        require_fresh_build()
        if self.source is not None:
            from tablebench.plugins.loading import from_source

            return from_source(self.source)
        if self.given is not None:
            from tablebench.plugins.loading import from_class

            return from_class(self.given)
        algorithm: Algorithm = find_propagator(self.name).load()
        return algorithm


def names_a_file(spelling: str) -> bool:
    return spelling.strip().endswith(".py")


def find_algorithm(spelling: str | PathLike[str] | type) -> Named:
    """Takes a built-in name or label, the path of a `.py` file, or a class."""
    if isinstance(spelling, type):
        label = str(getattr(spelling, "label", None) or spelling.__name__)
        consistent = bool(getattr(spelling, "domain_consistent", True))
        return Named(spelling.__name__, label, consistent, given=spelling)
    if not isinstance(spelling, str | PathLike):
        raise InputError(f"a propagator is a name, a .py file or a class, not {spelling!r}")
    if names_a_file(text := fspath(spelling)):
        from tablebench.plugins.source import read_source

        source = read_source(Path(text.strip()).expanduser())
        name = source.path.name
        return Named(name, source.label, source.domain_consistent, source.fingerprint, source)
    try:
        entry = find_propagator(text)
    except InputError as error:
        raise InputError(f"{error}, or give the path of a .py file") from None
    return Named(entry.name, entry.label)


def make_settings(**fields: Any) -> "Settings":
    """`Settings` whose `propagator` is anything that `find_algorithm` takes."""
    from tablebench.engine.settings import Settings

    return Settings(**fields)


def compile_ahead(algorithms: Iterable[Named]) -> None:
    """Readies the algorithms of a campaign, and refuses files that records could not tell apart."""
    files: dict[str, Named] = {}
    for each in algorithms:
        first = files.setdefault(each.name, each)
        if first != each and first.source and each.source:
            raise InputError(
                f"{first.source.path} and {each.source.path} would both be recorded as "
                f"{each.name}: rename one of them"
            )
    for each in files.values():
        each.compile()
