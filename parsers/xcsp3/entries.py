"""The entries of hybrid tuples, such as `≠2`, `1..3`, `∁{0,4}` and `≤c0+1`, read and written."""

import re
from collections.abc import Callable, Iterator

from tablebench.model.domain import MAX_VALUE, UNBOUNDED, Domain
from tablebench.model.errors import InputError
from tablebench.model.hybrid.conditions import ColumnComparison, Condition
from tablebench.model.table import Relation
from tablebench.parsers.xcsp.document import shown
from tablebench.parsers.xcsp.values import integer, interval

#: XCSP3's signs. The strict ones are the small forms of < and >, which XML does not reserve.
_SIGNS = {"eq": "=", "ne": "≠", "le": "≤", "ge": "≥", "lt": "\ufe64", "gt": "\ufe65"}
_OPERATORS = {sign: operator for operator, sign in _SIGNS.items()}
_OPERATORS |= {"!=": "ne", "<=": "le", ">=": "ge", "<": "lt", ">": "gt"}
_COMPLEMENT = "∁"

#: Finds what no tuple of integers and stars has.
HYBRID_MARK = re.compile(rf"[{{{_COMPLEMENT}{''.join(_OPERATORS)}]|\.\.|\bc[0-9]")

_COMPARED = re.compile(rf"({'|'.join(sorted(_OPERATORS, key=len, reverse=True))}|)(.*)")
_ARITHMETIC = re.compile(r"(c[0-9]+|[+-]?[0-9]+)(?:([+-])(c[0-9]+|[+-]?[0-9]+))?")
_SET = re.compile(r"\{([^{}]*)\}")
#: Stands between the members of a set while commas separate the entries.
_MEMBER_BREAK = ";"

_ROWS_AT_ONCE = 1 << 12


def tuples(text: str) -> list[list[str]]:
    """The words of `(a,b)(c,{d,e})`."""
    joined = _SET.sub(lambda s: f"{{{_MEMBER_BREAK.join(s[1].replace(',', ' ').split())}}}", text)
    packed = "".join(joined.split())
    if not packed:
        return []
    if packed[0] != "(" or packed[-1] != ")" or re.search(r"[\w*}]\s+[\w*{]", joined):
        raise InputError(f"{shown(text)} is not a sequence of tuples such as (1,2)(3,4)")
    return [row.split(",") for row in packed[1:-1].split(")(")]


def read_entry(
    word: str, arity: int = 0, symbol: Callable[[str], int] | None = None
) -> int | Condition:
    """One word of `tuples`. It may compare `arity` columns; with `symbol`, values are names."""
    if word == "*":
        return UNBOUNDED
    if (values := _listed(word.removeprefix(_COMPLEMENT), symbol)) is not None:
        return values.complement() if word.startswith(_COMPLEMENT) else values
    sign, operand = _COMPARED.findall(word)[0]
    operator = _OPERATORS.get(sign, "eq")
    found = _ARITHMETIC.fullmatch(operand)
    if symbol is not None and not (arity and found and "c" in operand):
        if operator not in ("eq", "ne") or not re.fullmatch(r"[^(){}]+", operand):
            raise InputError(f"{shown(word)} is not a condition on symbolic values")
        return _compared_with(operator, symbol(operand))
    if found is None:
        return _compared_with(operator, integer(operand))
    parts = [(1, found[1])] + ([(int(f"{found[2]}1"), found[3])] if found[2] else [])
    terms = tuple((by, integer(part[1:])) for by, part in parts if part[0] == "c")
    offset = sum(by * integer(part) for by, part in parts if part[0] != "c")
    if any(column >= arity for _, column in terms):
        raise InputError(f"{shown(word)} refers to a column that there is not")
    return ColumnComparison(operator, terms, offset) if terms else _compared_with(operator, offset)


def _listed(word: str, symbol: Callable[[str], int] | None) -> Domain | None:
    if found := _SET.fullmatch(word):
        values = map(symbol or integer, found[1].split(_MEMBER_BREAK) if found[1] else ())
        return Domain.from_ranges((value, value) for value in values)
    return Domain.interval(*interval(word)) if ".." in word and symbol is None else None


def _compared_with(operator: str, value: int) -> int | Domain:
    value = integer(str(value))
    if operator in ("eq", "ne"):
        return value if operator == "eq" else Domain.interval(value, value).complement()
    if operator in ("le", "lt"):
        return Domain.interval(-MAX_VALUE, value - (operator == "lt"))
    return Domain.interval(value + (operator == "gt"), MAX_VALUE)


def hybrid_rows(relation: Relation) -> Iterator[str]:
    """As `row_text.parenthesised_rows`, for a relation with conditions."""
    assert relation.stars is not None
    words = [_entry_text(condition) for condition in relation.conditions]
    for start in range(0, len(relation.rows), _ROWS_AT_ONCE):
        some = slice(start, start + _ROWS_AT_ONCE)
        for row, stars in zip(relation.rows[some].tolist(), relation.stars[some], strict=True):
            entries = (words[at] if star else str(at) for at, star in zip(row, stars, strict=True))
            yield f"({','.join(entries)})"


def _entry_text(condition: Condition) -> str:
    if isinstance(condition, ColumnComparison):
        (sign, column), *further = condition.terms
        operand = f"c{column}" if sign > 0 else f"{condition.offset}-c{column}"
        operand += "".join(f"{'+' if by > 0 else '-'}c{other}" for by, other in further)
        operand += f"{condition.offset:+}" if condition.offset and sign > 0 else ""
        return _SIGNS[condition.operator].removeprefix("=") + operand
    if condition == UNBOUNDED:
        return "*"
    if len(condition.ranges) == 1:
        low, high = condition.ranges[0]
        return (
            f"≤{high}"
            if low == -MAX_VALUE
            else f"≥{low}"
            if high == MAX_VALUE
            else f"{low}..{high}"
        )
    if (others := condition.complement()).size >= condition.size:
        return f"{{{','.join(map(str, condition.values.tolist()))}}}"
    if len(others.ranges) == 1:
        return f"≠{others.min}" if others.size == 1 else f"{_COMPLEMENT}{others.min}..{others.max}"
    return _COMPLEMENT + _entry_text(others)
