"""What the user chose to see of the results."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from tablebench.report.comparison import Filter, compare, grouped
from tablebench.report.errors import ChoiceError
from tablebench.report.runs.labels import as_given, joined, restoration_label
from tablebench.report.tables.summary import default_baseline
from tablebench.report.text import printable


@dataclass(frozen=True, kw_only=True)
class View:
    """What to show of the results. The defaults show all, and a study as its file says."""

    propagators: Sequence[str] = ()
    restorations: Sequence[str] = ()
    encodings: Sequence[str] = ()
    labels: Sequence[str] = ()
    by: str | None = None
    baseline: str | None = None
    #: The configuration that the report is about.
    subject: str | None = None
    measure: str = "total"
    floor: float | None = None
    drop_memouts: bool | None = None
    no_study: bool = False
    #: A Python file whose `build` replaces a study's report module.
    report: Path | None = None

    @property
    def shows_study(self) -> bool:
        """A study's report has fixed curves, so choosing others asks for the general one."""
        chosen = self.propagators or self.restorations or self.encodings or self.labels
        return not (self.no_study or chosen or self.by or self.baseline or self.subject)

    @property
    def filter_fields(self) -> dict[str, Any]:
        given: dict[str, Any] = {"floor": self.floor, "drop_memouts": self.drop_memouts}
        given["measure"] = None if self.measure == "total" else self.measure
        return {name: value for name, value in given.items() if value is not None}


def _named(given: str, spellings: dict[str, list[str]], kind: str) -> str:
    """The key of `spellings` that `given` names, by itself or by a spelling, in any letter case."""
    wanted = printable(given.strip())
    if wanted in spellings:
        return wanted
    for name, others in spellings.items():
        if wanted.casefold() in (each.casefold() for each in (name, *others)):
            return name
    choices = f": choose from {'; '.join(spellings)}" if spellings else ""
    raise ChoiceError(f"the results have no {kind} {given!r}{choices}")


def _values(records: pd.DataFrame, field: str) -> "pd.Series[Any]":
    """As the user writes them."""
    return (
        records[field].map(lambda each: each or "none") if field == "encoding" else records[field]
    )


def _spellings(records: pd.DataFrame, field: str) -> dict[str, list[str]]:
    """Each value of the field, with what else the user may call it."""
    if field != "propagator":
        names = _values(records, field).dropna().unique()
        return {name: [restoration_label(name)] * (field == "restoration") for name in names}
    spellings: dict[str, list[str]] = {}
    distinct = records[[field, "propagator_label", "source"]].drop_duplicates()
    for name, *others in distinct.itertuples(index=False):
        spellings.setdefault(name, []).extend(each for each in others if isinstance(each, str))
    return spellings


def selected(records: pd.DataFrame, view: View) -> pd.DataFrame:
    """The records that the view shows. The order in which it names values becomes theirs."""
    orders: dict[str, pd.Series[float]] = {}
    for field, given in (
        ("propagator", view.propagators),
        ("restoration", view.restorations),
        ("encoding", view.encodings),
        ("label", view.labels),
    ):
        if not given:
            continue
        spellings = _spellings(records, field)
        whole = {each.casefold() for name, others in spellings.items() for each in (name, *others)}
        parts = [
            part.strip()
            for text in given
            for part in ([text] if text.casefold() in whole else text.split(","))
        ]
        named = [part for part in parts if part.casefold() in whole or part.lower() != "all"]
        names = dict.fromkeys(_named(part, spellings, field) for part in named)
        order = _values(records, field).map({name: at for at, name in enumerate(names)})
        if len(named) == len(parts):
            orders[field] = order.astype(float)
            # An external solver has no restoration strategy, so only -p can leave it out.
            records = records[order.notna() | (records[field].isna() & (field == "restoration"))]
    if not orders or records.empty:
        return records
    # Only `-p` reorders the propagators, so without it they keep the order that they have.
    labels = as_given(records, "propagator_label")
    orders = {"propagator": records["propagator_label"].map(labels.index)} | orders
    keys = [each[records.index] for each in (*orders.values(), records["position"])]
    return records.assign(position=records.groupby(keys, dropna=False).ngroup())


def configuration_named(runs: pd.DataFrame, view: View, text: str) -> str:
    """The curve that `text` names: as a legend does, as in `basic,copy`, or by its label."""
    runs = grouped(runs, view.by) if view.by else runs
    spellings: dict[str, list[str]] = {label: [] for label in as_given(runs)}
    if text in spellings:
        return text
    if len(own := runs[runs["label"] == text]):
        comparison = compare(own, Filter(**view.filter_fields))
        return default_baseline(comparison) if comparison.count else own["configuration"].iloc[0]
    labels = {
        spelling.casefold(): others[0]
        for name, others in _spellings(runs, "propagator").items()
        for spelling in (name, *others[1:])
    }
    names = (name.strip().casefold() for name in text.split(","))
    spelt = joined(labels.get(name) or restoration_label(name) for name in names).casefold()
    for label in spellings:
        spellings[label] = [text.strip()] * (label.casefold() == spelt)
    return _named(text, spellings, "configuration")


def baseline_label(runs: pd.DataFrame, view: View) -> str | None:
    return configuration_named(runs, view, view.baseline) if view.baseline else None
