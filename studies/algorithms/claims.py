"""The claim of the paper's abstract, which gives no figure. Its AC5-TC is not in tablebench."""

from dataclasses import replace

from tablebench.report.comparison import Filter, compare
from tablebench.report.content import Claim
from tablebench.report.runs.labels import propagator_label
from tablebench.report.study import StudyRuns
from tablebench.studies.verdicts.costs import gaps, speed_ups
from tablebench.studies.verdicts.findings import claim_from

MAIN = "main"
IN_ABSTRACT = ("str2", "str3", "gac4r", "mdd4r")
LATER = ("strbit", "cd")


def search_filter(study: StudyRuns) -> Filter:
    return replace(study.filter(MAIN), measure="search")


def claims(study: StudyRuns) -> list[Claim]:
    """All rest on the instances whose search is long enough to count."""
    runs = compare(study.runs(MAIN), search_filter(study)).runs
    runs = runs.assign(rival=runs["propagator"])

    def outperforms(rivals: tuple[str, ...], measure: str, when: str, paper: str) -> Claim:
        *first, last = map(propagator_label, rivals)
        statement = f"CT outperforms {', '.join(first)} and {last}, {when}."
        findings = speed_ups(runs, measure, rivals, "ct-delta")
        return claim_from(statement, [*findings, *gaps(study, MAIN)], paper)

    abstract = "On standard benchmarks, in OscaR. The abstract gives no figure."
    return [
        outperforms(IN_ABSTRACT, "search_s", "in search time", abstract),
        outperforms(IN_ABSTRACT, "total_s", "with reading and posting", abstract),
        outperforms(LATER, "search_s", "in search time", "Not a claim of the paper."),
    ]
