"""Solving in the caller's process."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tablebench.encoding.named import Encode
from tablebench.engine.propagators.registry import PROPAGATORS as _PROPAGATORS
from tablebench.engine.restoration.registry import RESTORATIONS as _RESTORATIONS
from tablebench.engine.settings import Settings
from tablebench.model.choices import chosen
from tablebench.model.errors import InputError
from tablebench.model.model import Model
from tablebench.model.search import ValueOrder, VariableOrder
from tablebench.model.variable import Shown
from tablebench.plugins.named import find_algorithm, make_settings
from tablebench.runner.checked import solve_checked
from tablebench.runner.limits import Limits

PROPAGATORS = tuple(entry.name for entry in _PROPAGATORS)
RESTORATIONS = tuple(entry.name for entry in _RESTORATIONS)

Solution = dict[str, Shown]

_DEFAULTS = Settings()


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """What a search found. The fields mean what those of a record do."""

    status: str
    #: The last solution found, so the best.
    solution: Solution | None
    solutions: int
    objective: int | None
    nodes: int
    failures: int
    peak_depth: int
    propagations: int
    post_s: float
    search_s: float
    restoration_s: float
    restoration_bytes: int
    posted_constraints: int = 0
    own_constraints: int = 0
    counters: dict[str, int] | None = None


def solve(
    model: Model,
    propagator: str | PathLike[str] | type = _DEFAULTS.propagator,
    *,
    parameters: Mapping[str, Any] | None = None,
    encoding: str | PathLike[str] | Encode = _DEFAULTS.encoding,
    restoration: str = _DEFAULTS.restoration,
    copy_distance: int = _DEFAULTS.copy_distance,
    adaptive_distance: int = _DEFAULTS.adaptive_distance,
    tabulated: str | None = None,
    search: str | None = None,
    value_order: str | None = None,
    all_solutions: bool = False,
    solution_limit: int | None = None,
    node_limit: int | None = None,
    timeout: float | None = None,
    on_solution: Callable[[Solution], object] | None = None,
) -> Result:
    """Search `model`, checking every solution. Only the search heeds `timeout`, not the posting.

    `propagator` is a built-in name, the path of a `.py` file, or a subclass of `Propagator`.
    `parameters` are keyword arguments for the `__init__` of either of the last two.
    `encoding` is a built-in name, the path of a `.py` file, or a function from model to model.
    """
    if not isinstance(model, Model):
        raise InputError("solve takes a Model: use load(path), or a ModelBuilder's build()")
    algorithm = find_algorithm(propagator, parameters)
    settings = make_settings(
        encoding=encoding,
        propagator=algorithm.name,
        algorithm=algorithm,
        restoration=restoration,
        copy_distance=copy_distance,
        adaptive_distance=adaptive_distance,
        tabulated=tabulated,
        search=None if search is None else chosen(VariableOrder, search, "search"),
        value_order=None if value_order is None else chosen(ValueOrder, value_order, "value order"),
        all_solutions=all_solutions,
        solution_limit=solution_limit,
        node_limit=node_limit,
    )

    def pass_on(batch: NDArray[np.int64]) -> None:
        if on_solution is not None:
            for row in batch.tolist():
                on_solution(model.named(row))

    outcome = solve_checked(model, settings, timeout=Limits(timeout).timeout, on_solutions=pass_on)
    figures = {field.name: getattr(outcome, field.name) for field in fields(Result)}
    figures["solution"] = None if outcome.solution is None else model.named(outcome.solution)
    return Result(**figures)
