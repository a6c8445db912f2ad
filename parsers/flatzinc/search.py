"""The annotations of the solve item as search phases."""

from collections.abc import Iterable, Iterator

from tablebench.model.errors import InputError
from tablebench.model.objective import Objective
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tablebench.parsers.flatzinc.syntax.program import Annotation, Value, describe, is_array, listed
from tablebench.parsers.flatzinc.vocabulary import VALUE_ORDERS, VARIABLE_ORDERS, closing_phases
from tablebench.parsers.tabulation.expressions.expression import Var

_VARIABLE_ORDERS = {word: order for order, word in VARIABLE_ORDERS.items()} | {
    "afc_size_max": VariableOrder.DOM_WDEG,
}
_VALUE_ORDERS = {word: order for order, word in VALUE_ORDERS.items()} | {
    "indomain": ValueOrder.MIN,
    "indomain_interval": ValueOrder.SPLIT,
}


def phases(annotations: Iterable[Value], ignored: list[str]) -> Iterator[Phase]:
    """FlatZinc lets a solver ignore annotations. The names of those go into `ignored`."""
    for annotation in annotations:
        match annotation:
            case Annotation("seq_search", [parts]) if is_array(parts):
                yield from phases(listed(parts), ignored)
            case Annotation("int_search" | "bool_search", [terms, by_variable, by_value, *rest]):
                variable_order = _VARIABLE_ORDERS.get(_word(by_variable))
                value_order = _VALUE_ORDERS.get(_word(by_value))
                ignored += [_word(by_variable)] * (variable_order is None)
                ignored += [_word(by_value)] * (value_order is None)
                ignored += [word for word in map(_word, rest) if word != "complete"]
                if variables := _variables(annotation.name, terms):
                    first = VariableOrder.INPUT_ORDER
                    yield Phase(variables, variable_order or first, value_order or ValueOrder.MIN)
            case Annotation("seq_search", _):
                raise InputError("seq_search takes one array of annotations")
            case Annotation("int_search" | "bool_search" as name, _):
                raise InputError(f"{name} takes variables, a variable choice and a value choice")
            case _:
                ignored.append(_word(annotation))


def without_default_phases(
    found: list[Phase], auxiliary: list[bool], objective: Value
) -> list[Phase]:
    """Drop the last phases if they only spell out the default search, as our writer's do."""
    if not found:
        return found
    # The variable that we write for a sum to optimise is the last, and is not searched.
    last = objective.index if isinstance(objective, Var) else None
    named_sum = auxiliary[-1] and last == len(auxiliary) - 1
    for own in (found[:-2], found[:-1]):
        for flags in (auxiliary, auxiliary[:-1]) if named_sum else (auxiliary,):
            # A file may also list variables again that its earlier phases have fixed.
            for closing in (closing_phases(flags, own), closing_phases(flags)):
                if found[len(own) :] in (closing, closing[:1]):
                    return own
    return found


def is_searched_early(target: Var, objective: Objective, found: list[Phase]) -> bool:
    """Whether `found` has `target` in a phase that comes before some variable of its sum."""
    unfixed = set(objective.variables)
    for phase in found:
        if target.index in phase.variables:
            return bool(unfixed)
        unfixed.difference_update(phase.variables)
    return False


def _word(value: Value) -> str:
    if not isinstance(value, Annotation):
        raise InputError(f"expected a search annotation, found {describe(value)}")
    return value.name


def _variables(search: str, terms: Value) -> tuple[int, ...]:
    for term in listed(terms) if is_array(terms) else [terms]:
        if type(term) is Var and term is not terms:
            continue
        if isinstance(term, Annotation):
            raise InputError(f"{term.name} is not declared")
        if not is_array(terms) or not isinstance(term, int):
            raise InputError(f"{search} takes an array of variables, not {describe(term)}")
    return tuple([term.index for term in terms if isinstance(term, Var)])
