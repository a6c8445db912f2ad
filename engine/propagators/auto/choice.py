"""`auto`: for each table, the domain-consistent algorithm that is fastest for its shape."""

from collections.abc import Iterable
from typing import Any

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Long, Longs
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.store import Store
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.posting.table_stream import TableStream

from tablebench.engine.posting.posting import Posting
from tablebench.engine.propagators.auto.binary_queue import MOST_VALUES, BinaryQueue, QueuedTable
from tablebench.engine.propagators.auto.bit_matrix import BitMatrixNetwork
from tablebench.engine.propagators.auto.ct_rows import RowReadingTable, suits_reading
from tablebench.engine.propagators.auto.cube import CubeTable, cube_layouts
from tablebench.engine.propagators.auto.disequality import Disequality, is_disequality
from tablebench.engine.propagators.auto.equality_flags import EqualityFlags, flag_when_equal
from tablebench.engine.propagators.auto.keyed import KeyedTable
from tablebench.engine.propagators.auto.keyed_rows import keyed_rows
from tablebench.engine.propagators.auto.lookup import MOST_LITERALS, Lookup
from tablebench.engine.propagators.auto.matrices import Matrices
from tablebench.engine.propagators.auto.nogoods import Nogoods
from tablebench.engine.propagators.auto.one_word import OneWordTable, fits_one_word
from tablebench.engine.propagators.auto.sums import SumTable, as_sum
from tablebench.engine.propagators.compact_table.ct_delta import DeltaCompactTable
from tablebench.engine.propagators.table import TablePropagator
from tablebench.model.automaton import Regular
from tablebench.model.segmented.table import SegmentedTable

#: A bit matrix may take this many bits, or this many per row of its table.
MATRIX_BITS = cython.declare(Long, 1 << 18)
MATRIX_BITS_PER_ROW = cython.declare(Long, 256)
#: A network looks at one in 62 of its variables for each that changed. So past this many variables
#: it is cut into parts of so many tables, and a call costs the same however large the model is.
LARGEST_NETWORK = 4096
TABLES_PER_PART = 128
FLAGS_PER_PART = 32

_MATRICES = cython.declare(object, Matrices)


class Auto:
    @classmethod
    def post_automata(cls, posting: Posting, automata: Iterable[Regular]) -> None:
        from tablebench.engine.propagators.auto.automata import propagator_for
        from tablebench.engine.propagators.diagrams.graph_propagator import post_graphs

        post_graphs(posting, automata, propagator_for)

    @classmethod
    def post_segmented(cls, posting: Posting, tables: Iterable[SegmentedTable]) -> None:
        from tablebench.engine.propagators.segmented.bit_sets import SegmentedCompactTable

        SegmentedCompactTable.post_segmented(posting, tables)

    @classmethod
    def post_tables(cls, posting: Posting, tables: TableStream) -> None:
        store: Store = posting.store
        fixed_order: cython.bint = posting.fixed_order
        binary: BinaryTables = BinaryTables(store, len(tables.tables))
        previous: CodedTable = None
        flags, first = [], len(store.propagators)
        while tables.advance():
            if tables.table is not previous:
                previous, choice = tables.table, tables.table.shared(_choice_for)
                may_be_flag = not fixed_order and previous.arity == 3 and choice is not Lookup
                when_equal = previous.shared(flag_when_equal) if may_be_flag else None
            if when_equal is not None:
                flags.append((tables.scope(), when_equal))
            elif type(choice) is not _MATRICES:
                choice.post_table(store, tables.scope(), tables.table)
            elif fixed_order and max(tables.table.sizes) <= MOST_VALUES:
                if store.batch is None:
                    store.batch = BinaryQueue()
                store.add(QueuedTable(choice, tables.table.wake_sizes), tables.scope())
            else:
                binary.add(tables.variables, choice)
                if fixed_order:
                    binary.post_network(len(binary.matrices) - 1, 1, tables.table.wake_sizes)
        if not fixed_order:
            # For these fast algorithms, ranking a table at each change costs more than it gains.
            store.ranked_once += range(first, len(store.propagators))
            binary.post_all()
            _post_flags(store, flags)


@cython.final
@cython.cclass
class BinaryTables:
    """Gathers the tables that become bit matrices, and posts them in networks."""

    store: Store
    matrices: list[Matrices]
    holder: Any
    #: Table t is on the variables `ends[2 * t]` and `ends[2 * t + 1]`.
    ends: Ints
    #: For each variable, 1 + its column in the network that is being posted, or 0.
    columns: Ints

    def __init__(self, store: Store, most: Long) -> None:
        self.store, self.matrices = store, []
        self.holder = np.zeros(2 * most + store.variable_count + 1, np.int32)
        self.ends = cython.cast(Ints, data_of(self.holder))
        self.columns = self.ends + 2 * most

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add(self, variables: Longs, matrices: Any) -> cython.int:
        end = self.ends + 2 * len(self.matrices)
        end[0], end[1] = variables[0], variables[1]
        self.matrices.append(matrices)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def post_all(self) -> cython.int:
        count: Long = len(self.matrices)
        is_huge = np.count_nonzero(np.bincount(self.holder[: 2 * count])) > LARGEST_NETWORK
        step: Long = TABLES_PER_PART if is_huge else count
        first: Long = 0
        while first < count:
            self.post_network(first, min(step, count - first), None)
            first += step
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def post_network(self, first: Long, count: Long, wake_sizes: object) -> cython.int:
        variables, sizes, holder = [], [], bytearray(8 * count)
        ends, columns = self.ends + 2 * first, cython.cast(Ints, data_of(holder))
        for end in range(2 * count):
            if not self.columns[ends[end]]:
                variables.append(ends[end])
                sizes.append(self.store.domains[ends[end]].capacity)
                self.columns[ends[end]] = len(variables)
            columns[end] = self.columns[ends[end]] - 1
        for end in range(2 * count):
            self.columns[ends[end]] = 0
        propagator = BitMatrixNetwork(sizes, holder, self.matrices[first : first + count])
        propagator.wake_sizes = wake_sizes
        return self.store.add(propagator, variables)


def _post_flags(store: Store, flags: list[tuple[tuple[int, ...], int]]) -> None:
    for first in range(0, len(flags), FLAGS_PER_PART):
        part = flags[first : first + FLAGS_PER_PART]
        propagator = EqualityFlags([when_equal for _, when_equal in part])
        # They cannot fail until their flags are fixed, so they wait for all that can.
        store.run_last.append(store.add(propagator, [at for scope, _ in part for at in scope]))


def _choice_for(table: CodedTable) -> Matrices | type[TablePropagator]:
    if table.arity == 2 and not table.sets:
        bits: Long = cython.cast(Long, table.sizes[0]) * cython.cast(Long, table.sizes[1])
        if bits <= max(MATRIX_BITS, MATRIX_BITS_PER_ROW * table.count):
            return _MATRICES(table)
    return _algorithm_for(table)


def _algorithm_for(table: CodedTable) -> type[TablePropagator]:
    if table.literal_count <= MOST_LITERALS:
        return Lookup
    if fits_one_word(table):
        return OneWordTable if table.positive else Nogoods
    if is_disequality(table):
        return Disequality
    if table.shared(as_sum):
        return SumTable
    if table.shared(cube_layouts):
        return CubeTable
    if table.shared(keyed_rows):
        return KeyedTable
    prepared = DeltaCompactTable.prepare(table)
    if prepared.positive and fits_one_word(prepared):
        return OneWordTable
    return RowReadingTable if suits_reading(prepared) else DeltaCompactTable
