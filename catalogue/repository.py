"""Reads some files of one commit of a git repository, and downloads no others."""

import errno
import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any

from tablebench.catalogue.download import STALL_TIMEOUT_S, UnreachableError
from tablebench.catalogue.draft import Read
from tablebench.model.errors import InputError, TablebenchError
from tablebench.util.progress import ProgressBar

_OLDEST_GIT = (2, 29)

_SETTINGS = (
    # The series are public. An empty value turns off every helper that could ask for a password.
    "credential.helper=",
    "gc.auto=0",
    "maintenance.auto=false",
    "protocol.version=2",
    "fetch.negotiationAlgorithm=noop",
    "http.lowSpeedLimit=1",
    f"http.lowSpeedTime={STALL_TIMEOUT_S}",
)
#: git's messages are in English, and neither git nor ssh asks for a password.
_ENVIRONMENT = {
    "LC_ALL": "C",
    "GIT_TERMINAL_PROMPT": "0",
    "GIT_ASKPASS": "",
    "SSH_ASKPASS": "false",
    "SSH_ASKPASS_REQUIRE": "never",
}
#: With this filter, a commit comes with the names of its files but without their content.
_FETCH = ("fetch", "--progress", "--no-tags", "--filter=blob:none", "origin")

#: What git says, in English, when the network is at fault.
_NETWORK_FAULT = re.compile(
    r"could not resolve|failed to connect|couldn't connect|timed out|too slow|unreachable|"
    r"connection (refused|reset)|connect tunnel|from proxy|early eof|unexpected disconnect",
    re.IGNORECASE,
)
_WANTS_PASSWORD = re.compile(r"could not read (Username|Password)|Authentication failed")
_PROGRESS = re.compile(r"Receiving objects: +\d+% \((\d+)/(\d+)\)(?:, ([^|,]+))?")


class Commit:
    """A partial clone in `folder`, which starts with only the commit's list of files."""

    def __init__(self, url: str, commit: str, folder: Path) -> None:
        _require_git()
        self._url, self._commit, self._folder = url, commit, folder
        self._output("init", "--quiet", "--bare", "--template=", "--object-format=sha1")
        self._output("remote", "add", "origin", url)
        self._transfer("list of files", "--depth=1", commit)
        listing = self._output("ls-tree", "-r", "-z", commit)
        # A mode that starts with 100 is a plain file's.
        plain = re.findall(r"(?:^|(?<=\0))100\d+ blob (\w+)\t([^\0]+)", listing)
        self._blobs = {PurePosixPath("/", path): blob for blob, path in plain}

    def fetch(self, patterns: Collection[str], label: str) -> list[PurePosixPath]:
        """Downloads the files that match, in one request, and lists them."""
        paths = []
        for pattern in patterns:
            if not (matching := [path for path in self._blobs if path.match(f"/{pattern}")]):
                raise InputError(f"{self._url} has no {pattern} at commit {self._commit}")
            paths += matching
        objects = self._output("rev-list", "--objects", "--missing=print", self._commit)
        absent = set(re.findall(r"^\?(\w+)", objects, re.MULTILINE))
        if wanted := absent.intersection(self._blobs[path] for path in paths):
            self._transfer(label, "--stdin", wanted=wanted)
        return paths

    @contextmanager
    def open(self, path: PurePosixPath) -> Iterator[Read]:
        with self._git("cat-file", "blob", self._blobs[path]) as output:
            yield output.read

    def _output(self, *arguments: str) -> str:
        with self._git(*arguments) as output:
            return os.fsdecode(output.read())

    def _transfer(self, label: str, *arguments: str, wanted: Collection[str] = ()) -> None:
        said = []
        with (
            tempfile.TemporaryFile("w+", dir=self._folder) as request,
            ProgressBar(
                desc=label, total=len(wanted) or None, unit="file", leave=False, disable=None
            ) as bar,
        ):
            request.writelines(f"{blob}\n" for blob in wanted)
            request.seek(0)
            with self._started(
                *_FETCH, *arguments, stdin=request, stderr=subprocess.STDOUT, errors="replace"
            ) as process:
                # In text mode, the carriage return that ends a report of progress ends a line.
                for line in process.stdout or ():
                    if progress := _PROGRESS.match(line):
                        bar.total = int(progress[2])
                        bar.set_postfix_str(progress[3] or "", refresh=False)
                        bar.update(int(progress[1]) - bar.n)
                    elif re.match(r"(remote: )?(fatal|error):", line):
                        said.append(line.strip())
        if process.returncode:
            _raise_if_disk_full("\n".join(said))
            for line in said:
                if _WANTS_PASSWORD.search(line):
                    raise InputError(
                        f"{self._url} asks for a password, so it has moved or is no longer public"
                    )
                if _NETWORK_FAULT.search(line):
                    raise UnreachableError(self._url, line.rpartition("': ")[2])
            reason = said[0] if said else f"it ended with status {process.returncode}"
            raise InputError(f"git could not fetch {self._commit} from {self._url}: {reason}")

    @contextmanager
    def _git(self, *arguments: str) -> Iterator[IO[bytes]]:
        """The output of a command that needs no network."""
        with self._started(*arguments, stderr=subprocess.PIPE) as process:
            yield process.stdout
            complaint = os.fsdecode(process.stderr.read()).strip()
        if process.returncode:
            _raise_if_disk_full(complaint)
            raise InputError(f"git {arguments[0]} failed: {complaint}")

    @contextmanager
    def _started(self, *arguments: str, **options: Any) -> Iterator[Any]:
        settings = [word for setting in _SETTINGS for word in ("-c", setting)]
        environment = os.environ | _ENVIRONMENT
        # A git hook that calls tablebench has these set for its own repository.
        for name in ("GIT_WORK_TREE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR"):
            environment.pop(name, None)
        command = ["git", f"--git-dir={self._folder}", *settings, *arguments]
        # The user's settings may turn the URL into one for ssh, which asks on the terminal.
        # A new session has no terminal.
        options = {"stdin": subprocess.DEVNULL, "start_new_session": True, **options}
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, **options) as git:
            try:
                yield git
            except BaseException:
                with suppress(ProcessLookupError):
                    os.killpg(git.pid, signal.SIGTERM)
                raise


def _raise_if_disk_full(messages: str) -> None:
    for number in (errno.ENOSPC, errno.EDQUOT):
        if os.strerror(number) in messages:
            raise OSError(number, os.strerror(number))


def _require_git() -> None:
    answer = shutil.which("git") and subprocess.check_output(["git", "--version"], text=True)
    version = tuple(map(int, re.findall(r"\d+", answer or "")[:2]))
    if version < _OLDEST_GIT:
        oldest = ".".join(map(str, _OLDEST_GIT))
        raise TablebenchError(f"the catalogue's series need git {oldest} or later: install it")
