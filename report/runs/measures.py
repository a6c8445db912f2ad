"""What `--measure` chooses between, and the words that say what each includes."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tablebench.report.errors import ChoiceError

if TYPE_CHECKING:
    import pandas as pd

#: No time is taken as shorter, so that every ratio and logarithm exists.
SHORTEST_S = 1e-6
#: Likewise for memory. Below this, the allocator decides more than the algorithm.
LEAST_MB = 0.1
#: Begins the name of each column that holds one of a propagator's own counters.
COUNTER = "counter:"


@dataclass(frozen=True)
class Measure:
    #: The column of the runs that holds it.
    column: str
    #: The columns of its lowest and highest value among the repeats of a run.
    extremes: tuple[str, str]
    #: Its name on axes and in sentences.
    name: str
    #: The sentence for captions.
    includes: str
    #: Of its column, and in tables: "s", "MB", or empty for a count.
    unit: str = "s"
    #: Whether it counts reading the instance, or for an outside solver the start of its program.
    has_loading: bool = True
    #: Whether runs that a node limit stopped on the same tree are compared.
    takes_node_limit: bool = False
    #: For records that lack it: why, and what to do.
    why_missing: str = ""

    @property
    def is_time(self) -> bool:
        return self.unit == "s"

    @property
    def is_count(self) -> bool:
        return not self.unit

    @property
    def least(self) -> float:
        return {"s": SHORTEST_S, "MB": LEAST_MB}.get(self.unit, 1)

    @property
    def scale(self) -> int:
        """From `unit` to that of the axes."""
        return 1000 if self.is_time else 1

    @property
    def axis_unit(self) -> str:
        return "ms" if self.is_time else self.unit

    @property
    def axis(self) -> str:
        return self.name if self.is_count else f"{self.name} ({self.axis_unit})"

    @property
    def noun(self) -> str:
        """Its shortest name: time, memory, or what is counted."""
        return {"s": "time", "MB": "memory"}.get(self.unit, self.name)

    @property
    def better(self) -> str:
        """What is said of the configuration with the lower value."""
        words = {"s": "is faster", "MB": "needs less memory"}
        return words.get(self.unit, f"has fewer {self.name}")

    def spread(self, runs: "pd.DataFrame") -> float:
        """Of finished runs with their `time`: the typical range of the repeats, over the median."""
        lowest, highest = self.extremes
        spreads = (runs[highest] - runs[lowest]) / runs["time"]
        return float(spreads[(runs["repeats"] > 1) & (spreads < math.inf)].median())

    def heading(self, words: str) -> str:
        """The heading of a column of its values: `words`, with the unit if there is one."""
        return words if self.is_count else f"{words} ({self.unit})"

    @property
    def gain(self) -> str:
        """What the baseline's value over another configuration's is called."""
        return "speed-up" if self.is_time else "saving"


def _count(column: str, name: str, includes: str, why_missing: str = "") -> Measure:
    """A count is the same in every repeat, so its extremes are the value that is compared."""
    return Measure(
        column,
        ("time", "time"),
        name,
        f"{includes} A count of 0 is taken as 1.",
        unit="",
        has_loading=False,
        takes_node_limit=True,
        why_missing=why_missing,
    )


MEASURES = {
    "total": Measure(
        "total_s",
        ("total_min_s", "total_max_s"),
        "loading + search time",
        "Times include reading the instance, building the propagators and searching.",
    ),
    "search": Measure(
        "search_s",
        ("search_min_s", "search_max_s"),
        "search time",
        "Times are of the search alone, without reading the instance or building the propagators.",
        has_loading=False,
        why_missing="An external solver has one only if its description says how to read it.",
        takes_node_limit=True,
    ),
    "cpu": Measure(
        "cpu_s",
        ("cpu_min_s", "cpu_max_s"),
        "CPU time of the whole run",
        "Times are processor time for reading, building, searching and checking solutions.",
    ),
    "memory": Measure(
        "memory_mb",
        ("memory_min_mb", "memory_max_mb"),
        "memory added by the run",
        "Memory is the run's peak less what its process held at the start, so it includes the "
        "instance and leaves out the interpreter.",
        unit="MB",
        why_missing="Version 0.1 recorded only the peak, which is mostly the interpreter's. "
        "Do those runs again to compare their memory.",
        takes_node_limit=True,
    ),
    "nodes": _count("nodes", "nodes", "Nodes are those of the search tree."),
    "propagations": _count(
        "propagations", "propagations", "Propagations count how often any propagator ran."
    ),
}


def find_measure(name: str, columns: Collection[str] | None = None) -> Measure:
    """A built-in measure, or else a counter, which must be among `columns` if those are given."""
    if measure := MEASURES.get(name.lower()):
        return measure
    counter = name.removeprefix(COUNTER)
    if columns is not None and COUNTER + counter not in columns:
        counters = [each.removeprefix(COUNTER) for each in columns if each.startswith(COUNTER)]
        choices = ", ".join([*MEASURES, *counters])
        raise ChoiceError(f"the results have no measure {name!r}: choose from {choices}")
    return _count(
        COUNTER + counter,
        counter,
        f"The counter {counter} is the propagator's own, summed over the constraints.",
        "Only a propagator that declares a counter records it.",
    )
