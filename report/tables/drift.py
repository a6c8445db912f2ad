"""Drift of the machine between two labels, measured on configurations that did not change."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tablebench.records.wording import listed
from tablebench.report.comparison import Comparison
from tablebench.report.statistics import TIE, Ratio


@dataclass(frozen=True, eq=False)
class Pair:
    """A configuration and the one that it is set against, on the instances that both ran."""

    before: str
    after: str
    comparison: Comparison

    @property
    def labels(self) -> tuple[str, str]:
        """What `run --label` gave the two; empty if nothing."""
        runs = self.comparison.runs.drop_duplicates("configuration")
        labels = dict(zip(runs["configuration"], runs["label"].fillna(""), strict=True))
        return labels[self.before], labels[self.after]

    @property
    def names(self) -> tuple[str, str]:
        """The two configurations without their labels."""
        earlier, later = self.labels
        return self.before.removesuffix(f", {earlier}"), self.after.removesuffix(f", {later}")

    @property
    def unchanged(self) -> bool:
        """Whether both ran the same code with the same settings."""
        programs = self.comparison.table("program")
        return len(set(self.names)) == 1 and programs[self.before].equals(programs[self.after])

    @property
    def ratios(self) -> "pd.Series[float]":
        return self.comparison.ratios(self.after, self.before)


@dataclass(frozen=True, eq=False)
class Drift:
    """How much faster the controls ran under the second label. Below 1, they ran slower."""

    controls: Sequence[Pair]
    by_instance: "pd.Series[float]"
    mean: Ratio

    @property
    def uncertainty(self) -> float:
        """The factor by which the mean may be off."""
        return self.mean.high / self.mean.mean if self.mean.has_interval else 1.0

    @property
    def matters(self) -> bool:
        return not 1 / TIE < self.mean.mean < TIE

    def __str__(self) -> str:
        earlier, later = self.controls[0].labels
        return (
            f"{listed(each.names[0] for each in self.controls)} did not change from "
            f"{_quoted(earlier)} to {_quoted(later)}, yet shows a speed-up of {self.mean}. That "
            "is drift of the machine. The tables of changes are corrected for it, and the other "
            "figures are not."
        )


def measure_drift(pairs: Sequence[Pair]) -> Drift | None:
    """Among pairs with the same two labels. None unless some changed, and some did not."""
    controls = [each for each in pairs if each.unchanged and each.ratios.notna().any()]
    if not controls or all(each.unchanged for each in pairs):
        return None
    logs = pd.concat([each.ratios.map(np.log) for each in controls], axis=1)
    by_instance = logs.mean(axis=1).map(np.exp)
    widest = max(controls, key=lambda each: each.comparison.count).comparison
    mean = widest.mean(by_instance.reindex(widest.times.index))
    return Drift(controls, by_instance, mean) if mean else None


def without_control(pairs: Sequence[Pair]) -> str:
    """The warning for pairs with the same two labels, whose drift is not known."""
    labels = " and ".join(map(_quoted, pairs[0].labels))
    if all(each.unchanged for each in pairs):
        return (
            f"{labels} ran the same code with the same settings, so any difference between them "
            "comes from the machine or its environment."
        )
    return (
        f"There is no control: no unchanged configuration ran under both {labels}, so drift of "
        "the machine would read as a change. Run one under both labels, such as a built-in "
        "propagator beside your own file."
    )


def _quoted(label: str) -> str:
    return f"'{label}'" if label else "no label"
