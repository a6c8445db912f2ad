"""Public instances, against the answers and trees of other solvers."""

from functools import partial

from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.checker import check_solutions
from tablebench.model.errors import UnsupportedError
from tablebench.parsers.load import load
from tests.parsers.xcsp_support import expected_rows, tree


def test_tables_give_the_exact_tree(public):
    for row in expected_rows(public / "corpus"):
        if row["kind"] != "tables":
            continue
        model = load(public / "corpus" / row["file"])
        if row["nodes"] and float(row["peer_s"]) < 3:
            expected = row["status"], int(row["nodes"]), int(row["failures"])
            assert tree(model, node_limit=expected[1] + 1)[:3] == expected, row["file"]
        elif row["status"] and not row["nodes"]:
            assert tree(model, node_limit=1000)[0] == row["status"], row["file"]


def test_mixed_files_are_never_wrong_and_seldom_unsupported(public):
    rows = [row for row in expected_rows(public / "corpus") if row["kind"] == "mixed"]
    unsupported = []
    for row in rows:
        try:
            model = load(public / "corpus" / row["file"])
        except UnsupportedError:
            unsupported.append(row["file"])
            continue
        check = partial(check_solutions, model)
        outcome = solve(model, Settings(node_limit=300), on_solutions=check)
        if row["status"] and outcome.status != "node-limit":
            objective = int(row["objective"]) if row["objective"] else None
            assert (outcome.status, outcome.objective) == (row["status"], objective), row["file"]
    assert len(unsupported) < len(rows) / 5, unsupported


def test_compiled_models_reach_their_search_and_are_never_wrong(public):
    for row in expected_rows(public / "models"):
        model = load(public / "models" / row["file"])
        check = partial(check_solutions, model)
        outcome = solve(model, Settings(node_limit=300), on_solutions=check)
        assert not row["status"] or outcome.status != "unsat", row["file"]
        if row["objective"] and outcome.objective is not None:
            gap = outcome.objective - int(row["objective"])
            worse = gap < 0 if model.objective.maximize else gap > 0
            assert not gap or (worse and not outcome.complete), row["file"]
