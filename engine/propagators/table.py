"""The base of the algorithms that users name. Its class methods make it an `Algorithm`."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import cython
from cython.cimports.tablebench.engine.core.propagator import Propagator
from cython.cimports.tablebench.engine.core.store import Store
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.posting.table_stream import TableStream

from tablebench.engine.posting.algorithm import Prepared
from tablebench.engine.posting.posting import Posting
from tablebench.engine.propagators.diagrams.layered_graph import graph_of_table
from tablebench.model.automaton import Regular
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.segmented.table import SegmentedTable


@cython.cclass
class TablePropagator(Propagator):
    """A subclass is built from what `prepare` makes of one table, which has at least one row."""

    domain_consistent = True
    #: The forms that it takes beside plain allowed rows: "conflicts", "stars" and "diagrams".
    takes = ()  # type: tuple[str, ...]

    def __init__(self, state_size: int = 0, scratch_size: int = 0, incremental: bool = True):
        Propagator.__init__(self, state_size, scratch_size, incremental)

    @classmethod
    def prepare(cls, table: CodedTable) -> Prepared:
        """The table in the most compact form that the algorithm takes."""
        takes: Any = cls.takes
        if not table.positive and "conflicts" in takes:
            return table if "stars" in takes else table.without_stars()
        if table.positive and table.starred and "stars" in takes:
            return table.without_sets()
        if "diagrams" in takes:
            return table.plain().shared(graph_of_table)
        return table.plain()

    @classmethod
    def post_tables(cls, posting: Posting, tables: TableStream, /, **parameters: Any) -> None:
        store = posting.store
        post_table = partial(cls.post_table, **parameters) if parameters else cls.post_table
        while tables.advance():
            post_table(store, tables.scope(), tables.table)

    @classmethod
    def post_table(
        cls, store: Store, scope: tuple[int, ...], table: CodedTable, /, **parameters: Any
    ) -> None:
        prepared = cls.prepare(table)
        if not prepared.count:
            # With no forbidden row left, the constraint always holds.
            store.inconsistent |= not getattr(prepared, "forbidden", False)
            return
        propagator: Propagator = cls(prepared, **parameters)  # type: ignore[arg-type]
        propagator.weak = not cls.domain_consistent
        propagator.wake_sizes = table.wake_sizes
        propagator.row_count = table.ranked_rows
        store.add(propagator, scope)

    @classmethod
    def post_automata(
        cls, posting: Posting, automata: Iterable[Regular], /, **parameters: Any
    ) -> None:
        """They run under DFA, unless the algorithm takes diagrams."""
        from tablebench.engine.propagators.diagrams.dfa import LayeredGraphPropagator
        from tablebench.engine.propagators.diagrams.graph_propagator import post_graphs

        if "diagrams" in cls.takes:
            post_graphs(posting, automata, partial(cls, **parameters))
            return
        before = len(posting.store.propagators)
        post_graphs(posting, automata, LayeredGraphPropagator)
        posting.delegated += len(posting.store.propagators) - before

    @classmethod
    def post_segmented(
        cls, posting: Posting, tables: Iterable[SegmentedTable], /, **parameters: Any
    ) -> None:
        """As plain rows, unless the algorithm takes diagrams."""
        if "diagrams" in cls.takes:
            cls.post_automata(posting, posting.unsegmented(tables, "mdd"), **parameters)
            return
        rows = Constraints(posting.unsegmented(tables, "rows"))
        # They must wake when the other forms would, if dom/wdeg is to see the same failures.
        cls.post_tables(posting, posting.coded(rows, eager=posting.fixed_order), **parameters)
