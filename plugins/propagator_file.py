"""A propagator in a user's file, and what it declares. Naming it runs none of it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tablebench.engine.named_propagator import NamedPropagator
from tablebench.engine.sources import require_fresh_build
from tablebench.engine.user_file import UserFile
from tablebench.model.errors import InputError
from tablebench.plugins.compiled_class import CompiledClass
from tablebench.plugins.declaration import Declaration
from tablebench.plugins.parameters import labelled, spelled
from tablebench.plugins.user_code import UserCode, read_user_code

if TYPE_CHECKING:
    from tablebench.engine.posting.algorithm import Algorithm


@dataclass(frozen=True, kw_only=True)
class PropagatorFile(NamedPropagator):
    code: UserCode = field(compare=False, repr=False)
    class_name: str
    takes: tuple[str, ...]
    #: The modules of tablebench that it imports although they may change in any release.
    internals: tuple[str, ...]
    #: What Cython gets in place of the main file, line for line. A prototype has None.
    cython_text: str | None = field(repr=False)
    #: The lines of a compiled file that run during the search.
    search_lines: frozenset[int] = field(repr=False)

    @property
    def source(self) -> UserFile:
        return self.code.main

    @property
    def files(self) -> dict[str, bytes]:
        return self.code.files

    @property
    def is_prototype(self) -> bool:
        return self.cython_text is None

    def compile(self) -> None:
        require_fresh_build()
        if not self.is_prototype:
            from tablebench.plugins.cache import compiled

            compiled(self)

    def load(self, *, checked: bool = False) -> "Algorithm":
        """A `checked` build is slow, and stops at the first access out of bounds."""
        from tablebench.plugins.loading import from_file

        require_fresh_build()
        return from_file(self, checked)


def read_propagator(path: Path, spelling: str, given: Mapping[str, Any]) -> PropagatorFile:
    """Its parameters are those of `spelling`, such as `:k=1`, and those that are `given`."""
    code = read_user_code(path, "; `tablebench propagator new` writes one")
    try:
        declared = Declaration(code)
        compiled = CompiledClass(declared) if declared.compiled else None
    except RecursionError:
        raise InputError(f"{path}: the code is nested too deeply") from None
    if compiled:
        safe_name = re.sub(r"(?a)[^\w]", "_", path.stem) + ".py"
        code = replace(code, main=replace(code.main, traced_as=safe_name))
    parameters = declared.signature.bound(str(path), spelling, given)
    label = " ".join(declared.constant("label", path.stem).split()) or path.stem
    return PropagatorFile(
        name=spelled(path.name, parameters),
        label=labelled(label, parameters),
        domain_consistent=declared.constant("domain_consistent", True),
        fingerprint=code.fingerprint,
        parameters=parameters,
        code=code,
        class_name=declared.name,
        takes=declared.takes,
        internals=declared.internals,
        cython_text=compiled.cython_text() if compiled else None,
        search_lines=compiled.search_lines() if compiled else frozenset(),
    )
