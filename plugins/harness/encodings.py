"""`tablebench encoding test`: on small models, an encoding must keep exactly the solutions."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from tablebench.encoding.named import NamedEncoding
from tablebench.engine.prototypes.faults import explain
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.model import Model
from tablebench.plugins.harness import random_models
from tablebench.plugins.harness.cases import Case, SearchCase
from tablebench.plugins.harness.obligations import BreachError
from tablebench.plugins.harness.oracle import Solution
from tablebench.plugins.harness.shrinking import Candidate, shrink


def _overlapping_tables(seed: int) -> Model:
    """Plain allowed rows, on scopes that share several variables."""
    rng = np.random.default_rng(seed)
    scopes = (rng.choice(5, arity, replace=False) for arity in rng.integers(2, 5, 2 + seed % 3))
    tables = [
        random_models.plain_table(each.tolist(), np.argwhere(rng.random([3] * len(each)) < 0.6))
        for each in scopes
    ]
    return Model(random_models.variables_of(*[range(3)] * 5), tables)


#: The title, the number and the maker of each group of models.
GROUPS = (
    ("tiny tables", 100, random_models.tiny_table_model),
    ("overlapping tables", 100, _overlapping_tables),
    ("networks with negative and starred tables, and automata", 100, random_models.random_network),
)


def smallest_failure(encoding: NamedEncoding) -> tuple[Case, BreachError] | None:
    def first_failing(candidates: Sequence[Candidate]) -> tuple[int, BreachError] | None:
        for index, candidate in enumerate(candidates):
            if fault := _fault(encoding, candidate().model):
                return index, BreachError("same solutions", detail=fault)
        return None

    for _, count, make in GROUPS:
        for seed in range(count):
            if fault := _fault(encoding, model := make(seed)):
                breach = BreachError("same solutions", detail=fault)
                return shrink(SearchCase(model, []), breach, first_failing)
    return None


def _fault(encoding: NamedEncoding, model: Model) -> str | None:
    found: set[Solution] = set()
    settings = Settings(all_solutions=True, encoding=encoding.name, encoder=encoding)
    try:
        solve(model, settings, on_solutions=lambda rows: found.update(map(tuple, rows.tolist())))
    except Exception as error:
        return f"It raises an error. {explain(error) or error}"
    rows = np.array(list(product(*(each.domain.values for each in model.variables))), np.int64)
    for constraint in model.constraints:
        rows = rows[constraint.holds(rows[:, list(constraint.scope)])]
    expected = set(map(tuple, rows.tolist()))
    for verb, wrong in (("loses", expected - found), ("adds", found - expected)):
        if wrong:
            values = ", ".join(f"x{at} = {value}" for at, value in enumerate(min(wrong)))
            return f"It {verb} the solution {values}."
    return None
