"""A folder to compile in. It and the commands that run in it never outlive this process."""

import os
import subprocess
from pathlib import Path
from secrets import token_hex
from typing import Self

#: Its input ends when this process closes the pipe or dies, even of SIGKILL. It then ends the other
#: processes of its group, and removes its arguments. They may write once more as they end.
_GUARD = 'trap "" TERM HUP; read line; kill -TERM 0; rm -rf -- "$@" || { sleep 1; rm -rf -- "$@"; }'


class Workspace:
    def __init__(self, parent: Path, *also_removed: Path) -> None:
        self.folder = parent / f"build-{token_hex(8)}"
        self._removed = (self.folder, *also_removed)

    def __enter__(self) -> Self:
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "sh", *self._removed],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={"PATH": f"{os.defpath}:{os.getenv('PATH', '')}"},
            process_group=0,
        )
        try:
            self.folder.mkdir()
        except OSError:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        # A line, since a process that was forked meanwhile keeps the pipe open.
        self._guard.communicate(b"\n")

    def run(self, command: list[str]) -> subprocess.CompletedProcess[str]:
        """Runs a command in the folder, with its temporary files there too."""
        return subprocess.run(
            command,
            cwd=self.folder,
            env=os.environ | {"TMPDIR": str(self.folder), "LC_MESSAGES": "C"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            process_group=self._guard.pid,
        )
