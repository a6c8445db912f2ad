"""What an external solver says in its output, apart from the values of its solutions."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, cast

from tablebench.model.model import Model
from tablebench.records.record import Record
from tablebench.runner.external.solver import Solver

#: What a description may give a pattern for, with the field and the factor of each.
STATISTICS = {
    **{name: (name, 1.0) for name in ("nodes", "failures", "peak_depth", "propagations")},
    "search_s": ("search_s", 1.0),
    "search_ms": ("search_s", 0.001),
}
_MINIZINC_STATISTICS = {
    "nodes": "nodes",
    "failures": "failures",
    "peakDepth": "peak_depth",
    "propagations": "propagations",
    "solveTime": "search_s",
}
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


@dataclass(frozen=True)
class StatedAnswer:
    """What the solver says. Nothing of it has been checked."""

    #: How many solutions it printed.
    solutions: int
    #: It says explicitly that it explored the whole tree.
    complete: bool
    unsatisfiable: bool
    #: It says `SATISFIABLE`, which after a clean end also means that it listed all solutions.
    satisfiable: bool = False
    unsupported: bool = False
    objective: int | None = None
    statistics: Record = field(default_factory=Record)


def uncoloured(text: str) -> str:
    return _COLOUR.sub("", text)


def read_flatzinc_output(text: str) -> StatedAnswer:
    from tablebench.parsers.flatzinc.answers import read_answer

    answer = read_answer(text, Model((), ()))
    theirs = answer.statistics
    figures = {ours: theirs[name] for name, ours in _MINIZINC_STATISTICS.items() if name in theirs}
    return StatedAnswer(
        len(answer.solutions),
        answer.complete,
        answer.marker == "UNSATISFIABLE",
        objective=_last_integer(r"(?:^_objective *= *|mzn-stat:? *objective *= *)", text),
        statistics=_plausible(figures),
    )


def read_xcsp_output(text: str) -> StatedAnswer:
    """The competitions' lines: `s` with the status, `o` with objectives, `v` with solutions."""
    statuses = [line.strip() for line in re.findall(r"^s (.*)", text, re.MULTILINE)]
    status = statuses[-1] if statuses else ""
    values = value_lines(text)
    return StatedAnswer(
        values.count("</instantiation>") if "<" in values else int(bool(values.strip())),
        complete=status in ("UNSATISFIABLE", "OPTIMUM FOUND"),
        unsatisfiable=status == "UNSATISFIABLE",
        satisfiable=status == "SATISFIABLE" and "INCOMPLETE" not in text,
        unsupported=status == "UNSUPPORTED",
        objective=_last_integer("^o +", text),
    )


def value_lines(text: str) -> str:
    values = " ".join(re.findall(r"^v\b(.*)", text, re.MULTILINE))
    # XCSP 2 solvers print bare values. Without the last line end, they were cut off.
    return values if "<" in values or text.endswith("\n") else ""


def matched_statistics(solver: Solver, text: str) -> Record:
    """By the last match of each of the description's patterns."""
    figures = {}
    for key, pattern in solver.statistics:
        name, factor = STATISTICS[key]
        for found in re.findall(pattern, text, re.MULTILINE)[-1:]:
            with suppress(ValueError):
                # A comma groups the digits of a count, and may be the decimal point of a time.
                grouping = name != "search_s" or factor != 1 or "." in found
                figures[name] = factor * float(found.replace(",", "" if grouping else "."))
    return _plausible(figures)


def _plausible(figures: dict[str, Any]) -> Record:
    plausible = {
        name: value if name == "search_s" else round(value)
        for name, value in figures.items()
        if isinstance(value, int | float) and 0 <= value < 2**63
    }
    return cast(Record, plausible)


def _last_integer(before: str, text: str) -> int | None:
    found = re.findall(before + r"(-?\d{1,18})\b(?!\.)", text, re.MULTILINE)
    return int(found[-1]) if found else None
