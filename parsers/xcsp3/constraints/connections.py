"""The constraints in which values are places in a list: <element>, <channel> and <circuit>."""

from collections.abc import Callable

from tablebench.model.errors import InputError
from tablebench.parsers.tabulation import decompositions
from tablebench.parsers.tabulation.expressions.expression import Call, Term, call, element
from tablebench.parsers.tabulation.global_constraints.sequences import circuit
from tablebench.parsers.tabulation.posting import define, require, variable_for
from tablebench.parsers.xcsp.document import shown
from tablebench.parsers.xcsp.functional import among
from tablebench.parsers.xcsp.values import integer
from tablebench.parsers.xcsp3.part import Part
from tablebench.parsers.xcsp3.statement import Statement


def read_element(statement: Statement) -> None:
    parts, builder = statement.element, statement.builder
    index, value = parts.optional("index"), parts.optional("value")
    if index is None:
        _read_membership(statement, value)
        return
    chosen = _chosen(statement, index)
    if value is not None:
        wanted = statement.term(value)
        define(builder, wanted, chosen)
        _require_rank(statement, index, lambda item: call("eq", item, wanted))
    else:
        # A variable for the item keeps the index in range under a negative condition too.
        require(builder, statement.condition()(variable_for(builder, chosen)))
        _require_rank(statement, index, statement.condition())


def _read_membership(statement: Statement, value: Part | None) -> None:
    """Without an index, some item has the value or meets the condition."""
    parts = statement.element
    if matrix := parts.optional("matrix"):
        items = [item for row in statement.rows(matrix) for item in row]
    else:
        items = statement.terms(parts.one("list"))
        _start(parts.one("list"))
    if value is not None:
        found = among(statement.term(value), items)
    else:
        found = call("or", *map(statement.condition(), items))
    if "reifiedBy" in parts.attributes:
        found = call("iff", found, statement.context.term(parts.required("reifiedBy")))
    require(statement.builder, found)


def rank_of(part: Part) -> str:
    """Which item is meant if several qualify."""
    if (rank := part.attribute("rank", "any").lower()) not in ("any", "first", "last"):
        raise InputError(f"the rank must be any, first or last, not {shown(rank)}")
    return rank


def _require_rank(statement: Statement, index: Part, passes: Callable[[Term], Term]) -> None:
    """The index may have to be that of the first item that passes, or of the last."""
    if (rank := rank_of(index)) == "any":
        return
    items, chosen = statement.element.one("list"), statement.term(index)
    for place, item in enumerate(statement.terms(items), _start(items)):
        beyond = call("gt" if rank == "first" else "lt", chosen, place)
        require(statement.builder, call("imp", beyond, call("not", passes(item))))


def read_circuit(statement: Statement) -> None:
    parts = statement.element
    nodes, size = parts.main(), parts.optional("size")
    # PyCSP3 puts the attribute on the constraint, and the specification on its list.
    start = integer(nodes.attribute("startIndex", parts.attribute("startIndex", "0")))
    length = statement.term(size) if size else None
    circuit(statement.builder, statement.terms(nodes), start, length)


def read_channel(statement: Statement) -> None:
    parts, builder = statement.element, statement.builder
    first, *others = parts.all("list") or [parts.main()]
    terms = statement.terms(first)
    if len(others) > 1:
        raise InputError("it has more than two lists")
    if others:
        second = statement.terms(others[0])
        decompositions.channel(builder, terms, second, _start(first), _start(others[0]))
    elif value := parts.optional("value"):
        decompositions.channel_value(builder, terms, statement.term(value), _start(first))
    else:
        decompositions.channel(builder, terms, first_start=_start(first))


def _chosen(statement: Statement, index: Part) -> Term:
    matrix = statement.element.optional("matrix")
    if matrix is None:
        items = statement.element.one("list")
        listed = statement.context.constants(statement.text(items)) or statement.terms(items)
        return element(listed, statement.term(index), _start(items))
    indices = statement.terms(index)
    if len(indices) != 2:
        raise InputError(f"a matrix takes two indices, not {len(indices)}")
    starts = _start(matrix, "startRowIndex"), _start(matrix, "startColIndex")
    rows = statement.rows(matrix)
    open_indices = [_is_open(statement, each) for each in indices]
    if open_indices == [False, True] and statement.is_line(matrix):
        # PyCSP3 writes a matrix of one row as it does one of one column. The indices tell.
        rows = [[item for row in rows for item in row]]
    return decompositions.matrix_element(rows, indices[0], indices[1], *starts)


def _is_open(statement: Statement, index: Term) -> bool:
    """Whether an index may take several values, going by the declared domains."""
    if isinstance(index, Call):
        return any(_is_open(statement, each) for each in index.args)
    return statement.builder.declared_domain(index).size > 1


def _start(part: Part, attribute: str = "startIndex") -> int:
    return integer(part.attribute(attribute, "0"))
