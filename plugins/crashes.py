"""Says where in a propagator a process was when a signal ended it."""

import faulthandler
import os
import re
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Self

from tablebench.engine.named_propagator import NamedPropagator
from tablebench.engine.prototypes.faults import BUILT_IN_FOLDER
from tablebench.plugins.propagator_file import PropagatorFile
from tablebench.plugins.trap import note_frames_on
from tablebench.plugins.user_code import UserCode

_FATAL = (signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE, signal.SIGILL, signal.SIGABRT)


class CrashTrap:
    """Made before a fork. The child arms it, and once the child is dead the parent asks `place`.

    The dying process only writes down its frames, since its memory may be in any state.
    """

    def __init__(self) -> None:
        self._file = os.memfd_create("frames")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._file)

    def arm(self, *others: signal.Signals) -> None:
        """Covers the signals of a crash, and these `others`, which must end the process too."""
        faulthandler.enable(self._file, all_threads=False)
        for number in others:
            signal.signal(number, signal.SIG_DFL)
            faulthandler.register(number, self._file, all_threads=False, chain=True)
        for number in (*_FATAL, *others):
            note_frames_on(number, self._file)

    def place(self, algorithm: NamedPropagator) -> str | None:
        """The innermost line of the user's files; or else the file of a built-in propagator."""
        notes = os.fsdecode(os.pread(self._file, 1 << 20, 0))
        frames = re.findall(r"(?m)^frame (\w+) (.*)$", notes)
        if isinstance(algorithm, PropagatorFile):
            from tablebench.plugins.cache import MODULE_PREFIX

            files = [algorithm.source, *algorithm.code.others]
            traced = {at.traced_as.encode("ascii", "backslashreplace").decode(): at for at in files}
            for name, line in re.findall(r'File "(.*)", line (\d+)', notes):
                if name in traced:
                    return traced[name].location(int(line))
            if own := [each for each in frames if Path(each[1]).name.startswith(MODULE_PREFIX)]:
                lines = _lines(algorithm.code, own[0][1], [at for at, _ in own])
                return next(lines, str(algorithm.source.path))
        for _, library in frames:
            if BUILT_IN_FOLDER in library:
                return library[library.rindex(BUILT_IN_FOLDER) :].partition(".")[0] + ".py"
        return None


def _lines(code: UserCode, library: str, offsets: list[str]) -> Iterator[str]:
    """The user's lines at these offsets, without those of the helpers that were inlined there."""
    import subprocess

    try:
        # It comes with the linker, so it is wherever the library could be built.
        command = ["addr2line", "--functions", "--inlines", "--exe", library, *offsets]
        listing = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    except OSError:
        return
    others = {each.name: each for each in code.others}
    for function, name, line in re.findall(r"(?m)^(\S+)\n.*/build-\w+/(?:\./)*(.*):(\d+)", listing):
        if name in others:
            yield others[name].location(int(line))
        elif name == code.main.traced_as and Path(library).stem in function:
            yield code.main.location(int(line))
