"""<extension>: supports and conflicts, which may be unary, starred, symbolic or hybrid."""

import numpy as np

from tablebench.model.domain import UNBOUNDED, Domain
from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.hybrid.conditions import Condition
from tablebench.model.table import Relation, Table
from tablebench.parsers.numbers import ScanError, Syntax
from tablebench.parsers.source import naming
from tablebench.parsers.tabulation.expressions.expression import Var, call, member
from tablebench.parsers.tabulation.global_constraints.row_choice import comparing_table
from tablebench.parsers.tabulation.posting import require
from tablebench.parsers.xcsp.values import parse_domain
from tablebench.parsers.xcsp3.entries import HYBRID_MARK, read_entry, tuples
from tablebench.parsers.xcsp3.statement import Context, Statement

#: The ranges of a unary table are written out as rows if they add at most this many.
_LISTED_VALUES = 1 << 12

#: The entries decide what a table is. Its type only says that `c0` is a column and not a symbol.
_TYPES = ("", "hybrid", "hybrid-1", "hybrid-2")


def read_extension(statement: Statement) -> None:
    element, context, builder = statement.element, statement.context, statement.builder
    if (kind := element.attribute("type", "")) not in _TYPES:
        raise UnsupportedError(f"tables of type {kind} are not supported")
    scope = statement.scope(element.one("list"))
    if not scope:
        raise InputError("its <list> is empty")
    table = element.optional("conflicts") or element.one("supports")
    positive = table.tag == "supports"
    symbolic = context.variables.symbolic
    columns = tuple([index in symbolic for index in scope]) if symbolic else ()
    key = (positive, len(scope), columns)
    if key not in table.cache:
        text = statement.text(table)
        if any(columns):
            meaning: Relation | Domain = _by_words(context, text, columns, positive, kind)
        else:
            meaning = _integers(context, text, len(scope), positive)
        if text is table.text:
            table.cache[key] = meaning
    else:
        meaning = table.cache[key]
    if isinstance(meaning, Domain):
        inside = member(Var(scope[0]), meaning)
        require(builder, inside if positive else call("not", inside))
    elif meaning.arity != len(scope):
        raise InputError(f"it has {len(scope)} variables, but rows of {meaning.arity} values")
    elif meaning.conditions and meaning.hybrid_type == 2:
        comparing_table(builder, scope, meaning)
    else:
        builder.add(Table(scope, meaning, builder.origin))


def _integers(context: Context, text: str, arity: int, positive: bool) -> Relation | Domain:
    unary = arity == 1 and "(" not in text
    if unary and ".." in text and not HYBRID_MARK.search(text.replace("..", "")):
        values = parse_domain(text)
        if values.size > len(text) + _LISTED_VALUES:
            return values
        return context.relations.share(Relation(values.values.reshape(-1, 1), positive))
    syntax = Syntax.SPACES if unary else Syntax.PARENTHESES
    try:
        return context.relations.scan(text, syntax, arity, positive)
    except ScanError:
        if not HYBRID_MARK.search(text):
            raise
    return _by_words(context, text, (False,) * arity, positive)


def _by_words(
    context: Context, text: str, columns: tuple[bool, ...], positive: bool, kind: str = ""
) -> Relation:
    """A table that has more than integers and stars. `columns` says which hold symbols."""
    arity = len(columns)
    if arity == 1 and "(" not in text:
        text = "".join(f"({word})" for word in context.words(text))
    conditions: dict[Condition, int] = {UNBOUNDED: 0}
    known: dict[tuple[str, bool], tuple[int, bool]] = {}

    def entry(word: str, symbolic: bool) -> tuple[int, bool]:
        """The number that stands in the rows, and whether it is that of a condition."""
        variables = context.variables
        if symbolic:
            compares = kind in ("hybrid", "hybrid-2") and word not in variables.symbols
            meaning = read_entry(word, arity if compares else 0, variables.symbol)
        else:
            meaning = read_entry(word, arity)
        if isinstance(meaning, int):
            return meaning, False
        return conditions.setdefault(meaning, len(conditions)), True

    entries = []
    for number, row in enumerate(tuples(text), start=1):
        if len(row) != arity or not all(row):
            raise InputError(f"row {number} does not have {arity} values")
        for key in zip(row, columns, strict=True):
            if key not in known:
                with naming(f"row {number}"):
                    known[key] = entry(*key)
            entries.append(known[key])
    both = np.array(entries, np.int64).reshape(-1, arity, 2)
    rows, stars = both[:, :, 0].copy(), both[:, :, 1].astype(np.bool_)
    hybrid = tuple(conditions) if len(conditions) > 1 else ()
    return context.relations.share(Relation(rows, positive, stars if stars.any() else None, hybrid))
