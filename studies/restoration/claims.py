"""The claims of the thesis's sections 5.1 and 7, on the problems and at the sizes that it names."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from tablebench.report.claims import Claim, Verdict
from tablebench.report.runs.labels import restoration_label
from tablebench.report.statistics import Ratio
from tablebench.report.text import counted
from tablebench.studies.restoration import thesis
from tablebench.studies.restoration.measures import MEMORY, TIME, one_tree_each
from tablebench.studies.verdicts.costs import on_problem
from tablebench.studies.verdicts.findings import (
    Finding,
    Printed,
    alike,
    claim_from,
    fact,
    gain,
    missing,
    no_gain,
    worst,
)

Test = Callable[[str, Ratio | None, Printed], Finding]


class RatioClaim(NamedTuple):
    """A claim about `measure` under each of `rivals`, over that under `favourite`."""

    statement: str
    test: Test
    problems: Sequence[str]
    measure: str
    rivals: Sequence[str]
    favourite: str

    def decide(self, repeats: pd.DataFrame) -> Claim:
        findings = []
        for problem in self.problems:
            own = repeats[repeats["problem"] == problem]
            for rival in self.rivals:
                name = problem + f" against {restoration_label(rival)}" * (len(self.rivals) > 1)
                ratio = _ratio(own, self.measure, rival, self.favourite)
                printed = thesis.ratio(problem, self.measure == MEMORY, rival, self.favourite)
                findings.append(self.test(name, ratio, printed))
        return claim_from(self.statement, findings)


# fmt: off
SECTION_7_2 = (
    RatioClaim("Recollection is faster than recomputation on Sports League, Golomb and Knights.",
             gain, thesis.DEEP, TIME, ["recompute"], "recollect"),
    RatioClaim("There, recomputation needs only a little less memory than recollection.",
             alike, thesis.DEEP, MEMORY, ["recompute"], "recollect"),
    RatioClaim("Recollection is no faster than recomputation on shallow trees.",
             no_gain, thesis.SHALLOW, TIME, ["recompute"], "recollect"),
    RatioClaim("Recollection is no faster than recomputation on Boolean problems.",
             no_gain, thesis.BOOLEAN, TIME, ["recompute"], "recollect"),
)
SECTION_7_3 = (
    RatioClaim("On small problems, recollection needs less memory than copying.",
             gain, thesis.SMALL, MEMORY, ["copy"], "recollect"),
    RatioClaim("On large problems, recollection needs under a fifth of copying's memory.",
             gain, thesis.LARGE, MEMORY, ["copy"], "recollect"),
    RatioClaim("On small problems, recollection is no faster than copying.",
             no_gain, thesis.SMALL, TIME, ["copy"], "recollect"),
    RatioClaim("On large problems, recollection almost halves the time of copying.",
             gain, thesis.LARGE, TIME, ["copy"], "recollect"),
    RatioClaim("On large problems, recollection is faster than trailing (inferred, not measured).",
             gain, thesis.LARGE, TIME, ["trail"], "recollect"),
)
SECTION_7_4 = (
    RatioClaim("On Queens and Sports League, the hybrid saves memory over both other strategies.",
             gain, ["Queens(200)", "Sports-League(22)"], MEMORY, ["recompute", "recollect"],
             "hybrid"),
    RatioClaim("On Knights, the hybrid almost halves their memory.",
             gain, ["Knights(22)"], MEMORY, ["recompute", "recollect"], "hybrid"),
    RatioClaim("On Knights, the hybrid is a little faster than recomputation.",
             gain, ["Knights(22)"], TIME, ["recompute"], "hybrid"),
    RatioClaim("On Queens, recomputation is faster than recollection and the hybrid.",
             gain, ["Queens(200)"], TIME, ["recollect", "hybrid"], "recompute"),
)
# fmt: on


def _ratio(repeats: pd.DataFrame, measure: str, rival: str, favourite: str) -> Ratio | None:
    return on_problem(repeats, measure, restoration_label(rival), restoration_label(favourite))


def same_tree(runs: pd.DataFrame) -> Claim:
    figures = ["nodes", "failures", "solutions", "objective"]
    problems = runs[runs["solved"]].groupby(["problem", "all_solutions"])
    variants = problems[figures].nunique()[problems.size() > 1]
    differing = [problem for problem, _ in variants.index[(variants > 1).any(axis=1)]]
    compared = {problem for problem, _ in variants.index}
    findings = [missing(problem) for problem in thesis.TREES if problem not in compared]
    if differing:
        findings.append(fact("", f"The runs differ on {', '.join(differing)}", False))
    elif compared:
        findings.append(fact("", f"The runs agree on {counted(len(compared), 'problem')}", True))
    return claim_from(
        "The strategy does not change the search tree.", findings, "One tree for each."
    )


def printed_trees(runs: pd.DataFrame) -> Claim:
    trees = one_tree_each(runs[~runs["all_solutions"]]).set_index("problem")
    findings = []
    for problem in thesis.REPRODUCIBLE:
        nodes, failures = thesis.TREES[problem]
        printed = (f"{nodes:,} nodes, " if nodes else "") + f"{failures:,} failures"
        if problem not in trees.index:
            findings.append(missing(problem, printed))
            continue
        ours = trees.loc[[problem], ["nodes", "failures"]].to_numpy(int)[0].tolist()
        equal = ours[1] == failures and nodes in (None, ours[0])
        findings.append(fact(problem, f"{ours[0]:,} nodes, {ours[1]:,} failures", equal, printed))
    return claim_from("The problems that have the thesis's models have its trees.", findings)


def failures_lie_deep(runs: pd.DataFrame) -> Claim:
    trees = one_tree_each(runs).set_index("problem")
    shares = (1 - trees["shallow_failures"] / trees["failures"]).dropna()
    findings = []
    for problem, printed in thesis.DEEP_FAILURES.items():
        share = shares.get(problem)
        ratio = None if share is None else Ratio(share, share, share, words=f"{100 * share:.1f} %")
        findings.append(replace(alike(problem, ratio), paper=f"{100 * printed:.1f} %"))
    return claim_from("Nearly all failures lie at or below the level of the first.", findings)


def no_consistent_winner(repeats: pd.DataFrame) -> Claim:
    """Each of the two must win somewhere."""
    findings = []
    for winner, other in (("recompute", "recollect"), ("recollect", "recompute")):
        tries = [
            gain(problem, _ratio(repeats[repeats["problem"] == problem], TIME, other, winner))
            for problem in thesis.BENCHMARKS
        ]
        wins = [f"{each.problem} {each.measured}" for each in tries if each.verdict is Verdict.HELD]
        never = all(each.verdict is Verdict.FAILED for each in tries)
        holds = True if wins else False if never else None
        if any(each.measured for each in tries):
            where = ", ".join(wins) or "none"
            findings.append(fact(f"{restoration_label(winner)} wins on", where, holds))
    findings += [missing(each.problem) for each in tries if each.measured is None]
    paper = "Recomputation is up to 1.20× faster (Alpha), and recollection up to 1.09× (Knights)."
    return claim_from(
        "Neither recomputation nor recollection is faster everywhere.", findings, paper
    )


def distance_hardly_matters(sweep: pd.DataFrame) -> Claim:
    """For each problem, it reports the copy distance that is furthest from the fastest."""
    findings = []
    for problem, printed in thesis.BY_DISTANCE.items():
        own = sweep[(sweep["problem"] == problem) & (sweep["restoration"] == "recollect")]
        own = own.assign(rival=[f"d = {distance:.0f}" for distance in own["copy_distance"]])
        times = own.groupby("rival")[TIME].median().dropna().sort_values()
        fastest = times.index[0] if len(times) else ""
        spread = max(printed["recollect"]) / min(printed["recollect"])
        # Slowest first, since `worst` takes the first among equals.
        names = dict.fromkeys([*times.index[::-1], *(f"d = {each}" for each in thesis.DISTANCES)])
        ratios = {name: on_problem(own, TIME, name, fastest) for name in names if name != fastest}
        findings.append(worst(alike(f"{problem} at {d}", r, spread) for d, r in ratios.items()))
    statement = "Recollection takes about the same time at every copy distance d as at its best."
    return claim_from(statement, findings)


def recollection_leads_at_every_distance(sweep: pd.DataFrame) -> Claim:
    """For each problem, it reports the copy distance with the worst verdict."""
    findings = []
    for problem, printed in thesis.BY_DISTANCE.items():
        own = sweep[sweep["problem"] == problem]
        rows = zip(thesis.DISTANCES, printed["recompute"], printed["recollect"], strict=True)
        findings.append(
            worst(
                gain(
                    f"{problem} at d = {distance}",
                    _ratio(own[own["copy_distance"] == distance], TIME, "recompute", "recollect"),
                    slower / faster,
                )
                for distance, slower, faster in rows
                if distance > 1
            )
        )
    return claim_from("At every copy distance above 1, recollection beats recomputation.", findings)
