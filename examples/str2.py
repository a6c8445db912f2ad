"""STR2 (Lecoutre 2011, "STR2: Optimized Simple Tabular Reduction for Table Constraints").

This is the built-in `str2` as a user would write it. `python -m benchmarks.plugin` races the two.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.tablebench.plugin import (
    FAILED,
    Ints,
    Long,
    Pool,
    Status,
    TablePropagator,
    Words,
    add,
    column_size,
    data_of,
    has,
    keep_only,
    words_for,
)

#: A column with a set of values: its domain in S^val, the values found so far in S^sup.
ColumnSet = cython.struct(values=Words, column=cython.int, missing=cython.int)


@cython.final
@cython.cclass
class Str2(TablePropagator):
    """The state is one number: how many rows, at the front of `order`, are still valid.

    Swaps stay within that prefix, so `order` itself never has to be restored.
    """

    label = "STR2 (example)"

    table: object
    codes: Ints
    order: Ints
    to_validate: cython.pointer[ColumnSet]
    to_support: cython.pointer[ColumnSet]
    validate_count: cython.int

    def __init__(self, table) -> None:
        super().__init__(1, sum([words_for(size) for size in table.sizes]))
        self.table = table
        self.codes = cython.cast(Ints, data_of(table.rows))

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        count: Long = self.table.count
        self.state[0] = count
        self.order = cython.cast(Ints, pool.take(4 * count))
        for row in range(count):
            self.order[row] = row
        entries = pool.take(2 * self.arity * cython.sizeof(ColumnSet))
        self.to_validate = cython.cast(cython.pointer[ColumnSet], entries)
        self.to_support = self.to_validate + self.arity

    @cython.cfunc
    def begin(self) -> cython.void:
        self.validate_count = 0

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        self.to_validate[self.validate_count] = ColumnSet(self.columns[column].words, column, 0)
        self.validate_count += 1
        return True

    @cython.cfunc
    def propagate(self) -> Status:
        memset(self.scratch, 0, 8 * self.scratch_size)
        found = self.scratch
        open_count: cython.int = 0
        for column in range(self.arity):
            size = column_size(self.columns + column)
            if size > 1 and column != self.sole_change:
                self.to_support[open_count] = ColumnSet(found, column, size)
                open_count += 1
            found += self.columns[column].word_count
        open_count = self.reduce_table(open_count)
        if self.state[0] == 0:
            return FAILED
        for at in range(open_count):
            entry = self.to_support + at
            keep_only(self.kernel, self.columns[entry.column].domain, entry.values)
        return self.publish()

    @cython.cfunc
    @cython.inline
    def reduce_table(self, open_count: cython.int) -> cython.int:
        """Drop invalid rows and collect values. Returns how many columns still lack some."""
        order, codes, arity = self.order, self.codes, cython.cast(Long, self.arity)
        to_validate, to_support, checks = self.to_validate, self.to_support, self.validate_count
        limit: Long = self.state[0]
        kept: Long = 0
        for position in range(limit):
            row = codes + order[position] * arity
            for at in range(checks):
                if not has(to_validate[at].values, row[to_validate[at].column]):
                    break
            else:
                order[kept], order[position] = order[position], order[kept]
                kept += 1
                for at in range(open_count - 1, -1, -1):
                    entry = to_support + at
                    entry.missing -= not has(entry.values, row[entry.column])
                    add(entry.values, row[entry.column])
                    if entry.missing == 0:
                        open_count -= 1
                        entry[0] = to_support[open_count]
        self.state[0] = kept
        return open_count
