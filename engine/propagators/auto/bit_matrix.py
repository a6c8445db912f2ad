"""Arc consistency on binary tables kept as bit matrices, for a whole network of them at once.

After Lecoutre and Vion, "Enforcing Arc Consistency using Bitwise Operations". One propagator holds
many tables, so that it can revise from the smallest changed domain first with no queue of
constraints between. Each table is still revised on its own: the fixpoint is the usual one.
"""

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.stdlib import qsort
from cython.cimports.tablebench.engine.core.arena import save_words, write_int
from cython.cimports.tablebench.engine.core.bits import (
    Ints,
    Long,
    Word,
    Words,
    bit_of,
    intersects,
    lowest_bit,
    member_at,
    without_lowest,
    words_for,
    words_for_ints,
)
from cython.cimports.tablebench.engine.core.kernel import (
    ALL_COLUMNS,
    COLUMN_BITS,
    announce,
    remove_bits,
)
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    ColumnRef,
    Propagator,
    Status,
    catch_up,
    column_size,
    lost_bits,
)
from cython.cimports.tablebench.engine.propagators.auto.matrices import Matrices

#: The smallest domain is sought among this many waiting variables.
WINDOW = cython.declare(cython.int, 48)

#: From one column to `target`. For each value, `matrix` has the target's values that go with it.
#: `reverse` is the matrix of the opposite arc. An equality needs neither, and has the `wake_size`
#: INT_MAX, which puts it first.
Arc = cython.struct(
    matrix=Words, reverse=Words, words=Words, target=cython.int, wake_size=cython.int
)
ArcRef = cython.typedef(cython.pointer[Arc])


@cython.cfunc
@cython.nogil
def more_eager_first(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    one, other = cython.cast(ArcRef, first), cython.cast(ArcRef, second)
    if one.wake_size != other.wake_size:
        return other.wake_size - one.wake_size
    return other.target - one.target


@cython.cfunc
@cython.inline
def list_values(column: ColumnRef, values: Ints, lost: cython.bint) -> cython.void:
    for at in range(column.word_count):
        bits = lost_bits(column, at) if lost else column.words[at]
        while bits:
            values[0] = member_at(at, lowest_bit(bits))
            bits = without_lowest(bits)
            values += 1


@cython.final
@cython.cclass
class BitMatrixNetwork(Propagator):
    """The state is each domain's size when its arcs were last revised, and a wide one's values."""

    tables: list  # type: ignore[type-arg]
    ends: object
    arcs: cython.pointer[ArcRef]
    revised_sizes: Ints
    waiting: Ints
    waiting_count: cython.int
    touched: Ints
    touched_count: cython.int
    is_waiting: cython.p_char
    is_touched: cython.p_char
    values: Ints
    #: A column that was unfixed when last looked at.
    witness: cython.int

    def __init__(self, sizes: list[int], ends: bytearray, tables: list[Matrices]) -> None:
        """Table t is on the columns `ends[2 * t]` and `ends[2 * t + 1]`, which are C ints."""
        size: Long
        wide: Long = 0
        for size in sizes:
            wide += words_for(size) if size > 64 else 0
        super().__init__(words_for_ints(len(sizes)) + wide, words_for_ints(max(sizes)))
        self.ends, self.tables = ends, tables

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.revised_sizes = cython.cast(Ints, self.state)
        self.values = cython.cast(Ints, self.scratch)
        self.waiting = cython.cast(Ints, pool.take(4 * self.arity))
        self.touched = cython.cast(Ints, pool.take(4 * self.arity))
        self.is_waiting = cython.cast(cython.p_char, pool.take(self.arity))
        self.is_touched = cython.cast(cython.p_char, pool.take(self.arity))
        seen = self.state + words_for_ints(self.arity)
        for column in range(self.arity):
            if self.columns[column].word_count > 1:
                self.columns[column].seen = seen
                seen += self.columns[column].word_count
        self.link(pool)

    @cython.cfunc
    def link(self, pool: Pool) -> cython.void:
        """Give each column its arcs, by falling `wake_size`, closed by one where that is 0."""
        ends, degrees = cython.cast(Ints, data_of(self.ends)), self.waiting
        count: Long = 2 * len(self.tables)
        for end in range(count):
            degrees[ends[end]] += 1
        self.arcs = cython.cast(cython.pointer[ArcRef], pool.take(8 * self.arity))
        arc = cython.cast(ArcRef, pool.take((count + self.arity) * cython.sizeof(Arc)))
        for column in range(self.arity):
            self.arcs[column] = arc
            arc += degrees[column] + 1
            degrees[column] = 0
        for end in range(count - 1, -1, -1):
            table: Matrices = self.tables[end >> 1]
            source, target, side = ends[end], ends[end ^ 1], end & 1
            self.arcs[source][degrees[source]] = Arc(
                table.of_column[side],
                table.of_column[1 - side],
                self.columns[target].words,
                target,
                INT_MAX if table.is_equality else table.wake_sizes[side],
            )
            degrees[source] += 1
        for column in range(self.arity):
            qsort(self.arcs[column], degrees[column], cython.sizeof(Arc), more_eager_first)
        self.ends = None

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        flagged: Word = events & ALL_COLUMNS
        while flagged:
            column: cython.int = lowest_bit(flagged)
            flagged = without_lowest(flagged)
            while column < self.arity:
                if self.revised_sizes[column] != column_size(self.columns + column):
                    self.enqueue(column)
                column += COLUMN_BITS
        return FIXPOINT

    @cython.cfunc
    def propagate(self) -> Status:
        consistent: cython.bint = True
        while self.waiting_count and consistent:
            consistent = self.revise_from(self.take_smallest())
        for at in range(self.waiting_count):
            self.is_waiting[self.waiting[at]] = False
        if self.touched_count == 2 and self.touched[0] > self.touched[1]:
            # A network of one table keeps to column order, like any propagator of one constraint.
            self.touched[0], self.touched[1] = self.touched[1], self.touched[0]
        for at in range(self.touched_count):
            self.is_touched[self.touched[at]] = False
            if consistent:
                announce(self.kernel, self.columns[self.touched[at]].domain)
        self.waiting_count = self.touched_count = 0
        if not consistent:
            return FAILED
        return SUBSUMED if self.is_fixed() else FIXPOINT

    @cython.cfunc
    @cython.inline
    def enqueue(self, column: cython.int) -> cython.void:
        if not self.is_waiting[column]:
            self.is_waiting[column] = True
            self.waiting[self.waiting_count] = column
            self.waiting_count += 1

    @cython.cfunc
    @cython.inline
    def take_smallest(self) -> cython.int:
        waiting, columns = self.waiting, self.columns
        best = last = self.waiting_count - 1
        least: Long = INT_MAX
        for at in range(max(0, last - WINDOW), last + 1):
            size = column_size(columns + waiting[at])
            best = at if size < least else best
            least = min(size, least)
        column = waiting[best]
        waiting[best] = waiting[last]
        self.waiting_count = last
        self.is_waiting[column] = False
        return column

    @cython.cfunc
    @cython.inline
    def revise_from(self, column: cython.int) -> cython.bint:
        """Keep in each neighbour the values that go with one of this column's."""
        source, values, arc = self.columns + column, self.values, self.arcs[column]
        size: cython.int = column_size(source)
        lost_count = self.revised_sizes[column] - size
        write_int(cython.address(self.kernel.arena), self.revised_sizes + column, size)
        if source.word_count > 1:
            from_lost: cython.bint = 0 < 4 * lost_count < size
            if from_lost:
                list_values(source, values, True)
            save_words(cython.address(self.kernel.arena), source.seen, source.word_count)
            catch_up(source)
            if from_lost:
                return self.revise_from_lost(column, lost_count)
        while arc.wake_size == INT_MAX:
            lost = arc.words[0] & ~source.words[0]
            if lost and not self.prune(arc.target, 0, lost):
                return False
            arc += 1
        if arc.wake_size < size:
            return True
        list_values(source, values, False)
        while arc.wake_size >= size:
            stride = self.columns[arc.target].word_count
            for at in range(stride):
                lost = arc.words[at]
                for place in range(size):
                    lost &= ~arc.matrix[cython.cast(Long, values[place]) * stride + at]
                if lost and not self.prune(arc.target, at, lost):
                    return False
            arc += 1
        return True

    @cython.cfunc
    def revise_from_lost(self, column: cython.int, lost_count: cython.int) -> cython.bint:
        """Check only the neighbours' values that went with one of the few `values` now lost."""
        source, values, arc = self.columns + column, self.values, self.arcs[column]
        while arc.wake_size >= column_size(source):
            stride = self.columns[arc.target].word_count
            for at in range(stride):
                doubted: Word = 0
                for place in range(lost_count):
                    doubted |= arc.matrix[cython.cast(Long, values[place]) * stride + at]
                lost = doubted = doubted & arc.words[at]
                while doubted:
                    value = member_at(at, lowest_bit(doubted))
                    doubted = without_lowest(doubted)
                    partners = arc.reverse + value * source.word_count
                    if intersects(partners, source.words, source.word_count):
                        lost ^= bit_of(value)
                if lost and not self.prune(arc.target, at, lost):
                    return False
            arc += 1
        return True

    @cython.cfunc
    @cython.inline
    def prune(self, column: cython.int, at: cython.int, lost: Word) -> cython.bint:
        remove_bits(self.kernel, self.columns[column].domain, at, lost)
        self.enqueue(column)
        if not self.is_touched[column]:
            self.is_touched[column] = True
            self.touched[self.touched_count] = column
            self.touched_count += 1
        return column_size(self.columns + column) != 0

    @cython.cfunc
    @cython.inline
    def is_fixed(self) -> cython.bint:
        for _ in range(self.arity):
            if column_size(self.columns + self.witness) > 1:
                return False
            self.witness = (self.witness if self.witness else self.arity) - 1
        return True
