"""What an external solver says in its output, apart from the values of its solutions."""

import re
from collections import deque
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
#: What programs put between the thousands of a number.
_GROUPING = ",'_\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"
#: How many characters around a match a warning quotes.
_CONTEXT = 40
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


def matched_statistics(solver: Solver, text: str) -> tuple[Record, list[str]]:
    """The number in each pattern's last match, and a warning for each match that has none."""
    figures, warnings = {}, []
    for key, pattern in solver.statistics:
        name, factor = STATISTICS[key]
        matches = (each for each in re.finditer(pattern, text, re.MULTILINE) if each[1])
        for match in deque(matches, maxlen=1):
            if (number := _number(match, in_seconds=key == "search_s")) is not None:
                figures[name] = factor * number
                continue
            start = text.rfind("\n", 0, match.start(1)) + 1
            line = text[max(start, match.start(1) - _CONTEXT) : match.end(1) + _CONTEXT]
            warnings.append(
                f"statistics.{key} of {solver.name} is not recorded, since its pattern matched "
                f"{match[1][:_CONTEXT]!r}, which is no number or only a part of one, in "
                f"{line.splitlines()[0].strip()!r}."
            )
    return _plausible(figures), warnings


def _number(match: re.Match[str], in_seconds: bool) -> float | None:
    """What the group matched, unless the digits around it show that it is part of a number."""
    text, found, (start, end) = match.string, match[1], match.span(1)
    before, after = text[max(start - 2, 0) : start], text[end : end + 5]
    # A separator that the pattern itself spells out, as between the columns of CSV, is meant.
    open_before, open_after = start == match.start(), end == match.end()
    group = rf"[{_GROUPING}]\d{{3}}(?!\d)" + r"|,\d" * in_seconds
    if (
        re.search(r"\d\.?\Z", before)
        or re.match(r"\d", after)
        or (open_before and before[:1].isdigit() and re.match(group, text[start - 1 : start + 4]))
        or (open_after and re.match(rf"{group}|\.\d|[eE][+-]?\d|[kKM]\b", after))
    ):
        return None
    # A comma groups the digits of a count, and may be the decimal point of a time.
    if in_seconds and "." not in found:
        found = found.replace(",", ".")
    try:
        return float(re.sub(f"[{_GROUPING}]", "", found))
    except ValueError:
        return None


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
