"""Reads solutions of an instance's own file, which lack the variables that tabulation added."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.checker import check_solutions
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.errors import UnsupportedError, WrongAnswerError
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable
from tablebench.parsers.flatzinc.output import Output
from tablebench.parsers.flatzinc.reader import read_with_outputs
from tablebench.parsers.load import load
from tablebench.parsers.source import read_text
from tablebench.parsers.tabulation.expressions.expression import Var
from tablebench.runner.external.solutions import Solutions, instantiations, integer
from tablebench.runner.run import Run

_ARRAY = re.compile(r"<array\b[^>]*>")
_ASSIGNMENT = re.compile(r"\b(\w+)\s*=\s*([^;=]*);")
_SEPARATOR = re.compile(r"^-{10}\s*$", re.MULTILINE)
_TRUTH = {"false": 0, "true": 1}


def original_solutions(text: str, run: Run, file: Path, xcsp: bool) -> tuple[Model, Solutions]:
    """Raises `UnsupportedError` if they cannot be checked. `file` is never a MiniZinc model."""
    if xcsp:
        model = load(file)
        return model, _xcsp_solutions(text, model, file)
    model, outputs = read_with_outputs(file)
    blocks = _SEPARATOR.split(re.sub("%.*", "", text))[:-1]
    try:
        printed = [_printed(dict(_ASSIGNMENT.findall(block)), outputs) for block in blocks]
    except WrongAnswerError as error:
        # A model may have an output of its own, and names for its values.
        if run.instance.is_minizinc:
            raise UnsupportedError(str(error)) from error
        raise
    return model, _flatzinc_solutions(printed, model, outputs, run.settings.all_solutions)


def _xcsp_solutions(text: str, model: Model, file: Path) -> Solutions:
    if any(type(variable) is not Variable for variable in model.variables):
        raise UnsupportedError("other solvers have no way to print a tuple variable")
    shapes = dict(_array_shapes(read_text(file)))
    ordinary = [at for at, variable in enumerate(model.variables) if not variable.auxiliary]
    places = {model.variables[at].name: at for at in ordinary}
    expanded = cache(lambda word: list(_cells(word, shapes)))
    rows = []
    for words in instantiations(text, lambda: list(places), expanded):
        row: list[int | None] = [None] * len(model.variables)
        for name, at in (*places.items(), *model.aliases.items()):
            _assign(row, at, _xcsp_value(words.get(name, "*"), model.variables[at]), name)
        rows.append(row)
    given = Solutions.with_free(rows, model)
    if given.free is not None:
        given.free[:, np.array([each.auxiliary for each in model.variables], np.bool_)] = False
    if not rows or len(ordinary) == len(model.variables):
        return given
    whole = {row[ordinary].tobytes(): row for row in _completed(model, ordinary, given.rows)}
    return Solutions(np.array([whole[row[ordinary].tobytes()] for row in given.rows]), given.free)


def _array_shapes(text: str) -> Iterator[tuple[str, list[int]]]:
    for tag in _ARRAY.findall(text):
        attributes = dict(re.findall(r"""(\w+)\s*=\s*["']([^"']*)""", tag))
        sizes = re.findall(r"\d+", attributes.get("size", ""))
        yield attributes.get("id", ""), list(map(int, sizes))


def _cells(word: str, shapes: dict[str, list[int]]) -> Iterator[str]:
    """The names that `x[]`, `x[2..4][0]` and the like stand for."""
    name = word.partition("[")[0]
    spans = re.findall(r"\[(?:(\d{1,9})(?:\.\.(\d{1,9}))?)?\]", word)
    if not spans or len(spans) != len(shapes.get(name, ())):
        yield word
        return
    indices = (
        range(int(low), min(int(high or low) + 1, size)) if low else range(size)
        for (low, high), size in zip(spans, shapes[name], strict=True)
    )
    for cell in product(*indices):
        yield name + "".join(f"[{index}]" for index in cell)


def _xcsp_value(word: str, variable: Variable) -> int | None:
    for value, symbol in (variable.symbols or {}).items():
        if symbol == word:
            return value
    return integer(word)


def _assign(row: list[int | None], at: int, value: int | None, name: str) -> None:
    if value is not None:
        if row[at] not in (None, value):
            raise WrongAnswerError(f"{name} must be {row[at]}, not {value}")
        row[at] = value


def _flatzinc_solutions(
    printed: list[list[list[int]]], model: Model, outputs: list[Output], every: bool
) -> Solutions:
    """What the file does not ask to have printed is searched for."""
    rows = []
    for solution in printed:
        row: list[int | None] = [None] * len(model.variables)
        for output, values in zip(outputs, solution, strict=True):
            for item, value in zip(output.items, values, strict=True):
                if isinstance(item, Var):
                    _assign(row, item.index, value, output.name)
                elif isinstance(item, int) and item != value:
                    raise WrongAnswerError(f"{output.name} must have {item}, not {value}")
        rows.append(row)
    given = Solutions.with_free(rows, model).rows
    if not rows:
        return Solutions(given)
    known = [at for at, value in enumerate(rows[0]) if value is not None]
    if not known and model.variables:
        raise UnsupportedError("the file asks for no variable to be printed")
    return Solutions(_completed(model, known, given, every and not model.objective))


def _printed(assigned: dict[str, str], outputs: list[Output]) -> list[list[int]]:
    return [_flatzinc_values(assigned.get(output.name), output) for output in outputs]


def _flatzinc_values(text: str | None, output: Output) -> list[int]:
    if text is not None and "[" in text:
        # MiniZinc may write an index and a colon before a value, a row or a column.
        text = re.sub(r"-?\w+\s*:", "", text.partition("[")[2])
    words = re.findall(r"[^\s,|\[\]()]+", text or "")
    if len(words) != len(output.items):
        raise WrongAnswerError(f"a solution does not have the values of {output.name}")
    return [_TRUTH[word] if word in _TRUTH else integer(word) or 0 for word in words]


def _completed(
    model: Model, known: list[int], given: NDArray[np.int64], every: bool = False
) -> NDArray[np.int64]:
    """Whole solutions that agree with the rows of `given` in the columns `known`.

    With `every`, they are all such solutions. The engine only finds the missing values, and the
    rows still have to pass the checker.
    """
    if len(known) == len(model.variables):
        return given
    _check_known(model, known, given)
    found: list[NDArray[np.int64]] = []

    def search(problem: Model, rows: NDArray[np.int64]) -> None:
        restriction = Table(tuple(known), Relation(np.ascontiguousarray(rows[:, known])))
        problem = replace(
            problem, constraints=Constraints([*problem.constraints, restriction]), search=()
        )
        solve(problem, Settings(all_solutions=True), on_solutions=found.append)

    # The search gives one solution for each assignment of the variables that are not auxiliary.
    shown = set(known)
    variables = (
        replace(each, auxiliary=at not in shown and (each.auxiliary or not every))
        for at, each in enumerate(model.variables)
    )
    search(replace(model, variables=tuple(variables), objective=None), given)
    whole = {row[known].tobytes() for batch in found for row in batch}
    if any(row[known].tobytes() not in whole for row in given):
        raise WrongAnswerError("a solution breaks a constraint that was decomposed into tables")
    if model.objective and not shown.issuperset(model.objective.variables):
        search(model, given[-1:])
    return np.concatenate(found)


def _check_known(model: Model, known: list[int], given: NDArray[np.int64]) -> None:
    """The checker can name what is broken, where it has all the values."""
    shown = set(known)
    stated = Constraints(each for each in model.constraints if shown.issuperset(each.scope))
    check_solutions(replace(model, constraints=stated), given)
