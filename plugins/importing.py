"""Runs a user's Python from the content that was read, and not from the disk."""

import linecache
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType

from tablebench.engine.user_file import LOADED, UserFile
from tablebench.plugins.user_code import UserCode, is_installed


def run_main(code: UserCode) -> ModuleType:
    """The main file as a module of plain Python. Its top level runs once in each process."""
    provide_modules(code)
    return _main_module(code)


def provide_modules(code: UserCode, library: Path | None = None) -> None:
    """From now on, imports find this code's modules, even if other code had some of those names.

    `library` holds the `cython_modules` in compiled form.
    """
    LOADED.update({each.name: each for each in code.cython_modules.values()})
    LOADED.update({each.traced_as: each for each in (code.main, *code.others)})
    importer = _importer_of(code, library)
    if not importer.files:
        return
    sys.meta_path[:] = [importer, *(each for each in sys.meta_path if each is not importer)]
    for name, file in importer.files.items():
        module = sys.modules.get(name)
        # The caller of the API may have imported the same file, and then shares the module.
        is_callers = not isinstance(getattr(module, "__loader__", None), _Importer)
        if name in importer.modules:
            sys.modules[name] = importer.modules[name]
        elif not (is_callers and file and getattr(module, "__file__", None) == file.traced_as):
            sys.modules.pop(name, None)


@contextmanager
def warning_of_untracked(code: UserCode) -> Iterator[None]:
    """Warns of the user's modules that are imported within this, but that `code` does not hold."""
    before = set(sys.modules)
    yield
    known = {Path(each.traced_as).resolve() for each in code.others}
    for name in sorted(sys.modules.keys() - before):
        file = getattr(sys.modules[name], "__dict__", {}).get("__file__")
        is_ours = name.startswith("tablebench") or name in code.modules
        if is_ours or not isinstance(file, str) or not Path(file).is_file():
            continue
        if Path(file).resolve() not in known and not is_installed(Path(file)):
            logging.getLogger("tablebench").warning(
                f"Warning: {code.main.path} imports {file} in a way that cannot be followed "
                "without running it, so runs are not redone when that file changes. Put it "
                f"beside {code.main.name} or on PYTHONPATH, and use a plain import."
            )


class _Importer(MetaPathFinder, Loader):
    def __init__(self, code: UserCode, library: Path | None) -> None:
        self._compiled = dict.fromkeys(code.cython_modules if library else (), library)
        #: None for a package without `__init__.py`.
        self.files: dict[str, UserFile | None] = {}
        self.modules: dict[str, ModuleType] = {}
        self._folders: dict[str, str] = {}
        for name, file in code.modules.items():
            self.files[name] = file
            package = file.name.split("/")[:-1]
            for depth in range(len(package)):
                outer = ".".join(package[: len(package) - depth])
                self.files.setdefault(outer, None)
                self._folders[outer] = str(Path(file.traced_as).parents[depth])

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self.files:
            return None
        if name in self._compiled:
            return spec_from_file_location(name, self._compiled[name])
        spec = ModuleSpec(name, self)
        if name in self._folders:
            spec.submodule_search_locations = [self._folders[name]]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        if file := self.files[module.__name__]:
            _execute(file, module)
        self.modules[module.__name__] = module


_importer_of = cache(_Importer)


@cache
def _main_module(code: UserCode) -> ModuleType:
    module = ModuleType(f"tablebench_user_{code.fingerprint[:16]}")
    sys.modules[module.__name__] = module
    with warning_of_untracked(code):
        _execute(code.main, module)
    return module


def _execute(file: UserFile, module: ModuleType) -> None:
    name = module.__file__ = file.traced_as
    # Tracebacks and debuggers show the text that runs, even if the file is gone or has changed.
    linecache.cache[name] = (len(file.text), None, file.text.splitlines(keepends=True), name)
    exec(compile(file.text, name, "exec", dont_inherit=True), vars(module))
