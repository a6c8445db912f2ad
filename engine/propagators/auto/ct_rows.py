"""CT(Δ) while a table has many valid rows, and tabular reduction once it has few.

Each row is also kept as a bit-set of its literals, so one AND checks it and one OR reads it. While
rows are many, a sample is read, and CT searches only for the values that the sample lacks. Once
they are few, they are listed. From there down the list is sifted, and CT's bit-set is left alone.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.tablebench.engine.core.arena import save_words
from cython.cimports.tablebench.engine.core.bits import (
    ALL_BITS,
    Ints,
    Long,
    Word,
    Words,
    bit_of,
    highest_bit,
    lowest_bit,
    member_at,
    popcount,
    rarely,
    without_lowest,
    word_of,
    words_for,
    words_for_ints,
)
from cython.cimports.tablebench.engine.core.kernel import ALL_COLUMNS, announce, remove_bits
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Status,
    catch_up,
    column_size,
)
from cython.cimports.tablebench.engine.propagators.auto.lanes import Sift, sift_for
from cython.cimports.tablebench.engine.propagators.auto.transposing import write_one_from_other
from cython.cimports.tablebench.engine.propagators.auto.witnesses import Witnesses
from cython.cimports.tablebench.engine.propagators.compact_table.ct_delta import DeltaCompactTable
from cython.cimports.tablebench.engine.propagators.compact_table.sparse_bitset import (
    count_members,
    live_words,
)
from cython.cimports.tablebench.engine.propagators.literal_rows import LiteralRows, Packing

from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.propagators.auto.transposing import suits_transposing, supports_from_rows
from tablebench.engine.propagators.auto.witnesses import witnesses_of
from tablebench.engine.propagators.compact_table.supports import has_dense_masks
from tablebench.engine.propagators.literal_rows import packed_width, packs_tightly

#: The valid rows are listed once they number at most this many for each value of the table.
LISTED = 2
#: From this many rows on, a table of one-word rows has `Witnesses`.
WITNESSED_ROWS = 512
#: Rows that do not pack tightly may have this many words each, and this many in all.
WIDEST_ROW = 16
SMALL_WORDS = 1 << 16


def suits_reading(table: CodedTable) -> bool:
    """Plain rows that pack well, and no compressed masks."""
    if not table.positive or table.starred or not has_dense_masks(table):
        return False
    width = packed_width(table)
    return width <= WIDEST_ROW and (packs_tightly(table) or width * table.count <= SMALL_WORDS)


def rows_when_needed(table: CodedTable) -> LiteralRows:
    """Many wide rows of one constraint take longer to write than a short search, so they wait."""
    width = packed_width(table)
    waits = width > 1 and width * table.count > SMALL_WORDS and not suits_transposing(table)
    return LiteralRows(table, filled=False) if waits else table.shared(LiteralRows)


#: Where the current list starts in `lists`, and its length, which is 0 while CT is in charge.
Span = cython.struct(start=cython.int, length=cython.int)


@cython.final
@cython.cclass
class RowReadingTable(DeltaCompactTable):
    """A shorter list is written after the one it came from, so only `span` needs restoring."""

    rows: LiteralRows
    packing: Packing
    sift: Sift
    witnesses: Witnesses
    #: Whether they have answered this call.
    witnessed: cython.bint
    most_listed: cython.int
    sampled_words: cython.int
    lists: Ints
    span: cython.pointer[Span]
    #: For rows of one word: the bits at which the columns start.
    starts: Word

    def __init__(self, table: CodedTable) -> None:
        super().__init__(table, supports_from_rows)
        self.rows = table.shared(rows_when_needed)
        self.rows.users += 1
        if self.rows.users > 1 and not self.rows.filled:
            write_one_from_other(self.supports, self.rows)
        self.packing = self.rows.packing
        self.sift = sift_for(self.packing.width)
        if self.packing.width == 1 and table.count >= WITNESSED_ROWS:
            self.witnesses = table.shared(witnesses_of)
        self.most_listed = min(table.count, LISTED * table.literal_count)
        self.sampled_words = max(4, table.literal_count // table.arity)
        self.state_size += 1
        own = 2 * (self.packing.width + 1) + words_for_ints(table.arity + 1) + self.sampled_words
        self.scratch_size = max(words_for(table.count), own)

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        DeltaCompactTable.post(self, pool)
        self.span = cython.cast(cython.pointer[Span], self.state + self.state_size - 1)
        # Each list is at most 3/4 as long as the one before, and one more is being written.
        # The memory is touched now, so that the search does not stop for new pages.
        size: Long = 4 * (5 * self.most_listed + 2)
        self.lists = cython.cast(Ints, memset(pool.take(size), 0, size))
        for column in range(self.arity):
            self.starts |= bit_of(self.packing.first_bit[column])

    @cython.cfunc
    def save_live(self) -> cython.void:
        save_words(cython.address(self.kernel.arena), cython.cast(Words, self.span), 1)
        if not self.span.length:
            DeltaCompactTable.save_live(self)

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        self.witnessed = False
        if self.span.length:
            return FIXPOINT
        if self.witnesses is not None:
            self.witnessed = self.witnesses.support_all(self.columns)
            if self.witnessed:
                return FIXPOINT
            # CT may have missed the changes of earlier calls.
            events |= ALL_COLUMNS & 2 * bit_of(self.arity - 1) - 1
        return DeltaCompactTable.advise(self, events)

    @cython.cfunc
    def propagate(self) -> Status:
        if self.witnessed:
            return FIXPOINT
        if rarely(not self.rows.filled):
            # After a call for every 64 rows, they would have saved about what they cost.
            self.rows.calls_without += 1
            if self.rows.calls_without < words_for(self.supports.row_count):
                return DeltaCompactTable.propagate(self)
            write_one_from_other(self.supports, self.rows)
        literals, width = self.packing.literals, self.packing.width
        left, found = self.scratch, self.scratch + width + 1
        rows = cython.cast(Ints, found + width + 1)
        left[width] = ALL_BITS
        self.pack_domains(left)
        start, length = self.span.start, self.span.length
        if not length and not self.list_all():
            self.sift(literals, width, rows, self.list_sample(rows), rows, left, found)
            return self.remove_unread(found, False)
        if length:
            listed = self.lists + start
            kept: Long = self.sift(literals, width, listed, length, listed + length, left, found)
            if not kept:
                return FAILED
            if 4 * kept <= 3 * length:
                self.move_span(start + length, kept)
        else:
            self.sift(literals, width, self.lists, self.span.length, self.lists, left, found)
        if width == 1:
            return self.remove_from_word(left[0] ^ found[0], found[0])
        return self.remove_unread(found, True)

    @cython.cfunc
    @cython.inline
    def move_span(self, start: Long, length: Long) -> cython.void:
        save_words(cython.address(self.kernel.arena), cython.cast(Words, self.span), 1)
        self.span[0] = Span(start, length)

    @cython.cfunc
    @cython.inline
    def pack_domains(self, left: Words) -> cython.void:
        columns, first_bit = self.columns, self.packing.first_bit
        word: Word = 0
        if self.packing.width == 1:
            for column in range(self.arity):
                word |= columns[column].words[0] << columns[column].first_literal
            left[0] = word
            return
        for column in range(self.arity):
            variable, first = columns + column, first_bit[column]
            word &= -cython.cast(Word, first & 63 != 0)
            word |= variable.words[0] << (first & 63)
            left[word_of(first)] = word
            if rarely(variable.word_count > 1):
                for at in range(1, variable.word_count):
                    word = left[word_of(first) + at] = variable.words[at]

    @cython.cfunc
    @cython.inline
    def remove_from_word(self, lost: Word, kept: Word) -> Status:
        """Where a row is one word, only the columns that lose a value are visited."""
        while lost:
            variable = self.columns + self.column_at(lowest_bit(lost))
            values = lost >> variable.first_literal & variable.words[0]
            lost ^= values << variable.first_literal
            remove_bits(self.kernel, variable.domain, 0, values)
            announce(self.kernel, variable.domain)
        # Without the lowest value of each column, only unfixed columns have any.
        further = kept & (kept - self.starts)
        if further and self.column_at(lowest_bit(further)) != self.column_at(highest_bit(further)):
            return FIXPOINT
        return SUBSUMED

    @cython.cfunc
    @cython.inline
    def column_at(self, literal: cython.int) -> cython.int:
        return popcount(self.starts << (63 - literal)) - 1

    @cython.cfunc
    @cython.inline
    def remove_unread(self, found: Words, complete: cython.bint) -> Status:
        """Remove the values not in `found`. If that is only a sample's, CT looks for them first."""
        columns, first_bit, arity = self.columns, self.packing.first_bit, self.arity
        doubted = cython.cast(Ints, found + self.packing.width)
        count: Long = 0
        for column in range(arity):
            variable, first = columns + column, first_bit[column]
            unread = variable.words[0] & ~(found[word_of(first)] >> (first & 63))
            doubted[count] = column
            count += (unread | (variable.word_count - 1)) != 0
        for place in range(count):
            column = doubted[place]
            if not complete and column == self.sole_change:
                continue
            variable, first = columns + column, first_bit[column]
            changed = False
            for at in range(variable.word_count):
                lost = variable.words[at] & ~(found[word_of(first) + at] >> (first & 63))
                if not complete and lost:
                    lost = self.unsupported(column, at, lost)
                if lost:
                    remove_bits(self.kernel, variable.domain, at, lost)
                    changed = True
            if changed:
                if not complete:
                    catch_up(variable)
                announce(self.kernel, variable.domain)
        unfixed: cython.int = 0
        for column in range(arity):
            unfixed += column_size(columns + column) > 1
        return SUBSUMED if unfixed <= 1 else FIXPOINT

    @cython.cfunc
    @cython.inline
    def list_all(self) -> cython.bint:
        """Begin the first list, unless there are more than `most_listed` valid rows."""
        valid = cython.address(self.valid)
        words, index, live = valid.words, valid.index, live_words(valid)
        if live > self.most_listed:
            return False
        count = count_members(valid)
        if count > self.most_listed:
            return False
        self.move_span(0, count)
        rows, width = self.lists, self.packing.width
        for at in range(live):
            # Most words hold one row or two, which need no branch.
            word = words[at]
            rows[0] = member_at(index[at], highest_bit(word)) * width
            rows[1] = member_at(index[at], lowest_bit(word)) * width
            members = popcount(word)
            for place in range(2, members):
                word = without_lowest(word)
                rows[place] = member_at(index[at], lowest_bit(word)) * width
            rows += members
        return True

    @cython.cfunc
    @cython.inline
    def list_sample(self, rows: Ints) -> Long:
        """The first and last row of words that are spread evenly over the live ones."""
        valid, width = cython.address(self.valid), self.packing.width
        words, index, live = valid.words, valid.index, live_words(valid)
        count: Long = min(live, self.sampled_words)
        step: Long = (cython.cast(Long, live) << 16) // count
        for place in range(count):
            at = (place * step + (step >> 1)) >> 16
            rows[2 * place] = member_at(index[at], lowest_bit(words[at])) * width
            rows[2 * place + 1] = member_at(index[at], highest_bit(words[at])) * width
        return 2 * count
