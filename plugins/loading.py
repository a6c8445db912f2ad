"""Turns a user's file or class into an `Algorithm`."""

import linecache
import sys
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType
from typing import cast

from tablebench.engine.posting.algorithm import Algorithm
from tablebench.engine.propagators.table import TablePropagator
from tablebench.engine.prototypes.adapter import Adapter
from tablebench.engine.prototypes.faults import LOADED, PropagatorError
from tablebench.engine.prototypes.prototype import Propagator
from tablebench.model.errors import InputError
from tablebench.plugins.declaration import HOOKS, NEVER_CALLED
from tablebench.plugins.source import Source


def from_source(source: Source, *, checked: bool = False) -> Algorithm:
    """A `checked` build is slow, and stops at the first access out of bounds."""
    LOADED[source.traced_as] = source
    module = _import_compiled(source, checked) if source.compiled else _run_plain(source)
    return from_class(getattr(module, source.class_name))


def from_class(given: type) -> Algorithm:
    if issubclass(given, Propagator):
        if given.propagate is Propagator.propagate:
            raise InputError(f"{given.__name__} has no method propagate")
        return cast(Algorithm, type(given.__name__, (Adapter,), {"prototype": given}))
    if not issubclass(given, TablePropagator):
        raise InputError(f"{given.__name__} does not derive from tablebench.Propagator")
    # A compiled hook is not an attribute, so one that is was written in Python.
    if any(hasattr(given, hook) for hook in HOOKS):
        raise InputError(f"{given.__name__} is a plain Python subclass, {NEVER_CALLED}")
    return cast(Algorithm, given)


@cache
def _run_plain(source: Source) -> ModuleType:
    file = source.traced_as
    # Tracebacks and debuggers show the text that runs, even if the file is gone or has changed.
    linecache.cache[file] = (len(source.text), None, source.text.splitlines(keepends=True), file)
    module = ModuleType(f"tablebench_prototype_{source.fingerprint[:16]}")
    module.__file__ = file
    sys.modules[module.__name__] = module
    exec(compile(source.text, file, "exec", dont_inherit=True), vars(module))
    return module


@cache
def _import_compiled(source: Source, checked: bool) -> ModuleType:
    from tablebench.plugins.compiling import compiled

    library = compiled(source, checked=checked)
    spec = spec_from_file_location(library.stem, library)
    assert spec and spec.loader
    try:
        module = module_from_spec(spec)
    except ImportError as error:
        # The next attempt compiles it anew.
        library.unlink(missing_ok=True)
        raise PropagatorError(f"{source.path}: its compiled form does not load: {error}") from None
    spec.loader.exec_module(module)
    return module
