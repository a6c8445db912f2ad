"""The order of search that a model and the settings ask for together."""

from dataclasses import replace
from itertools import compress, count
from operator import not_

from tablebench.engine.settings import Settings
from tablebench.model.model import Model
from tablebench.model.search import Phase, VariableOrder

#: The orders that count a variable's constraints, and take one that has none last.
BY_DEGREE = (VariableOrder.DOM_DEG, VariableOrder.DOM_DDEG, VariableOrder.DOM_WDEG)


def phases_of(model: Model, settings: Settings) -> list[Phase]:
    """The model's phases or the one asked for, then the ordinary variables, then the auxiliary."""
    hidden = [variable.auxiliary for variable in model.variables]
    ordinary = tuple(compress(count(), map(not_, hidden)))
    auxiliary = tuple(compress(count(), hidden))
    if settings.search is None:
        phases = [*model.search, Phase(ordinary), Phase(auxiliary)]
    else:
        phases = [Phase(ordinary, VariableOrder(settings.search)), Phase(auxiliary)]
    if settings.value_order is None:
        return phases
    return [replace(phase, value_order=settings.value_order) for phase in phases]


def free_variables(model: Model, settings: Settings) -> list[str]:
    """The variables in no constraint that the search may take before others.

    A failure below such a variable is found again for each of its values.
    """
    if settings.search in BY_DEGREE:
        return []
    used = set(model.constraints.variables.tolist())
    if not used:
        return []
    used.update(model.objective.variables if model.objective else ())
    return [
        variable.name
        for at, variable in enumerate(model.variables)
        if at not in used and not variable.auxiliary and variable.domain.size > 1
    ]
