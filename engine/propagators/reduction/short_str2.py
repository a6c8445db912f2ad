"""shortSTR2 (Jefferson and Nightingale 2013, "Extending Simple Tabular Reduction with Short
Supports").

A short support is a row with stars. It is STR2 in which a star is always valid, and supports every
value of its column. Tables are taken as they are stated: full rows are not merged into short ones.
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

from tablebench.engine.posting.coded_table import CodedTable

#: A column of S^sup: the values that have a support so far, and how many lack one.
Wanting = cython.struct(supported=Words, column=cython.int, missing=cython.int)
#: A column of S^val.
Changed = cython.struct(domain=Words, column=Long)


@cython.final
@cython.cclass
class ShortStr2(TablePropagator):
    """The state is how many rows, at the front of `order`, are still valid."""

    takes = ("stars",)

    table: CodedTable
    codes: Ints
    order: Ints
    changed: cython.pointer[Changed]
    wanting: cython.pointer[Wanting]
    changed_count: cython.int

    def __init__(self, table: CodedTable) -> None:
        super().__init__(1, sum([words_for(size) for size in table.sizes]))
        self.table, self.codes = table, cython.cast(Ints, data_of(table.rows))

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        memory = pool.take(self.arity * (cython.sizeof(Changed) + cython.sizeof(Wanting)))
        self.changed = cython.cast(cython.pointer[Changed], memory)
        self.wanting = cython.cast(cython.pointer[Wanting], self.changed + self.arity)
        count: Long = self.table.count
        self.state[0], self.order = count, cython.cast(Ints, pool.take(4 * count))
        for row in range(count):
            self.order[row] = row

    @cython.cfunc
    def begin(self) -> cython.void:
        self.changed_count = 0

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        self.changed[self.changed_count] = Changed(self.columns[column].words, column)
        self.changed_count += 1
        return True

    @cython.cfunc
    def propagate(self) -> Status:
        order, codes, arity = self.order, self.codes, cython.cast(Long, self.arity)
        changed, wanting, changed_count = self.changed, self.wanting, self.changed_count
        wanting_count = self.list_wanting()
        kept: Long = 0
        for position in range(cython.cast(Long, self.state[0])):
            row = codes + order[position] * arity
            for at in range(changed_count):
                value = row[changed[at].column]
                if value >= 0 and not has(changed[at].domain, value):
                    break
            else:
                order[kept], order[position] = order[position], order[kept]
                kept += 1
                for at in range(wanting_count - 1, -1, -1):
                    entry = wanting + at
                    value = row[entry.column]
                    if value >= 0:
                        entry.missing -= not has(entry.supported, value)
                        add(entry.supported, value)
                    if value < 0 or entry.missing == 0:
                        wanting_count -= 1
                        entry[0] = wanting[wanting_count]
        self.state[0] = kept
        if kept == 0:
            return FAILED
        for at in range(wanting_count):
            keep_only(self.kernel, self.columns[wanting[at].column].domain, wanting[at].supported)
        return self.publish()

    @cython.cfunc
    @cython.inline
    def list_wanting(self) -> cython.int:
        supported = cython.cast(Words, memset(self.scratch, 0, 8 * self.scratch_size))
        count: cython.int = 0
        for column in range(self.arity):
            self.wanting[count] = Wanting(supported, column, column_size(self.columns + column))
            count += self.wanting[count].missing > 1 and column != self.sole_change
            supported += self.columns[column].word_count
        return count
