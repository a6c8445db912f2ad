"""A table that lists a sum, such as x + y = z, is filtered by shifting whole domains.

Each value of one column stands for a distance: its rows are all the pairs of codes of the other two
columns that lie so far apart. The table is recognised by its rows, whatever made it.
"""

import cython
from cython.cimports.tablebench.engine.core.bits import (
    Ints,
    Long,
    Word,
    Words,
    add,
    lowest_bit,
    member_at,
    popcount,
    without_lowest,
    word_of,
    words_for,
)
from cython.cimports.tablebench.engine.core.kernel import announce, keep_only
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Status,
    column_size,
)
from cython.cimports.tablebench.engine.propagators.table import TablePropagator

from tablebench.engine.posting.coded_table import CodedTable


@cython.final
@cython.cclass
class Sum:
    """For each value of column `walked`, the code in `high` less the code in `low`."""

    pool: Pool
    walked: cython.int
    low: cython.int
    high: cython.int
    distances: Ints
    #: A set that is read at a distance lies between this many zero words.
    margin: Long
    #: The codes that have a row at all.
    listed_low: Words
    listed_high: Words

    def fits(self, table: CodedTable, walked: cython.int) -> bool:
        self.walked, self.low, self.high = walked, (walked + 1) % 3, (walked + 2) % 3
        size: Long = table.sizes[walked]
        far: Long = max(table.sizes[self.low], table.sizes[self.high])
        count: Long = table.count
        self.margin = words_for(far) + 1
        if size * self.margin > count:
            return False
        self.pool = Pool(0)
        distances = self.distances = cython.cast(Ints, self.pool.take(4 * size))
        self.listed_low = cython.cast(Words, self.pool.take(4 * self.margin * 8))
        self.listed_high = self.listed_low + 2 * self.margin
        for value in range(size):
            # A value without rows keeps a distance at which no pair lies.
            distances[value] = far
        row = cython.cast(Ints, data_of(table.rows))
        for _ in range(count):
            distance = row[self.high] - row[self.low]
            if distances[row[walked]] != distance and distances[row[walked]] != far:
                return False
            distances[row[walked]] = distance
            add(self.listed_low, row[self.low])
            add(self.listed_high, row[self.high])
            row += 3
        for value in range(size):
            for at in range(self.margin - 1):
                count -= popcount(
                    self.listed_low[at] & window(self.listed_high + at, distances[value])
                )
        return count == 0


def as_sum(table: CodedTable) -> Sum | None:
    """The smallest column that will do is the one that is walked."""
    if table.arity == 3 and table.positive and not table.starred:
        found = Sum()
        for column in sorted(range(3), key=table.sizes.__getitem__):
            if found.fits(table, column):
                return found
    return None


@cython.final
@cython.cclass
class SumTable(TablePropagator):
    """It has no state."""

    sum: Sum

    def __init__(self, table: CodedTable) -> None:
        self.sum = table.shared(as_sum)
        values: Long = table.sizes[self.sum.walked]
        scratch_size = 7 * self.sum.margin + words_for(values) + 2 * values
        super().__init__(0, scratch_size, incremental=False)

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        return FIXPOINT

    @cython.cfunc
    def propagate(self) -> Status:
        columns, margin = self.columns, self.sum.margin
        walked, low, high = (
            columns + self.sum.walked,
            columns + self.sum.low,
            columns + self.sum.high,
        )
        # Scratch holds two domains between margins, what is kept of all three, and for each value
        # of `walked` its distance and whether it has a row.
        low_left, high_left = self.scratch + margin, self.scratch + 3 * margin
        kept = cython.declare(Words[3])
        kept_low = kept[self.sum.low] = self.scratch + 5 * margin
        kept_high = kept[self.sum.high] = kept_low + margin
        kept_walked = kept[self.sum.walked] = kept_high + margin
        met = kept_walked + walked.word_count
        distances = cython.cast(Ints, met + walked.domain.capacity)
        for at in range(5 * margin):
            self.scratch[at] = 0
        for at in range(low.word_count):
            low_left[at] = low.words[at] & self.sum.listed_low[at]
        for at in range(high.word_count):
            high_left[at] = high.words[at] & self.sum.listed_high[at]
        count: Long = 0
        for at in range(walked.word_count):
            values = walked.words[at]
            while values:
                distances[count] = self.sum.distances[member_at(at, lowest_bit(values))]
                met[count] = 0
                values = without_lowest(values)
                count += 1

        reached: Word
        anything: Word = 0
        for at in range(low.word_count):
            word, reached = low_left[at], 0
            for place in range(count if word else 0):
                pairs = word & window(high_left + at, distances[place])
                met[place] |= pairs
                reached |= pairs
            kept_low[at] = reached
            anything |= reached
        if not anything:
            return FAILED
        for at in range(high.word_count):
            word, reached = high_left[at], 0
            for place in range(count if word else 0):
                reached |= window(low_left + at, -distances[place])
            kept_high[at] = word & reached
        for at in range(walked.word_count):
            values, reached = walked.words[at], 0
            while values:
                reached |= values & -values & -cython.cast(Word, met[0] != 0)
                values = without_lowest(values)
                met += 1
            kept_walked[at] = reached

        unfixed: cython.int = 0
        for column in range(3):
            if keep_only(self.kernel, columns[column].domain, kept[column]):
                announce(self.kernel, columns[column].domain)
            unfixed += column_size(columns + column) > 1
        return SUBSUMED if unfixed <= 1 else FIXPOINT


@cython.cfunc
@cython.inline
def window(members: Words, first: Long) -> Word:
    """The 64 members from `first` on, which may be negative."""
    at, shift = word_of(first), first & 63
    return members[at] >> shift | members[at + 1] << 1 << (63 - shift)
