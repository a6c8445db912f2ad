"""Finds what `--propagator` names: a built-in algorithm, a user's file, or in the API a class."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tablebench.engine.named_propagator import NamedPropagator, built_in
from tablebench.engine.settings import Settings
from tablebench.engine.sources import require_fresh_build
from tablebench.model.errors import InputError

if TYPE_CHECKING:
    from tablebench.engine.posting.algorithm import Algorithm

#: The path, then any parameters.
_FILE = re.compile(r"(?s)(.*?\.py)(:[^/]*|:\w+=.*|)")


@dataclass(frozen=True, kw_only=True)
class PropagatorClass(NamedPropagator):
    given: type

    def load(self) -> "Algorithm":
        from tablebench.plugins.loading import from_class

        require_fresh_build()
        return from_class(self.given, self.parameters)


def names_a_file(spelling: str) -> bool:
    return _FILE.fullmatch(spelling.strip()) is not None


def find_algorithm(
    spelling: str | PathLike[str] | type, parameters: Mapping[str, Any] | None = None
) -> NamedPropagator:
    """Takes a built-in name or label, a class, or a path with any parameters: `mine.py:k=1`."""
    if isinstance(spelling, type):
        return _named_class(spelling, parameters or {})
    if not isinstance(spelling, str | PathLike):
        raise InputError(f"a propagator is a name, a .py file or a class, not {spelling!r}")
    if found := _FILE.fullmatch(text := fspath(spelling).strip()):
        from tablebench.plugins.propagator_file import read_propagator

        return read_propagator(Path(found[1]).expanduser(), found[2], parameters or {})
    name, colon, _ = text.partition(":")
    try:
        named = built_in(name)
    except InputError as error:
        raise InputError(f"{error}, or give the path of a .py file") from None
    if colon or parameters:
        raise InputError(f"{named.name} has no parameters: only a propagator of your own may")
    return named


def _named_class(given: type, parameters: Mapping[str, Any]) -> PropagatorClass:
    from tablebench.plugins.parameters import Signature, labelled, spelled

    values = Signature.of_class(given).bound(given.__name__, "", parameters)
    return PropagatorClass(
        name=spelled(given.__name__, values),
        label=labelled(str(getattr(given, "label", None) or given.__name__), values),
        domain_consistent=bool(getattr(given, "domain_consistent", True)),
        parameters=values,
        given=given,
    )


def make_settings(**fields: Any) -> Settings:
    """`Settings` whose `propagator` and `encoding` may also be a user's own."""
    if "encoding" in fields and "encoder" not in fields:
        from tablebench.plugins.encoding_file import find_encoding

        encoder = find_encoding(fields["encoding"])
        fields |= {"encoding": encoder.name, "encoder": encoder}
    if "propagator" in fields and "algorithm" not in fields:
        algorithm = find_algorithm(fields["propagator"])
        fields |= {"propagator": algorithm.name, "algorithm": algorithm}
    return Settings(**fields)


def compile_ahead(every: Iterable[Settings]) -> None:
    """Compiles a campaign's propagators, and refuses files that records could not tell apart."""
    seen: dict[tuple[bool, str], tuple[Path, str | None]] = {}
    algorithms = {}
    for settings in every:
        algorithm, encoder = settings.algorithm, settings.encoder
        algorithms[algorithm.name] = algorithm
        source = algorithm.source and algorithm.source.path
        for named, path in ((algorithm, source), (encoder, encoder.path)):
            if path:
                key = (named is encoder, named.name)
                first, fingerprint = seen.setdefault(key, (path, named.fingerprint))
                if fingerprint != named.fingerprint:
                    raise InputError(
                        f"{first} and {path} would both be recorded as {named.name}: "
                        "rename one of them"
                    )
    for algorithm in algorithms.values():
        algorithm.compile()
