"""What is checked and prepared in the syntax tree of a compiled propagator, before Cython runs."""

import ast
import re
from collections.abc import Iterator

from tablebench.engine.sources import ENGINE
from tablebench.plugins.declaration import NEVER_CALLED, PUBLIC_MODULE, Declaration, nearest

_RESULTS = {
    "propagate": "end with `return self.publish()`",
    "update_column": "`return True`",
    "sweep_graph": "`return True`",
}
_SETTABLE = ("state_size", "scratch_size", "incremental")
#: What the base classes have beside that which their `.pxd` files declare.
_INHERITED = ("domain_consistent", "takes", "prepare", "post_table", "post_tables", "post_automata")


class CompiledClass:
    """Making one refuses the mistakes that Cython would let pass, or would word badly."""

    def __init__(self, declared: Declaration) -> None:
        self._declared, self._dotted = declared, declared.main.dotted
        #: The attributes and the C methods of the base classes.
        self._base_attributes = _members("core/propagator.pxd", "")
        self._base_methods = _members("core/propagator.pxd", r"\(.*")
        if declared.on_graphs:
            graph = "propagators/diagrams/graph_propagator.pxd"
            self._base_attributes |= _members(graph, r"(?:\[2\])?")
            self._base_methods |= _members(graph, r"\(.*")
        for each in declared.lineage:
            if "cython.cclass" not in map(self._dotted, each.decorator_list):
                declared.refuse(each, f"{each.name} lacks the line @cython.cclass, {NEVER_CALLED}")
            self._check_clashes(each)
        for method in declared.methods():
            self._check_method(method)
        if declared.base.startswith(PUBLIC_MODULE):
            self._check_declared()

    def cython_text(self) -> str:
        """The file with each `self.count("checks", n)` as an addition to an array of the instance.

        The base class cannot have such a method, since propagators have attributes called `count`.
        """
        declared = self._declared
        if not declared.counters:
            return declared.main.file.text
        node = declared.assigned("counters")
        statement = next(
            each
            for owner in declared.lineage
            for each in owner.body
            if getattr(each, "value", None) is node
        )
        array = f"cython.declare(cython.longlong[{len(declared.counters)}], visibility='readonly')"
        edits = [(statement, f"counters = {declared.counters!r}; counter_sums = ({array}")]
        edits += [(each, self._addition(call)) for each, call in self._counting()]
        lines = declared.main.file.data.split(b"\n")
        for old, new in sorted(edits, key=lambda at: (-at[0].lineno, -at[0].col_offset)):
            first, last = old.lineno - 1, (old.end_lineno or old.lineno) - 1
            # The bracket that `new` leaves open closes on the statement's last line.
            text = lines[first][: old.col_offset] + (new + "\n" * (last - first) + ")").encode()
            lines[first : last + 1] = (text + lines[last][old.end_col_offset :]).split(b"\n")
        return b"\n".join(lines).decode()

    def search_lines(self) -> frozenset[int]:
        """The lines of the hooks and of what they call, without `post`, raises and assertions."""
        nodes = ast.walk(self._declared.main.tree)
        functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
        hooks = set(self._declared.hooks) - {"post"}
        reached = [each for each in self._declared.methods() if each.name in hooks]
        lines: set[int] = set()
        for function in reached:
            lines.update(range(function.body[0].lineno, (function.end_lineno or 0) + 1))
            for node in ast.walk(function):
                if isinstance(node, ast.Raise | ast.Assert):
                    lines.difference_update(range(node.lineno, (node.end_lineno or 0) + 1))
                elif isinstance(node, ast.Call):
                    name = ast.unparse(node.func).rpartition(".")[2]
                    reached += [at for at in functions if at.name == name and at not in reached]
        return frozenset(lines)

    def _counting(self) -> Iterator[tuple[ast.Expr, ast.Call]]:
        for node in (node for each in self._declared.lineage for node in ast.walk(each)):
            match node:
                case ast.Expr(ast.Call(ast.Attribute(ast.Name("self"), "count")) as call):
                    yield node, call

    def _addition(self, call: ast.Call) -> str:
        counters = self._declared.counters
        amounts = [*call.args[1:], *(each.value for each in call.keywords)]
        name = getattr(call.args[0], "value", None) if call.args else None
        if name not in counters or len(amounts) > 1:
            cause = f"self.count takes a name in quotes, out of {', '.join(counters)}, and a number"
            self._declared.refuse(call, cause)
        amount = ast.unparse(amounts[0]) if amounts else "1"
        return f"self.counter_sums[{counters.index(name)}] += ({amount}"

    def _check_method(self, method: ast.FunctionDef) -> None:
        refuse, is_hook = self._declared.refuse, method.name in self._declared.hooks
        if is_hook and "cython.cfunc" not in map(self._dotted, method.decorator_list):
            cause = "lacks the line @cython.cfunc, so the engine would never call it"
            refuse(method, f"{method.name} {cause}")
        if is_hook and method.name in _RESULTS and _may_end(method.body):
            cause = f"can end without a result, which means failure: {_RESULTS[method.name]}"
            refuse(method, f"{method.name} {cause}")
        if method.name == "__init__" and ".__init__(" not in ast.unparse(method):
            refuse(method, "__init__ must call super().__init__(state_size, ...)")

    def _check_clashes(self, owner: ast.ClassDef) -> None:
        """Cython would silently share an attribute with the base, and the engine overwrite it."""
        for node in ast.walk(owner):
            if isinstance(node, ast.AnnAssign) and node in owner.body:
                name = ast.unparse(node.target)
            elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                name = "" if node.attr in _SETTABLE else ast.unparse(node).removeprefix("self.")
            else:
                continue
            if name in self._base_attributes:
                cause = "belongs to TablePropagator, which sets it: give yours another name"
                self._declared.refuse(node, f"self.{name} {cause}")

    def _check_declared(self) -> None:
        """A compiled class has only the attributes that it declares."""
        declared = self._declared
        known = {*self._base_attributes, *self._base_methods, *_INHERITED}
        for node in (node for each in declared.lineage for node in each.body):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                known.add(node.name)
            else:
                names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
                known.update(each.id for each in names if isinstance(each.ctx, ast.Store))
        if {"__dict__", "__getattr__"} & known or any(len(at.bases) > 1 for at in declared.lineage):
            return
        for _, call in self._counting() if not declared.counters and "count" not in known else ():
            declared.refuse(call, 'self.count needs a line such as `counters = ("checks",)`')
        known.update(["count"] if declared.counters else [])
        nodes = (node for method in declared.methods() for node in ast.walk(method))
        for used in nodes:
            match used:
                case ast.Attribute(ast.Name("self"), name) if (
                    name not in known and name[:2] != "__"
                ):
                    cure = (
                        f"add a line `{name}: TYPE` to the class. Any Python value is an `object`"
                    )
                    if meant := nearest(name, known):
                        cure = f"did you mean {meant}? If not, {cure}"
                    declared.refuse(used, f"self.{name} is not declared: {cure}")


def _members(file: str, ending: str) -> set[str]:
    declarations = (ENGINE / file).read_text(encoding="utf-8")
    return set(
        re.findall(
            rf"(?m)^    cdef [\w *]+ (\w+){ending}$",
            declarations.split("\ncdef class")[1].split("\ncdef ")[0],
        )
    )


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
