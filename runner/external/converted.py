"""How a table model is put to each kind of solver, and how its solutions are read."""

from dataclasses import replace

from tablebench.engine.search.phases import phases_of
from tablebench.engine.settings import Settings
from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.search import VariableOrder
from tablebench.model.segmented.conversions import convert_segmented
from tablebench.model.variable import Variable
from tablebench.runner.external.plain import plain_model
from tablebench.runner.external.solutions import Solutions, instantiations, integer
from tablebench.runner.external.solver import Solver

#: FlatZinc has no word for these, so only a solver's own arguments can choose them.
_NOT_IN_FLATZINC = (VariableOrder.DOM_DEG, VariableOrder.DOM_DDEG)


def converted_model(model: Model, solver: Solver, settings: Settings) -> Model:
    """What the solver's file states. Its first variables are those of `model`."""
    for variable in model.variables:
        if type(variable) is not Variable:
            raise UnsupportedError(f"{variable.name}: {solver.name} takes no tuple variables")
    if not solver.reads_flatzinc:
        return _for_xcsp(model)
    if settings.search in _NOT_IN_FLATZINC:
        if solver.search_arguments(settings) is None:
            raise UnsupportedError(f"{solver.name} has no search by {settings.search}")
        settings = replace(settings, search=VariableOrder.FIRST_FAIL)
    # The writer adds the last phase itself, which is that of the auxiliary variables.
    *phases, ordinary, _ = phases_of(model, settings)
    if not {at for phase in phases for at in phase.variables}.issuperset(ordinary.variables):
        phases.append(ordinary)
    return replace(convert_segmented(model, "mdd"), search=tuple(phases))


def _for_xcsp(model: Model) -> Model:
    return plain_model(convert_segmented(model, "mdd"))


def converted_solutions(text: str, model: Model, solver: Solver) -> Solutions:
    if solver.reads_flatzinc:
        from tablebench.parsers.flatzinc.answers import read_answer

        return Solutions(read_answer(text, model).solutions)
    listed = instantiations(text, lambda: [each.name for each in _for_xcsp(model).variables])
    # A variable that is not listed is free: solvers drop those that no constraint has.
    places = range(len(model.variables))
    rows = [[integer(values.get(f"v{at}", "*")) for at in places] for values in listed]
    return Solutions.with_free(rows, model)
