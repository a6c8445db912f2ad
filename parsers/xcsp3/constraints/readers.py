"""The reader of each XCSP3 constraint. A new kind of constraint is one line here."""

from collections.abc import Callable

from tablebench.model.variable import Variable
from tablebench.parsers.xcsp3.constraints import (
    aggregates,
    automata,
    comparisons,
    connections,
    extension,
    packing,
    tuple_variables,
)
from tablebench.parsers.xcsp3.constraints.segmented import read_segmented
from tablebench.parsers.xcsp3.statement import Statement

#: By element. What a reader does not ask for, child or attribute, is refused afterwards.
READERS: dict[str, Callable[[Statement], None]] = {
    "extension": extension.read_extension,
    "regular": automata.read_regular,
    "mdd": automata.read_mdd,
    "segmented": read_segmented,
    "intension": comparisons.read_intension,
    "clause": comparisons.read_clause,
    "instantiation": comparisons.read_instantiation,
    "allDifferent": comparisons.read_all_different,
    "allEqual": comparisons.read_all_equal,
    "ordered": comparisons.read_ordered,
    "lex": comparisons.read_lex,
    "precedence": comparisons.read_precedence,
    "sum": aggregates.read_aggregate,
    "minimum": aggregates.read_aggregate,
    "maximum": aggregates.read_aggregate,
    "minimumArg": aggregates.read_extreme_place,
    "maximumArg": aggregates.read_extreme_place,
    "nValues": aggregates.read_aggregate,
    "count": aggregates.read_count,
    "cardinality": aggregates.read_cardinality,
    "element": connections.read_element,
    "channel": connections.read_channel,
    "circuit": connections.read_circuit,
    "noOverlap": packing.read_no_overlap,
    "cumulative": packing.read_cumulative,
    "binPacking": packing.read_bin_packing,
    "knapsack": packing.read_knapsack,
    "components": tuple_variables.read_components,
    "costStep": tuple_variables.read_cost_step,
}

#: Types of variable besides integer and symbolic: from the text of the values to a nameless one.
VARIABLE_READERS: dict[str, Callable[[str], Variable]] = {
    "tuple": tuple_variables.read_exact,
    "intervalPair": tuple_variables.read_approximate,
}
