"""Propagators in plain Python, in the engine and before the harness."""

import re
import subprocess
import sys

import numpy as np
import pytest

import tablebench
from tablebench.engine.propagators.table import TablePropagator
from tablebench.engine.prototypes.faults import explain
from tablebench.plugins.harness import examination
from tablebench.plugins.harness.random_models import random_network
from tablebench.plugins.harness.wording import describe
from tablebench.plugins.named import find_algorithm
from tests.plugins.support import (
    FEW,
    FILTER,
    HEAD,
    ROOT,
    edited,
    examine,
    invoke,
    template,
    written,
)

MODEL = random_network(101)
PROTOTYPE = template("prototype")
CHECKER = """\
        if all(each.sum() == 1 for each in domains):
            domains[0] &= [each.argmax() for each in domains] in self.table.rows.tolist()
"""
WEAK = "    domain_consistent = False\n"


class Counting(tablebench.Propagator):
    """It keeps its valid rows at the front of a list, and rebinds its state and its domains."""

    def __init__(self, table):
        self.rows = table.rows.tolist()
        self.state = [len(self.rows)]

    def propagate(self, domains):
        def is_invalid(row):
            return not all(domain[value] for domain, value in zip(domains, row, strict=True))

        live = sorted(self.rows[: self.state[0]], key=is_invalid)
        self.rows[: len(live)] = live
        self.state = self.state - sum(map(is_invalid, live))
        for at, domain in enumerate(domains):
            kept = [row[at] for row in live[: self.state[0]]]
            domains[at] = np.isin(np.arange(len(domain)), kept)


@pytest.mark.parametrize("restoration", tablebench.RESTORATIONS)
def test_a_class_and_a_file_explore_the_tree_of_a_built_in_propagator(tmp_path, restoration):
    results = [
        tablebench.solve(MODEL, each, restoration=restoration, all_solutions=True)
        for each in ("ct", Counting, written(tmp_path, PROTOTYPE))
    ]
    assert len({(each.solutions, each.nodes, each.failures) for each in results}) == 1
    assert results[0].nodes > 10


def test_a_plain_subclass_of_the_compiled_base_is_refused():
    class Mine(TablePropagator):
        def propagate(self): ...

    with pytest.raises(tablebench.InputError, match="would never call its methods"):
        tablebench.solve(MODEL, Mine)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1 / 0", "line 5 (1 / 0): ZeroDivisionError: division by zero"),
        ("np.ones(2).reshape(3)", "line 5 (np.ones(2).reshape(3)): ValueError"),
        ("raise SystemExit", "line 5 (raise SystemExit): SystemExit"),
        ("self.table.rows[0] = 0", "read-only"),
        ("domains[0][:] = True", "line 4, in propagate: it put value"),
        ("domains[0] = np.flatnonzero(domains[0])", "domains[0] must stay an array of"),
        ("domains.pop()", "it changed the number of domains"),
        ("return False", "it returned False, which has no effect"),
        ("return [each.copy() for each in domains]", "which has no effect"),
        ("self.state = np.ones(2, int)", "self.state must first be set in __init__"),
        ("pass\n    state = [0.5]", "self.state must be an array of integers"),
        ("pass\n    state = 3", "not one number"),
        ("self.state = [1]\n    state = [1, 2]", "must stay an integer array of the shape (2,)"),
    ],
)
def test_a_fault_is_raised_and_never_an_answer(tmp_path, body, message):
    with pytest.raises(BaseException) as caught:
        tablebench.solve(MODEL, written(tmp_path, f"{HEAD}        {body}\n"))
    assert message in explain(caught.value)


def test_an_exception_from_elsewhere_is_not_put_down_to_a_propagator():
    with pytest.raises(ZeroDivisionError) as caught:
        tablebench.solve(MODEL, Counting, on_solution=lambda _: 1 / 0)
    assert explain(caught.value) is None


@pytest.mark.parametrize("text", [PROTOTYPE, HEAD + CHECKER + WEAK], ids=["template", "weak"])
def test_a_right_prototype_passes(tmp_path, text):
    trial = examination.Examination(find_algorithm(written(tmp_path, text)), FEW)
    assert trial.run() is None
    assert list(trial.passed.values()) == [group.count for group in FEW]


ONE_AT_A_TIME = """\
            if (lost := each & (np.bincount(rows[:, at], minlength=len(each)) == 0)).any():
                each[lost.argmax()] = False
                return
"""
FAULTY = {
    "domain consistent": HEAD + CHECKER,
    "checking": f"{HEAD}        pass\n{WEAK}",
    "sound": f"{HEAD}{FILTER}        domains[0][1:] &= ~domains[0][0]\n",
    "no false failure": f"{HEAD}        domains[0][:] = False\n",
    "idempotent": HEAD + "".join(FILTER.splitlines(True)[:3]) + ONE_AT_A_TIME + WEAK,
    "no exception": f"{HEAD}        domains[0][len(domains[0])]\n",
    "no crash": f"{HEAD}        import ctypes; ctypes.string_at(0)\n",
    "ends": f"{HEAD}        while True: pass\n",
}


@pytest.mark.parametrize("obligation", FAULTY)
def test_each_breach_is_found_and_made_small(tmp_path, monkeypatch, obligation):
    monkeypatch.setattr(examination, "PATIENCE_S", 0.3 if obligation == "ends" else 4)
    monkeypatch.setattr(examination, "SHRINKING_PATIENCE_S", 0.05)
    failure = examine(written(tmp_path, FAULTY[obligation]))
    [table] = failure.case.model.constraints
    assert (failure.breach.obligation, failure.smallest) == (obligation, True)
    assert len(table.scope) <= 2 and len(table.relation.rows) <= 2
    if obligation in ("no exception", "no crash", "ends"):
        assert "mine.py, line 5 (" in describe(failure)


def test_state_that_is_kept_elsewhere_is_caught_by_a_backtrack(tmp_path):
    failure = examine(written(tmp_path, PROTOTYPE.replace("self.state", "self.valid")))
    assert [step.move == "back" for step in failure.case.steps] == [False, False, True, False]
    assert "Backtracking restores self.state and nothing else" in describe(failure)


def test_a_fault_past_the_first_word_of_rows_shrinks_to_65_rows(tmp_path):
    text = HEAD + edited(FILTER, ("self.table.rows", "self.table.rows[:64]"))
    named = find_algorithm(written(tmp_path, text))
    long_tables = [group for group in examination.GROUPS if group.title == "long tables"]
    [table] = examination.Examination(named, long_tables).run().case.model.constraints
    assert len(table.relation.rows) == 65


def test_the_command_shows_the_case_and_prints_on_that_case_alone(tmp_path):
    path = written(tmp_path, f"{HEAD}        print('called')\n        breakpoint()\n")
    command = [sys.executable, "-m", "tablebench", "propagator", "test", path]
    done = subprocess.run(command, input="p 6 * 7\nc\n" * 3, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert re.search(r"smallest failing case:\n\n  x0 in .*\n  a table on \(x0", done.stdout)
    assert done.stdout.count("called\n") == 2
    assert "(Pdb) 42" in done.stdout


@pytest.mark.parametrize(
    ("body", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("import os; os.abort()", "the run was ended by signal 6")],
)
def test_solve_prints_and_reports_an_error_at_its_line(tmp_path, body, cause):
    path = written(tmp_path, f"{HEAD}        print('called')\n        {body}\n")
    instance = ROOT / "instances/samples/puzzles/dubois-14.xml"
    command = [sys.executable, "-m", "tablebench", "solve", instance, "-p", path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "called\nstatus: error\n")
    assert f"{path}, line 6 ({body}): {cause}" in done.stderr


def test_a_file_that_fails_to_load_is_reported(tmp_path):
    error = invoke("test", written(tmp_path, f"import no_such_module\n{HEAD}{FILTER}")).exception
    assert "line 1 (import no_such_module): ModuleNotFoundError" in str(error)
