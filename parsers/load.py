"""Reads any instance file into a model. Each format's reader is imported when it is needed."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from tablebench.model.errors import InputError
from tablebench.model.model import Model
from tablebench.parsers.file_names import format_suffix
from tablebench.parsers.source import chunks, naming, warn
from tablebench.util.garbage import collector_paused


def load(path: Path, data: Sequence[Path] = ()) -> Model:
    """Read XCSP 2, XCSP3 or FlatZinc, told apart by content, or a .mzn model with its `data`."""
    with naming(path), collector_paused():
        if format_suffix(path) == ".mzn":
            from tablebench.parsers.minizinc.reader import read_minizinc

            return read_minizinc(path, data)
        if format_suffix(path) == ".dzn":
            raise InputError("this is MiniZinc data: name its model (.mzn) before it")
        if data:
            raise InputError("only a MiniZinc model (.mzn) takes data files")
        text = chunks(path)
        head = bytearray()
        for chunk in text:
            head += chunk
            if not chunk.isspace():
                break
        else:
            raise InputError("the file is empty")
        if head.lstrip().startswith(b"<"):
            return _read_xcsp(chain([bytes(head)], text), path)
        if format_suffix(path) in (".xml", ".xcsp") and b";" not in head:
            raise InputError("line 1: not XML, which starts with '<'")
        if not path.is_file():
            raise InputError("FlatZinc cannot be read from a pipe: save it to a file")
        from tablebench.parsers.flatzinc.reader import read_flatzinc

        return read_flatzinc(path)


def _read_xcsp(text: Iterator[bytes], path: Path) -> Model:
    """XCSP3 states its format on the root, and the older versions further in, if at all."""
    from tablebench.parsers.xcsp.document import Document, place

    document = Document(text, partial(warn, path))
    if document.root.tag != "instance":
        raise InputError(f"{place(document.root)}: not XCSP, whose root element is <instance>")
    if document.root.get("format", "").strip().upper().startswith("XCSP3"):
        from tablebench.parsers.xcsp3.reader import read_xcsp3

        return read_xcsp3(document)
    from tablebench.parsers.xcsp2.reader import read_xcsp2

    return read_xcsp2(document)


def load_flattened(path: Path) -> Model:
    """Read the FlatZinc that `minizinc.flatten` wrote, under the names of the MiniZinc model."""
    from tablebench.parsers.minizinc.reader import read_flattened

    with naming(path), collector_paused():
        return read_flattened(path)
