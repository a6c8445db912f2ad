"""The engine's entry point: a model and settings in, an outcome out."""

import math
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from tablebench.engine.assembly import assemble
from tablebench.engine.outcome import Outcome, Status
from tablebench.engine.posting.algorithm import Algorithm, Configured
from tablebench.engine.propagators.registry import find_propagator
from tablebench.engine.restoration.registry import find_restoration
from tablebench.engine.search.brancher import Brancher
from tablebench.engine.search.objective import post_objective
from tablebench.engine.search.path import Path
from tablebench.engine.search.phases import phases_of
from tablebench.engine.search.sampler import Sampler
from tablebench.engine.search.search import Search
from tablebench.engine.settings import Settings
from tablebench.model.model import Model
from tablebench.model.search import VariableOrder

SolutionHandler = Callable[[NDArray[np.int64]], None]

_DEFAULTS = Settings()
_LARGEST_COUNT = 2**63 - 1


def solve(
    model: Model,
    settings: Settings = _DEFAULTS,
    *,
    timeout: float | None = None,
    on_solutions: SolutionHandler | None = None,
    on_posted: Callable[[float], None] | None = None,
    algorithm: Algorithm | None = None,
) -> Outcome:
    """Search `model`. Solutions go to `on_solutions` unchecked, in batches of one row each.

    `timeout` counts from the call, but only the search heeds it. `algorithm` is a propagator class
    to use in place of the named one, for experiments with variants that are not registered.
    The encoding counts as posting, and the variables that it adds are left out of the solutions.
    `on_posted` gets the seconds that posting took, just before the search starts.
    """
    algorithm = algorithm or settings.algorithm.load()
    for_tabulated = find_propagator(settings.tabulated).load() if settings.tabulated else None
    strategy_class = find_restoration(settings.restoration).load()
    settings.encoder.load()
    began = time.monotonic()
    width = len(model.variables)
    model = settings.encoder.apply(model)
    phases = phases_of(model, settings)
    orders = {phase.variable_order for phase in phases}
    posting = assemble(
        model, algorithm, for_tabulated=for_tabulated, fixed_order=VariableOrder.DOM_WDEG in orders
    )
    objective = model.objective and post_objective(posting, model.objective)
    store = posting.finish()
    propagates = not store.inconsistent
    store.watchdog.deadline = math.inf if timeout is None else began + timeout
    path = Path(store, objective)
    strategy = strategy_class(path, settings)
    sampler = Sampler(store) if settings.profile else None
    search = Search(path, Brancher(store, phases, model), strategy, sampler)
    search.auxiliary_start -= len(phases[-1].variables)
    search.node_limit = min(settings.node_limit or _LARGEST_COUNT, _LARGEST_COUNT)
    wanted = _LARGEST_COUNT if settings.all_solutions or model.objective else 1
    search.solution_limit = min(settings.solution_limit or wanted, _LARGEST_COUNT)
    post_s = time.monotonic() - began
    if on_posted is not None:
        on_posted(post_s)

    last: tuple[int, ...] | None = None
    bounds: list[tuple[float, int]] = []

    def receive(batch: NDArray[np.int64]) -> None:
        nonlocal last
        batch = batch[:, :width]
        last = tuple(batch[-1].tolist())
        if model.objective is not None:
            bounds.append((search.elapsed, model.objective.value(last)))
        if on_solutions is not None:
            on_solutions(batch)

    ending = search.run(receive)
    propagation_s: float | None = None
    update_s: float | None = None
    if sampler is not None:
        propagation_s, update_s, restoration_s = sampler.split(search.elapsed)
    else:
        restoration_s = min(max(search.restoration_s, 0.0), search.elapsed)
    return Outcome(
        status=_status(ending, search.solutions, model),
        complete=ending == "complete",
        solutions=search.solutions,
        solution=last,
        objective=bounds[-1][1] if bounds else None,
        bounds=tuple(bounds),
        nodes=search.nodes,
        failures=search.failures,
        peak_depth=search.peak_depth,
        propagations=store.propagations,
        first_failure_depth=search.first_failure_depth if search.failures else None,
        shallow_failures=search.shallow_failures,
        post_s=post_s,
        search_s=search.elapsed,
        restoration_s=restoration_s,
        restoration_bytes=strategy.peak_bytes(),
        propagation_s=propagation_s,
        update_s=update_s,
        posted_constraints=posting.posted_constraints if propagates else 0,
        own_constraints=posting.own_constraints if propagates else 0,
        counters=algorithm.totals(store.propagators) if isinstance(algorithm, Configured) else None,
    )


def _status(ending: str, solutions: int, model: Model) -> Status:
    if ending == "timeout":
        return "timeout"
    if ending == "node-limit":
        return "node-limit"
    if not solutions:
        return "unsat"
    return "optimal" if model.objective and ending == "complete" else "sat"
