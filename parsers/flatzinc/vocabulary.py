"""The words of FlatZinc that the reader and the writer both use."""

from collections.abc import Sequence

from tablebench.model.search import Phase, ValueOrder, VariableOrder

VARIABLE_ORDERS = {
    VariableOrder.INPUT_ORDER: "input_order",
    VariableOrder.FIRST_FAIL: "first_fail",
    VariableOrder.DOM_WDEG: "dom_w_deg",
    VariableOrder.ANTI_FIRST_FAIL: "anti_first_fail",
    VariableOrder.SMALLEST: "smallest",
    VariableOrder.LARGEST: "largest",
    VariableOrder.OCCURRENCE: "occurrence",
    VariableOrder.MOST_CONSTRAINED: "most_constrained",
    VariableOrder.MAX_REGRET: "max_regret",
}

VALUE_ORDERS = {
    ValueOrder.MIN: "indomain_min",
    ValueOrder.MAX: "indomain_max",
    ValueOrder.MEDIAN: "indomain_median",
    ValueOrder.MIDDLE: "indomain_middle",
    ValueOrder.RANDOM: "indomain_random",
    ValueOrder.SPLIT: "indomain_split",
    ValueOrder.REVERSE_SPLIT: "indomain_reverse_split",
    ValueOrder.EXCLUDE_MIN: "outdomain_min",
    ValueOrder.EXCLUDE_MAX: "outdomain_max",
}

#: The array through which a solver prints our auxiliary variables, so that they can be checked.
AUXILIARY_ARRAY = "tablebench_auxiliary"


def closing_phases(auxiliary: Sequence[bool], own: Sequence[Phase] = ()) -> list[Phase]:
    """The phases that follow a model's `own`: the ordinary variables, then the auxiliary ones.

    A phase is left out if `own` has all its variables already.
    """
    searched = {index for phase in own for index in phase.variables}
    groups = (
        tuple([at for at, flag in enumerate(auxiliary) if flag == last]) for last in (False, True)
    )
    return [Phase(group) for group in groups if not searched.issuperset(group)]
