"""Real instances with known trees. TABLEBENCH_WHOLE_CORPUS=1 adds the slower ones."""

import csv
import os
from itertools import product

import pytest

import tablebench

WHOLE = bool(os.environ.get("TABLEBENCH_WHOLE_CORPUS"))
THESIS = ("ct", "ct-delta", "ct-t", "ct-b", "basic", "incremental", "dfa")


def rows_with_a_tree(public, most_seconds):
    with (public / "corpus" / "expected.tsv").open(encoding="utf-8") as lines:
        rows = [row for row in csv.DictReader(lines, delimiter="\t") if row["nodes"]]
    rows = [row for row in rows if WHOLE or float(row["peer_s"]) <= most_seconds]
    assert len(rows) > 10
    return rows


def test_each_propagator_of_the_thesis_gives_the_known_tree(public):
    for row in rows_with_a_tree(public, 0.1):
        if not row["file"].startswith("xcsp3"):
            model = tablebench.load(public / "corpus" / row["file"])
            expected = row["status"], int(row["nodes"]), int(row["failures"])
            for propagator in THESIS:
                found = tablebench.solve(model, propagator)
                assert (found.status, found.nodes, found.failures) == expected, (row, propagator)


@pytest.mark.parametrize("half", [0, 1])
def test_every_pair_of_propagator_and_strategy_gives_the_same_tree(public, half):
    for row in rows_with_a_tree(public, 0.02)[half::2]:
        if WHOLE and float(row["peer_s"]) > 2:
            continue
        model = tablebench.load(public / "corpus" / row["file"])
        trees = set()
        for propagator, restoration in product(tablebench.PROPAGATORS, tablebench.RESTORATIONS):
            found = tablebench.solve(model, propagator, restoration=restoration, node_limit=200)
            trees.add((found.status, found.nodes, found.failures, str(found.solution)))
        assert len(trees) == 1, row
