"""Lays out a table with one wide column, its key, so that the key needs no masks.

In a dictionary the key is the number of a word. The rows are placed so that each word of rows
belongs to one word of the key's domain, and the row at bit b has the value at bit b. If a value has
several rows, its word of the domain gets several words of rows, some of whose bits are no row.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Words, words_for
from cython.cimports.tablebench.engine.core.native import data_of

from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.propagators.compact_table.supports import Supports
from tablebench.engine.propagators.literal_rows import LiteralRows, packed_width

#: A key has more values than this. The other columns must fit one word, with their star.
FEWEST_KEY_VALUES = 256
#: Beyond one word of rows for each word of the key's domain, there may be one for so many rows.
ROWS_PER_WORD = 12
#: The most words that the other columns of a row may take.
WIDEST_ROW = 16


def keyed_rows(table: CodedTable) -> "KeyedRows | None":
    """None if the table does not suit this layout."""
    key = table.sizes.index(max(table.sizes))
    others = [column for column in range(table.arity) if column != key]
    if (
        not table.positive
        or table.sets
        or not 0 < len(others) < 62
        or table.sizes[key] <= FEWEST_KEY_VALUES
    ):
        return None
    values = table.rows[:, key]
    if max([table.sizes[column] for column in others]) >= 64 or values.min() < 0:
        return None
    counts = np.bincount(values, minlength=64 * words_for(table.sizes[key]))
    words_each = counts.reshape(-1, 64).max(axis=1)
    if words_each.sum() > len(words_each) + table.count // ROWS_PER_WORD:
        return None
    starred = table.rows.min(axis=0)[others] < 0
    own_sizes = np.array(table.sizes, np.int32)[others]
    sizes = tuple((own_sizes + starred).tolist())
    if packed_width(CodedTable(np.zeros((1, len(others)), np.int32), sizes, True)) > WIDEST_ROW:
        return None
    # Each row's rank among those of its value says in which of the value's words it lies.
    ranks = np.empty(table.count, np.int64)
    ranks[np.argsort(values, kind="stable")] = np.arange(table.count)
    ranks -= (counts.cumsum() - counts)[values]
    positions = 64 * ((words_each.cumsum() - words_each)[values >> 6] + ranks) + (values & 63)
    rows = np.zeros((64 * words_each.sum(), len(others)), np.int32)
    codes = np.delete(table.rows, key, axis=1)
    rows[positions] = np.where(codes < 0, own_sizes, codes) if starred.any() else codes
    stars = starred.astype(np.uint64) << own_sizes.astype(np.uint64)
    return KeyedRows(CodedTable(rows, sizes, True), key, positions, words_each, stars)


@cython.final
@cython.cclass
class KeyedRows:
    def __init__(
        self, others: CodedTable, key: int, positions: Any, words_each: Any, stars: Any
    ) -> None:
        self.key, self.row_count, self.word_count = key, len(positions), others.count // 64
        is_row = np.zeros(others.count, np.bool_)
        is_row[positions] = True
        present = np.packbits(is_row, bitorder="little").view("<u8").astype(np.uint64)
        key_words = np.repeat(np.arange(len(words_each), dtype=np.int32), words_each)
        self.arrays = (present, key_words, stars)
        self.present = cython.cast(Words, data_of(present))
        self.key_words = cython.cast(Ints, data_of(key_words))
        self.stars = cython.cast(Words, data_of(stars))
        self.supports, self.rows = Supports(others), LiteralRows(others)
