"""The cache of compiled files, and machines on which compiling goes wrong."""

import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tablebench.engine.prototypes.faults import MachineError
from tablebench.plugins import cache
from tablebench.plugins.diagnostics import compile_error
from tablebench.plugins.harness.cases import GROUPS
from tablebench.plugins.named import find_algorithm
from tests.plugins.support import ROOT, examine, template, written

COMPILED = template("compiled")


def test_the_cache_goes_by_content_and_by_the_engine(tmp_path, monkeypatch):
    def library(folder, text):
        folder.mkdir(exist_ok=True)
        return cache.library_of(find_algorithm(written(folder, text)))

    first = library(tmp_path / "a", COMPILED)
    assert library(tmp_path / "b", COMPILED) == first
    assert library(tmp_path / "a", COMPILED + "# more\n") != first
    monkeypatch.setattr(cache.sources, "fingerprint", lambda: "another")
    assert library(tmp_path / "a", COMPILED) != first


@pytest.mark.slow
def test_the_reversible_example_is_compiled_once_by_rivals_and_is_right(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    commands, run = [], subprocess.run
    monkeypatch.setattr(subprocess, "run", lambda *a, **k: commands.append(a) or run(*a, **k))
    named = find_algorithm(ROOT / "examples/reversible_ct.py")
    with ThreadPoolExecutor() as threads:
        [library] = set(threads.map(cache.compiled, [named] * 3))
    translations = [each for (each,) in commands if "cython" in each]
    assert (len(translations), list(library.parent.iterdir())) == (1, [library])
    for group in (each for each in GROUPS if each.title != "large domains"):
        for seed in range(min(group.count, 6)):
            group.case(seed).check(named.load(), True)


@pytest.mark.slow
def test_a_library_that_was_cut_short_is_compiled_again(tmp_path):
    library = cache.compiled(named := find_algorithm(written(tmp_path, COMPILED, "cut.py")))
    os.truncate(library, 20_000)
    GROUPS[1].case(1).check(named.load(), True)
    assert library.stat().st_size > 20_000


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("clang"), reason="needs clang: apt install clang")
def test_another_compiler_gets_only_the_flags_that_it_has(tmp_path, monkeypatch):
    monkeypatch.setenv("CC", "clang")
    assert examine(written(tmp_path, COMPILED)) is None


@pytest.mark.parametrize(
    ("compiler", "cause"),
    [
        ("no-such-cc", "the C compiler 'no-such-cc' was not found"),
        ("false", "the compiler 'false' fails even on an empty file"),
    ],
)
def test_a_missing_or_broken_compiler_is_blamed(tmp_path, monkeypatch, compiler, cause):
    monkeypatch.setenv("CC", compiler)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with pytest.raises(MachineError, match=cause):
        find_algorithm(written(tmp_path, COMPILED)).compile()
    assert list((tmp_path / "tablebench/propagators").iterdir()) == []


def test_a_full_disk_is_not_blamed_on_the_line_that_the_compiler_had_reached(tmp_path):
    code = find_algorithm(written(tmp_path, COMPILED)).code
    said = "mine.py:9:1: fatal error: error writing to a.s: No space left on device"
    assert isinstance(compile_error(code, said, "gcc"), MachineError)


def processes_in(folder):
    places = (
        os.path.realpath(each)
        for each in Path("/proc").glob("[0-9]*/cwd")
        if os.access(each, os.R_OK)
    )
    return [each for each in places if each.startswith(str(folder))]


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return True
        time.sleep(0.01)
    return False


@pytest.mark.slow
def test_a_kill_during_a_compile_leaves_no_process_and_no_folder(tmp_path, monkeypatch):
    stuck = written(tmp_path, "#!/bin/sh\nsleep 100 &\nwait\n", "stuck-cc")
    stuck.chmod(0o755)
    monkeypatch.setenv("CC", str(stuck))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    folder, path = tmp_path / "tablebench/propagators", written(tmp_path, COMPILED)
    with subprocess.Popen([sys.executable, "-m", "tablebench", "propagator", "test", path]) as test:
        started = wait_until(lambda: len(processes_in(folder)) == 4)
        test.kill()
    assert started
    assert wait_until(lambda: not processes_in(folder) and not list(folder.iterdir()))
