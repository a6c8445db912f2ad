"""Users' compiled files. Compiling is dear, so one file holds every fault, chosen as it runs."""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import tablebench
from tablebench.engine.prototypes.faults import PropagatorError, explain
from tablebench.plugins import cache
from tablebench.plugins.harness.cases import GROUPS
from tablebench.plugins.harness.isolation import Trial
from tablebench.plugins.harness.random_models import random_network
from tablebench.plugins.harness.wording import describe
from tablebench.plugins.named import find_algorithm
from tests.plugins.support import ROOT, edited, examine, line_of, template, written

#: The line of each fault, and the obligation that it breaks.
FAULTS = [
    ("raise KeyError(count)", "no exception"),
    ("self.table.rows[self.total]", "no exception"),
    ("cython.cast(Ints, self.unset)[0] = 1", "no crash"),
    ("abort()", "no crash"),
    ("self.order[self.total] = 0", "in bounds"),
    ("count += self.rows[self.total * self.arity]", "in bounds"),
    ("self.state[1] = 0", "in bounds"),
    ("memset(self.scratch, 0, 8 * self.scratch_size + 8)", "in bounds"),
    ("count = self.total = min(self.total, count)", "no false failure"),
    ("self.columns[0].words[0] |= 1", "sized"),
]
_SWITCH = "".join(
    f"        if self.fault == {number}:\n            {line}\n"
    for number, (line, _) in enumerate(FAULTS)
)
FAULTY = edited(
    template("compiled"),
    (
        "import cython\n",
        "import os\nimport cython\nfrom cython.cimports.libc.stdlib import abort\n"
        "from cython.cimports.libc.string import memset\n",
    ),
    ("    table: object\n", "    table: object\n    fault: cython.int\n    unset: cython.size_t\n"),
    ("= table.count\n", "= table.count\n        self.fault = int(os.environ['FAULT'])\n"),
    ("        if count == 0:\n", f"{_SWITCH}        if count == 0:\n"),
)


@pytest.fixture
def faulty(tmp_path):
    return written(tmp_path, FAULTY, "my first.py")


def test_the_template_passes(faulty, monkeypatch):
    monkeypatch.setenv("FAULT", "-1")
    assert examine(faulty) is None


@pytest.mark.parametrize("number", range(len(FAULTS)), ids=[line for line, _ in FAULTS])
def test_the_harness_finds_a_fault_and_its_line(faulty, monkeypatch, number):
    monkeypatch.setenv("FAULT", str(number))
    line, obligation = FAULTS[number]
    failure = examine(faulty)
    if obligation == "no false failure":
        assert "It takes a backtrack to go wrong" in describe(failure)
        return
    assert failure.breach.obligation == obligation
    if obligation != "sized":
        assert f"{faulty}, line {line_of(FAULTY, line)} ({line})" in describe(failure)


def test_the_optimised_build_gives_the_line_of_an_exception_and_of_a_crash(faulty, monkeypatch):
    monkeypatch.setenv("FAULT", "0")
    with pytest.raises(KeyError) as caught:
        tablebench.solve(random_network(101), faulty)
    assert explain(caught.value).startswith(f"{faulty}, line {line_of(FAULTY, FAULTS[0][0])} ")
    named = find_algorithm(faulty)
    for number in (2, 3):
        monkeypatch.setenv("FAULT", str(number))
        _, breach = Trial(named, named.load, 4).first_breach([lambda: GROUPS[1].case(1)])
        assert f"{faulty}, line {line_of(FAULTY, FAULTS[number][0])} " in breach.detail


def test_compile_errors_are_at_the_users_lines(tmp_path):
    text = edited(
        template("compiled"),
        ("count -= 1", "count -= onne"),
        ("column: cython.int) -> cython.bint", "column) -> cython.bint"),
    )
    with pytest.raises(PropagatorError) as caught:
        find_algorithm(path := written(tmp_path, text)).compile()
    place = f"{path}, line {line_of(text, 'onne')} (count -= onne)"
    assert f"{place}: onne is neither defined nor imported" in str(caught.value)
    assert "def update_column(self, column: cython.int)" in str(caught.value)


def test_the_cache_goes_by_content_and_by_the_engine(tmp_path, monkeypatch):
    def library(folder, text):
        folder.mkdir(exist_ok=True)
        return cache.library_of(find_algorithm(written(folder, text)))

    first = library(tmp_path / "a", FAULTY)
    assert library(tmp_path / "b", FAULTY) == first
    assert library(tmp_path / "a", FAULTY + "# more\n") != first
    monkeypatch.setattr(cache.sources, "fingerprint", lambda: "another")
    assert library(tmp_path / "a", FAULTY) != first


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


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda at: at.name)
def test_an_example_imports_nothing_internal(path):
    assert find_algorithm(path).internals == ()


def test_the_reference_describes_exactly_the_names_that_may_be_imported():
    surface = (ROOT / "tablebench/plugin.pxd").read_text(encoding="utf-8")
    lists = re.findall(r"(?m)^from \S+ cimport (\([^)]*|.*)", surface)
    names = {each.split()[-1] for text in lists for each in text.strip("(,\n").split(",")}
    names |= set(re.findall(r"(?m)^cdef inline \w+ (\w+)", surface))
    page = (ROOT / "docs/reference/plugin.md").read_text(encoding="utf-8")
    section = page.split("\n## What a compiled file may import")[1].split("\n## ")[0]
    first_cells = re.findall(r"(?m)^\| (.*?) \|", section)
    documented = {name for cell in first_cells for name in re.findall(r"`(\w+)[^`]*`", cell)}
    assert documented == {name for name in names if not name.startswith("_")}
