"""Imports what runs need beforehand, so that no import is part of a run's time."""

import pkgutil
from contextlib import suppress
from functools import cache
from importlib import import_module

from tablebench.engine.named_propagator import built_in
from tablebench.engine.restoration.registry import find_restoration
from tablebench.engine.settings import Settings
from tablebench.model.model import Model
from tablebench.model.variable import Variable
from tablebench.parsers.file_names import format_suffix
from tablebench.runner.run import Run

#: What the libraries would otherwise import in the middle of a run.
_LATE_IMPORTS = ("numpy.ma", "encodings.cp1252", "encodings.latin_1", "encodings.utf_16_le")
_XCSP = ("xcsp2.reader", "xcsp3.reader")
#: By suffix, the modules of `parsers` that read such a file.
_READERS = {
    ".xml": _XCSP,
    ".xcsp": _XCSP,
    ".fzn": ("flatzinc.reader",),
    ".mzn": ("flatzinc.reader", "minizinc.reader"),
}


def preload(only: Run | None = None) -> None:
    """Imports everything, so that all runs start with equal memory, or just what `only` needs."""
    for name in _LATE_IMPORTS:
        import_module(name)
    if only is None:
        # The parsers import it at their first warning.
        import_module("logging")
        _import_whole("tablebench.engine")
        _import_whole("tablebench.parsers")
        _import_whole("tablebench.encoding")
        _import_whole("tablebench.model")
        return
    # A module that cannot be imported fails the run, which then records why.
    with suppress(Exception):
        every_reader = [name for names in _READERS.values() for name in names]
        for name in _READERS.get(format_suffix(only.instance.source), every_reader):
            import_module(f"tablebench.parsers.{name}")
        if not only.users_files():
            load_algorithms(only.settings)
    # Under a timeout, the imports of `preload_extensions` would use up some of the time allowed.
    if only.limits.timeout:
        _import_whole("tablebench.engine")


def load_algorithms(settings: Settings) -> None:
    """This runs the top level of a user's file, so a supervisor calls it only for built-in ones."""
    settings.algorithm.load()
    settings.encoder.load()
    find_restoration(settings.restoration).load()
    if settings.tabulated:
        built_in(settings.tabulated).load()


def preload_extensions(model: Model) -> None:
    """The rest of the engine, if the model turns out to have more than tables on integers."""
    if {*map(type, model.variables), *map(type, model.constraints.others())} - {Variable}:
        _import_whole("tablebench.engine")


@cache
def _import_whole(name: str) -> None:
    # A module that cannot be imported fails the runs that need it, and no others.
    with suppress(Exception):
        for inner in pkgutil.iter_modules(getattr(import_module(name), "__path__", [])):
            if not inner.name.startswith("write"):
                _import_whole(f"{name}.{inner.name}")
