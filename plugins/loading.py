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
from tablebench.plugins.importing import provide_modules, run_main, warning_of_untracked
from tablebench.plugins.propagator_file import PropagatorFile


def from_file(file: PropagatorFile, checked: bool) -> Algorithm:
    module = run_main(file.code) if file.is_prototype else _import_compiled(file, checked)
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


#: The compiled files that this process has loaded, by their library.
_IMPORTED: dict[Path, ModuleType] = {}


def _import_compiled(file: PropagatorFile, checked: bool) -> ModuleType:
    provide_modules(file.code, library := _library_of(file, checked))
    if library not in _IMPORTED:
        spec = spec_from_file_location(library.stem, library)
        assert spec and spec.loader
        try:
            module = module_from_spec(spec)
        except ImportError as error:
            # The next attempt compiles it anew.
            library.unlink(missing_ok=True)
            _library_of.cache_clear()
            cause = str(error).replace(f"{library}: ", "")
            if "undefined symbol" in cause:
                cause += ". List your C and C++ files in a line `# distutils: sources = a.c b.cpp`"
            message = f"{file.source.path}: its compiled form does not load: {cause}"
            raise PropagatorError(message) from None
        with warning_of_untracked(file.code):
            spec.loader.exec_module(module)
        _IMPORTED[library] = module
    return _IMPORTED[library]


@cache
def _library_of(file: PropagatorFile, checked: bool) -> Path:
    from tablebench.plugins.cache import compiled

    return compiled(file, checked=checked)
