"""No solution of the engine's is counted or printed unless the checker accepts it."""

import signal
import time
from dataclasses import replace

import numpy as np
import pytest

from tablebench.model.errors import WrongAnswerError
from tablebench.runner import engine_run
from tablebench.runner.run import Console
from tablebench.runner.steps import failure_fields
from tests.runner.support import ask, run_of, tiny, xcsp


class Notes(dict):
    tell = dict.update

    def tell_memory_use(self):
        pass

    start_measuring = stop_measuring = tell_memory_use


@pytest.mark.parametrize("all_solutions", [False, True])
def test_a_wrong_solution_of_the_engine_is_caught(tmp_path, monkeypatch, all_solutions):
    honest = engine_run.solve

    def faulty(model, settings, timeout, on_solutions, on_posted):
        return honest(
            model, settings, on_solutions=lambda batch: on_solutions(np.zeros_like(batch))
        )

    monkeypatch.setattr(engine_run, "solve", faulty)
    file, notes, printed = tiny(tmp_path / "a.xml"), Notes(), []
    run = run_of(file, all_solutions=all_solutions)
    with pytest.raises(WrongAnswerError, match=r"rejects x\[0\] = 0, x\[1\] = 0") as caught:
        engine_run.solve_file(
            replace(run, console=Console(printer=lambda *_: printed.append(1))), file, notes
        )
    assert failure_fields(caught.value)["status"] == "wrong"
    assert not printed and "solutions" not in notes and "status" not in notes


@pytest.mark.slow
def test_a_check_does_not_hold_the_search_past_its_deadline(tmp_path, monkeypatch):
    finished = []

    def slow_while_measured(model, batch):
        if "nodes" not in notes:
            time.sleep(20)
        finished.append(len(batch))

    monkeypatch.setattr(engine_run, "check_solutions", slow_while_measured)
    # The test process keeps its own alarm handler.
    handler = signal.getsignal(signal.SIGALRM)
    file, notes = xcsp(tmp_path / "a.xml", 30, 9, ""), Notes()
    engine_run.solve_file(run_of(file, timeout=1, all_solutions=True), file, notes)
    signal.signal(signal.SIGALRM, handler)
    assert notes["status"] == "timeout" and finished == [notes["solutions"]]


def test_every_improvement_is_recorded_in_order(launcher, tmp_path):
    record = ask(launcher, xcsp(tmp_path / "a.xml", 1, 500, "", "<maximize> x[0] </maximize>"))
    times, values = zip(*record["bounds"], strict=True)
    assert (record["status"], record["solutions"], record["objective"]) == ("optimal", 500, 499)
    assert values == tuple(range(500)) and list(times) == sorted(times)


def test_solutions_are_counted_across_batches(launcher, tmp_path):
    assert (
        ask(launcher, xcsp(tmp_path / "a.xml", 6, 8, ""), all_solutions=True)["solutions"] == 8**6
    )
