"""The base of the algorithms that users name. Its class methods make it an `Algorithm`."""

from collections.abc import Iterable

import cython
from cython.cimports.tablebench.engine.core.propagator import Propagator
from cython.cimports.tablebench.engine.core.store import Store
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.posting.table_stream import TableStream

from tablebench.engine.posting.algorithm import Prepared
from tablebench.engine.posting.posting import Posting
from tablebench.model.automaton import Regular
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.segmented.table import SegmentedTable


@cython.cclass
class TablePropagator(Propagator):
    """A subclass is built from what `prepare` makes of one table, which has at least one row."""

    domain_consistent = True

    def __init__(self, state_size: int = 0, scratch_size: int = 0, incremental: bool = True):
        Propagator.__init__(self, state_size, scratch_size, incremental)

    @classmethod
    def prepare(cls, table: CodedTable) -> Prepared:
        """The form in which the algorithm takes a table: by default, plain allowed rows."""
        return table.plain()

    @classmethod
    def post_tables(cls, posting: Posting, tables: TableStream) -> None:
        store, post_table = posting.store, cls.post_table
        while tables.advance():
            post_table(store, tables.scope(), tables.table)

    @classmethod
    def post_table(cls, store: Store, scope: tuple[int, ...], table: CodedTable) -> None:
        prepared = cls.prepare(table)
        if not prepared.count:
            store.inconsistent = True
            return
        propagator: Propagator = cls(prepared)  # type: ignore[arg-type]
        propagator.weak = not cls.domain_consistent
        propagator.wake_sizes = table.wake_sizes
        propagator.row_count = table.ranked_rows
        store.add(propagator, scope)

    @classmethod
    def post_automata(cls, posting: Posting, automata: Iterable[Regular]) -> None:
        """By default they run under DFA."""
        from tablebench.engine.propagators.diagrams.dfa import LayeredGraphPropagator

        LayeredGraphPropagator.post_automata(posting, automata)

    @classmethod
    def post_segmented(cls, posting: Posting, tables: Iterable[SegmentedTable]) -> None:
        """By default as plain rows."""
        rows = posting.unsegmented(tables, "rows")
        # They must wake when the other forms would, if dom/wdeg is to see the same failures.
        cls.post_tables(posting, posting.coded(Constraints(rows), eager=posting.fixed_order))
