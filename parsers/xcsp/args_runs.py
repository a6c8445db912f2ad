"""A fast path that joins consecutive <args> of XCSP3 into one element, before lxml sees them.

In a file of small tables, building an element for each <args> would take most of the time.
"""

import cython
from cython.cimports.libc.string import memchr, memcpy, memset, strncmp


def with_runs_joined(chunk: bytes, args_break: bytes) -> bytes:
    """`args_break` replaces `</args><args>`, and is no longer. Every line keeps its number."""
    text: cython.p_char = chunk
    end: cython.p_char = text + len(chunk)
    holder = bytearray(len(chunk))
    start: cython.p_char = holder
    out: cython.p_char = start
    while text != end:
        # A zero follows every byte string, so none of these tests reads past the end.
        if text[0] == ord("<") and text[1] == ord("/") and not strncmp(text, b"</args>", 7):
            following: cython.p_char = text + 7
            lines: cython.Py_ssize_t = 0
            while following[0] in b" \t\n":
                lines += following[0] == ord("\n")
                following += 1
            if not strncmp(following, b"<args>", 6):
                memset(out, ord("\n"), lines)
                memcpy(out + lines, cython.cast(cython.p_char, args_break), len(args_break))
                text, out = following + 6, out + lines + len(args_break)
                continue
        tag = cython.cast(cython.p_char, memchr(text + 1, ord("<"), end - text - 1))
        size: cython.Py_ssize_t = (tag if tag else end) - text
        memcpy(out, text, size)
        text, out = text + size, out + size
    return start[: out - start]
