"""What `--propagator` names. `plugins.named` extends this to users' files and classes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from tablebench.engine.propagators.registry import find_propagator
from tablebench.engine.sources import require_fresh_build
from tablebench.engine.user_file import UserFile

if TYPE_CHECKING:
    from tablebench.engine.posting.algorithm import Algorithm


@dataclass(frozen=True, kw_only=True)
class NamedPropagator:
    """A propagator, described without running any of its code. This class is a built-in one."""

    #: For records. A file's is its name without the folder, and its parameters: `mine.py:k=1`.
    name: str
    #: For figures and tables.
    label: str
    #: False if it says that it prunes less. Its search trees may then be larger than the others'.
    domain_consistent: bool = True
    #: A SHA-256 of the content of `files`.
    fingerprint: str | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def source(self) -> UserFile | None:
        """The file that the user named."""
        return None

    @property
    def files(self) -> dict[str, bytes]:
        """That file, and the user's modules, headers and sources that it uses, by relative path."""
        return {}

    @property
    def is_prototype(self) -> bool:
        """Whether it is a file in plain Python."""
        return False

    def compile(self) -> None:
        """Compiles a file unless the cache has it, so that `load` is quick. It runs none of it."""
        require_fresh_build()

    def load(self) -> "Algorithm":
        """The `Algorithm` itself. This runs a file's top level, once in each process."""
        require_fresh_build()
        algorithm: Algorithm = find_propagator(self.name).load()
        return algorithm


def built_in(spelling: str) -> NamedPropagator:
    entry = find_propagator(spelling)
    return NamedPropagator(name=entry.name, label=entry.label)
