"""Compiles every module that imports `cython`. The metadata is in pyproject.toml.

What has to be compiled is decided by content, and compiled modules are kept by their digest in
build/modules, or in the folder that TABLEBENCH_MODULES names. TABLEBENCH_SANITIZE=1 builds the
modules for .ci/sanitized, and CYTHON_WARNINGS=1 shows Cython's warnings.
"""

import json
import os
import re
import shutil
import sys
import sysconfig
import tomllib
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import cache
from inspect import getsource
from pathlib import Path
from runpy import run_path
from threading import Lock
from types import SimpleNamespace

import Cython
from Cython.Build import cythonize
from Cython.Compiler import Errors
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

FLAGS_FILE = "engine/compiler_flags.py"
compiler_flags = SimpleNamespace(**run_path(FLAGS_FILE))
sources = SimpleNamespace(**run_path("engine/sources.py"))

PROJECT = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))
FOLDERS = {
    name: Path(folder) for name, folder in PROJECT["tool"]["setuptools"]["package-dir"].items()
}
VIEW = Path("build/view")
C_FOLDER = Path("build/c")
MODULES = Path(os.environ.get("TABLEBENCH_MODULES") or "build/modules")
DATA_SUFFIXES = "pxd h hpp c cpp typed toml html css js mzn template tex".split()  # noqa: SIM905
SANITIZING = ["-O0", "-g1", "-fno-wrapv", "-fsanitize=address,undefined", "-fno-sanitize-recover"]
# Checks that are calls compile faster than checks written out.
SANITIZING += ["--param=asan-instrumentation-with-call-threshold=0"]

# The directive legacy_implicit_noexcept draws a warning for every function.
if not os.environ.get("CYTHON_WARNINGS"):
    Errors.LEVEL = 3


def lay_view() -> None:
    """Link each folder under its import name, which is how Cython and mypy find it."""
    package = VIEW / "tablebench"
    package.mkdir(parents=True, exist_ok=True)
    targets = {*FOLDERS.values(), *FOLDERS["tablebench"].glob("*.*")} - {FOLDERS["tablebench"]}
    links = {package / target.name: target for target in targets}
    for link in package.iterdir():
        if link.is_symlink() and link not in links:
            link.unlink()
    for link, target in links.items():
        if not link.is_symlink():
            link.symlink_to(os.path.relpath(target, package))


def packages() -> dict[str, Path]:
    return {
        ".".join((name, *marker.parent.relative_to(folder).parts)): marker.parent
        for name, folder in FOLDERS.items()
        for marker in sorted(folder.rglob("__init__.py"))
    }


@cache
def content(path: Path) -> bytes:
    """Read once, so that an edit during the build leaves the build stale."""
    return path.read_bytes()


def inputs(source: Path) -> list[Path]:
    """The module, and the project's declaration files and headers that it draws in."""
    found = [source]
    for path in found:
        text = content(path).decode()
        modules = re.findall(r"(?:cimports\.|cimport |from (?=\S+ cimport))tablebench\.(\S+)", text)
        stems = [module.replace(".", "/") for module in modules]
        named = [Path(top, f"{stem}.pxd") for stem in stems for top in ("", "tablebench")]
        for header in re.findall(r'(?:extern from|#include) "(.+?)"', text):
            named += [path.parent / header, Path("engine", header), Path(header)]
        for each in (path.with_suffix(".pxd"), *named):
            if each not in found and each.exists():
                found.append(each)
    return found


class Module(Extension):
    def __init__(self, package: str, source: Path) -> None:
        in_engine = source.parts[0] in ("engine", "plugins")
        sanitized = os.environ.get("TABLEBENCH_SANITIZE")
        super().__init__(
            f"{package}.{source.stem}",
            [str(source)],
            extra_compile_args=compiler_flags.flags() + (SANITIZING if sanitized else []),
            extra_link_args=SANITIZING if sanitized else [],
            define_macros=[("TABLEBENCH_FLAGS", f'"{" ".join(compiler_flags.flags())}"')],
            include_dirs=["engine", "."],
        )
        self.c_file = C_FOLDER / source.with_suffix(".c")
        self.directives = (
            compiler_flags.ENGINE_DIRECTIVES if in_engine else compiler_flags.DIRECTIVES
        )
        self.digests = {path.as_posix(): sources.digest(content(path)) for path in inputs(source)}

    def digest(self, *more: object) -> str:
        translation = (
            Cython.__version__,
            self.directives,
            getsource(compiler_flags.with_tracebacks),
        )
        return sources.digest(repr((self.digests, translation, *more)).encode())

    def is_translated(self) -> bool:
        stamp = self.c_file.with_suffix(".digest")
        return self.c_file.exists() and stamp.exists() and stamp.read_text() == self.digest()


def compiled_modules() -> list[Module]:
    return [
        Module(name, source)
        for name, folder in packages().items()
        for source in sorted(folder.glob("*.py"))
        if sources.is_compiled(content(source))
    ]


class Progress:
    """Counts finished modules: on one line of a terminal, or at every quarter in a log."""

    def __init__(self, title: str, total: int) -> None:
        self.title, self.total, self.done = title, total, 0
        self.lock = Lock()
        if total:
            self.show()

    def advance(self) -> None:
        with self.lock:
            self.done += 1
            self.show()

    def show(self) -> None:
        line = f"{self.title}: {self.done} of {self.total} modules"
        finished = self.done >= self.total
        if sys.stdout.isatty():
            print(line, end="\n" if finished else "\r", flush=True)
        elif finished or self.done % max(self.total // 4, 10) == 0:
            print(line, flush=True)


def translate(modules: list[Module], workers: int) -> None:
    """Write the C of each module. Cython prints its errors itself, with their source lines."""
    progress = Progress("Translating to C", len(modules))
    with ProcessPoolExecutor(max(1, min(workers, len(modules)))) as pool:
        pending = {}
        for module in modules:
            module.c_file.unlink(missing_ok=True)
            job = pool.submit(
                cythonize,
                [Extension(module.name, module.sources)],
                quiet=True,
                build_dir=str(C_FOLDER),
                cache=os.environ.get("CYTHON_CACHE_DIR"),
                include_path=[str(VIEW)],
                compiler_directives=module.directives,
            )
            pending[job] = module
        try:
            for job in as_completed(pending):
                module = pending[job]
                job.result()
                text = compiler_flags.with_tracebacks(module.c_file.read_text(encoding="utf-8"))
                module.c_file.write_text(text, encoding="utf-8")
                module.c_file.with_suffix(".digest").write_text(module.digest())
                progress.advance()
        except Errors.CompileError:
            raise SystemExit(f"Cython could not translate {module.sources[0]}") from None
        finally:
            pool.shutdown(cancel_futures=True)


class BuildModules(build_ext):
    """Compiles what is not kept yet, and notes in the manifest what the build was made from."""

    def run(self) -> None:
        if cause := compiler_flags.missing_tool():
            raise SystemExit(f"tablebench compiles its engine, but {cause}")
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        engine = Path("engine") if self.inplace else Path(self.build_lib, "tablebench/engine")
        if self.inplace:
            self.remove_orphans()
        digests = {name: each for one in self.extensions for name, each in one.digests.items()}
        digests[FLAGS_FILE] = sources.digest(content(Path(FLAGS_FILE)))
        manifest = json.dumps({"flags": self.flags, "sources": digests}, indent=1, sort_keys=True)
        (engine / sources.MANIFEST).write_text(manifest, encoding="utf-8")

    def build_extensions(self) -> None:
        command = self.compiler.compiler_so
        self.flags = command[len(compiler_flags.compiler()) :] + compiler_flags.flags()
        # A compiler that is replaced keeps its name, but not its date.
        made = Path(shutil.which(command[0]) or command[0]).stat().st_mtime
        self.toolchain = (command, made, sysconfig.get_config_var("EXT_SUFFIX"))
        wanted = [module for module in self.extensions if not self.kept(module).exists()]
        translate([module for module in wanted if not module.is_translated()], self.parallel)
        self.progress = Progress("Building the engine", len(wanted))
        MODULES.mkdir(parents=True, exist_ok=True)
        super().build_extensions()

    def kept(self, module: Module) -> Path:
        return MODULES / f"{module.digest(self.toolchain, module.extra_compile_args)}.so"

    def build_extension(self, module: Module) -> None:
        built, kept = Path(self.get_ext_fullpath(module.name)), self.kept(module)
        built.parent.mkdir(parents=True, exist_ok=True)
        if kept.exists():
            install(kept, built)
        else:
            built.unlink(missing_ok=True)
            module.sources = [str(module.c_file)]
            super().build_extension(module)
            install(built, kept)
            self.progress.advance()

    def copy_extensions_to_source(self) -> None:
        for module in self.extensions:
            install(self.kept(module), Path(self.get_ext_fullpath(module.name)))

    def remove_orphans(self) -> None:
        """A compiled module whose source has gone, or is now plain Python, would be imported."""
        current = {Path(self.get_ext_fullpath(each.name)).resolve() for each in self.extensions}
        for folder in FOLDERS.values():
            for library in folder.rglob(f"*{sysconfig.get_config_var('EXT_SUFFIX')}"):
                if library.resolve() not in current:
                    library.unlink()


def install(source: Path, target: Path) -> None:
    """By a rename, since a running process may have `target` loaded."""
    if not target.exists() or target.read_bytes() != source.read_bytes():
        Path(shutil.copy(source, f"{target}.{os.getpid()}")).replace(target)


if __name__ == "__main__":
    lay_view()
    setup(
        packages=list(packages()),
        package_data={"": [f"**/*.{suffix}" for suffix in DATA_SUFFIXES]},
        ext_modules=compiled_modules(),
        cmdclass={"build_ext": BuildModules},
    )
