"""Imports run one way. The source is read and never run, so compiled modules count as well."""

import ast
import re
import tomllib
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
FOLDERS = PROJECT["tool"]["setuptools"]["package-dir"]

EVERY_FOLDER = {name.removeprefix("tablebench.") for name in FOLDERS} - {"tablebench", "cli"}
_PROPAGATING = {"model", "engine.core", "engine.posting"}

#: Each part may import itself and these. A module belongs to the longest name that covers it.
ALLOWED = {
    "model": set(),
    "model.errors": set(),
    "engine": {"model", "encoding"},
    "engine.core": {"model"},
    "engine.posting": {"model", "engine.core"},
    "engine.search": _PROPAGATING | {"engine.restoration.strategy", "engine.settings"},
    "engine.restoration": {"engine.core", "engine.search.path", "engine.naming", "engine.settings"},
    "engine.propagators": _PROPAGATING | {"engine.naming", "tablebench.plugin"},
    "encoding": {"model"},
    "plugins": {"model", "encoding", "engine", "tablebench.plugin"},
    "parsers": {"model"},
    "parsers.tabulation": {"model"},
    # A puzzle states sums and all-different, which must become the tables that a file's would.
    "generators": {"model", "parsers.tabulation"},
    # A bad results file is an InputError like any other bad file.
    "records": {"model.errors"},
    "runner": {"model", "parsers", "encoding", "engine", "plugins", "records"},
    # Capping a process knows nothing of what runs in it.
    "runner.capped": {"model.errors", "runner.limits"},
    "catalogue": {"model.errors", "parsers.limits", "parsers.file_names", "parsers.source"},
    "util": {"model.errors"},
    "report": {"model.errors", "records"},
    "studies": EVERY_FOLDER - {"engine"} | {"engine.settings", "engine.named_propagator"},
    "tablebench": EVERY_FOLDER,
    "cli": EVERY_FOLDER,
    "tablebench.__main__": {"cli.main"},
}

#: Any part may use these.
FOR_ALL = ("util",)

#: The formats that each format builds on.
FORMATS = {
    "xcsp": set(),
    "xcsp2": {"xcsp"},
    "xcsp3": {"xcsp"},
    "flatzinc": set(),
    "minizinc": {"flatzinc"},
}

_CIMPORT = re.compile(r"^\s*(?:from ([\w.]+) cimport|cimport ([\w.]+))", re.MULTILINE)
_DOTTED = re.compile(r"tablebench(\.\w+)+\.?")


def short(name):
    """`model.table` for `tablebench.model.table`; the API's own modules keep their prefix."""
    inside = ".".join(name.split(".")[:2]) in FOLDERS and name != "tablebench"
    return name.removeprefix("tablebench.") if inside else name


def within(name, part):
    return f"{name}.".startswith(f"{part}.")


@cache
def sources():
    """Each file, with the name of its module."""
    return {
        path: ".".join((package, *path.relative_to(ROOT / folder).with_suffix("").parts))
        for package, folder in FOLDERS.items()
        for path in sorted((ROOT / folder).rglob("*"))
        if path.suffix in (".py", ".pxd")
    }


def imports(text, suffix=".py", at_load=False):
    """What `text` imports or names in a string; with `at_load`, only as the module is loaded."""
    if suffix == ".pxd":
        found = ["".join(groups) for groups in _CIMPORT.findall(text)]
    else:
        tree = ast.parse(text)
        found = [name for node in (tree.body if at_load else ast.walk(tree)) for name in _of(node)]
    names = {name.removeprefix("cython.cimports.") for name in found}
    # Any folder may ask for the version, which loads nothing else.
    return {
        short(name) for name in names - {"tablebench.__version__"} if within(name, "tablebench")
    }


def _of(node):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        assert not node.level, "import by full name"
        return [f"{node.module}.{alias.name}" for alias in node.names]
    if isinstance(node, ast.Constant) and _DOTTED.fullmatch(str(node.value)):
        # A file name such as tablebench.msc is not a module.
        name = node.value.rstrip(".")
        known = {*FOLDERS, *sources().values()}
        return [name] if ".".join(name.split(".")[:2]) in known else []
    return []


@cache
def imports_of(path, at_load=False):
    return imports(path.read_text(encoding="utf-8"), path.suffix, at_load)


def forbidden(module, names):
    part = max((each for each in ALLOWED if within(module, each)), key=len)
    return {
        name
        for name in names
        if not any(within(name, to) for to in (part, *ALLOWED[part], *FOR_ALL))
    }


@pytest.mark.parametrize("folder", FOLDERS.values())
def test_a_folder_imports_only_what_it_may(folder):
    files = {path: name for path, name in sources().items() if path.is_relative_to(ROOT / folder)}
    assert files
    breaches = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path, module in files.items()
        for name in sorted(forbidden(short(module), imports_of(path)))
    ]
    assert breaches == []


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_imports_only_the_formats_that_it_builds_on(name):
    used = {
        other
        for path, module in sources().items()
        if within(short(module), f"parsers.{name}")
        for imported in imports_of(path)
        for other in FORMATS
        if within(imported, f"parsers.{other}")
    }
    assert used - {name} == FORMATS[name]


def test_no_two_parts_import_each_other():
    """Not even within a function. A part is a top folder, or a part of parsers/."""

    def part(name):
        words = name.split(".")
        nested = words[0] == "parsers"
        return ".".join(words[: 1 + nested])

    graph = {}
    for path, module in sources().items():
        names = {part(name) for name in imports_of(path) if not within(name, "tablebench.plugin")}
        if short(module) not in ("tablebench.__main__", "tablebench.plugin"):
            graph.setdefault(part(short(module)), set()).update(names - {part(short(module))})
    assert set(TopologicalSorter(graph).static_order()) >= graph.keys()


def test_no_modules_load_each_other():
    python = {
        short(name).removesuffix(".__init__"): path
        for path, name in sources().items()
        if path.suffix == ".py"
    }
    graph = {
        module: {name if name in python else name.rpartition(".")[0] for name in names} - {module}
        for module, path in python.items()
        for names in [imports_of(path, at_load=True)]
    }
    assert set(TopologicalSorter(graph).static_order()) >= python.keys()


@pytest.mark.parametrize(
    ("text", "suffix"),
    [
        ("import tablebench.engine.core.store", ".py"),
        ("from tablebench import engine", ".py"),
        ("from tablebench import solve", ".py"),
        ("def late():\n    from tablebench.records.record import Record", ".py"),
        ("from cython.cimports.tablebench.engine.core.store import Store", ".py"),
        ("import_module('tablebench.engine.solver')", ".py"),
        ("import_module(f'tablebench.cli.{name}')", ".py"),
        ("from tablebench.engine.core.bits cimport word", ".pxd"),
        ("cimport tablebench.engine.core.bits", ".pxd"),
    ],
)
def test_every_way_to_import_is_seen(text, suffix):
    assert forbidden("parsers.load", imports(text, suffix))
