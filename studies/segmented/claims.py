"""The claims of the paper's section 6, at the sizes that it names and with its algorithm, SEG."""

from collections.abc import Sequence

import pandas as pd

from tablebench.report.content import Claim
from tablebench.report.statistics import geometric_mean
from tablebench.report.text import number
from tablebench.studies.segmented.runs import (
    BITS_A,
    BITS_B,
    IN_PAPER,
    MDD_A,
    MDD_B,
    PAPER_BOUNDS,
    PAPER_PROOFS,
    REG_A,
    SEG_A,
    SEG_B,
    STAR_B,
    STAR_CT,
    grid,
)
from tablebench.studies.segmented.tables import tree_times
from tablebench.studies.verdicts.costs import FINISHED, STOPPED, on_problem
from tablebench.studies.verdicts.findings import Finding, claim_from, fact, gain, missing

#: The last size of Table 1, and the sizes of Figure 5.
LARGEST = 15
FIGURE_5 = range(7, 17)


def _at(runs: pd.DataFrame, size: int) -> pd.DataFrame:
    """The runs of one size that came to an end of their own or to a limit, by rival."""
    own = runs[(runs["n"] == size) & runs["status"].isin((*FINISHED, *STOPPED))]
    return own.drop_duplicates("rival").set_index("rival")


def same_optimum(runs: pd.DataFrame, size: int) -> Claim:
    own = _at(runs, size)
    optima = own.loc[own["status"] == "optimal", "objective"]
    findings = [missing(f"a proof by {model}") for model in IN_PAPER if model not in optima]
    if len(optima):
        values = " or ".join(map(number, optima.unique()))
        findings.append(fact("", values, optima.nunique() == 1))
    statement = f"At n = {size}, the six models prove the same optimum."
    return claim_from(statement, findings, f"{PAPER_BOUNDS[size]}, with Romanian words.")


def seg_a_proves_fastest(repeats: pd.DataFrame, size: int) -> Claim:
    own = repeats[repeats["n"] == size]
    fastest, *others = PAPER_PROOFS[size]
    findings = [
        gain(f"over {model}", on_problem(own, "total_s", model, SEG_A), printed / fastest)
        for model, printed in zip(IN_PAPER[1:], others, strict=True)
    ]
    return claim_from(f"At n = {size}, seg-a proves it fastest.", findings)


def _better_bound(
    runs: pd.DataFrame, size: int, winners: Sequence[str], losers: Sequence[str]
) -> list[Finding]:
    """A model without a solution loses to any with one."""
    bounds = _at(runs, size)["objective"].fillna(-1)
    absent = [model for model in (*winners, *losers) if model not in bounds]
    if set(winners) & set(absent) or set(losers) <= set(absent):
        return [missing(f"n = {size}")]
    ours, theirs = (bounds.reindex(list(side)).max() for side in (winners, losers))
    text = " against ".join(number(bound) if bound >= 0 else "none" for bound in (ours, theirs))
    holds = None if max(ours, theirs) < 0 else bool(ours > theirs)
    return [fact(f"n = {size}", text, holds), *(missing(f"{m} at n = {size}") for m in absent)]


def segmented_lead_from_ten(runs: pd.DataFrame) -> Claim:
    others = (MDD_A, REG_A, MDD_B, STAR_B)
    by_size = (_better_bound(runs, n, (SEG_A, SEG_B), others) for n in range(10, LARGEST + 1))
    return claim_from(
        "From n = 10 to 15, a segmented model reaches a better bound than any other.",
        [each for findings in by_size for each in findings],
        "110 against 90 at n = 10, and 185 against none at n = 15.",
    )


def stars_fall_behind(runs: pd.DataFrame) -> Claim:
    by_size = (_better_bound(runs, n, [SEG_B], [STAR_B]) for n in range(7, LARGEST + 1))
    return claim_from(
        "From n = 7 to 15, seg-b reaches a better bound than star-b.",
        [each for findings in by_size for each in findings],
        "68 against 52 at n = 7. From n = 8 on, star-b finds no solution.",
    )


def mdd_runs_out_of_memory(runs: pd.DataFrame) -> Claim:
    findings = []
    for size in range(8, LARGEST + 1):
        own = _at(runs, size)
        if MDD_A not in own.index:
            findings.append(missing(f"n = {size}"))
        elif own["status"][MDD_A] == "memout":
            findings.append(fact(f"n = {size}", "out of memory", True))
        else:
            added = own["added_memory_mb"][MDD_A]
            text = "it runs" if pd.isna(added) else f"it runs in {number(added)} MB"
            findings.append(fact(f"n = {size}", text, False))
    return claim_from("From n = 8 to 15, mdd-a runs out of memory.", findings, "In 16 GB.")


def reduction_beats_ct_on_stars(runs: pd.DataFrame) -> Claim:
    """The paper names no size, so each size that both searched is one measurement."""
    rates = grid(runs.assign(rate=runs["nodes"] / runs["search_s"]), "rate").astype(float)
    finding = gain("nodes a second", geometric_mean(rates[STAR_B] / rates[STAR_CT]))
    statement = "On star-b, tabular reduction is faster than Compact-Table."
    return claim_from(statement, [finding])


def same_tree(runs: pd.DataFrame) -> Claim:
    findings = []
    for size in FIGURE_5:
        own = _at(runs[runs["status"].isin(FINISHED)], size)
        if {SEG_A, REG_A} <= set(own.index):
            counts = own[["nodes", "failures", "objective"]].nunique(dropna=False)
            equal = bool(counts.eq(1).all())
            findings.append(fact(f"n = {size}", "equal" if equal else "different", equal))
        else:
            findings.append(missing(f"n = {size}"))
    return claim_from("Under dom, seg-a and reg-a explore the same tree.", findings, "n = 7 to 16.")


def five_to_twenty_times(repeats: pd.DataFrame) -> Claim:
    findings = [
        gain(f"n = {n}", on_problem(repeats[repeats["n"] == n], "search_s", REG_A, SEG_A), (5, 20))
        for n in FIGURE_5
    ]
    statement = "On that tree, seg-a is 5 to 20 times faster than reg-a."
    return claim_from(statement, findings, "5× to 20×, for n = 7 to 16.")


def bit_set_gain(bounds: pd.DataFrame, trees: pd.DataFrame) -> list[str]:
    """The paper has no bit-sets, so this is a note and not a claim."""
    proofs = grid(bounds[bounds["status"] == "optimal"], "search_s").astype(float)
    pairs = ((tree_times(trees), SEG_A, BITS_A), (proofs, SEG_A, BITS_A), (proofs, SEG_B, BITS_B))
    mean = geometric_mean(
        [ratio for times, plain, bits in pairs for ratio in times[plain] / times[bits]]
    )
    return (
        [f"On the same trees, the time of SEG over that of SEG(CT) is {mean.brief}."]
        if mean
        else []
    )
