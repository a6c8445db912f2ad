"""The one rule that turns measurements into verdicts.

A claim has a finding for each problem that the paper names, and gets the worst of their verdicts.
A test passes if the whole interval lies on its side, fails if the whole interval lies on the
other, and is otherwise undecided. TIE, SIZE and ALIKE serve every claim of every study.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf

from tablebench.report.claims import Claim, Verdict
from tablebench.report.statistics import TIE, Ratio
from tablebench.report.text import number

#: A gain, which is a ratio minus 1, has the paper's size if it is within this factor of its gain.
SIZE = 1.5
#: Two figures are "about the same" if they are within this factor of each other.
ALIKE = 1.25

#: The paper's ratio, or the range that it states. None if it gives only the direction.
Printed = float | tuple[float, float] | None


@dataclass(frozen=True)
class Finding:
    """The outcome of one test of a claim."""

    problem: str
    #: None if the runs that it needs are missing.
    measured: str | None
    verdict: Verdict
    paper: str = ""


def missing(problem: str, paper: str = "") -> Finding:
    return Finding(problem, None, Verdict.UNDECIDED, paper)


def fact(problem: str, measured: str, holds: bool | None, paper: str = "") -> Finding:
    """For what is counted, and so has no interval."""
    return Finding(problem, measured, _verdict(holds), paper)


def gain(problem: str, ratio: Ratio | None, paper: Printed = None) -> Finding:
    """The paper says that `ratio` is above 1, and perhaps how far."""
    if ratio is None:
        return missing(problem, _shown(paper))
    if isinstance(paper, tuple):
        least, most = paper
    else:
        least, most = (1 + (paper - 1) / SIZE, 1 + (paper - 1) * SIZE) if paper else (0, inf)
    # If the paper's own gain is small enough to be a tie, an equally small one passes.
    verdict = _verdict(ratio.exceeds(tie=min(TIE, least) if paper else TIE))
    if verdict is Verdict.HELD:
        by_size = {True: Verdict.HELD, False: Verdict.DIRECTION, None: Verdict.SIZE_UNDECIDED}
        verdict = by_size[ratio.within(least, most)]
    return Finding(problem, ratio.brief, verdict, _shown(paper))


def no_gain(problem: str, ratio: Ratio | None, paper: Printed = None) -> Finding:
    """The paper says that `ratio` is a tie or less."""
    if ratio is None:
        return missing(problem, _shown(paper))
    gains = ratio.exceeds()
    holds = None if gains is None else not (gains or ratio.wrong)
    return fact(problem, ratio.brief, holds, _shown(paper))


def alike(problem: str, ratio: Ratio | None, paper: Printed = None) -> Finding:
    """The paper says that `ratio` is about 1."""
    if ratio is None:
        return missing(problem, _shown(paper))
    holds = False if ratio.wrong else ratio.within(1 / ALIKE, ALIKE)
    return fact(problem, ratio.brief, holds, _shown(paper))


def worst(findings: Iterable[Finding]) -> Finding:
    return min(findings, key=lambda each: list(Verdict).index(each.verdict))


def claim_from(statement: str, findings: Sequence[Finding], paper: str = "") -> Claim:
    """`paper` says in words what the paper found, in place of the findings' own figures."""
    done = [each for each in findings if each.measured is not None]
    absent = [each.problem for each in findings if each.measured is None]
    verdict = worst(findings).verdict if findings else Verdict.UNDECIDED
    sentences = [_listed((each.problem, each.measured) for each in done)]
    if absent or not done:
        sentences.append(f"No data: {', '.join(absent)}." if absent and done else "No data.")
    if done and worst(done).verdict is not verdict:
        sentences.append(f"On the rest: {worst(done).verdict.value}.")
    printed = paper or _listed((each.problem, each.paper) for each in findings)
    return Claim.graded(statement, printed, " ".join(filter(None, sentences)), verdict)


def _verdict(holds: bool | None) -> Verdict:
    return {True: Verdict.HELD, False: Verdict.FAILED, None: Verdict.UNDECIDED}[holds]


def _shown(paper: Printed) -> str:
    ends = paper if isinstance(paper, tuple) else (paper,)
    return " to ".join(f"{number(end)}×" for end in ends if end)


def _listed(parts: Iterable[tuple[str, str | None]]) -> str:
    text = "; ".join(
        f"{problem}: {figure}".removeprefix(": ") for problem, figure in parts if figure
    )
    return text and f"{text}."
