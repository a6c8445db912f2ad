"""A model's variables as XCSP3 declarations. Names such as `x[2][0]` become arrays again."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from math import prod
from typing import NamedTuple

from tablebench.model.variable import Variable
from tablebench.parsers.names import IdentifierPool
from tablebench.parsers.xcsp.functional import RESERVED

_CELL = re.compile(r"(\w+)((?:\[(?:0|[1-9][0-9]{0,6})\]){1,8})")

#: An array may have this many cells for each of its variables: one counted from 1 has gaps.
_SPARSEST = 4


class _Declaration(NamedTuple):
    name: str
    variables: list[Variable]
    #: Empty for a single variable.
    shape: tuple[int, ...] = ()


def declare(
    variables: Sequence[Variable], describe: Callable[[Variable], tuple[str, str]]
) -> tuple[list[str], list[str]]:
    """The lines that declare `variables` in their order, and the name that each gets in the file.

    `describe` gives a variable's `type` attribute, or "", and the text of its values.
    """
    declarations = list(_declarations(variables))
    identifiers = IdentifierPool([each.name for each in declarations], RESERVED)
    lines, names = [], []
    for wanted, members, shape in declarations:
        name = identifiers.claim(wanted)
        cells: defaultdict[str, list[str]] = defaultdict(list)
        for member in members:
            kind, values = describe(member)
            names.append(name + member.name.removeprefix(wanted))
            cells[values].append(names[-1])
        tag = "array" if shape else "var"
        size = f' size="{"".join(f"[{length}]" for length in shape)}"' if shape else ""
        opening = f'    <{tag} id="{name}"{size}' + (f' type="{kind}">' if kind else ">")
        if len(cells) == 1 and len(members) == prod(shape):
            lines.append(f"{opening} {values} </{tag}>\n")
            continue
        lines.append(f"{opening}\n")
        for values, listed in cells.items():
            lines.append(f'      <domain for="{" ".join(listed)}"> {values} </domain>\n')
        lines.append("    </array>\n")
    return lines, names


def _declarations(variables: Sequence[Variable]) -> Iterator[_Declaration]:
    for (name, dimensions, _), run in groupby(variables, _array_of):
        members = list(run)
        if dimensions:
            places = [
                tuple(map(int, each.name[len(name) + 1 : -1].split("]["))) for each in members
            ]
            shape = tuple(max(axis) + 1 for axis in zip(*places, strict=True))
            in_order = all(before < after for before, after in pairwise(places))
            if in_order and prod(shape) <= _SPARSEST * len(members):
                yield _Declaration(name, members, shape)
                continue
        yield from (_Declaration(member.name, [member]) for member in members)


def _array_of(variable: Variable) -> tuple[str, int, type]:
    found = _CELL.fullmatch(variable.name)
    name, indices = found.groups() if found else ("", "")
    return name, indices.count("["), type(variable)
