"""The table that ends a campaign. Which runs count, and how, is decided in `report.comparison`."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from tablebench.records.identity import SETTING_FIELDS
from tablebench.records.record import FAILED, LIMITED, Record
from tablebench.records.warnings import build_warnings, limit_warnings
from tablebench.records.wording import counted_runs

if TYPE_CHECKING:
    import pandas as pd

_NONE = "-"


class Summary:
    """A row for each configuration. Repeats of a run count once, by their median.

    Under a node limit it compares the search times, as `plot --measure search` does.
    """

    def __init__(self, records: Sequence[Record]) -> None:
        # pandas takes a while to load, and other commands need only `aligned`.
        from tablebench.report.comparison import Filter, compare, scored_runs
        from tablebench.report.runs.frame import folded, labelled, to_frame

        self._records = records
        self._limited = any(record.get("node_limit") for record in records)
        frame = labelled(to_frame(records))
        runs = folded(frame)
        self._comparison = compare(runs, Filter(measure="search" if self._limited else "total"))
        scored = scored_runs(runs, self._comparison.measure)
        self._overtime = int(scored["overtime"].sum())
        runs = runs.assign(
            solved=scored["solved"],
            time=scored["time"],
            status=runs["status"].mask(scored["overtime"], "timeout"),
        )
        groups = dict(iter(runs.groupby("configuration")))
        self._rows = [groups[label] for label in frame["configuration"].unique()]
        self._unfinished = set(runs["status"][~runs["solved"]])

    def warnings(self) -> list[str]:
        from tablebench.report.runs.warnings import measure_warnings, share_warnings

        overtime = (
            f"The table counts as timeouts {counted_runs(self._overtime)} that took longer than "
            "the limit at which another configuration was stopped."
        )
        warnings = limit_warnings(self._records) + [overtime] * bool(self._overtime)
        warnings += build_warnings(self._records)
        if self._limited:
            return warnings + measure_warnings(self._comparison)
        return warnings + share_warnings(self._comparison.runs)

    def table(self) -> str:
        from tablebench.report.tables.summary import default_baseline

        comparison = self._comparison
        shown = [name for name in SETTING_FIELDS if self._is_shown(name)]
        raced = self._limited and len(comparison.labels) > 1
        baseline = default_baseline(comparison) if raced else None
        rows = [
            {name: self._setting(runs, name) for name in shown} | self._figures(runs, baseline)
            for runs in self._rows
        ]
        if not rows:
            return ""
        return aligned([list(rows[0]), *(list(row.values()) for row in rows)], len(shown))

    def _first(self, runs: "pd.DataFrame") -> Record:
        record: Record = self._records[runs["record"].iloc[0]]
        return record

    def _setting(self, runs: "pd.DataFrame", name: str) -> str:
        value = self._first(runs).get(name)
        return str(value) if value is not None else "none" if name == "encoding" else _NONE

    def _is_shown(self, name: str) -> bool:
        values = {self._first(runs).get(name) for runs in self._rows} - {None}
        return len(values) > (name not in ("label", "propagator", "tabulated", "encoding"))

    def _figures(self, runs: "pd.DataFrame", baseline: str | None) -> dict[str, str]:
        comparison, label = self._comparison, runs["configuration"].iloc[0]
        solved, unfinished = runs[runs["solved"]], runs["status"][~runs["solved"]]
        counts = {"instances": len(runs), "finished" if self._limited else "solved": len(solved)}
        for status in LIMITED + FAILED:
            if status in self._unfinished:
                counts[status] = int((unfinished == status).sum())
        cells = {name: str(count) for name, count in counts.items()}

        times = solved["time"]
        if self._limited:
            cells["median search s"] = _shown(times.median(), ".4f")
            cells["total search s"] = _shown(times.sum(min_count=1), ".4f")
        else:
            cells["median s"] = _shown(times.median(), ".3f")
            cells["total s"] = _shown(times.sum(min_count=1), ".3f")
        if comparison.trees_differ:
            cells["mean nodes"] = _shown(comparison.mean_nodes.get(label), ",.0f")
        if any(record.get("repeat") for record in self._records):
            cells["spread"] = _shown(comparison.measure.spread(solved), ".0%")
        if baseline:
            ratio = comparison.speed_up(label, baseline) if label in comparison.labels else None
            cells["speed-up (95 % interval)"] = (
                _NONE if not ratio else "baseline" if label == baseline else ratio.brief
            )
        return cells


def _shown(value: Any, form: str) -> str:
    return format(value, form) if value is not None and math.isfinite(value) else _NONE


def aligned(rows: list[list[str]], texts: int) -> str:
    """The first `texts` columns go left, and the numbers right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if place < texts else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
