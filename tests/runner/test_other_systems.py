"""The commands in an interpreter from which what Windows and macOS lack has been removed."""

import subprocess
import sys
from pathlib import Path

import pytest

STORED = Path(__file__).with_name("format-2")
#: The libraries come first, because they would look for the real system's files.
WITHOUT_LINUX = """
import os, select, signal, socket, subprocess, sys
import click
{libraries}
for module, names in (
    (os, "fork sched_getaffinity sched_setaffinity register_at_fork memfd_create pipe2 killpg"),
    (os, "setsid setpgid wait4 waitid uname sysconf getuid fdatasync pread WNOHANG"),
    (signal, "SIGHUP SIGKILL SIGCHLD SIGALRM SIGBUS SIGPIPE SIGXCPU SIGXFSZ setitimer"),
    (select, "poll epoll"),
    (socket, "AF_UNIX"),
):
    for name in names.split():
        delattr(module, name)
sys.modules.update(fcntl=None, resource=None, pwd=None, termios=None)
sys.platform = "elsewhere"
from tablebench.cli.main import main
main(prog_name="tablebench")
"""


def elsewhere(folder, *arguments, libraries="import random, logging, concurrent.futures.thread"):
    code = WITHOUT_LINUX.format(libraries=libraries)
    command = [sys.executable, "-c", code, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done


@pytest.mark.parametrize("command", ["run", "solve", "reproduce"])
def test_a_command_that_measures_says_what_it_needs(tmp_path, command):
    done = elsewhere(tmp_path, command, ".")
    assert done.returncode == 1 and f"`tablebench {command}` needs Linux" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (["--help"], "reproduce"),
        (["run", "--help"], "--sample"),
        (["check", STORED], "liar is wrong"),
        (["export", STORED, "--format", "csv"], "ct-delta"),
        (["plot", STORED], "index.html"),
    ],
)
def test_results_are_read_without_linux(tmp_path, arguments, printed):
    libraries = "import pandas, matplotlib.figure, concurrent.futures.process"
    done = elsewhere(tmp_path, *arguments, libraries=libraries)
    assert printed in done.stdout + done.stderr
