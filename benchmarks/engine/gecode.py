"""Gecode at its best: through its own interface, in the fastest of several settings."""

import os
import shlex
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod
from pathlib import Path

import click
import numpy as np
from numpy.typing import ArrayLike

from benchmarks.engine.cases import Case
from benchmarks.engine.processes import RefusedError, launch
from tablebench.engine.search.phases import phases_of
from tablebench.engine.settings import Settings
from tablebench.model.errors import TablebenchError
from tablebench.model.expansion import plain_rows
from tablebench.model.model import Model
from tablebench.model.search import ValueOrder, VariableOrder
from tablebench.model.table import Table

#: A copy at every node, Gecode's default, and one between.
COPY_DISTANCES = (1, 3, 8)
#: Negative tables are also tried as their complements, if none has more combinations than this.
MOST_COMPLEMENTED = 100_000
#: Gecode's integers lie within this distance of 0.
LARGEST_VALUE = 2**31 - 2

VARIABLE_ORDERS = (VariableOrder.INPUT_ORDER, VariableOrder.FIRST_FAIL)
VALUE_ORDERS = (ValueOrder.MAX, ValueOrder.MIN)


@dataclass(frozen=True)
class GecodeRun:
    #: Nodes and failures.
    tree: tuple[int, int]
    search_s: float
    copy_distance: int
    complemented: bool


class Gecode:
    """Compiles gecode.cpp into `folder`, where the models for it are written too."""

    def __init__(self, folder: Path) -> None:
        self.program = folder / "gecode"
        command = [*shlex.split(os.environ.get("CXX", "g++")), "-O2", "-DNDEBUG"]
        command += [str(Path(__file__).with_suffix(".cpp")), "-o", str(self.program)]
        command += [f"-lgecode{part}" for part in ("search", "int", "kernel", "support")]
        try:
            subprocess.run(command, check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            message = "gecode.cpp was not compiled; it needs Debian's g++ and libgecode-dev"
            raise click.ClickException(message) from error

    def best_setting(self, case: Case) -> GecodeRun:
        """Tries each setting once, and returns the fastest run."""
        tables = [each for each in case.model.constraints if isinstance(each, Table)]
        if len(tables) < len(case.model.constraints) or case.model.objective:
            raise RefusedError("it is compared on satisfaction problems of tables only")
        products = [
            prod(case.model.variables[at].domain.size for at in table.scope)
            for table in tables
            if not table.relation.positive
        ]
        forms = (False, True) if products and max(products) <= MOST_COMPLEMENTED else (False,)
        trials = []
        for form in forms:
            _write(_numbers(case.model, tables, complement=form), self._path(complemented=form))
            trials += self._runs(case, COPY_DISTANCES, complemented=form)
        return min(trials, key=lambda run: run.search_s)

    def again(self, case: Case, run: GecodeRun) -> GecodeRun:
        return self._runs(case, [run.copy_distance], complemented=run.complemented)[0]

    def _path(self, *, complemented: bool) -> Path:
        return self.program.with_name("complemented" if complemented else "as-given")

    def _runs(self, case: Case, distances: Sequence[int], *, complemented: bool) -> list[GecodeRun]:
        arguments = self._path(complemented=complemented), case.node_limit, *distances
        text, *_ = launch(*map(str, arguments), program=str(self.program))
        lines = map(str.split, text.splitlines())
        return [
            GecodeRun((int(nodes), int(failures)), float(seconds), distance, complemented)
            for (nodes, failures, seconds), distance in zip(lines, distances, strict=True)
        ]


def _write(parts: Iterator[ArrayLike], path: Path) -> None:
    try:
        with path.open("wb") as file:
            for part in parts:
                numbers = np.asarray(part, np.int64)
                if np.abs(numbers).max(initial=0) > LARGEST_VALUE:
                    raise RefusedError("a value is too large for it")
                file.write(numbers.astype(np.int32).tobytes())
    except TablebenchError as error:
        raise RefusedError(str(error)) from error


def _numbers(model: Model, tables: list[Table], *, complement: bool) -> Iterator[ArrayLike]:
    """The relations, domains, constraints and phases, in the order that gecode.cpp reads them."""
    places: dict[object, int] = {}
    relations: list[ArrayLike] = []
    constraints: list[ArrayLike] = []
    for table in tables:
        relation, domains = table.relation, tuple(model.variables[at].domain for at in table.scope)
        expand = relation.stars is not None or (complement and not relation.positive)
        key = relation, domains if expand else None
        if key not in places:
            places[key] = len(places)
            rows = plain_rows(relation, domains) if expand else relation.rows
            relations += [(len(domains), expand or relation.positive, len(rows)), rows]
        constraints.append((places[key], *table.scope))
    yield from (len(places), *relations)
    yield len(model.variables)
    for variable in model.variables:
        yield from (variable.domain.size, variable.domain.values)
    yield from (len(constraints), *constraints)
    phases = [phase for phase in phases_of(model, Settings()) if phase.variables]
    yield len(phases)
    for phase in phases:
        if phase.variable_order not in VARIABLE_ORDERS or phase.value_order not in VALUE_ORDERS:
            raise RefusedError("it is compared in input order and under first-fail only")
        yield VARIABLE_ORDERS.index(phase.variable_order), VALUE_ORDERS.index(phase.value_order)
        yield len(phase.variables), *phase.variables
