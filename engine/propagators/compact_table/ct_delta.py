"""CT(Δ): updates the table from the lost values when they are the fewer."""

import cython
from cython.cimports.tablebench.engine.core.propagator import column_size, lost_count
from cython.cimports.tablebench.engine.propagators.compact_table.ct import CompactTable

from tablebench.engine.posting.coded_table import CodedTable


@cython.cclass
class DeltaCompactTable(CompactTable):
    def __init__(self, table: CodedTable, *more: object) -> None:
        super().__init__(table, *more)
        #: The k in |Δ| < k·|dom|, which the thesis leaves open. See docs/reference/benchmarks.md.
        self.delta_factor = 1.0

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        """Ingmar 2017, Algorithm 6."""
        variable = self.columns + column
        few_lost: cython.bint = lost_count(variable) < self.delta_factor * column_size(variable)
        return self.update_table(column, few_lost)
