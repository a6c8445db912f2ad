import pytest
from matplotlib.figure import Figure

from tablebench.report.output import render

STUDY = """
title = "Mine"

[groups.ring]
family = "dubois"
sweep = { degree = [4, 5] }
full = { sweep = { degree = 30 } }

[groups.random-tables]
label = "Random"
family = "random"
originals = ["rand-3*"]
parameters = { variables = 6, values = 4, constraints = 5, tuples = 30 }
count = 3
smoke = { count = 1, parameters = { tuples = 20 } }

[experiments.main]
settings = { propagator = ["CT(Δ)", "basic"] }
timeout = 30
"""

PROTOTYPE = """
import numpy as np
import tablebench


class Rows(tablebench.Propagator):
    def propagate(self, domains):
        rows = self.table.rows
        rows = rows[np.all([each[rows[:, at]] for at, each in enumerate(domains)], axis=0)]
        for at, each in enumerate(domains):
            each[:] = np.isin(np.arange(len(each)), rows[:, at])
"""


@pytest.fixture
def study_file(tmp_path):
    """Writes a small study, with each key of `edits` replaced by its value."""

    def write(edits=(), more=""):
        text = STUDY + more
        for old, new in dict(edits).items():
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / "mine.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def prototype(tmp_path):
    """A user's propagator file, below the folder of the study."""
    path = tmp_path / "own" / "rows.py"
    path.parent.mkdir()
    path.write_text(PROTOTYPE, encoding="utf-8")
    return path


@pytest.fixture
def blank_figures(monkeypatch):
    """For tests that only need the files of a report."""
    monkeypatch.setattr(render, "drawn", lambda chart: Figure(figsize=(0.2, 0.2)))
