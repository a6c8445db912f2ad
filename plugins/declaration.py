"""Finds the propagator in a file's syntax tree, and the mistakes that would else pass unseen."""

import ast
import re
from collections.abc import Iterable
from difflib import get_close_matches
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn, TypeVar

from tablebench.engine.sources import ENGINE
from tablebench.model.errors import InputError

T = TypeVar("T", str, bool)

#: The C methods that the engine calls.
HOOKS = ("post", "begin", "update_column", "propagate", "save", "save_live")
SURFACE = "cython.cimports.tablebench.plugin"
NEVER_CALLED = (
    "so the engine would never call its methods. For a prototype in plain Python, derive from "
    "tablebench.Propagator. For a compiled propagator, start from `tablebench propagator new`"
)

_PROTOTYPE = "tablebench.Propagator"
_RESULTS = {"propagate": "end with `return self.publish()`", "update_column": "`return True`"}
_SETTABLE = ("state_size", "scratch_size", "incremental")
_DECLARED = ("label", "domain_consistent")


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name of which `name` looks like a misspelling."""
    close = get_close_matches(name.lower(), list(known), 1, 0.8)
    return close[0] if close and close[0] != name else None


class Declaration:
    """The one class of a file that is a propagator and that no other class there extends."""

    def __init__(self, path: Path, tree: ast.Module) -> None:
        self._path, self._tree = path, tree
        self._imported: dict[str, str] = {}
        self.internals: tuple[str, ...] = ()
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                self._take_import(node)
        #: The class, then those of the file that it extends.
        self._lineage, self._base = self._find_class()
        self.name = self._lineage[0].name
        self.compiled = self._base != _PROTOTYPE
        self._check_names()
        if self.compiled:
            self._check_compiled()

    def constant(self, name: str, default: T) -> T:
        """The value that the class gives to an attribute, which must be written out."""
        for target, value in self._assignments():
            if target.id == name:
                if isinstance(value, ast.Constant) and isinstance(value.value, type(default)):
                    return value.value
                wanted = "True or False" if isinstance(default, bool) else "text in quotes"
                self._refuse(target, f"{name} must be {wanted}: it is read without being run")
        return default

    def _refuse(self, node: ast.stmt | ast.expr, cause: str) -> NoReturn:
        raise InputError(f"{self._path}, line {node.lineno}: {cause}")

    def _take_import(self, node: ast.Import | ast.ImportFrom) -> None:
        for alias in node.names:
            if isinstance(node, ast.Import):
                module, top = alias.name, alias.name.partition(".")[0]
                self._imported[alias.asname or top] = module if alias.asname else top
            else:
                module = "." * node.level + (node.module or "")
                names = ("Propagator", "TablePropagator") if alias.name == "*" else (alias.name,)
                for name in names:
                    self._imported.setdefault(alias.asname or name, f"{module}.{name}")
            top = module.partition(".")[0]
            beside = self._path.with_name(f"{top or '_'}.py")
            if not top or (beside != self._path and beside.is_file() and not _is_installed(top)):
                self._refuse(
                    node,
                    f"{module} is a file beside this one. A propagator is one file, since that "
                    "file's content identifies its runs: copy what it needs into it",
                )
            inside = module.removeprefix("cython.cimports.").startswith("tablebench.")
            if inside and module != SURFACE and module not in self.internals:
                self.internals += (module,)

    def _dotted(self, node: ast.expr) -> str:
        first, dot, rest = ast.unparse(node).partition(".")
        return self._imported.get(first, first) + dot + rest

    def _find_class(self) -> tuple[list[ast.ClassDef], str]:
        found: dict[str, tuple[list[ast.ClassDef], str]] = {}
        classes = [node for node in self._tree.body if isinstance(node, ast.ClassDef)]
        for node in classes:
            if node.name in found:
                self._refuse(node, f"the class {node.name} is defined twice")
            for base in map(self._dotted, node.bases):
                if base in found:
                    found[node.name] = ([node, *found[base][0]], found[base][1])
                elif base.removeprefix("cython.cimports.").startswith("tablebench."):
                    found.setdefault(node.name, ([node], base))
        extended = {each.name for lineage, _ in found.values() for each in lineage[1:]}
        leaves = [each for name, each in found.items() if name not in extended]
        if not leaves:
            raise InputError(
                f"{self._path}: no class here derives from tablebench.Propagator, or from the "
                "compiled TablePropagator. `tablebench propagator new` writes a file to start from"
            )
        if len(leaves) > 1:
            names = " and ".join(lineage[0].name for lineage, _ in leaves)
            self._refuse(leaves[1][0][0], f"{names} are each a propagator: give each its own file")
        lineage, base = leaves[0]
        if base != _PROTOTYPE and not base.startswith("cython.cimports."):
            cause = f"{lineage[-1].name} is a plain Python subclass of {base}, {NEVER_CALLED}"
            self._refuse(lineage[-1], cause)
        return lineage, base

    def _assignments(self) -> Iterable[tuple[ast.Name, ast.expr]]:
        for node in (node for each in self._lineage for node in reversed(each.body)):
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                yield from ((each, node.value) for each in targets if isinstance(each, ast.Name))

    def _methods(self) -> list[ast.FunctionDef]:
        nodes = (node for each in self._lineage for node in each.body)
        return [node for node in nodes if isinstance(node, ast.FunctionDef)]

    def _check_names(self) -> None:
        """A name that nothing uses, and that is nearly one that the engine would, is a slip."""
        used = {node.attr for node in ast.walk(self._tree) if isinstance(node, ast.Attribute)}
        defined = {method.name for method in self._methods()}
        wanted = {"__init__", *((*HOOKS, "prepare") if self.compiled else ["propagate"])}
        for method in self._methods():
            if method.name in used or method.name in wanted:
                continue
            if meant := nearest(method.name, wanted - defined):
                self._refuse(method, f"nothing calls {method.name}: did you mean {meant}?")
            if method.name in HOOKS:
                self._refuse(method, f"nothing calls {method.name}: a prototype has only propagate")
        for target, _ in self._assignments():
            if target.id not in used and (meant := nearest(target.id, _DECLARED)):
                self._refuse(target, f"nothing reads {target.id}: did you mean {meant}?")
        inherits = any(len(each.bases) > 1 for each in self._lineage)
        if "propagate" not in defined and self._base.endswith("Propagator") and not inherits:
            self._refuse(self._lineage[0], f"{self.name} has no method propagate")

    def _check_compiled(self) -> None:
        for each in self._lineage:
            if "cython.cclass" not in map(self._dotted, each.decorator_list):
                self._refuse(each, f"{each.name} lacks the line @cython.cclass, {NEVER_CALLED}")
            self._check_attributes(each)
        for method in self._methods():
            decorators = set(map(self._dotted, method.decorator_list))
            if method.name in HOOKS and "cython.cfunc" not in decorators:
                cause = "lacks the line @cython.cfunc, so the engine would never call it"
                self._refuse(method, f"{method.name} {cause}")
            if method.name in _RESULTS and _may_end(method.body):
                cause = f"can end without a result, which means failure: {_RESULTS[method.name]}"
                self._refuse(method, f"{method.name} {cause}")
            if method.name == "__init__" and ".__init__(" not in ast.unparse(method):
                self._refuse(method, "__init__ must call super().__init__(state_size, ...)")

    def _check_attributes(self, owner: ast.ClassDef) -> None:
        """Cython would silently share one with the base class, and the engine overwrite it."""
        declarations = (ENGINE / "core" / "propagator.pxd").read_text(encoding="utf-8")
        taken = set(re.findall(r"(?m)^    cdef [\w ]+ (\w+)$", declarations))
        for node in ast.walk(owner):
            if isinstance(node, ast.AnnAssign) and node in owner.body:
                name = ast.unparse(node.target)
            elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                name = "" if node.attr in _SETTABLE else ast.unparse(node).removeprefix("self.")
            else:
                continue
            if name in taken:
                cause = "belongs to TablePropagator, which sets it: give yours another name"
                self._refuse(node, f"self.{name} {cause}")


def _may_end(body: list[ast.stmt]) -> bool:
    """Whether control plainly can run off the end of these statements."""
    match body[-1] if body else None:
        case ast.If() as last:
            return _may_end(last.body) or _may_end(last.orelse)
        case ast.For() as last:
            return _may_end(last.orelse)
        case ast.While() as last:
            return not isinstance(last.test, ast.Constant) and _may_end(last.orelse)
        case ast.Return() | ast.Raise() | ast.Try() | ast.With() | ast.Match() | ast.Assert():
            return False
    return True


def _is_installed(name: str) -> bool:
    spec = find_spec(name)
    return spec is not None and Path(spec.origin or "/").parent != Path.cwd()
