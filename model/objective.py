"""What an optimisation problem minimises or maximises."""

from collections.abc import Sequence
from dataclasses import dataclass

from tablebench.model.errors import InputError


@dataclass(frozen=True, slots=True)
class Objective:
    """`offset` plus the weighted sum of some variables, given by index."""

    variables: tuple[int, ...]
    weights: tuple[int, ...]
    maximize: bool = False
    offset: int = 0
    #: Solutions must give it a value from `low` to `high`, where these are set.
    low: int | None = None
    high: int | None = None
    #: If the file defined a variable as this sum and we dropped it, that variable's names.
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.variables) != len(self.weights):
            raise InputError(
                f"the objective has {len(self.variables)} variables but {len(self.weights)} weights"
            )

    def allows(self, value: int) -> bool:
        return (self.low is None or self.low <= value) and (self.high is None or value <= self.high)

    def value(self, solution: Sequence[int]) -> int:
        terms = zip(self.variables, self.weights, strict=True)
        return self.offset + sum(weight * int(solution[variable]) for variable, weight in terms)
