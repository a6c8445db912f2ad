"""Puts what Cython or the C compiler says of a user's file in terms of that file's lines."""

import re

from tablebench.engine.prototypes.faults import PropagatorError
from tablebench.plugins.source import Source

MOST_SHOWN = 5

_SIGNATURES = """The hooks are, each under @cython.cfunc:
    def post(self, pool: Pool) -> cython.void
    def begin(self) -> cython.void
    def update_column(self, column: cython.int) -> cython.bint
    def propagate(self) -> Status
    def save(self) -> cython.void
    def save_live(self) -> cython.void"""

#: Cython's words, and what they mean here.
_PLAINER = (
    (r"'tablebench/plugin/(\w+)\.pxd' not found", r"tablebench.plugin has no name \1"),
    (r"undeclared name not builtin: (\w+)", r"\1 is neither defined nor imported"),
    (
        r"the result of using negative ind.*",
        "compiled code has no negative indices: use len(x) - 1",
    ),
    (r"Signature not compatible with previous.*", f"its types are not the hook's. {_SIGNATURES}"),
)


def compile_error(source: Source, output: str) -> PropagatorError:
    pattern = rf"(?m)^(warning: )?(?:\S*/)?{re.escape(source.traced_as)}:(\d+):(?:\d+:)? (.*)$"
    causes: dict[int, str] = {}
    for warning, line, cause in re.findall(pattern, output):
        if (not warning or "negative ind" in cause) and not cause.startswith(("note:", "Previous")):
            for words, meaning in _PLAINER:
                cause = re.sub(words, meaning, cause)
            causes.setdefault(int(line), cause.removeprefix("error: "))
    if not causes:
        said = [line for line in output.splitlines() if not line.startswith("warning: ")]
        return PropagatorError("\n".join([f"{source.path} does not compile:", *said[-20:]]))
    lines = [f"{source.place(line)}: {cause}" for line, cause in sorted(causes.items())]
    if len(lines) > MOST_SHOWN:
        lines[MOST_SHOWN:] = [f"{source.path} has errors on {len(lines) - MOST_SHOWN} more lines"]
    return PropagatorError("\n".join(lines))
