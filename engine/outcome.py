"""What a search found, and what it took."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["sat", "unsat", "optimal", "timeout", "node-limit"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """The result of one search. A limit that ends it sets `status`, whatever was found before."""

    status: Status
    #: Whether the whole tree was explored.
    complete: bool
    solutions: int
    #: The last solution found, so the best: one value per variable of the model.
    solution: tuple[int, ...] | None
    objective: int | None
    #: For each improving solution: seconds since the search began, and its objective.
    bounds: tuple[tuple[float, int], ...]
    nodes: int
    failures: int
    #: The most decisions on a path from the root.
    peak_depth: int
    propagations: int
    #: The depth of the first failed node, and how many nodes failed nearer the root than it.
    first_failure_depth: int | None
    shallow_failures: int
    post_s: float
    #: Without the time spent in the caller's handler of solutions.
    search_s: float
    #: The part of `search_s` spent saving and restoring state, estimated from samples.
    restoration_s: float
    restoration_bytes: int
    #: Only when profiling: filtering domains, and updating tables (the thesis's advisors).
    propagation_s: float | None
    update_s: float | None
    #: How many constraints any propagator ran, and how many of those the named one ran.
    #: Both are 0 if posting alone showed that there is no solution.
    posted_constraints: int = 0
    own_constraints: int = 0
    #: Each counter of a user's propagator, summed over its constraints. None if it declares none.
    counters: dict[str, int] | None = None
