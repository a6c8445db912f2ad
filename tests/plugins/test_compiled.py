"""Users' compiled files. Compiling is dear, so one file holds every fault, chosen as it runs."""

import pickle
import shutil

import pytest

import tablebench
from tablebench.engine.prototypes.faults import PropagatorError, explain
from tablebench.engine.solver import solve
from tablebench.plugins import cache
from tablebench.plugins.harness.cases import GROUPS
from tablebench.plugins.harness.isolation import Trial
from tablebench.plugins.harness.random_models import automata_network, random_network
from tablebench.plugins.harness.wording import describe
from tablebench.plugins.named import find_algorithm, make_settings
from tests.plugins.support import (
    edited,
    examine,
    invoke,
    line_of,
    template,
    tree_of,
    written,
)

pytestmark = pytest.mark.slow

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


EVERYTHING = edited(
    template("compiled"),
    (
        "import cython\n",
        "import cython\nimport beside\nfrom cython.cimports.helpers import plus, twice\n",
    ),
    ("    table: object\n", '    table: object\n    counters = (\n        "calls", "é",\n    )\n'),
    ("    total: Long\n", "    total: Long\n    step: Long\n    seen_rows: dict\n"),
    ("(self, table):", "(self, table, step: cython.int = 1):"),
    (
        "= table.count\n",
        "= table.count\n        self.step, self.seen_rows = step * beside.ONE, {}\n",
    ),
    ("count -= 1\n", "count -= 1\n                self.note(row)\n"),
    (
        "        if count == 0:\n",
        '        self.count("calls"); self.count(\n            "é", plus(twice(self.step), 1)\n'
        "        )\n"
        "        if count < 0:\n            raise KeyError(count)\n        if count == 0:\n",
    ),
    (
        "self.publish()\n",
        "self.publish()\n\n    @cython.cfunc\n"
        "    def note(self, row: Long) -> cython.void:\n        self.seen_rows[row] = 1\n",
    ),
)
HELPERS = """cdef extern from "../lib/sums.h":
    long plus(long first, long second)

cdef long twice(long number) noexcept
"""


def with_helpers(folder):
    written(folder, "long plus(long first, long second);\n", "lib/sums.h")
    written(
        folder, '#include "sums.h"\nlong plus(long a, long b) { return a + b; }\n', "lib/sums.c"
    )
    written(folder, HELPERS, "src/helpers.pxd")
    written(folder, "def twice(number):\n    return 2 * number\n", "src/helpers.py")
    written(folder, "ONE = 1\n", "src/beside.py")
    return written(folder, EVERYTHING, "src/mine.py")


def test_parameters_counters_and_c_files_work_where_the_files_are_gone(tmp_path):
    path = with_helpers(tmp_path / "first")
    sent = [pickle.dumps(make_settings(propagator=f"{path}{at}")) for at in ("", ":step=4")]
    shutil.rmtree(tmp_path / "first")
    for settings, amount in zip(map(pickle.loads, sent), (3, 9), strict=True):
        outcome = solve(random_network(101), settings)
        assert outcome.counters["é"] == amount * outcome.counters["calls"] > 0


def test_the_lines_that_call_into_python_are_named(tmp_path):
    lines = cache.python_lines(find_algorithm(with_helpers(tmp_path)))
    assert lines == [line_of(EVERYTHING, "self.seen_rows[row]")]


def test_an_edit_to_a_header_is_compiled_and_its_error_is_at_its_line(tmp_path):
    find_algorithm(path := with_helpers(tmp_path)).compile()
    written(tmp_path, "\n#error not yet\n", "lib/sums.h")
    with pytest.raises(PropagatorError, match=r"lib/sums\.h, line 2 \(#error not yet\)"):
        find_algorithm(path).compile()


@pytest.mark.parametrize("option", ["--cpp", "--diagram"])
def test_the_other_templates_pass_and_do_not_call_into_python(tmp_path, option):
    assert invoke("new", option, path := tmp_path / "2 fast.py").exit_code == 0
    assert examine(path) is None
    assert cache.python_lines(find_algorithm(path)) == []
    if option == "--diagram":
        for model in (automata_network(seed, repeats=True) for seed in range(10)):
            assert tree_of(model, path) == tree_of(model, "dfa")


def test_a_fault_in_cpp_is_reported_at_its_line_of_the_header(tmp_path):
    invoke("new", "--cpp", path := tmp_path / "mine.py")
    header = edited((tmp_path / "mine.hpp").read_text(), ("*valid_ = valid;", "valid_[1] = valid;"))
    written(tmp_path, header, "mine.hpp")
    assert f"mine.hpp, line {line_of(header, 'valid_[1]')} (" in describe(examine(path))
