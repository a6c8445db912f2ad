"""An objective that a sum defines stays a sum, and has the optimum that brute force gives."""

from itertools import product
from random import Random

import numpy as np
import pytest

from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.checker import check_solutions
from tablebench.model.domain import Domain
from tablebench.model.table import Relation
from tablebench.parsers.load import load
from tablebench.parsers.tabulation import objective
from tablebench.parsers.tabulation.expressions.expression import call, linear
from tablebench.parsers.tabulation.posting import require, set_objective
from tablebench.parsers.write import write
from tests.tabulation.oracle import declare, value_of


def optimum(model, restoration="trail"):
    settings = Settings(restoration=restoration)
    return solve(model, settings, on_solutions=lambda rows: check_solutions(model, rows))


@pytest.mark.parametrize("seed", range(60))
def test_bounds_on_either_side_hold(seed, monkeypatch, tmp_path):
    monkeypatch.setattr(objective, "AFFORDABLE_ROWS", 0)
    random = Random(seed)
    domains = [random.sample(range(-9, 10), 4) for _ in range(4)]
    low = random.randint(-40, 20)
    allowed = range(low, low + random.choice([2, 9, 70]))
    builder, (z, *xs) = declare(allowed, *domains)
    atoms = [*xs, call("max", *xs[:2])][: 4 + seed % 2]
    total = linear([*atoms, 3], [random.choice([-3, -1, 2, 5]) for _ in range(len(atoms) + 1)])
    maximize = random.random() < 0.5
    set_objective(builder, z, maximize)
    builder.phase([z, xs[0]])
    require(builder, call("eq", *random.sample([z, total], 2)))
    model = builder.build()
    totals = (value_of(total, (0, *point)) for point in product(*domains))
    best = (max if maximize else min)((each for each in totals if each in allowed), default=None)
    outcome = optimum(model, random.choice(["trail", "copy", "recompute"]))
    assert outcome.objective == best
    if best is not None:
        assert model.objective.names == ("x0",)
        assert model.named(outcome.solution)["x0"] == best
        form = random.choice(["fzn", "xcsp3"])
        write(model, tmp_path / "written", form)
        assert optimum(load(tmp_path / "written")).objective == best


@pytest.mark.parametrize(("operator", "best"), [("ge", 50_001), ("gt", 50_002), ("le", 7)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_constraint_that_only_bounds_the_objective_needs_no_table(operator, best, sign):
    builder, xs = declare(*[Domain.interval(0, 30)] * 4)
    weights = [1, 31, 31**2, 31**3]
    set_objective(builder, linear([*xs, 7], [*weights, 1]))
    sides = [linear(xs, [sign * each for each in weights]), sign * 49_994]
    require(builder, call(operator, *sides[::sign]))
    model = builder.build()
    assert (optimum(model).objective, len(model.constraints)) == (best, 0)


@pytest.mark.parametrize("use", ["table", "expression", "hole"])
def test_a_variable_with_another_use_stays(use, monkeypatch):
    monkeypatch.setattr(objective, "AFFORDABLE_ROWS", 0)
    builder, (z, x, y) = declare([0, 1, 2, 4] if use == "hole" else range(5), range(3), range(2))
    set_objective(builder, z, maximize=True)
    require(builder, call("eq", z, call("add", x, y)))
    if use == "table":
        builder.table([z, y], Relation(np.array([[3, 1]]), positive=False))
    elif use == "expression":
        require(builder, call("le", z, x))
    model = builder.build()
    assert (optimum(model).objective, model.objective.names) == (2, ())


def test_an_xcsp_file_keeps_its_sum_and_shows_its_variable(tmp_path):
    (tmp_path / "a.xml").write_text("""<instance format="XCSP3" type="COP">
    <variables><array id="x" size="[3]">0..99</array><var id="z">123456..500000</var></variables>
    <constraints><sum><list>x[]</list><coeffs>10000 100 1</coeffs>
        <condition>(eq,z)</condition></sum></constraints>
    <objectives><minimize>z</minimize></objectives>
    <annotations><decision>x[] z</decision></annotations></instance>""")
    model = load(tmp_path / "a.xml")
    assert not model.constraints
    shown = model.named(optimum(model).solution)
    assert shown == {"x[0]": 12, "x[1]": 34, "x[2]": 56, "z": 123456}
