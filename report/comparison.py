"""The one place that decides what is compared: which instances count, and which ratios."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tablebench.records.repeats import common_timeout
from tablebench.report.runs.labels import as_given, joined
from tablebench.report.runs.measures import MEASURES, SHORTEST_S, Measure, find_measure
from tablebench.report.statistics import Ratio, comparable, geometric_mean
from tablebench.report.text import cell, counted

UNLIKE_TREES = "stopped at the node limit on different trees"


@dataclass(frozen=True)
class Filter:
    """What is compared, and on which instances: the filter of Ingmar 2017, section 5."""

    #: Drop the instances that every configuration solves in fewer seconds.
    floor: float = 0.0
    drop_memouts: bool = False
    #: As `--measure` takes it.
    measure: str = "total"


@dataclass(frozen=True, eq=False)
class Comparison:
    """Exactly one row of `runs` for each pair of an instance that counts and a configuration."""

    runs: pd.DataFrame
    #: Each reason for dropping instances, with how many it dropped.
    dropped: Sequence[tuple[str, int]] = ()
    #: Solved runs that count as unsolved, because a rival was stopped sooner.
    overtime: int = 0
    measure: Measure = MEASURES["total"]
    #: The wrong answers of each configuration that gave any, on dropped instances too.
    wrong: Mapping[str, int] = field(default_factory=dict)
    #: The configurations that were left out, because their records lack the measure.
    unmeasured: Sequence[str] = ()

    @cached_property
    def labels(self) -> list[str]:
        return as_given(self.runs)

    @cached_property
    def times(self) -> pd.DataFrame:
        """The measure, instance by configuration; infinite where unsolved."""
        return self.table("time")

    @cached_property
    def limits(self) -> "pd.Series[float]":
        """The time limit under which each instance is compared."""
        return self.runs.groupby("key")["limit"].first()

    @cached_property
    def at_node_limit(self) -> int:
        """How many runs count as solved because they reached the node limit on the same tree."""
        return int((self.runs["solved"] & (self.runs["status"] == "node-limit")).sum())

    @property
    def solved_word(self) -> str:
        """What a reader must be told in place of "solved"."""
        return "finished" if self.at_node_limit else "solved"

    @cached_property
    def series(self) -> "pd.Series[str]":
        """The series of each instance."""
        return self._by_label[self.labels[0]]["series"]

    @cached_property
    def idle(self) -> list[str]:
        """The configurations whose propagator ran no constraint, wherever they finished."""
        solved = self.runs[self.runs["solved"]]
        always = solved["idle"].groupby(solved["configuration"]).all()
        return [label for label in self.labels if always.get(label, False)]

    @cached_property
    def never_searched(self) -> "pd.Series[bool]":
        """Under the search time, the runs that have none: they were stopped before the search."""
        return ~self.runs["searched"] & (self.measure.column == "search_s")

    @cached_property
    def trees_differ(self) -> bool:
        """Whether the engine's runs on some instance differ in their encodings or their nodes."""
        runs = self.runs[~self.runs["outside"]]
        nodes = runs["nodes"][runs["solved"]].groupby(runs["key"]).nunique()
        return runs["encoding"].nunique(dropna=False) > 1 or bool((nodes > 1).any())

    @cached_property
    def mean_nodes(self) -> "pd.Series[float]":
        """By configuration, over the instances that all solved, leaving aside who solved none."""
        return common_mean(self.table("nodes").where(np.isfinite(self.times)))

    @cached_property
    def _by_label(self) -> dict[str, pd.DataFrame]:
        groups = self.runs.groupby("configuration")
        return {str(label): own.set_index("key").sort_index() for label, own in groups}

    def ratios(self, label: str, baseline: str) -> "pd.Series[float]":
        """The baseline's value over that of `label`, by instance. NaN where there is no ratio."""
        own, other = self._by_label[label], self._by_label[baseline]
        fair = ~own["idle"] if label == baseline else comparable(own, other)
        return (other["time"] / own["time"]).where(own["solved"] & other["solved"] & fair)

    def mean(self, ratios: "pd.Series[float]") -> Ratio | None:
        """The geometric mean of ratios by instance, with an interval that respects the series."""
        series = self.series.reindex(ratios.index)
        if "instance_key" in self.runs:
            # The cases that `grouped` made of one instance are no independent samples.
            instances = self._by_label[self.labels[0]]["instance_key"].reindex(ratios.index)
            ratios = ratios.map(np.log).groupby(instances).mean().map(np.exp)
            series = series.groupby(instances).first()
        return geometric_mean(ratios, series)

    def speed_up(self, label: str, baseline: str) -> Ratio | None:
        """How many times better `label` is than `baseline`. None if no instance has a ratio."""
        mean = self.mean(self.ratios(label, baseline))
        return mean and replace(mean, wrong=label in self.wrong)

    @property
    def ceiling(self) -> float:
        """What no solved run exceeds: the longest time limit, or else the highest value."""
        values = self.runs["time"].to_numpy()
        highest = values[np.isfinite(values)].max(initial=self.measure.least)
        return float(max(highest, self.limits.max()) if self.measure.is_time else highest)

    @property
    def method(self) -> str:
        """For captions: what the measure includes, and what counts as solved."""
        limited = " A run has finished if it solved the instance, or reached the node limit on the "
        limited += "same tree as the others."
        return self.measure.includes + limited * bool(self.at_node_limit)

    @property
    def count(self) -> int:
        return len(self.limits)

    @property
    def scope(self) -> str:
        """How many instances count, in words."""
        if "instance_key" not in self.runs:
            return counted(self.count, "instance")
        instances = counted(self.runs["instance_key"].nunique(), "instance")
        return f"{counted(self.count, 'case')} ({instances}, each under the other settings)"

    @property
    def notes(self) -> list[str]:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in self.dropped)
        notes = [f"Counted: {self.scope}." + (f" Dropped: {reasons}." if reasons else "")]
        if self.at_node_limit:
            notes.append(
                f"Counted as finished: {counted(self.at_node_limit, 'run')} that reached the node "
                "limit on the same tree as their rivals."
            )
        if self.overtime:
            notes.append(
                f"Counted as unsolved: {counted(self.overtime, 'run')} that took longer than "
                "the limit at which another configuration was stopped."
            )
        return notes

    def table(self, column: str) -> pd.DataFrame:
        """Any column of the runs, instance by configuration."""
        table = self.runs.pivot(index="key", columns="configuration", values=column)
        return table.reindex(columns=self.labels)


def common_mean(values: pd.DataFrame) -> "pd.Series[float]":
    """Each column's mean over the rows where no value is missing. An empty column stays NaN."""
    return values.dropna(axis=1, how="all").dropna().mean().reindex(values.columns)


def compare(runs: pd.DataFrame, keep: Filter | None = None) -> Comparison:
    """Keeps the instances that every configuration in `runs` ran, and that pass the filter."""
    keep = keep or Filter()
    measure = find_measure(keep.measure, runs.columns)
    runs, unmeasured = measured(runs, measure)
    keys = runs["key"]
    scored = scored_runs(runs, measure)
    solved, time = scored["solved"], scored["time"]

    def for_all(holds: "pd.Series[bool]") -> "pd.Series[bool]":
        return ~keys.isin(keys[~holds])

    ran = keys.map(keys.value_counts())
    # The reason, the runs that it drops, and whether to report it even if it drops none.
    tests = [
        ("not run by every configuration", ran < runs["configuration"].nunique(), False),
        (
            "unreadable or unsupported for all",
            for_all(runs["status"].isin(["error", "unsupported"])),
            False,
        ),
        (UNLIKE_TREES, scored["unlike_trees"], False),
        (f"with a run that did not record its {measure.name}", ~for_all(time.notna()), False),
    ]
    if keep.drop_memouts:
        tests.append(("with a memory-out", ~for_all(runs["status"] != "memout"), True))
    if keep.floor:
        word = "finished" if (solved & (runs["status"] == "node-limit")).any() else "solved"
        reason = f"{word} by all in under {keep.floor:g} s"
        seconds = time if measure.is_time else runs["total_s"].where(solved, np.inf)
        tests.append((reason, for_all(seconds < keep.floor), True))

    kept = pd.Series(True, index=runs.index)
    dropped = []
    for reason, drops, asked in tests:
        if (count := keys[kept & drops].nunique()) or asked:
            dropped.append((reason, count))
        kept &= ~drops
    counting = runs.assign(solved=solved, time=time, limit=scored["limit"])
    counting = counting if kept.all() else counting[kept]
    overtime = int((scored["overtime"] & kept).sum())
    wrong = Counter(runs["configuration"][runs["status"] == "wrong"])
    return Comparison(counting, dropped, overtime, measure, wrong, unmeasured)


def scored_runs(runs: pd.DataFrame, measure: Measure) -> pd.DataFrame:
    """For each run, whether it counts as `solved` beside its rivals, and its measure as `time`."""
    limit = _common_limits(runs)
    at_limit, unlike_trees = _node_limited(runs, measure)
    finished = runs["solved"] | at_limit
    solved = finished & (runs["total_s"] <= limit)
    columns = {
        "solved": solved,
        "time": runs[measure.column].clip(lower=measure.least).where(solved, np.inf),
        "limit": limit,
        "overtime": finished & (runs["total_s"] > limit),
        "unlike_trees": unlike_trees,
    }
    return pd.DataFrame(columns)


def measured(runs: pd.DataFrame, measure: Measure) -> tuple[pd.DataFrame, list[str]]:
    """Without the configurations that finished runs and never recorded the measure."""
    finished = runs["solved"] | (runs["status"] == "node-limit")
    known, labels = runs[measure.column].notna(), runs["configuration"]
    unknown = set(labels[finished & ~known]) - set(labels[finished & known])
    lacking = [label for label in as_given(runs) if label in unknown] if unknown else []
    return (runs[~runs["configuration"].isin(lacking)] if lacking else runs), lacking


def _node_limited(
    runs: pd.DataFrame, measure: Measure
) -> tuple["pd.Series[bool]", "pd.Series[bool]"]:
    """Two masks: runs that count as finished at the node limit, and runs on unlike trees.

    If any run solved the instance, those that the limit stopped did less work, and are unsolved.
    """
    keys = runs["key"]
    cut = (runs["status"] == "node-limit") & measure.takes_node_limit
    if not cut.any():
        return cut, cut
    cut &= ~keys.isin(keys[runs["solved"]])
    stopped = runs.loc[cut, ["key", "tree", "nodes", "failures"]]
    trees = stopped.drop_duplicates()
    # External solvers and weaker propagators have no `tree`: equal counts would be chance.
    unknown = stopped["tree"].isna() & stopped.duplicated("key", keep=False)
    unlike = keys.isin({*trees.loc[trees.duplicated("key"), "key"], *stopped.loc[unknown, "key"]})
    return cut & ~unlike, unlike


def _common_limits(runs: pd.DataFrame) -> "pd.Series[float]":
    """For each row, the earliest timeout on its instance: no fair comparison goes beyond it."""
    keys = runs["key"]
    timed_out = runs["status"] == "timeout"
    rivals: defaultdict[int, list[dict[str, Any]]] = defaultdict(list)
    for key, limit in set(zip(keys[timed_out], runs["timeout_s"][timed_out], strict=True)):
        rivals[key].append({"status": "timeout", "timeout_s": limit})
    earliest = pd.Series({key: common_timeout(each) for key, each in rivals.items()}, dtype=float)
    stopped = keys.map(earliest[earliest < np.inf])
    longest, allowed = (
        runs[name].groupby(keys).transform("max") for name in ("total_s", "timeout_s")
    )
    # Without a limit on record, the longest run of all is the best sign of what it was.
    limits = stopped.fillna(allowed.clip(lower=longest)).fillna(runs["total_s"].max())
    return limits.where(limits > SHORTEST_S, SHORTEST_S)


def grouped(runs: pd.DataFrame, axis: str) -> pd.DataFrame:
    """One configuration for each propagator or strategy: the other settings multiply the cases."""
    curve, other = "propagator_label", "strategy_label"
    if axis == "restoration":
        curve, other = other, curve
    inside = runs[runs["strategy_label"] != ""]
    if inside.empty:
        return runs
    # An external solver has neither axis, so it stands beside every value of the other one.
    outside = runs[runs["strategy_label"] == ""]
    rivals = outside.assign(curve=outside["propagator_label"]).drop(columns=other)
    rivals = rivals.merge(inside[[other]].drop_duplicates(), how="cross")
    pooled = pd.concat([inside.assign(curve=inside[curve]), rivals], ignore_index=True)
    pooled["configuration"] = [
        joined(parts) for parts in zip(pooled["curve"], pooled["search_label"], strict=True)
    ]
    if inside[other].nunique() == 1:
        return pooled
    return pooled.assign(instance_key=pooled["key"], key=pooled.groupby(["key", other]).ngroup())


def across(
    runs: pd.DataFrame, column: str, labels: Mapping[Any, str] | None = None
) -> pd.DataFrame:
    """Makes the models of one problem rivals: each value of `column` gets its own configurations.

    Files state the same problem if their other parameters are equal, and their series too unless
    the series is what tells the models apart.
    """
    if runs.empty or column not in runs:
        return runs.iloc[:0]
    runs = runs.dropna(subset=column)
    same = [name for name in runs.columns if name.startswith("parameter_") and name != column]
    if runs.groupby("series")[column].nunique().max() > 1:
        same.append("series")
    several = runs["configuration"].nunique() > 1
    names = [
        joined([(labels or {}).get(model) or cell(model), configuration * several])
        for model, configuration in zip(runs[column], runs["configuration"], strict=True)
    ]
    keys = runs.groupby(same, dropna=False).ngroup() if same else 0
    return runs.assign(key=keys, configuration=pd.Series(names, runs.index, dtype=object))
