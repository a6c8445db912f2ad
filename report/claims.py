"""A statement of a paper beside what the records say of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Self

import pandas as pd

from tablebench.report.text import MISSING, printable


class Verdict(Enum):
    """From the worst to the best. A claim about several problems gets the worst of theirs."""

    FAILED = "did not hold"
    UNDECIDED = "undecided"
    DIRECTION = "the direction held, but not the size"
    SIZE_UNDECIDED = "the direction held; the size is undecided"
    HELD = "held"


_BRIEF: dict[Verdict | None, str] = {
    Verdict.DIRECTION: "direction only",
    Verdict.SIZE_UNDECIDED: "size undecided",
}


@dataclass(frozen=True)
class Claim:
    """`held` is None if the records cannot tell, or if they confirm only the direction."""

    statement: str
    measurement: str
    held: bool | None
    #: The paper's own number.
    paper: str = ""
    #: The verdict in five steps, where `held` has three.
    grade: Verdict | None = None

    @classmethod
    def untested(cls, statement: str, reason: str) -> Self:
        return cls(statement, reason, None)

    @classmethod
    def graded(cls, statement: str, paper: str, measurement: str, grade: Verdict) -> Self:
        held = {Verdict.HELD: True, Verdict.FAILED: False}.get(grade)
        return cls(statement, measurement, held, paper, grade)

    @property
    def verdict(self) -> str:
        if self.grade:
            return self.grade.value
        if self.held is None:
            return "not enough data"
        return (Verdict.HELD if self.held else Verdict.FAILED).value

    def __str__(self) -> str:
        details = [self.measurement]
        if self.paper:
            details = [f"Paper: {self.paper}", f"Measured: {self.measurement}"]
        return "\n    ".join([f"[{self.verdict}] {self.statement}", *details])


def verdict_table(claims: Sequence[Claim]) -> str:
    """For a terminal: a line for each claim."""
    rows = [("verdict", "claim")]
    rows += [(_BRIEF.get(each.grade, each.verdict), printable(each.statement)) for each in claims]
    width = max(len(verdict) for verdict, _ in rows)
    return "\n".join(f"{verdict:{width}}  {statement}" for verdict, statement in rows)


def claims_frame(claims: Sequence[Claim]) -> pd.DataFrame:
    """The column `paper` is there only if some claim has the paper's number."""
    rows = [(c.statement, c.paper or MISSING, c.measurement, c.verdict) for c in claims]
    frame = pd.DataFrame(rows, columns=["claim", "paper", "measured", "verdict"])
    return frame if any(claim.paper for claim in claims) else frame.drop(columns="paper")
