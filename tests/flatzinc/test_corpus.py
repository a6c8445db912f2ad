"""Real files, with the answers and trees of another solver."""

import csv

import numpy as np
import pytest

from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.checker import check_solutions
from tablebench.parsers.load import load

PROPAGATORS = ["ct", "ct-delta", "ct-t", "ct-b", "basic", "incremental", "dfa", "auto"]


def rows_of(folder):
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if ".fzn" in row["file"]]
    assert rows
    return rows


@pytest.mark.parametrize("propagator", PROPAGATORS)
def test_the_trees_of_the_corpus(public, propagator):
    for row in rows_of(public / "corpus"):
        if row["nodes"]:
            outcome = solve(load(public / "corpus" / row["file"]), Settings(propagator))
            tree = outcome.status, str(outcome.nodes), str(outcome.failures)
            assert tree == (row["status"], row["nodes"], row["failures"]), row["file"]


def test_every_file_of_the_corpus_is_read_and_searched(public):
    for row in rows_of(public / "corpus"):
        model = load(public / "corpus" / row["file"])
        outcome = solve(model, Settings(node_limit=300))
        if outcome.solution is not None:
            check_solutions(model, np.array([outcome.solution]))
        assert outcome.status in ("node-limit", row["status"] or outcome.status), row["file"]
        assert outcome.nodes > 1, row["file"]
