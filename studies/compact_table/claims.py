"""The claims of the thesis's sections 5.1.3, 5.2.2, 5.2.3 and 6."""

from collections.abc import Sequence

import pandas as pd

from tablebench.report.content import Claim
from tablebench.report.runs.labels import propagator_label
from tablebench.report.statistics import Ratio, count_ratio, geometric_mean, quotient
from tablebench.report.study import StudyRuns
from tablebench.studies.compact_table import thesis
from tablebench.studies.compact_table.gains import counting_runs, gains
from tablebench.studies.compact_table.thesis import DELTA, RIVALS
from tablebench.studies.verdicts.costs import FINISHED, by_instance, gaps, over_series, speed_ups
from tablebench.studies.verdicts.findings import Finding, alike, claim_from, fact, gain, missing

#: A smaller tree is searched in about a millisecond, whatever the variant.
FEWEST_NODES = 1000
#: Less memory than this, in MB, is within what the allocator adds or not by chance.
LEAST_MEMORY_MB = 1.0


def claims(study: StudyRuns) -> list[Claim]:
    runs = counting_runs(study)
    lacking = gaps(study, "propagators", thesis.TABLE_1)

    def of_all_groups(statement: str, findings: list[Finding], paper: str = "") -> Claim:
        return claim_from(statement, [*findings, *lacking], paper)

    # The filter drops the very instances that ran out of memory.
    unfiltered = study.runs("propagators")
    others = (DELTA, "basic", "incremental")
    return [
        _best_variant(study, "CT(Δ) is the best of the four variants.", DELTA, ["ct"]),
        _best_variant(study, "Plain CT is the second best.", "ct", []),
        of_all_groups(
            "CT(Δ) is faster than B, I and DFA.", speed_ups(runs, "total_s", RIVALS, DELTA)
        ),
        of_all_groups(
            "CT(Δ) solves the most instances.",
            [_more_often(runs, "solved", DELTA, each, thesis.SOLVED_PERCENT) for each in RIVALS],
            "75 %, against 70 % for B and DFA and 68 % for I.",
        ),
        of_all_groups(
            "On its best groups, CT(Δ) is about ten times faster than the others.",
            [_best_group(study, runs)],
            "About 10×.",
        ),
        _large_tables_gain_more(study, runs),
        _gain_grows_on_rands(study, runs),
        of_all_groups("B is faster than I.", speed_ups(runs, "total_s", ["incremental"], "basic")),
        of_all_groups(
            "DFA needs the most memory.",
            [gain(_over(each), _memory(unfiltered, "dfa", each)) for each in others],
        ),
        of_all_groups(
            "CT(Δ), B and I need about the same memory.",
            [
                alike(f"{propagator_label(each)} over CT(Δ)", _memory(unfiltered, each, DELTA))
                for each in others[1:]
            ],
        ),
        of_all_groups(
            "DFA runs out of memory most often.",
            [
                _more_often(
                    unfiltered.assign(memout=unfiltered["status"] == "memout"),
                    *("memout", "dfa", each, thesis.MEMOUTS),
                )
                for each in others
            ],
            "207 instances, against 36 for each of the others.",
        ),
    ]


def _over(propagator: str) -> str:
    return f"over {propagator_label(propagator)}"


def _best_variant(study: StudyRuns, statement: str, best: str, also: Sequence[str]) -> Claim:
    """On the search times of equal trees. `best` must beat CT(T), CT(B), and those in `also`."""
    runs = study.runs("equal-trees")
    runs = runs.assign(rival=runs["propagator"])
    trees = runs[runs["status"].isin(FINISHED)].groupby("key")[["nodes", "failures"]]
    small = trees.max()["nodes"] < FEWEST_NODES
    runs = runs[~runs["key"].isin(small.index[small]) | ~_all_finished(runs)]
    findings = speed_ups(runs, "search_s", [*also, "ct-t", "ct-b"], best)
    if differing := int(trees.nunique().gt(1).any(axis=1).sum()):
        findings = [fact("instances whose trees differ", str(differing), None)]
    return claim_from(statement, findings + gaps(study, "equal-trees", thesis.APPENDIX_A))


def _all_finished(runs: pd.DataFrame) -> "pd.Series[bool]":
    return runs["status"].isin(FINISHED).groupby(runs["key"]).transform("all")


def _side_by_side(runs: pd.DataFrame, column: str, *propagators: str) -> pd.DataFrame:
    wide = runs.pivot(index=["series", "key"], columns="propagator", values=column)
    return wide.reindex(columns=list(propagators)).dropna()


def _more_often(
    runs: pd.DataFrame, column: str, first: str, second: str, printed: dict[str, int]
) -> Finding:
    both = _side_by_side(runs, column, first, second).astype(bool)
    series = both.index.get_level_values("series")
    ratio = count_ratio(both[first], both[second], series) if len(both) else None
    return gain(_over(second), ratio, printed[first] / printed[second])


def _memory(runs: pd.DataFrame, above: str, below: str) -> Ratio | None:
    """What the runs added. One that ran out of memory counts with its limit."""
    needed = runs["added_memory_mb"].mask(runs["status"] == "memout", runs["memory_limit_mb"])
    both = _side_by_side(runs.assign(mb=needed.clip(lower=LEAST_MEMORY_MB)), "mb", above, below)
    both = both[both.max(axis=1) > LEAST_MEMORY_MB]
    return over_series(both[above] / both[below])


def _best_group(study: StudyRuns, runs: pd.DataFrame) -> Finding:
    """The group with the largest gain, among those with enough instances for an interval."""
    means = {group: mean for group, own in gains(runs).items() if (mean := geometric_mean(own))}
    if not means:
        return missing("the best group")
    best = max(means, key=lambda group: (means[group].has_interval, means[group].mean))
    return gain(f"{study.label(best)}, over the fastest rival", means[best], thesis.BEST_GAIN)


def _large_tables_gain_more(study: StudyRuns, runs: pd.DataFrame) -> Claim:
    ratios = by_instance(runs, "total_s", RIVALS, DELTA)
    above, below = (
        ratios[ratios.index.isin(groups, level="series")]
        for groups in (thesis.LARGE_TABLES, thesis.SMALL_TABLES)
    )
    series = (each.index.get_level_values("series") for each in (above, below))
    findings = []
    if ratio := quotient(above, below, *series):
        means = " and ".join(mean.brief for each in (above, below) if (mean := over_series(each)))
        findings.append(gain(f"gains of {means}, in the ratio", ratio))
    present = set(ratios.index.get_level_values("series"))
    groups = (*thesis.LARGE_TABLES, *thesis.SMALL_TABLES)
    findings += [missing(study.label(each)) for each in groups if each not in present]
    statement = (
        "The gain of CT(Δ) is larger on large tables (A5, A10, K5, MDD 05, Rands JC) than on "
        "small ones (AIM, Dubois, Geom)."
    )
    return claim_from(statement, findings + gaps(study, "propagators"))


def _gain_grows_on_rands(study: StudyRuns, runs: pd.DataFrame) -> Claim:
    """The four series differ by design and are no sample, so each pair is tested by itself."""
    by_group = gains(runs)
    findings = [
        gain(
            f"{study.label(larger)} over {study.label(smaller)}",
            quotient(by_group.get(larger, ()), by_group.get(smaller, ())),
        )
        for larger in thesis.RANDS[2:]
        for smaller in thesis.RANDS[:2]
    ]
    statement = (
        "On Rands JC the gain grows with the table: 7,500 and 10,000 rows against 2,500 and 5,000."
    )
    return claim_from(statement, findings + gaps(study, "propagators"))
