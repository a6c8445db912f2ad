"""The one interface between the engine and an algorithm that can be named, built in or not."""

from collections.abc import Iterable
from typing import Protocol

from tablebench.engine.posting.posting import Posting
from tablebench.engine.posting.table_stream import TableStream
from tablebench.model.automaton import Regular
from tablebench.model.segmented.table import SegmentedTable


class Algorithm(Protocol):
    """Adds propagators to `posting.store`. Most are a subclass of `TablePropagator`, as a class."""

    def post_tables(self, posting: Posting, tables: TableStream) -> None: ...

    def post_automata(self, posting: Posting, automata: Iterable[Regular]) -> None: ...

    def post_segmented(self, posting: Posting, tables: Iterable[SegmentedTable]) -> None: ...


class Prepared(Protocol):
    """A table in the form that some algorithm takes: rows, a graph, or anything else."""

    @property
    def count(self) -> int:
        """How many rows or edges it has. With none, the constraint cannot hold."""
