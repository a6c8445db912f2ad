"""Compiles a user's file as the engine was compiled, with its headers and its C or C++ sources."""

import os
import re
import shlex
import shutil
import sys
import sysconfig
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from tablebench.engine import sources
from tablebench.engine.compiler_flags import (
    ENGINE_DIRECTIVES,
    PLACED_JUMPS,
    compiler,
    missing_tool,
    with_tracebacks,
)
from tablebench.engine.prototypes.faults import MachineError
from tablebench.engine.user_file import UserFile
from tablebench.plugins.diagnostics import compile_error, lines_calling_python
from tablebench.plugins.propagator_file import PropagatorFile
from tablebench.plugins.user_code import C_SOURCES, INCLUDE, build_setting, names_for
from tablebench.plugins.workspace import Workspace

_PACKAGE = Path(import_module("tablebench").__path__[0]).resolve()
_CHECKS = Path(__file__).resolve().parent / "harness" / "checks.c"
_CHECKED_DIRECTIVES = {"boundscheck": True, "initializedcheck": True, "nonecheck": True}
#: GCC then calls a function of checks.c before each access to memory.
_CHECKED_FLAGS = (
    "-fsanitize=kernel-address",
    "--param=asan-instrumentation-with-call-threshold=0",
    "--param=asan-stack=0",
    "--param=asan-globals=0",
    "-Wl,--wrap=memset,--wrap=memcpy,--wrap=memmove",
)
_CPP_SUFFIXES = (".hpp", ".hh", ".hxx", *C_SOURCES[1:])
#: Our files in the workspace start with this, so that none has the name of one of the user's.
_OURS = "_tablebench"


class Build:
    """A `checked` build has bounds checks, and is not optimised."""

    def __init__(self, file: PropagatorFile, checked: bool) -> None:
        self._file, self._main, self._checked = file, file.source, checked
        self._native = [each for each in file.code.others if not each.name.endswith((".py", ".so"))]
        texts = [at.text for at in (self._main, *file.code.cython_modules.values())]
        texts += [at.text for at in self._native if at.name.endswith(".pxd")]
        self._is_cpp = (
            "c++" in build_setting(self._main, "language")
            or any(each.name.endswith(_CPP_SUFFIXES) for each in self._native)
            or any(re.search(r"(?m)^(from \S*\blibcpp\b| *(cdef )?cppclass )", at) for at in texts)
        )

    def inputs(self) -> list[object]:
        """All that decides what the library holds, apart from the engine."""
        parts: list[object] = [self._file.cython_text, self._main.traced_as, self._file.fingerprint]
        parts += [(_PACKAGE / "plugin.pxd").read_bytes(), sources.manifest()["flags"]]
        parts += [compiler(), self._compiler(), self._library_flags()]
        if self._checked:
            parts += [_CHECKS.read_bytes(), _CHECKS.with_name("guard.h").read_bytes()]
        return parts

    def run(self, module: str, work: Workspace) -> tuple[Path, list[int]]:
        """The library, and the lines of the main file that call into Python."""
        self._require_tools()
        flags = self._engine_flags(work)
        self._lay_out_for_cython(work)
        # All the modules go into one library, which has an entry point for each.
        modules = {module: self._main.traced_as}
        modules |= {name: each.name for name, each in self._file.code.cython_modules.items()}
        outputs = [f"{_OURS}_{at}.{'cpp' if self._is_cpp else 'c'}" for at in range(len(modules))]
        c_texts = [
            self._translate(name, file, work.folder / output, work)
            for (name, file), output in zip(modules.items(), outputs, strict=True)
        ]
        self._compile([*outputs, *self._sources()], flags, work)
        return work.folder / f"{_OURS}.so", lines_calling_python(self._main, c_texts[0])

    def _compiler(self) -> list[str]:
        """For C++ it is CXX, or else the C compiler's sibling."""
        if not self._is_cpp:
            return compiler()
        siblings = {"gcc": "g++", "clang": "clang++", "cc": "c++"}
        pattern = r"(?<![^-/])(gcc|clang|cc)(?=[-\d.]*$)"
        derived = [re.sub(pattern, lambda found: siblings[found[0]], each) for each in compiler()]
        return shlex.split(os.getenv("CXX", "")) or (derived if derived != compiler() else ["c++"])

    def _require_tools(self) -> None:
        cause = missing_tool()
        if not cause and shutil.which(name := self._compiler()[0]) is None:
            cause = f"the C++ compiler '{name}' was not found. Install it, or name another in CXX"
        if not cause and find_spec("Cython") is None:
            cause = "Cython was not found: pip install Cython"
        if cause:
            raise MachineError(f"{self._main.path} has to be compiled, but {cause}")

    def _native_files(self) -> dict[str, str]:
        """The declarations, headers and sources, with includes that stay within their copy."""
        names = {each.name for each in self._native}

        def text_of(file: UserFile) -> str:
            def within(found: re.Match[str]) -> str:
                leaves = found[2].startswith("/") or "../" in found[2] or file.name.endswith(".pxd")
                copies = [at for at in names_for(file.name, found[2]) if at in names and leaves]
                return found[1] + [*copies, found[2]][0]

            return INCLUDE.sub(within, file.text)

        return {each.name: text_of(each) for each in self._native}

    def _sources(self) -> list[str]:
        """The user's C and C++ files that no other file includes."""
        included = {
            name
            for file in self._native
            for _, written in INCLUDE.findall(file.text)
            for name in names_for(file.name, written)
        }
        names = (each.name for each in self._native if each.name.endswith(C_SOURCES))
        return [f"./{name}" for name in names if name not in included]

    def _library_flags(self) -> list[str]:
        folder = self._main.path.parent.absolute()
        flags = [f"-I{folder / each}" for each in build_setting(self._main, "include_dirs")]
        for each in build_setting(self._main, "library_dirs"):
            flags += [f"-L{folder / each}", f"-Wl,-rpath,{folder / each}"]
        return flags + [f"-l{each}" for each in build_setting(self._main, "libraries")]

    def _lay_out_for_cython(self, work: Workspace) -> None:
        # In a checkout the folders do not lie under their import names, so Cython is shown a view.
        (view := work.folder / _OURS / "tablebench").mkdir(parents=True)
        for target in (sources.ENGINE, _PACKAGE / "__init__.py", _PACKAGE / "plugin.pxd"):
            (view / target.name).symlink_to(target)
        texts = self._native_files() | {self._main.traced_as: self._file.cython_text or ""}
        texts |= {each.name: each.text for each in self._file.code.cython_modules.values()}
        for name, text in texts.items():
            (work.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (work.folder / name).write_text(text, encoding="utf-8")
            for package in Path(name).parents[:-1] if name.endswith((".py", ".pxd")) else ():
                (work.folder / package / "__init__.py").touch()

    def _translate(self, module: str, file: str, output: Path, work: Workspace) -> str:
        """Writes the C or C++ of one module to `output`, and returns it."""
        directives = ENGINE_DIRECTIVES | (_CHECKED_DIRECTIVES if self._checked else {})
        command = [sys.executable, "-P", "-m", "cython", "--line-directives", f"-I{_OURS}", "-I."]
        command += [f"-X{name}={value}" for name, value in directives.items()]
        command += ["--cplus"] if self._is_cpp else []
        done = work.run([*command, "--module-name", module, "-o", output.name, file])
        # With the engine's directives, such an index reads outside the list.
        if done.returncode or re.search(r"warning: .*negative ind", done.stdout):
            raise compile_error(self._file.code, done.stdout)
        c_text = output.read_text(encoding="utf-8")
        output.write_text(with_tracebacks(c_text), encoding="utf-8")
        return c_text

    def _compile(self, files: list[str], engine_flags: list[str], work: Workspace) -> None:
        # -g1 changes no instruction. It lets a crash or a profile be traced to its lines.
        flags = [*engine_flags, "-g1", "-w", "-I."]
        flags += [f"-I{sysconfig.get_path('include')}", f"-I{sources.ENGINE}"]
        flags += build_setting(self._main, "extra_compile_args")
        if self._checked:
            flags.append("-O0")
            # Under another compiler, guard words are still looked at between calls.
            if "Free Software Foundation" in work.run([*self._compiler(), "--version"]).stdout:
                flags, files = [*flags, *_CHECKED_FLAGS], [*files, str(_CHECKS)]
        commands = []
        for at, name in enumerate(files):
            if self._is_cpp and name.endswith(".c"):
                files[at] = f"{_OURS}{at}.o"
                c_flags = [each for each in flags if not re.match(r"-std=\w+\+\+", each)]
                commands.append([*compiler(), *c_flags, "-c", name, "-o", files[at]])
        linked = [*files, "-shared", "-o", f"{_OURS}.so", *self._library_flags()]
        for command in [*commands, [*self._compiler(), *flags, *linked]]:
            if (done := work.run(command)).returncode:
                raise compile_error(self._file.code, done.stdout, command[0])

    def _engine_flags(self, work: Workspace) -> list[str]:
        """The flags of the engine's build. Another compiler gets those that it understands."""

        def refusal(*flags: str) -> str | None:
            command = [*self._compiler(), *flags, "-c", "-x", "c", os.devnull, "-o", f"{_OURS}.o"]
            return done.stdout if (done := work.run(command)).returncode else None

        flags: list[str] = sources.manifest()["flags"]
        if refusal(*flags) is None:
            return flags
        if (said := refusal()) is not None:
            cause = f"the compiler '{shlex.join(self._compiler())}' fails even on an empty file"
            raise MachineError(
                f"{self._main.path} has to be compiled, but {cause}:\n{said}".strip()
            )
        spellings = (PLACED_JUMPS if flag in PLACED_JUMPS else [flag] for flag in flags)
        accepted = (next((at for at in each if refusal(at) is None), None) for each in spellings)
        return [flag for flag in accepted if flag]
