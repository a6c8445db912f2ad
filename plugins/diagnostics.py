"""Puts what Cython or the C compiler says of a user's file in terms of that file's lines."""

import re

from tablebench.engine.prototypes.faults import MachineError, PropagatorError
from tablebench.engine.user_file import UserFile
from tablebench.plugins.user_code import UserCode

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
    (
        r"'(?!tablebench/)(\w+)\.pxd' not found",
        r"there is no \1.pxd beside it. A cimport needs that file, to declare what it imports",
    ),
    (r"'tablebench/plugin/(\w+)\.pxd' not found", r"tablebench.plugin has no name \1"),
    (r"undeclared name not builtin: (\w+)", r"\1 is neither defined nor imported"),
    (
        r"the result of using negative ind.*",
        "compiled code has no negative indices: use len(x) - 1",
    ),
    (r"Signature not compatible with previous.*", f"its types are not the hook's. {_SIGNATURES}"),
)
#: A call to the interpreter in the C that Cython writes. Counting references is not one.
_PYTHON_CALL = re.compile(
    r"\b(?:(?:__Pyx_)?Py(?:Object|Dict|List|Tuple|Set|Long|Int|Float|Number|Sequence|Unicode|Iter)_"
    r"|__Pyx_(?:Get|Set|Del)(?:Item|ModuleGlobalName|Builtin)|__Pyx_CallUnbound)\w*\("
)
_OUT_OF_ROOM = re.compile(
    r"No space left on device|Disk quota exceeded|File size limit|out of memory"
)


def compile_error(code: UserCode, output: str, compiler: str | None = None) -> PropagatorError:
    """`output` is Cython's, or else that of `compiler`."""
    main = code.main
    if found := _OUT_OF_ROOM.search(output):
        return MachineError(f"{main.path} cannot be compiled on this machine: {found[0]}")
    files = {main.traced_as: main} | {each.name: each for each in code.others}
    causes: dict[tuple[str, int], str] = {}
    for warning, name, line, cause in re.findall(
        r"(?m)^(warning: )?(.+?):(\d+):(?:\d+:)? (.*)$", output
    ):
        name = re.sub(r"^(.*/build-\w+/)?(\./)*", "", name)
        is_remark = cause.startswith(("note:", "Previous", " ")) or name not in files
        if (not warning or "negative ind" in cause) and not is_remark:
            for words, meaning in _PLAINER:
                cause = re.sub(words, meaning, cause)
            causes.setdefault((name, int(line)), re.sub(r"^(fatal )?error: ", "", cause))
    if not causes:
        said = [line for line in output.splitlines() if not line.startswith("warning: ")]
        title = f"{compiler or 'Cython'} fails on {main.path}, and names no line of it:"
        return PropagatorError("\n".join([title, *said[-20:]]))
    lines = [f"{files[name].location(at)}: {cause}" for (name, at), cause in sorted(causes.items())]
    if len(lines) > MOST_SHOWN:
        lines[MOST_SHOWN:] = [f"There are errors on {len(lines) - MOST_SHOWN} more lines"]
    return PropagatorError("\n".join(lines))


def lines_calling_python(main: UserFile, c_text: str) -> list[int]:
    """From the C that Cython wrote for the file, in which a `#line` precedes each line's code."""
    code = re.sub(r"(?s)/\*.*?\*/", "", c_text)
    pattern = rf'(?m)^ *#line (\d+) "(?:.*/)?{re.escape(main.traced_as)}"\n+(.*)'
    return sorted({int(at) for at, c in re.findall(pattern, code) if _PYTHON_CALL.search(c)})
