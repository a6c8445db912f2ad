"""Turns a user's file or class into an `Algorithm`."""

from collections.abc import Mapping
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from tablebench.engine.posting.algorithm import Algorithm, Configured
from tablebench.engine.propagators.table import TablePropagator
from tablebench.engine.prototypes.adapter import Adapter
from tablebench.engine.prototypes.faults import PropagatorError
from tablebench.engine.prototypes.prototype import Propagator
from tablebench.model.errors import InputError
from tablebench.plugins.declaration import HOOKS, NEVER_CALLED, names_in, wrong_form
from tablebench.plugins.importing import provide_modules, run_main
from tablebench.plugins.propagator_file import PropagatorFile


def from_file(file: PropagatorFile, checked: bool) -> Algorithm:
    if file.is_prototype:
        module = run_main(file.code)
    else:
        provide_modules(file.code)
        module = _import_compiled(file, checked)
    return from_class(getattr(module, file.class_name), file.parameters)


def from_class(given: type, parameters: Mapping[str, Any]) -> Algorithm:
    counters = names_in(getattr(given, "counters", ())) or ()
    if issubclass(given, Propagator):
        if given.propagate is Propagator.propagate:
            raise InputError(f"{given.__name__} has no method propagate")
        if cause := wrong_form(given.takes):
            raise InputError(f"{given.__name__}: {cause}")
        declared = {"prototype": given, "takes": names_in(given.takes), "counters": counters}
        given = type(given.__name__, (Adapter,), declared)
    elif not issubclass(given, TablePropagator):
        raise InputError(f"{given.__name__} does not derive from tablebench.Propagator")
    # A compiled hook is not an attribute, so one that is was written in Python.
    elif any(hasattr(given, hook) for hook in HOOKS):
        raise InputError(f"{given.__name__} is a plain Python subclass, {NEVER_CALLED}")
    if parameters or counters:
        return Configured(given, parameters, counters)
    return cast(Algorithm, given)


@cache
def _import_compiled(file: PropagatorFile, checked: bool) -> ModuleType:
    from tablebench.plugins.cache import compiled

    library = compiled(file, checked=checked)
    try:
        return _import_library(library)
    except _UnloadableError as error:
        # The next attempt compiles it anew.
        library.unlink(missing_ok=True)
        cause = str(error).replace(f"{library}: ", "")
        if "undefined symbol" in cause:
            cause += ". List the files that define it in a line `# distutils: sources = a.c b.cpp`"
        message = f"{file.source.path}: its compiled form does not load: {cause}"
        raise PropagatorError(message) from None


class _UnloadableError(Exception):
    pass


@cache
def _import_library(library: Path) -> ModuleType:
    """A file that is named with several sets of parameters has one library."""
    spec = spec_from_file_location(library.stem, library)
    assert spec and spec.loader
    try:
        module = module_from_spec(spec)
    except ImportError as error:
        raise _UnloadableError(error) from None
    spec.loader.exec_module(module)
    return module
