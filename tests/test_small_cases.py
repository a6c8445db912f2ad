"""Every row of the expected.tsv files in tests/data: edge cases, and inputs that once failed."""

import csv
import shlex
import shutil
from pathlib import Path

import pytest

import tablebench
from tablebench.model.errors import InputError

DATA = Path(__file__).parent / "data"
needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")


def rows_of(folder):
    with (DATA / folder / "expected.tsv").open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


def each_row(folder):
    cases = [
        pytest.param(
            DATA / folder / row["file"],
            row,
            id=row["file"],
            marks=[needs_minizinc] if row["file"].endswith(".mzn") else [],
        )
        for row in rows_of(folder)
    ]
    return pytest.mark.parametrize(("path", "row"), cases)


def require(path, expected, propagator="auto", **settings):
    """`expected` is `error`, `sat`, `optimum N` or a number of solutions."""
    if expected == "error":
        with pytest.raises(InputError, match=r"line \d+"):
            tablebench.load(path)
        return
    model = tablebench.load(path)
    if expected == "sat":
        assert tablebench.solve(model, propagator, solution_limit=1).status == "sat"
    elif expected.startswith("optimum"):
        found = tablebench.solve(model, propagator)
        assert (found.status, f"optimum {found.objective}") == ("optimal", expected)
    else:
        found = tablebench.solve(model, propagator, all_solutions=True, **settings)
        assert found.solutions == int(expected)


@pytest.mark.parametrize("folder", ["cases", "faults", "failing"])
def test_every_file_has_a_row(folder):
    files = {path.name for path in (DATA / folder).iterdir()} - {"expected.tsv"}
    assert {row["file"] for row in rows_of(folder)} == files


@each_row("cases")
def test_an_edge_case(path, row):
    require(path, row["solutions"])


@each_row("faults")
def test_an_input_that_was_misread_or_refused(path, row):
    require(path, row["expected"].removesuffix(" or error"), search="dom-ddeg")


@each_row("failing")
def test_an_input_that_was_tabulated_badly(path, row):
    options = shlex.split(row["options"])
    assert options[::2] in ([], ["-p"])
    require(path, row["expected"], *options[1:])
