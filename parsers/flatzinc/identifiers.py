"""The names that a model's variables have in the FlatZinc that we write."""

from tablebench.model.model import Model
from tablebench.parsers.flatzinc.vocabulary import AUXILIARY_ARRAY, VALUE_ORDERS, VARIABLE_ORDERS
from tablebench.parsers.names import IdentifierPool

_KEYWORDS = """
    ann annotation any array bool case constraint default diff div else elseif endif enum false
    float function if in include int intersect let list maximize minimize mod not of op opt output
    par predicate record satisfy set show show_cond solve string subset superset symdiff test then
    true tuple type union var variant_record where xor infinity
"""
#: Solvers look up the word of an annotation among the variables first.
_ANNOTATIONS = """
    complete output_var output_array var_is_introduced is_defined_var defines_var int_search
    seq_search domain bounds
"""
_RESERVED = {
    *_KEYWORDS.split(),
    *_ANNOTATIONS.split(),
    *VARIABLE_ORDERS.values(),
    *VALUE_ORDERS.values(),
    AUXILIARY_ARRAY,
}


class Identifiers:
    """Legal, distinct names: first for a model's variables, then for whatever else is written."""

    def __init__(self, model: Model) -> None:
        wanted = [variable.name for variable in model.variables]
        self._names = IdentifierPool([*wanted, *model.aliases], _RESERVED)
        self.variables = [self.claim(name) for name in wanted]

    def claim(self, wanted: str) -> str:
        return self._names.claim(wanted)
