"""The one interface between the engine and an algorithm that can be named, built in or not."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from tablebench.engine.posting.posting import Posting
from tablebench.engine.posting.table_stream import TableStream
from tablebench.model.automaton import Regular
from tablebench.model.segmented.table import SegmentedTable


class Algorithm(Protocol):
    """Adds propagators to `posting.store`. Most are a subclass of `TablePropagator`, as a class."""

    def post_tables(self, posting: Posting, tables: TableStream) -> None: ...

    def post_automata(self, posting: Posting, automata: Iterable[Regular]) -> None: ...

    def post_segmented(self, posting: Posting, tables: Iterable[SegmentedTable]) -> None: ...


@dataclass(frozen=True)
class Configured:
    """The `Algorithm` of a user's `TablePropagator` that is given parameters, or has counters."""

    propagator_class: Any
    #: Keyword arguments for its `__init__`.
    parameters: Mapping[str, Any]
    #: The names of the entries of each instance's `counter_sums`.
    counters: tuple[str, ...]

    def post_tables(self, posting: Posting, tables: TableStream) -> None:
        self.propagator_class.post_tables(posting, tables, **self.parameters)

    def post_automata(self, posting: Posting, automata: Iterable[Regular]) -> None:
        self.propagator_class.post_automata(posting, automata, **self.parameters)

    def post_segmented(self, posting: Posting, tables: Iterable[SegmentedTable]) -> None:
        self.propagator_class.post_segmented(posting, tables, **self.parameters)

    def totals(self, propagators: Iterable[object]) -> dict[str, int] | None:
        """Each counter, summed over the constraints."""
        sums = [getattr(each, "counter_sums", ()) for each in propagators]
        totals = {
            name: sum(each[at] for each in sums if each) for at, name in enumerate(self.counters)
        }
        return totals or None


class Prepared(Protocol):
    """A table in the form that some algorithm takes: rows, a graph, or anything else."""

    @property
    def count(self) -> int:
        """How many rows or edges it has. With none, the constraint cannot hold."""
