from dataclasses import replace
from pathlib import Path
from string import Template

from click.testing import CliRunner

import tablebench
from tablebench.cli.propagator import command
from tablebench.plugins.harness.cases import GROUPS
from tablebench.plugins.harness.examination import Examination
from tablebench.plugins.named import find_algorithm

ROOT = Path(__file__).resolve().parents[2]
#: A few of the walks on one table, of those on networks, and of the searches.
FEW = [replace(group, count=count) for group, count in zip(GROUPS, (40, 12, 1), strict=False)]

HEAD = """import numpy as np
import tablebench
class Mine(tablebench.Propagator):
    def propagate(self, domains):
"""
#: A right body for `HEAD`.
FILTER = """\
        rows = self.table.rows
        rows = rows[np.all([each[rows[:, at]] for at, each in enumerate(domains)], axis=0)]
        for at, each in enumerate(domains):
            each &= np.bincount(rows[:, at], minlength=len(each)) > 0
"""


def template(kind):
    text = (ROOT / f"plugins/templates/{kind}.template").read_text(encoding="utf-8")
    return Template(text).substitute(name="Mine", label="mine", stem="mine")


def edited(text, *changes):
    for old, new in changes:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def written(folder, text, name="mine.py"):
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


def examine(path):
    return Examination(find_algorithm(path), FEW).run()


def tree_of(model, propagator, **settings):
    result = tablebench.solve(model, propagator, all_solutions=True, **settings)
    return result.solutions, result.nodes, result.failures


def invoke(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)))
