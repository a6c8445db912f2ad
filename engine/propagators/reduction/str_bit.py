"""STRbit (Wang, Xia, Yap and Li 2016, "Optimizing Simple Tabular Reduction with a Bitwise
Representation")."""

import cython
import numpy as np
from cython.cimports.tablebench.plugin import (
    FAILED,
    BitLists,
    Ints,
    Journal,
    Long,
    Piece,
    Pieces,
    Pool,
    Status,
    TablePropagator,
    Word,
    Words,
    at_root,
    bit_of,
    column_size,
    data_of,
    fill,
    keep_bits,
    lost_bits,
    lowest_bit,
    member_at,
    open_journal,
    popcount,
    save_front,
    save_head,
    save_nonzero,
    save_open_columns,
    will_write,
    without_lowest,
    word_of,
    words_for,
    words_for_ints,
)

from tablebench.engine.posting.coded_table import CodedTable


def bit_supports(table: CodedTable) -> BitLists:
    return BitLists(table.literals(), np.arange(table.count), table.literal_count)


@cython.final
@cython.cclass
class StrBit(TablePropagator):
    """The rows are cut into words of 64, and each literal lists the words in which it has rows.

    The state is the paper's LAST, then its VAL.
    """

    #: The paper's BIT_SUP.
    supports: BitLists
    #: Its lists, which are in `own_lists` once rows have been dropped.
    pieces: Pieces
    starts: Ints
    own_lists: object
    table_size: Long
    journal: Journal
    #: For each literal, the last piece of its list that may still have a valid row.
    last: Ints
    valid: Words

    def __init__(self, table: CodedTable) -> None:
        row_words = words_for(table.count)
        super().__init__(words_for_ints(table.literal_count) + row_words, row_words)
        self.supports = table.shared(bit_supports)
        self.table_size = table.count

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.journal = open_journal(self, pool)
        self.last = cython.cast(Ints, self.state)
        self.valid = self.state + words_for_ints(self.literal_count)
        self.pieces, self.starts = self.supports.pieces, self.supports.starts
        self.start_with_all_rows()

    @cython.cfunc
    def start_with_all_rows(self) -> cython.void:
        fill(self.valid, self.table_size)
        for literal in range(self.literal_count):
            self.last[literal] = self.starts[literal + 1] - 1

    @cython.cfunc
    def save(self) -> cython.void:
        save_head(self, self.journal)

    @cython.cfunc
    def save_live(self) -> cython.void:
        save_front(self, 0)
        save_open_columns(self, self.last)
        save_nonzero(self, self.valid - self.state, words_for(self.table_size))

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        """The paper's deleteInvalidTuple."""
        variable, valid, journal = self.columns + column, self.valid, self.journal
        pieces, starts = self.pieces, self.starts
        for at in range(variable.word_count):
            lost = lost_bits(variable, at)
            while lost:
                literal = variable.first_literal + member_at(at, lowest_bit(lost))
                lost = without_lowest(lost)
                for position in range(starts[literal], self.last[literal] + 1):
                    piece = pieces[position]
                    if journal.stamps and valid[piece.word] & piece.mask:
                        will_write(journal, valid + piece.word)
                    valid[piece.word] &= ~piece.mask
        return True

    @cython.cfunc
    def propagate(self) -> Status:
        """The paper's searchSupport. One valid row supports the values of all the fixed columns."""
        has_row: cython.bint = self.sole_change >= 0
        for column in range(self.arity):
            if column != self.sole_change and column_size(self.columns + column) > 1:
                if not self.search_supports(column):
                    return FAILED
                has_row = True
        if not (has_row or self.has_valid_row()):
            return FAILED
        if at_root(self) and self.table_size > 64:
            self.drop_invalid_rows()
        return self.publish()

    @cython.cfunc
    def drop_invalid_rows(self) -> cython.void:
        """Rows that are invalid at the root never come back, so start again without them.

        That takes a pass over the lists, so it waits until a quarter of the rows are invalid.
        """
        count: Long = 0
        for at in range(words_for(self.table_size)):
            self.scratch[at] = count
            count += popcount(self.valid[at])
        if 4 * count > 3 * self.table_size:
            return
        starts = np.zeros(self.literal_count + 1, np.int32)
        new_starts = cython.cast(Ints, data_of(starts))
        self.renumber(new_starts, cython.NULL)
        pieces = np.zeros((new_starts[self.literal_count], cython.sizeof(Piece)), np.uint8)
        new_pieces = cython.cast(Pieces, data_of(pieces))
        self.renumber(new_starts, new_pieces)
        self.own_lists, self.starts, self.pieces = (starts, pieces), new_starts, new_pieces
        self.table_size = count
        self.start_with_all_rows()

    @cython.cfunc
    def renumber(self, starts: Ints, pieces: Pieces) -> cython.void:
        """Write the lists of the valid rows, numbered from 0; or without `pieces`, only `starts`.

        The scratch has the number of valid rows before each word.
        """
        end: cython.int = 0
        for literal in range(self.literal_count):
            word: Long = -1
            for position in range(self.starts[literal], self.last[literal] + 1):
                old = self.pieces[position]
                valid = self.valid[old.word]
                rows = old.mask & valid
                while rows:
                    below = bit_of(lowest_bit(rows)) - 1
                    row: Long = self.scratch[old.word] + popcount(valid & below)
                    rows = without_lowest(rows)
                    end += word_of(row) != word
                    word = word_of(row)
                    if pieces:
                        pieces[end - 1].word = word
                        pieces[end - 1].mask |= bit_of(row)
            starts[literal + 1] = end

    @cython.cfunc
    @cython.inline
    def search_supports(self, column: cython.int) -> cython.bint:
        variable, valid, last = self.columns + column, self.valid, self.last
        pieces, starts = self.pieces, self.starts
        for at in range(variable.word_count):
            values = variable.words[at]
            lost: Word = 0
            while values:
                bit = lowest_bit(values)
                values = without_lowest(values)
                literal = variable.first_literal + member_at(at, bit)
                position, first = last[literal], starts[literal]
                while (
                    position >= first and not valid[pieces[position].word] & pieces[position].mask
                ):
                    position -= 1
                lost |= bit_of(bit) if position < first else 0
                if self.journal.stamps and position != last[literal]:
                    will_write(self.journal, last + literal)
                last[literal] = position
            keep_bits(self.kernel, variable.domain, at, ~lost)
        return column_size(variable) != 0

    @cython.cfunc
    def has_valid_row(self) -> cython.bint:
        at: Long = words_for(self.table_size) - 1
        while at >= 0 and not self.valid[at]:
            at -= 1
        return at >= 0
