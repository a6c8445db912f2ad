"""Compact-Table for a table with a key (see keyed_rows.py), such as a numbered dictionary.

The key's domain and the valid rows are updated from each other word by word. The other columns use
their masks while the valid rows are many. Once those are few, each is read and tested instead.
"""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.tablebench.engine.core.arena import first_write
from cython.cimports.tablebench.engine.core.bits import (
    ALL_BITS,
    COUNT,
    Ints,
    Long,
    Word,
    Words,
    bit_of,
    bits_below,
    highest_bit,
    lowest_bit,
    member_at,
    popcount,
    without_lowest,
    word_of,
    words_for_ints,
)
from cython.cimports.tablebench.engine.core.kernel import announce, remove_bits, save_domain
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    ColumnRef,
    Status,
    column_size,
    save_front,
)
from cython.cimports.tablebench.engine.core.vector import unite
from cython.cimports.tablebench.engine.propagators.auto.keyed import Narrow, NarrowRef
from cython.cimports.tablebench.engine.propagators.auto.keyed_rows import KeyedRows
from cython.cimports.tablebench.engine.propagators.auto.lanes import Sift, sift_for
from cython.cimports.tablebench.engine.propagators.auto.wide_domain import (
    begin_changes,
    keep_in_word,
)
from cython.cimports.tablebench.engine.propagators.compact_table.sparse_bitset import (
    SparseBitSet,
    add_to_mask,
    count_members,
    crowded_span,
    init_full,
    intersect_index,
    intersect_with,
    intersect_with_mask,
    live_words,
    save_index,
    set_mask,
    state_size_for,
)
from cython.cimports.tablebench.engine.propagators.table import TablePropagator

from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.propagators.auto.keyed_rows import keyed_rows

#: The valid rows are all read once they number at most this many for each value of the columns.
READ_ROWS = 2
#: Of more rows, two are read from each of this many words.
SAMPLED_WORDS = cython.declare(Long, 32)

#: The front of the state. Each column's domain as it was last seen follows, and then the rows.
Counts = cython.struct(key_size=Long, rows=Long)


@cython.final
@cython.cclass
class KeyedTable(TablePropagator):
    layout: KeyedRows
    narrow: NarrowRef
    key: ColumnRef
    valid: SparseBitSet
    counts: cython.pointer[Counts]
    last_seen: Words
    residues: Ints
    sift: Sift
    most_read: Long
    #: In scratch: the live words' places before this call, a list of rows, and sets of literals.
    earlier_index: Ints
    listed: Ints
    left: Words
    found: Words
    #: For this call: how many words were live and how many rows valid when it began.
    earlier_live: Long
    earlier_rows: Long
    #: The columns whose losses the valid rows do not reflect yet, as a bit for each.
    pending: Word

    def __init__(self, table: CodedTable) -> None:
        self.layout = table.shared(keyed_rows)
        words, width = self.layout.word_count, self.layout.rows.packing.width
        self.most_read = READ_ROWS * (table.literal_count - table.sizes[self.layout.key])
        self.sift = sift_for(width)
        listed = max(self.most_read, 2 * SAMPLED_WORDS) + 2
        scratch = words + words_for_ints(words) + words_for_ints(listed) + 2 * (width + 1)
        TablePropagator.__init__(self, 2 + table.arity + state_size_for(64 * words), scratch, False)

    @classmethod
    def prepare(cls, table: CodedTable) -> CodedTable:
        return table

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        words, width = self.layout.word_count, self.layout.rows.packing.width
        self.counts = cython.cast(cython.pointer[Counts], self.state)
        # No domain has this size, so the first call takes in the key.
        self.counts[0] = Counts(-1, self.layout.row_count)
        self.last_seen = self.state + 2
        self.key = self.columns + self.layout.key
        self.narrow = cython.cast(NarrowRef, pool.take(self.arity * cython.sizeof(Narrow)))
        for at in range(self.arity - 1):
            column = at + (at >= self.layout.key)
            self.narrow[at] = Narrow(
                column,
                self.layout.rows.packing.first_bit[at],
                self.columns[column].words,
                self.layout.stars[at],
                self.layout.supports.columns[at].dense,
            )
            self.last_seen[column] = bits_below(self.columns[column].domain.capacity)
        init_full(cython.address(self.valid), 64 * words, self.state + 2 + self.arity, self.scratch)
        memcpy(self.valid.words, self.layout.present, 8 * words)
        self.left = self.scratch + words
        self.found = self.left + width + 1
        self.earlier_index = cython.cast(Ints, self.found + width + 1)
        self.listed = self.earlier_index + words
        self.residues = cython.cast(Ints, pool.take(4 * 64 * width))

    @cython.cfunc
    def save_live(self) -> cython.void:
        save_front(self, 3 + self.arity + live_words(cython.address(self.valid)))
        save_index(cython.address(self.kernel.arena), cython.address(self.valid))

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        arena, valid = cython.address(self.kernel.arena), cython.address(self.valid)
        if first_write(arena, cython.address(self.stamp)) and arena.trailing:
            self.save_live()
        self.fresh = self.counts.key_size < 0
        live = self.earlier_live = live_words(valid)
        self.earlier_rows = self.counts.rows
        if 8 * live <= self.key.word_count:
            memcpy(self.earlier_index, valid.index, 4 * live)
        if column_size(self.key) != self.counts.key_size:
            mask, index, values = valid.mask, valid.index, self.key.words
            key_words = self.layout.key_words
            for at in range(live):
                mask[at] = values[key_words[index[at]]]
            intersect_with_mask(valid, 0)
            self.counts.rows = count_members(valid)
        self.pending = events & bits_below(self.arity) & ~bit_of(self.layout.key)
        # A column that needs one mask goes first, since it may leave few enough rows to read.
        if without_lowest(self.pending):
            self.update_by_masks(1)
        self.update_by_masks(64)
        return FIXPOINT if self.counts.rows else FAILED

    @cython.cfunc
    def update_by_masks(self, most_masks: Long) -> cython.void:
        """Take in the pending columns, except those that are cheaper to test while reading rows."""
        valid, columns = cython.address(self.valid), self.pending
        while columns and self.counts.rows:
            column = lowest_bit(columns)
            columns = without_lowest(columns)
            narrow = self.narrow + (column - 1 if column > self.layout.key else column)
            lost, kept = self.last_seen[column] & ~narrow.values[0], narrow.values[0] | narrow.star
            from_lost: cython.bint = popcount(lost) < popcount(kept)
            chosen = lost if from_lost else kept
            masks: Long = popcount(chosen)
            rows = self.counts.rows
            if masks > most_masks or (rows <= self.most_read and masks * live_words(valid) > rows):
                continue
            if lost:
                self.intersect(narrow.masks, chosen, ALL_BITS if from_lost else 0)
                self.last_seen[column], self.counts.rows = narrow.values[0], count_members(valid)
            self.pending ^= bit_of(column)

    @cython.cfunc
    @cython.inline
    def intersect(self, masks: Words, values: Word, flip: Word) -> cython.void:
        """Keep the rows of these values, or with `flip` the other rows."""
        valid, stride = cython.address(self.valid), self.layout.word_count
        held = masks + lowest_bit(values) * stride
        values = without_lowest(values)
        first, span = valid.index[0], crowded_span(valid)
        if span or not values:
            while values:
                mask = masks + lowest_bit(values) * stride
                unite(valid.mask + first, held + first, mask + first, span)
                held, values = valid.mask, without_lowest(values)
            intersect_with(valid, held, flip)
            return
        set_mask(valid, held)
        while values:
            add_to_mask(valid, masks + lowest_bit(values) * stride)
            values = without_lowest(values)
        intersect_with_mask(valid, flip)

    @cython.cfunc
    def propagate(self) -> Status:
        if self.counts.rows == self.earlier_rows and not self.pending and not self.fresh:
            return FIXPOINT
        packing, left, found = self.layout.rows.packing, self.left, self.found
        narrows, last_seen = self.narrow, self.last_seen
        word: Word = 0
        for at in range(self.arity - 1):
            first = narrows[at].first_bit
            word &= -cython.cast(Word, first & 63 != 0)
            word |= (narrows[at].values[0] | narrows[at].star) << (first & 63)
            left[word_of(first)] = word
        left[packing.width] = ALL_BITS
        complete: cython.bint = self.counts.rows <= self.most_read
        count = self.list_all() if complete else self.list_sample()
        kept = self.sift(
            packing.literals, packing.width, self.listed, count, self.listed, left, found
        )
        if not kept:
            return FAILED
        if kept < count:
            self.keep_listed(kept)
        changed: Word = 0
        unfixed: cython.int = 0
        for at in range(self.arity - 1):
            narrow = narrows + at
            read = found[word_of(narrow.first_bit)] >> (narrow.first_bit & 63)
            lost = narrow.values[0] & ~read & -cython.cast(Word, not read & narrow.star)
            if lost and not complete:
                lost = self.unsupported(narrow, lost)
            if lost:
                remove_bits(self.kernel, self.columns[narrow.column].domain, 0, lost)
                changed |= bit_of(narrow.column)
            last_seen[narrow.column] = narrow.values[0]
            unfixed += without_lowest(narrow.values[0]) != 0
        size = column_size(self.key)
        if size > 1 and (self.counts.rows != self.earlier_rows or self.fresh):
            self.filter_key(self.key)
            changed |= cython.cast(Word, column_size(self.key) != size) << self.layout.key
        self.counts.key_size = column_size(self.key)
        while changed:
            announce(self.kernel, self.columns[lowest_bit(changed)].domain)
            changed = without_lowest(changed)
        # With one row left, only its stars are unfixed.
        is_entailed = self.counts.rows == 1 or unfixed + (self.counts.key_size > 1) <= 1
        return SUBSUMED if is_entailed else FIXPOINT

    @cython.cfunc
    @cython.inline
    def list_all(self) -> Long:
        """The valid rows, ascending, each as the place of its first word."""
        words, index, rows = self.valid.words, self.valid.index, self.listed
        width: cython.int = self.layout.rows.packing.width
        for at in range(live_words(cython.address(self.valid))):
            # Most words hold one row or two, which need no branch.
            word, first = words[at], 64 * index[at]
            members = popcount(word)
            rows[0] = (first + lowest_bit(word)) * width
            for place in range(1, members - 1):
                word = without_lowest(word)
                rows[place] = (first + lowest_bit(word)) * width
            rows += members
            rows[-1] = (first + highest_bit(word)) * width
        return rows - self.listed

    @cython.cfunc
    @cython.inline
    def list_sample(self) -> Long:
        """The first and last row of words that are spread evenly over the live ones."""
        words, index, width = self.valid.words, self.valid.index, self.layout.rows.packing.width
        live: Long = live_words(cython.address(self.valid))
        count = min(live, SAMPLED_WORDS)
        step: Long = (live << 16) // count
        for place in range(count):
            at = (place * step + (step >> 1)) >> 16
            self.listed[2 * place] = member_at(index[at], lowest_bit(words[at])) * width
            self.listed[2 * place + 1] = member_at(index[at], highest_bit(words[at])) * width
        return 2 * count

    @cython.cfunc
    @cython.inline
    def keep_listed(self, count: Long) -> cython.void:
        """Make the first `count` rows of the list the valid ones."""
        words, index, listed = self.valid.words, self.valid.index, self.listed
        # Multiplying by this divides a multiple of the width by the width.
        inverse: Word = cython.cast(Word, 0xFFFFFFFF) // self.layout.rows.packing.width + 1
        last: Long = -1
        previous: Long = -1
        word: Word = 0
        for at in range(count):
            row: Long = listed[at] * inverse >> 32
            same: Word = word_of(row) == previous
            word = word & -same | bit_of(row)
            last += 1 - same
            previous = word_of(row)
            words[last], index[last] = word, previous
        words[COUNT], self.counts.rows = last + 1, count

    @cython.cfunc
    def unsupported(self, narrow: NarrowRef, candidates: Word) -> Word:
        """Which of these values have no valid row, going by the masks."""
        if narrow.star and self.has_row(narrow, lowest_bit(narrow.star)):
            return 0
        lost: Word = 0
        while candidates:
            value = lowest_bit(candidates)
            candidates = without_lowest(candidates)
            lost |= cython.cast(Word, not self.has_row(narrow, value)) << value
        return lost

    @cython.cfunc
    @cython.inline
    def has_row(self, narrow: NarrowRef, value: Long) -> cython.bint:
        valid, mask = cython.address(self.valid), narrow.masks + value * self.layout.word_count
        residue = self.residues + narrow.first_bit + value
        at: cython.int = min(residue[0], live_words(valid) - 1)
        if not valid.words[at] & mask[valid.index[at]]:
            at = intersect_index(valid, mask)
            residue[0] = max(at, 0)
        return at >= 0

    @cython.cfunc
    @cython.inline
    def filter_key(self, key: ColumnRef) -> cython.void:
        """Leave the key the values of the valid rows."""
        if self.fresh or 8 * self.earlier_live > key.word_count:
            self.rewrite_key(key)
        else:
            self.reduce_key(key)

    @cython.cfunc
    @cython.inline
    def rewrite_key(self, key: ColumnRef) -> cython.void:
        words, index, key_words = self.valid.words, self.valid.index, self.layout.key_words
        values, count = key.words, key.word_count
        save_domain(self.kernel, key.domain)
        memset(values, 0, 8 * count)
        for at in range(live_words(cython.address(self.valid))):
            values[key_words[index[at]]] |= words[at]
        size: Long = 0
        for at in range(count):
            size += popcount(values[at])
        values[COUNT] = size

    @cython.cfunc
    @cython.inline
    def reduce_key(self, key: ColumnRef) -> cython.void:
        """Only the words of the domain that had a valid row before this call can have a value."""
        words, index, key_words = self.valid.words, self.valid.index, self.layout.key_words
        earlier, live = self.earlier_index, live_words(cython.address(self.valid))
        begin_changes(self.kernel, key.domain, self.earlier_live)
        next_live: Long = 0
        previous: Long = -1
        for at in range(self.earlier_live):
            key_word = key_words[earlier[at]]
            if key_word != previous:
                kept: Word = 0
                while next_live < live and key_words[index[next_live]] == key_word:
                    kept |= words[next_live]
                    next_live += 1
                keep_in_word(self.kernel, key.domain, key_word, kept)
                previous = key_word
