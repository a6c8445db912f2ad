"""What `solve` prints: plain text, or the s, v and o lines of the XCSP competitions."""

import json
import sys
from collections.abc import Iterator, Mapping
from html import escape
from typing import TYPE_CHECKING, Any

from tablebench.records.record import Record

if TYPE_CHECKING:
    from tablebench.model.model import Model

_STATISTICS = (
    *("solutions", "objective", "nodes", "failures", "peak_depth", "propagations", "parse_s"),
    *("post_s", "search_s", "propagation_s", "update_s", "total_s", "peak_memory_mb"),
    "added_memory_mb",
)
_VERDICTS = {
    "sat": "SATISFIABLE",
    "unsat": "UNSATISFIABLE",
    "optimal": "OPTIMUM FOUND",
    "unsupported": "UNSUPPORTED",
}


def print_solutions(model: "Model", batch: Any) -> None:
    _print([_assignment(model.named(row)) for row in batch.tolist()])


def print_bounds(model: "Model", batch: Any) -> None:
    if model.objective:
        _print([f"o {model.objective.value(row)}" for row in batch.tolist()])


def print_instantiations(model: "Model", batch: Any) -> None:
    for row in batch.tolist():
        cost = model.objective.value(row) if model.objective else None
        _print([f"o {cost}"] * (cost is not None) + [_instantiation(model.named(row), cost)])


def plain_lines(record: Record, with_solution: bool) -> Iterator[str]:
    if with_solution and (solution := record.get("solution")) is not None:
        yield _assignment(solution)
    yield f"status: {record['status']}"
    yield from _statistics(record)


def competition_lines(record: Record, with_solution: bool) -> Iterator[str]:
    solution = record.get("solution") if record["status"] != "wrong" else None
    yield f"s {_VERDICTS.get(record['status'], 'UNKNOWN' if solution is None else 'SATISFIABLE')}"
    if with_solution and solution is not None:
        yield _instantiation(solution, record.get("objective"), record["status"] == "optimal")
    yield f"c status: {record['status']}"
    yield from (f"c {line}" for line in _statistics(record))


def _statistics(record: Record) -> Iterator[str]:
    for name in (*_STATISTICS, *["restoration_s", "restoration_bytes"] * record["profile"]):
        if (value := record.get(name)) is not None:
            yield f"{name}: {value:.6f}" if name.endswith("_s") else f"{name}: {value}"
    for name, count in (record.get("counters") or {}).items():
        yield f"counter {name}: {count}"


def _assignment(solution: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={_value(value)}" for name, value in solution.items())


def _instantiation(solution: Mapping[str, Any], cost: int | None, optimal: bool = False) -> str:
    kind = f'type="{"optimum" if optimal else "solution"}"'
    kind += "" if cost is None else f' cost="{cost}"'
    names = escape(" ".join(solution), quote=False)
    numbers = (int(value) if isinstance(value, bool) else value for value in solution.values())
    values = escape(" ".join(map(_value, numbers)), quote=False)
    body = f"<list> {names} </list> <values> {values} </values>"
    return f"v <instantiation {kind}> {body} </instantiation>"


def _value(value: object) -> str:
    return str(value) if type(value) in (int, str) else json.dumps(value, separators=(",", ":"))


def _print(lines: list[str]) -> None:
    # `sys.stdout` may have been turned aside, for what a propagator prints.
    print("".join(f"{line}\n" for line in lines), end="", file=sys.__stdout__, flush=True)
