"""The compiled part of `crashes`."""

import cython
from cython.cimports.tablebench.plugins.backtrace import backtrace_on


def note_frames_on(number: cython.int, file: cython.int) -> None:
    """On that signal, write the C frames to `file`, and then do what was done before."""
    backtrace_on(number, file)
