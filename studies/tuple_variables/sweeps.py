"""The study's runs, with the four models of each automaton side by side."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tablebench.report.comparison import across
from tablebench.report.study import StudyRuns
from tablebench.studies.verdicts.costs import by_instance

MODELS = {
    "integer": "integers",
    "exact": "exact pairs",
    "approximate": "approximate pairs",
    "tables": "tables under CT(Δ)",
}
INTEGER, EXACT, APPROXIMATE, TABLES = MODELS.values()
PAIRS = (EXACT, APPROXIMATE)
#: What tells one problem from another.
POINT = ["series", "x", "parameter_seed"]


class Sweep(NamedTuple):
    #: Its group, which is named after the parameter that varies.
    key: str
    noun: str
    figure: int | None = None

    def of(self, runs: pd.DataFrame) -> pd.DataFrame:
        return runs[runs["series"] == self.key]


SYMBOLS = Sweep("symbols", "symbols", 4)
STATES = Sweep("states", "states", 5)
COST = Sweep("cost", "cost of a transition", 6)
STEPS = Sweep("steps", "steps", 7)
THESIS = (SYMBOLS, STATES, COST, STEPS)
TOTAL = Sweep("total-cost", "total cost")


def finished_runs(study: StudyRuns, experiment: str) -> pd.DataFrame:
    """The runs on the problems that all four models finished.

    Leaving out only the unfinished run would flatter its model, whose median would fall.
    """
    runs = model_runs(study, experiment)
    return runs[runs["solved"].groupby(runs["key"]).transform("sum") == len(MODELS)]


def model_runs(study: StudyRuns, experiment: str) -> pd.DataFrame:
    """With the models of a problem as its rivals, and with `x` as the swept value."""
    runs = across(study.runs(experiment), "parameter_model", MODELS)
    swept = [row.get(f"parameter_{row['series'].replace('-', '_')}") for _, row in runs.iterrows()]
    return runs.assign(
        rival=runs["configuration"],
        x=pd.Series(swept, runs.index, dtype=float),
        node_kb=runs["restoration_bytes"] / runs["peak_depth"].where(runs["peak_depth"] > 0) / 1024,
    )


def by_model(runs: pd.DataFrame, value: str) -> pd.DataFrame:
    """A row for each problem, indexed by its series, `x` and seed; a column for each model.

    A run that did not finish has no value.
    """
    runs = runs.assign(**{value: runs[value].where(runs["solved"])})
    wide = runs.reindex(columns=[*POINT, "configuration", value]).pivot(
        index=POINT, columns="configuration", values=value
    )
    return wide.reindex(columns=list(MODELS.values()))


def ratios(runs: pd.DataFrame, value: str, above: str, below: str) -> "pd.Series[float]":
    """Indexed like `by_model`. In a ratio of times, a timeout counts against `below`."""
    if value != "search_s":
        wide = by_model(runs, value)
        return (wide[above] / wide[below]).dropna()
    found = by_instance(runs, value, [above], below).droplevel("series").rename("ratio")
    points = runs.reindex(columns=["key", *POINT]).drop_duplicates("key")
    return points.join(found, "key", "inner").set_index(POINT)["ratio"]


def by_seed(ratios: "pd.Series[float]") -> "pd.Series[float]":
    """Their geometric mean for each seed. The points of one seed are not independent samples."""
    return ratios.map(np.log).astype(float).groupby("parameter_seed").mean().map(np.exp)


def at_end(values: "pd.Series[float]", end: str) -> "pd.Series[float]":
    """Of a column of `by_model`, the values at the "min" or the "max" of `x`, by seed."""
    x = values.index.get_level_values("x")
    return values[x == getattr(x, end)()].droplevel(["series", "x"])
