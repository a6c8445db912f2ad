"""A rival's cost over that of the favourite, which is the configuration that a paper proposes.

A run that did not finish never helps a claim more than the records show. The frames here have a
column `rival`, which names what is compared.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd

from tablebench.records.record import SOLVED
from tablebench.report.runs.labels import propagator_label
from tablebench.report.statistics import Ratio, comparable, geometric_mean
from tablebench.report.study import StudyRuns
from tablebench.report.text import counted, number
from tablebench.studies.verdicts.findings import Finding, fact, gain, missing

#: A run to a node limit has done all that it was asked.
FINISHED = (*SOLVED, "node-limit")
STOPPED = ("timeout", "memout")
#: Measures that are the same in every repeat.
COUNTS = ("nodes", "restoration_bytes")


def on_problem(runs: pd.DataFrame, measure: str, rival: str, favourite: str) -> Ratio | None:
    """From the repeats of one problem; None unless both were run."""
    if not {rival, favourite} <= set(runs["rival"]):
        return None
    runs = runs.assign(cost=_least_cost(runs, measure), done=runs["status"].isin(FINISHED))
    theirs, ours = (
        runs[runs["rival"] == name].drop_duplicates("repeat").set_index("repeat")
        for name in (rival, favourite)
    )
    if ours["status"].eq("wrong").any():
        return Ratio(1, words=f"{favourite} gave a wrong answer", wrong=True)
    if len(lost := ours["status"][~ours["done"]]):
        if theirs["done"].any():
            return Ratio(0, 0, 0, words=f"{favourite} did not finish ({lost.iloc[0]})")
        return Ratio(1, words="neither finished")
    if not comparable(theirs, ours).all():
        return Ratio(1, words="they did not do the same work")
    lost = theirs["status"][~theirs["done"]]
    reason = f", as {rival} did not finish ({lost.iloc[0]})" if len(lost) else ""
    if not (theirs["cost"].gt(0).all() and ours["cost"].gt(0).all()):
        return Ratio(1, words=f"not measured{reason}")
    if reason:
        least = theirs["cost"].min() / ours["cost"].max()
        return Ratio(least, least, inf, words=f"over {number(least)}×{reason}")
    if measure in COUNTS:
        return Ratio.exact(theirs["cost"].median() / ours["cost"].median())
    # Repeats of the same number ran at about the same time, so drift of the machine cancels out.
    return geometric_mean(theirs["cost"] / ours["cost"])


def by_instance(
    runs: pd.DataFrame, measure: str, rivals: Sequence[str], favourite: str
) -> "pd.Series[float]":
    """The best rival's time over the favourite's, by series and key, where one of them finished.

    A rival that timed out counts with the time that it had had. The favourite counts with twice
    the limit wherever it did not finish, unless it has no search time to count.
    """
    done = runs["status"].isin(FINISHED)
    penalty = (2 * runs["timeout_s"]).mask(_never_searched(runs, measure))
    cost = _least_cost(runs, measure).mask(~done & (runs["rival"] == favourite), penalty)
    runs = runs.assign(cost=cost, done=done).set_index(["series", "key"]).sort_index()
    ours = runs[runs["rival"] == favourite]
    ratios, finished = pd.DataFrame(index=ours.index), ours["done"]
    for rival in rivals:
        theirs = runs[runs["rival"] == rival].reindex(ours.index)
        ratios[rival] = (theirs["cost"] / ours["cost"]).where(comparable(theirs, ours))
        finished = finished | theirs["done"].eq(True)
    best = ratios.min(axis=1, skipna=False)
    return best[finished & best.between(0, inf, "neither")]


def over_series(ratios: "pd.Series[float]") -> Ratio | None:
    """The geometric mean of ratios whose index has the series."""
    return geometric_mean(ratios, ratios.index.get_level_values("series"))


def speed_ups(
    runs: pd.DataFrame, measure: str, rivals: Sequence[str], favourite: str
) -> list[Finding]:
    """That the favourite is faster than each of these propagators, over all the instances."""
    ours = runs["rival"] == favourite
    wrong = bool(runs["status"][ours].eq("wrong").any())
    timeless = runs["status"].isin(STOPPED) & _least_cost(runs, measure).isna()
    findings = []
    for rival in rivals:
        mean = over_series(by_instance(runs, measure, [rival], favourite))
        finding = gain(f"over {propagator_label(rival)}", mean and replace(mean, wrong=wrong))
        if count := int(timeless[runs["rival"] == rival].sum()):
            apart = f"without {counted(count, 'run')} that a limit left with no such time"
            finding = replace(finding, measured=f"{finding.measured or 'no figure'}, {apart}")
        findings.append(finding)
    if count := int(_never_searched(runs, measure)[ours].sum()):
        name = propagator_label(favourite)
        findings.append(fact("", f"{name} never searched on {counted(count, 'instance')}", None))
    return findings


def gaps(study: StudyRuns, experiment: str, groups: Iterable[str] = ()) -> list[Finding]:
    """What an experiment lacks: any of `groups`, and runs that are still to be done."""
    present = set(study.runs(experiment)["series"])
    absent = [study.label(group) for group in groups if group not in present]
    if len(absent) > 4:
        absent = [counted(len(absent), "group")]
    if lacking := study.missing_runs(experiment):
        absent.append(f"{counted(lacking, 'run')} of the study")
    return [missing(each) for each in absent]


def _never_searched(runs: pd.DataFrame, measure: str) -> "pd.Series[bool]":
    return runs["searched"].eq(False) & (measure == "search_s")


def _least_cost(runs: pd.DataFrame, measure: str) -> "pd.Series[float]":
    """What a finished run cost, and the least that one which timed out would have.

    It is NaN for any other: more time would not have helped a run that failed or lacked memory.
    """
    cost = runs[measure].astype(float)
    if measure == "search_s":
        # A run that was killed during its search did not report that time.
        cost = cost.fillna(runs["total_s"] - runs["parse_s"] - runs["post_s"])
    known = runs["status"].isin((*FINISHED, "timeout")) & ~_never_searched(runs, measure)
    return cost.where(known, np.nan).astype(float)
