"""The instances of a benchmark, each with the node limit at which it is timed."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.generators.registry import find_family
from tablebench.model.errors import TablebenchError
from tablebench.model.model import Model
from tablebench.model.search import VariableOrder
from tablebench.model.table import Table
from tablebench.parsers.file_names import instance_stem
from tablebench.parsers.load import load
from tablebench.runner.campaign.discovery import find_instances

_DENSE_3 = {"arity": 3, "variables": 28, "values": 24, "constraints": 90, "tuples": 6000}
_DENSE_4 = {"arity": 4, "variables": 18, "values": 12, "constraints": 50, "tuples": 8000}

#: One instance of each kind of table in Ingmar's thesis that needs a real search, and two of dense
#: random tables. For each name: the family, its parameters, and the node limit.
GENERATED: dict[str, tuple[str, dict[str, int], int]] = {
    "a5": ("a5", {}, 500),
    "a10": ("a10", {}, 400),
    "k5": ("k5", {}, 20_000),
    "dense-3": ("random", _DENSE_3, 4000),
    "dense-4": ("random", _DENSE_4, 6000),
    "rands-jc-2500": ("rands-jc-2500", {}, 7000),
    "rands-jc-10000": ("rands-jc-10000", {}, 4000),
    "aim-200": ("aim-200", {}, 40_000),
    "bdd-small": ("bdd-small", {}, 8000),
    "mdd-07": ("mdd-07", {}, 10_000),
    "crosswords-words-vg": ("crosswords-words-vg", {"rows": 6, "columns": 8}, 5000),
    "crosswords-words-puzzle": ("crosswords-words-puzzle", {}, 5000),
    "dubois": ("dubois", {}, 200_000),
    "geom": ("geom", {}, 10_000),
    "kakuro-hard": ("kakuro-hard", {}, 40_000),
    "langford-3": ("langford-3", {"numbers": 11}, 6000),
    "pigeons-plus": ("pigeons-plus", {}, 60_000),
    "tsp-25": ("tsp-25", {}, 10_000),
    "tsp-quat-20": ("tsp-quat-20", {}, 10_000),
}

#: An instance has large tables if one of them has this many columns and this many rows, or more.
LARGE_ARITY, LARGE_ROWS = 3, 1000

#: A file that comes without a limit gets the nodes that CT(Δ) explores in this time.
CALIBRATION_S = 0.3


@dataclass(frozen=True)
class Case:
    name: str
    model: Model
    node_limit: int
    #: None for a generated instance.
    path: Path | None = None

    @property
    def has_large_tables(self) -> bool:
        return any(
            len(each.scope) >= LARGE_ARITY and len(each.relation.rows) >= LARGE_ROWS
            for each in self.model.constraints
            if isinstance(each, Table)
        )


def generated_cases(names: Iterable[str]) -> Iterator[Case]:
    for name in names:
        family, parameters, node_limit = GENERATED[name]
        yield Case(name, find_family(family).build(parameters), node_limit)


def given_cases(paths: Sequence[Path]) -> Iterator[Case]:
    """Of files, folders, and lists: .tsv files with the columns `file` and `speed_nodes`."""
    for path in paths:
        if path.suffix.lower() == ".tsv":
            files = _listed(path)
        else:
            files = [(instance.path, 0) for instance in find_instances([path])]
        for file, node_limit in files:
            try:
                model = load(file)
                node_limit = node_limit or calibrated(model)
            except TablebenchError as error:
                click.echo(f"Left out {file.name}: {error}", err=True)
            else:
                yield Case(instance_stem(file), model, node_limit, file)


def _listed(path: Path) -> list[tuple[Path, int]]:
    with path.open(encoding="utf-8-sig", newline="") as lines:
        rows = [row for row in csv.DictReader(lines, delimiter="\t") if row.get("speed_nodes")]
    if not rows or not all(row.get("file") and row["speed_nodes"].isdecimal() for row in rows):
        raise click.ClickException(f"{path}: expected the columns file and speed_nodes (a number)")
    return [(path.parent / row["file"], int(row["speed_nodes"])) for row in rows]


def calibrated(model: Model, search: VariableOrder | None = None) -> int:
    timeout = CALIBRATION_S
    while True:
        outcome = solve(model, Settings("ct-delta", search=search), timeout=timeout)
        if outcome.status != "timeout" or outcome.search_s > CALIBRATION_S / 2:
            # Gecode reads a limit of one node as no limit.
            return max(2, outcome.nodes)
        timeout = outcome.post_s + CALIBRATION_S
