# All that a user's compiled propagator may take from tablebench. These names are released.
# docs/reference/plugin.md describes each, and a test holds the two lists together.

from tablebench.engine.core.arena cimport save_words as _save_words
from tablebench.engine.core.bits cimport (
    ALL_BITS, Ints, Long, Longs, Word, Words, add, bit_of, fill, has, lowest_bit, member_at,
    next_member, popcount, previous_member, without_lowest, word_of, words_for, words_for_ints,
)
from tablebench.engine.core.kernel cimport keep_bits, keep_only, remove_value
from tablebench.engine.core.native cimport data_of
from tablebench.engine.core.pool cimport Pool
from tablebench.engine.core.propagator cimport (
    FAILED, FIXPOINT, SUBSUMED, ColumnRef, Status, column_size, lost_bits, lost_count, save_front,
)
from tablebench.engine.core.vector cimport unite
from tablebench.engine.propagators.bit_lists cimport BitLists, Piece, Pieces
from tablebench.engine.propagators.diagrams.graph_propagator cimport (
    BACKWARDS, FORWARDS, GraphPropagator, discard,
)
from tablebench.engine.propagators.journal cimport (
    Journal, open_journal, save_head, save_nonzero, save_open_columns, seemed_open, will_write,
)
from tablebench.engine.propagators.sparse_sets cimport (
    Partition, SparseSets, clear_set, full_sets, put_back, set_size, take_out,
)
from tablebench.engine.propagators.support_lists.row_index cimport RowIndex
from tablebench.engine.propagators.table cimport TablePropagator


cdef inline bint at_root(TablePropagator propagator) noexcept:
    """Whether the search has yet to make its first choice, so that no removal will be undone."""
    return propagator.kernel.arena.epoch == 0


cdef inline void save_state(TablePropagator propagator, Long first, Long count) noexcept:
    """Save `count` words of the state, from word `first` on."""
    if count:
        _save_words(&propagator.kernel.arena, propagator.state + first, count)
