"""Reads what a FlatZinc solver prints for a file that `writer` wrote."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tablebench.model.errors import WrongAnswerError
from tablebench.model.model import Model
from tablebench.parsers.flatzinc.identifiers import Identifiers
from tablebench.parsers.flatzinc.vocabulary import AUXILIARY_ARRAY

_STATISTIC = re.compile(r"^%%%mzn-stat:? *(\w+) *= *(.*?)\s*$", re.MULTILINE)
_MARKER = re.compile(r"^=====(\w*)=====\s*$", re.MULTILINE)
_SEPARATOR = re.compile(r"^-{10}\s*$", re.MULTILINE)
_COMMENT = re.compile(r"%.*")
_ASSIGNMENT = re.compile(r"\b(\w+)\s*=\s*([^;=]*);")


@dataclass(frozen=True, slots=True)
class SolverOutput:
    #: One row for each solution, with a value for each variable of the model. They are unchecked.
    solutions: NDArray[np.int64]
    #: Whether the solver said that it explored the whole tree.
    complete: bool
    #: The word of a line such as `=====UNSATISFIABLE=====`, or "".
    marker: str
    statistics: dict[str, int | float | str]


def read_answer(text: str, model: Model) -> SolverOutput:
    """A last solution that is cut off before its separator is left out."""
    names = Identifiers(model).variables
    blocks = _SEPARATOR.split(_COMMENT.sub("", text))[:-1]
    solutions = np.empty((len(blocks), len(names)), np.int64)
    for row, block in zip(solutions, blocks, strict=True):
        printed = dict(_ASSIGNMENT.findall(block))
        listed = printed.get(AUXILIARY_ARRAY, "").partition("[")[2].partition("]")[0]
        auxiliary = iter(listed.split(","))
        for at, (name, variable) in enumerate(zip(names, model.variables, strict=True)):
            value = next(auxiliary, "") if variable.auxiliary else printed.get(name, "")
            try:
                row[at] = int(value)
            except (ValueError, OverflowError):
                found = repr(value.strip()[:40]) if value.strip() else "no value"
                raise WrongAnswerError(f"the solver printed {found} for {variable.name}") from None
    markers = _MARKER.findall(text)
    statistics = {name: _number(value) for name, value in _STATISTIC.findall(text)}
    complete = "" in markers or "UNSATISFIABLE" in markers
    return SolverOutput(solutions, complete, next(filter(None, markers), ""), statistics)


def _number(text: str) -> int | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text.strip('"')
