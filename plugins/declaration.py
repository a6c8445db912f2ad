"""Finds the propagator in a file's syntax tree, and the mistakes that would else pass unseen."""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, NoReturn, TypeVar

from tablebench.engine.user_file import UserFile
from tablebench.model.errors import InputError
from tablebench.plugins.parameters import Signature
from tablebench.plugins.user_code import CIMPORTS, UserCode, absolute_module, parsed

T = TypeVar("T", str, bool)

#: The C methods that the engine calls.
HOOKS = ("post", "begin", "update_column", "propagate", "save", "save_live")
#: What `takes` may name.
FORMS = ("conflicts", "stars", "diagrams")
PUBLIC_MODULE = f"{CIMPORTS}tablebench.plugin"
NEVER_CALLED = (
    "so the engine would never call its methods. For a prototype in plain Python, derive from "
    "tablebench.Propagator. For a compiled propagator, start from `tablebench propagator new`"
)

_PROTOTYPE = "tablebench.Propagator"
_DECLARED = ("label", "domain_consistent", "takes", "counters")

#: A class, then the user's classes that it extends; and the class of tablebench that they extend.
Lineage = tuple[list[ast.ClassDef], str]


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name of which `name` looks like a misspelling."""
    close = get_close_matches(name.lower(), list(known), 1, 0.8)
    return close[0] if close and close[0] != name else None


def names_in(value: Any) -> tuple[str, ...] | None:
    """The names in a class's `takes` or `counters`, or None if it is something else."""
    names = (value,) if isinstance(value, str) else value
    is_names = isinstance(names, tuple | list) and all(isinstance(each, str) for each in names)
    return tuple(dict.fromkeys(names)) if is_names else None


def wrong_form(takes: Any) -> str | None:
    """What is wrong with a class's `takes`, if anything."""
    names = names_in(takes)
    if names is not None and set(names) <= set(FORMS):
        return None
    return f"takes must be a tuple of names in quotes, out of {', '.join(FORMS)}"


class ParsedModule:
    def __init__(self, file: UserFile) -> None:
        self.file, self.tree = file, parsed(file)
        #: The full name of each imported name, and the modules that are imported.
        self.imported: dict[str, str] = {}
        self.modules: list[str] = []
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    top = alias.name.partition(".")[0]
                    self.imported[alias.asname or top] = alias.name if alias.asname else top
                    self.modules.append(alias.name)
            elif isinstance(node, ast.ImportFrom):
                self.modules.append(module := absolute_module(file, node))
                for alias in node.names:
                    names = ("Propagator", "TablePropagator") if alias.name == "*" else [alias.name]
                    for name in names:
                        self.imported.setdefault(alias.asname or name, f"{module}.{name}")

    def dotted(self, node: ast.expr) -> str:
        """The full name of what an expression such as `tb.Propagator` refers to."""
        first, dot, rest = ast.unparse(node).partition(".")
        return self.imported.get(first, first) + dot + rest


class Declaration:
    """The one class of a file that is a propagator and that no other class there extends."""

    def __init__(self, code: UserCode) -> None:
        self.main, self._files = ParsedModule(code.main), code.modules
        self._parsed = [self.main]
        self._classes: dict[str, dict[str, Lineage]] = {}
        self._check_imports()
        self.lineage, self.base = self._find_class()
        self.name = self.lineage[0].name
        self.compiled = self.base != _PROTOTYPE
        if not self.compiled and (needy := [*code.cython_modules.values()]):
            cause = f"{needy[0].path} has cimports, so only a compiled propagator can import it"
            raise InputError(f"{code.main.path}: {cause}")
        self.on_graphs = self.base.endswith("GraphPropagator")
        self.hooks = (*HOOKS, "sweep_graph") if self.on_graphs else HOOKS
        self._check_names()
        self.takes = self._takes()
        self.counters = names_in(self._literal("counters")) or ()
        inside = (at for at in self.main.modules if at.removeprefix(CIMPORTS)[:11] == "tablebench.")
        self.internals = tuple(dict.fromkeys(each for each in inside if each != PUBLIC_MODULE))

    @property
    def signature(self) -> Signature:
        init = next((each for each in self.methods() if each.name == "__init__"), None)
        if init is None:
            return Signature({}, is_open=self._has_mixin)
        return Signature.of_syntax(init.args)

    def constant(self, name: str, default: T) -> T:
        """The value that the class gives to an attribute, which must be written out."""
        if (value := self.assigned(name)) is None:
            return default
        if not (isinstance(value, ast.Constant) and isinstance(value.value, type(default))):
            wanted = "True or False" if isinstance(default, bool) else "text in quotes"
            self.refuse(value, f"{name} must be {wanted}: it is read without being run")
        return value.value

    def assigned(self, name: str) -> ast.expr | None:
        return next((value for target, value in self.assignments() if target.id == name), None)

    def assignments(self) -> Iterator[tuple[ast.Name, ast.expr]]:
        for node in (node for each in self.lineage for node in reversed(each.body)):
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                yield from ((each, node.value) for each in targets if isinstance(each, ast.Name))

    def methods(self) -> list[ast.FunctionDef]:
        nodes = (node for each in self.lineage for node in each.body)
        return [node for node in nodes if isinstance(node, ast.FunctionDef)]

    def refuse(self, node: ast.stmt | ast.expr, cause: str) -> NoReturn:
        module = next(each for each in self._parsed if node in ast.walk(each.tree))
        raise InputError(f"{module.file.path}, line {node.lineno}: {cause}")

    @property
    def _has_mixin(self) -> bool:
        return any(len(each.bases) > 1 for each in self.lineage)

    def _literal(self, name: str) -> Any:
        with suppress(ValueError, TypeError):
            return ast.literal_eval(self.assigned(name) or "None")
        return None

    def _takes(self) -> tuple[str, ...]:
        if (node := self.assigned("takes")) is None:
            return ("diagrams",) if self.on_graphs else ()
        if cause := wrong_form(takes := self._literal("takes")):
            self.refuse(node, cause)
        return names_in(takes) or ()

    def _check_imports(self) -> None:
        for node in ast.walk(self.main.tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                cause = "the file is in no package, so import a module beside it without the dot"
                self.refuse(node, cause)

    def _propagators_of(self, module: ParsedModule) -> dict[str, Lineage]:
        """The classes at the top of a module that derive from one of tablebench's."""
        found: dict[str, Lineage] = {}
        for node in (node for node in module.tree.body if isinstance(node, ast.ClassDef)):
            if node.name in found:
                self.refuse(node, f"the class {node.name} is defined twice")
            for base in map(module.dotted, node.bases):
                if parent := found.get(base) or self._imported_class(base):
                    found[node.name] = ([node, *parent[0]], parent[1])
                elif base.removeprefix(CIMPORTS).startswith("tablebench."):
                    found.setdefault(node.name, ([node], base))
        return found

    def _imported_class(self, dotted: str) -> Lineage | None:
        module, _, name = dotted.rpartition(".")
        if module in self._files and module not in self._classes:
            self._classes[module] = {}
            self._parsed.append(other := ParsedModule(self._files[module]))
            self._classes[module] = self._propagators_of(other)
        return self._classes.get(module, {}).get(name)

    def _find_class(self) -> Lineage:
        found = self._propagators_of(self.main)
        extended = [each for lineage, _ in found.values() for each in lineage[1:]]
        leaves = [each for each in found.values() if each[0][0] not in extended]
        if not leaves:
            raise InputError(
                f"{self.main.file.path}: no class here derives from tablebench.Propagator, or from "
                "the compiled TablePropagator. `tablebench propagator new` writes a first file"
            )
        if len(leaves) > 1:
            names = " and ".join(lineage[0].name for lineage, _ in leaves)
            self.refuse(leaves[1][0][0], f"{names} are each a propagator: give each its own file")
        lineage, base = leaves[0]
        if base != _PROTOTYPE and not base.startswith(CIMPORTS):
            cause = f"{lineage[-1].name} is a plain Python subclass of {base}, {NEVER_CALLED}"
            self.refuse(lineage[-1], cause)
        if base != _PROTOTYPE and lineage[-1] not in self.main.tree.body:
            self.refuse(lineage[0], "a compiled class must have its base classes in its own file")
        return lineage, base

    def _check_names(self) -> None:
        """A name that nothing uses, and that is nearly one that the engine would, is a slip."""
        nodes = (node for module in self._parsed for node in ast.walk(module.tree))
        used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        defined = {method.name for method in self.methods()}
        wanted = {"__init__", *((*self.hooks, "prepare") if self.compiled else ["propagate"])}
        for method in self.methods():
            if method.name in used or method.name in wanted:
                continue
            if meant := nearest(method.name, wanted - defined):
                self.refuse(method, f"nothing calls {method.name}: did you mean {meant}?")
            if method.name in HOOKS:
                self.refuse(method, f"nothing calls {method.name}: a prototype has only propagate")
        for target, value in self.assignments():
            meant = None if target.id in used else nearest(target.id, _DECLARED)
            if meant in _DECLARED[:2] or (meant and isinstance(value, ast.Tuple)):
                self.refuse(target, f"nothing reads {target.id}: did you mean {meant}?")
        required = "sweep_graph" if self.on_graphs else "propagate"
        if required not in defined and self.base.endswith("Propagator") and not self._has_mixin:
            self.refuse(self.lineage[0], f"{self.name} has no method {required}")
