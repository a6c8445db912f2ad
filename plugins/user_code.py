"""Reads a user's Python file with all the user's other files that it needs. None of them is run."""

import ast
import codecs
import os
import re
import site
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path, PurePosixPath
from tokenize import detect_encoding

from tablebench.engine.user_file import UserFile
from tablebench.model.errors import InputError

#: For the file that the user names, and for each file that it uses.
MAX_BYTES = 1 << 20
MAX_OTHER_BYTES = 1 << 26

CIMPORTS = "cython.cimports."
C_SOURCES = (".c", ".cpp", ".cc", ".cxx")
#: A line of C or of a `.pxd` file that names another file. The name is the second group.
INCLUDE = re.compile(
    r"""(?m)^([ \t]*(?:(?:#[ \t]*)?include|cdef[ \t]+extern[ \t]+from)[ \t]*["'<]+)([^"'>\n]+)"""
)

_CODING = re.compile(r"\A((?:.*\n)??[ \t\f]*#.*?coding[:=][ \t]*)[-\w.]+")
_CIMPORT = re.compile(r"(?m)^[ \t]*(?:from +([\w.]+) +cimport +\(?\s*|cimport +)([\w., ]*)")
_PYTHON_CIMPORT = re.compile(r"(?m)^(from|import) cython\.cimports")
_INCLUDE_PATHS = ("CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH")


@dataclass(frozen=True)
class UserCode:
    """The files' content as it was when they were read.

    So it can be sent to a machine that lacks them, and an edit during a campaign does not change
    what that campaign runs. Written into an empty folder, `files` read as the same code again.
    """

    main: UserFile
    #: The user's modules, declarations, headers and sources that it uses, at any depth.
    others: tuple[UserFile, ...] = ()

    @property
    def files(self) -> dict[str, bytes]:
        return {each.name: each.data for each in (self.main, *self.others)}

    @cached_property
    def fingerprint(self) -> str:
        others = (f"\0{each.name}\0{sha256(each.data).hexdigest()}" for each in self.others)
        return sha256(self.main.data + os.fsencode("".join(others))).hexdigest()

    @property
    def modules(self) -> dict[str, UserFile]:
        """The other Python files, by the name that imports them."""
        python = (each for each in self.others if each.name.endswith(".py"))
        return {_module_name(each.name): each for each in python}

    @property
    def cython_modules(self) -> dict[str, UserFile]:
        """Those that work only once compiled: they cimport, or are cimported through a `.pxd`."""
        names = {each.name for each in self.others}
        return {
            module: file
            for module, file in self.modules.items()
            if not file.name.endswith("__init__.py")
            and (f"{file.name[:-3]}.pxd" in names or _PYTHON_CIMPORT.search(file.text))
        }


def read_user_code(path: Path, if_missing: str = "") -> UserCode:
    """`if_missing` is added to the message if there is no such file."""
    if not os.path.lexists(path):
        raise InputError(f"{path}: no such file{if_missing}")
    main = _read(path, path.name, MAX_BYTES)
    others = _Collector(main).others
    return UserCode(main, tuple(others[name] for name in sorted(others)))


def parsed(file: UserFile) -> ast.Module:
    try:
        compile(file.text, file.path.name, "exec", dont_inherit=True)
        return ast.parse(file.text)
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        raise InputError(f"{file.path}{line}: {error.msg}") from None
    except (RecursionError, MemoryError):
        raise InputError(f"{file.path}: the code is nested too deeply") from None
    except ValueError:
        raise InputError(f"{file.path}: this is not Python text") from None


def absolute_module(file: UserFile, node: ast.ImportFrom) -> str:
    package = PurePosixPath(file.name).parts[: -node.level] if node.level else ()
    return ".".join([*package, *filter(None, [node.module])])


def build_setting(file: UserFile, name: str) -> list[str]:
    """The words of a line `# distutils: name = ...`, as Cython's own build tools take it."""
    lines = re.findall(rf"(?m)^# *distutils *: *{name} *=(.*)$", file.text)
    words = re.findall(r""""[^"]*"|'[^']*'|[^\s\[\]]+""", " ".join(lines))
    return [bare for word in words if (bare := word.rstrip(",").strip("\"'"))]


def names_for(includer: str, included: str) -> list[str]:
    """The names that an included file may have: beside its includer, or from the top folder.

    No name leaves that folder, so `../sets.h` is `_parent/sets.h` and `/opt/x.h` is `opt/x.h`.
    """
    paths = (
        os.path.normpath(PurePosixPath(includer).parent / included),
        os.path.normpath(included),
    )
    return [re.sub(r"(?<![^/])\.\.(?=/)", "_parent", each).lstrip("/") for each in paths]


def is_installed(path: Path) -> bool:
    """Whether it belongs to Python, to an installed package or to the system."""
    return any(path.absolute().is_relative_to(folder) for folder in _installed_folders())


@cache
def _installed_folders() -> list[str]:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    return [*folders, *site.getsitepackages(), site.getusersitepackages(), "/usr/include"]


class _Collector:
    """Follows imports, cimports and includes from the main file."""

    def __init__(self, main: UserFile) -> None:
        self.others: dict[str, UserFile] = {}
        self._main, self._folder = main, main.path.parent
        #: The folders that the code itself adds to `sys.path`.
        self._added: list[Path] = []
        listed = [
            part for name in _INCLUDE_PATHS for part in os.getenv(name, "").split(":") if part
        ]
        self._include_folders = [self._folder / at for at in build_setting(main, "include_dirs")]
        self._include_folders += map(Path, listed)
        self._follow_python(main, parsed(main))
        sources = build_setting(main, "sources")
        for source in sources:
            if not self._take_included(main, source):
                raise InputError(f"{main.path}: there is no {source}, which it lists under sources")
        if not sources:
            self._take_sources_of_headers()

    def _take(self, path: Path, name: str) -> None:
        if name == self._main.name or name in self.others:
            return
        file = self.others[name] = _read(path, name, MAX_OTHER_BYTES)
        if name.endswith(".py"):
            self._follow_python(file, parsed(file))
        elif not name.endswith(tuple(EXTENSION_SUFFIXES)):
            self._follow_c(file)

    def _follow_python(self, file: UserFile, tree: ast.Module) -> None:
        self._added += _added_to_path(file, tree)
        for module in _imported(file, tree):
            if module.startswith(CIMPORTS):
                self._take_declarations(module.removeprefix(CIMPORTS))
            else:
                self._take_module(module.split("."))

    def _follow_c(self, file: UserFile) -> None:
        for _, included in INCLUDE.findall(file.text):
            self._take_included(file, included)
        for module, names in _CIMPORT.findall(file.text):
            for name in filter(str.strip, names.split(",")):
                self._take_declarations(f"{module}.{name.split()[0]}".lstrip("."))

    def _take_module(self, parts: Sequence[str]) -> None:
        """The module, and the packages that it lies in."""
        if not (root := self._root_of(parts[0])):
            return
        for depth in range(1, len(parts) + 1):
            stem = "/".join(parts[:depth])
            endings = ("/__init__.py", *EXTENSION_SUFFIXES, ".py")
            if name := next((stem + at for at in endings if (root / (stem + at)).is_file()), None):
                self._take(root / name, name)

    def _root_of(self, top: str) -> Path | None:
        """The user's folder from which `top` is imported. An installed package has none."""
        if top in ("", "tablebench", "cython", "__main__") or top in sys.stdlib_module_names:
            return None
        spec = PathFinder.find_spec(top)
        if spec is None and top not in sys.modules:
            # An editable install may have a finder of its own.
            spec = find_spec(top)
        paths = [*(spec.submodule_search_locations or [spec.origin or ""])] if spec else []
        if any(each and is_installed(Path(each)) for each in paths):
            return None
        roots = [self._folder, *self._added, *(Path(each).parent for each in paths if each)]
        found = [(root, PathFinder.find_spec(top, [str(root.absolute())])) for root in roots]
        # A folder without `__init__.py` is a package only if no module has its name.
        ranked = sorted((each.origin is None, at) for at, (_, each) in enumerate(found) if each)
        return roots[ranked[0][1]] if ranked else None

    def _take_declarations(self, dotted: str) -> None:
        """`dotted` is a `.pxd` file's module, or a name within it."""
        parts = dotted.split(".")
        roots = [self._folder, *(Path(at) for at in sys.path if not is_installed(Path(at)))]
        for depth in range(1, len(parts) + 1 if parts[0] != "tablebench" else 0):
            for ending in (".pxd", "/__init__.pxd"):
                name = "/".join(parts[:depth]) + ending
                if root := next((root for root in roots if (root / name).is_file()), None):
                    self._take(root / name, name)
                    if (module := (root / name).with_suffix(".py")).is_file():
                        self._take(module, name.removesuffix("pxd") + "py")

    def _take_included(self, includer: UserFile, included: str) -> bool:
        beside, from_top = names_for(includer.name, included)
        options = [(self._folder / beside, beside), (includer.path.parent / included, beside)]
        options += [(self._folder / from_top, from_top)]
        options += [(at / included, from_top) for at in (self._folder, *self._include_folders)]
        for path, name in options:
            if os.path.isfile(path) and not is_installed(path):  # noqa: PTH113
                self._take(path, name)
                return True
        return False

    def _take_sources_of_headers(self) -> None:
        """`sets.h` brings `sets.c` or `sets.cpp` with it."""
        count = -1
        while count != (count := len(self.others)):
            for header in [at for at in self.others.values() if at.path.suffix.startswith(".h")]:
                for suffix in C_SOURCES:
                    path = header.path.with_suffix(suffix)
                    if path.is_file() and b"Generated by Cython" not in _start_of(path):
                        self._take(path, str(PurePosixPath(header.name).with_suffix(suffix)))


def _imported(file: UserFile, tree: ast.Module) -> Iterator[str]:
    """The modules that it may import. `from a import b` gives `a.b`, which may be a module."""
    for node in ast.walk(tree):
        match node:
            case ast.Import():
                yield from (alias.name for alias in node.names)
            case ast.ImportFrom():
                module = absolute_module(file, node)
                yield from (f"{module}.{alias.name}" for alias in node.names)
            case ast.Call(args=[ast.Constant(str(name)), *_]):
                if ast.unparse(node.func).endswith(("import_module", "__import__")):
                    yield name


def _added_to_path(file: UserFile, tree: ast.Module) -> list[Path]:
    """The folders that statements such as `sys.path.insert(0, HERE / "lib")` may mean."""
    assigned = {
        ast.unparse(node.targets[0]): node for node in tree.body if isinstance(node, ast.Assign)
    }
    folders = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr | ast.Assign | ast.AugAssign) and re.match(
            r"sys\.path\b|site\.addsitedir", ast.unparse(node)
        ):
            names = (each.id for each in ast.walk(node) if isinstance(each, ast.Name))
            nodes = [*(assigned[name] for name in names if name in assigned), node]
            constants = [
                at for each in nodes for at in ast.walk(each) if isinstance(at, ast.Constant)
            ]
            constants.sort(key=lambda at: (at.lineno, at.col_offset))
            texts = [at.value for at in constants if isinstance(at.value, str)]
            bases = [*file.path.absolute().parents[:3], Path()]
            folders += [base / at for at in (Path(*texts), *map(Path, texts)) for base in bases]
    return [Path(os.path.normpath(at)) for at in folders if os.path.isdir(at)]  # noqa: PTH112


def _module_name(name: str) -> str:
    return name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def _start_of(path: Path, size: int = 100) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _read(path: Path, name: str, most_bytes: int) -> UserFile:
    if len(data := _start_of(path, most_bytes + 1)) > most_bytes:
        raise InputError(f"{path}: the file may have at most {most_bytes} bytes")
    if not name.endswith(tuple(EXTENSION_SUFFIXES)):
        data = _CODING.sub(r"\1utf-8", _decoded(data)).encode()
    return UserFile(name, path, data, str(path.absolute()))


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        try:
            text = data.decode(detect_encoding(BytesIO(data).readline)[0])
        except (SyntaxError, UnicodeError, LookupError):
            text = data.decode("cp1252", "replace")
    return re.sub(r"\r\n?", "\n", text)
