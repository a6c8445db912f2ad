"""STR-N (Li, Liang, Guo and Li 2013, "Making Simple Tabular Reduction Works on Negative Table
Constraints").

A value has a support unless every combination of the other columns' values is forbidden with it.
So the valid forbidden rows are counted for each value, and compared with that number of
combinations. While the table has fewer rows than that number for every column, it is not read.

The paper covers forbidden rows alone. Allowed rows are reduced here as in STR2.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.tablebench.plugin import (
    FAILED,
    SUBSUMED,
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
    next_member,
    remove_value,
    words_for,
    words_for_ints,
)

from tablebench.engine.posting.coded_table import CodedTable

#: More combinations than this are more than any table has rows, also when divided by a domain.
MANY = cython.declare(Long, 1 << 62)

#: A column whose values may lack a support. `counts` has each value's number of valid rows. A value
#: is lost if that is `fatal`. With allowed rows, `missing` values have no row yet.
Tally = cython.struct(counts=Ints, column=cython.int, fatal=cython.int, missing=cython.int)
#: A column in which rows are checked for validity.
Checked = cython.struct(domain=Words, column=Long)


@cython.final
@cython.cclass
class StrN(TablePropagator):
    """The state is how many rows are at the front of `order`, which holds all the valid ones.

    After that comes the set of the columns that have lost values since the rows were last read.
    """

    takes = ("conflicts",)

    table: CodedTable
    forbidden: cython.bint
    codes: Ints
    order: Ints
    tallies: cython.pointer[Tally]
    checked: cython.pointer[Checked]

    def __init__(self, table: CodedTable) -> None:
        super().__init__(1 + words_for(table.arity), words_for_ints(table.literal_count))
        self.table, self.forbidden = table, table.forbidden
        self.codes = cython.cast(Ints, data_of(table.rows))

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        memory = pool.take(self.arity * (cython.sizeof(Tally) + cython.sizeof(Checked)))
        self.tallies = cython.cast(cython.pointer[Tally], memory)
        self.checked = cython.cast(cython.pointer[Checked], self.tallies + self.arity)
        self.state[0] = self.table.count
        self.order = cython.cast(Ints, pool.take(4 * self.state[0]))
        for row in range(cython.cast(Long, self.state[0])):
            self.order[row] = row

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        add(self.state + 1, column)
        return True

    @cython.cfunc
    def propagate(self) -> Status:
        tally_count = self.list_tallies()
        if self.forbidden and tally_count == 0:
            return self.publish()
        tally_count = self.reduce_table(tally_count)
        if self.state[0] == 0:
            return SUBSUMED if self.forbidden else FAILED
        # A value without a support is in no other value's support, so one round is enough.
        for at in range(tally_count):
            tally, variable = self.tallies[at], self.columns + self.tallies[at].column
            value = next_member(variable.words, variable.word_count, 0)
            while value >= 0:
                if tally.counts[value] == tally.fatal:
                    remove_value(self.kernel, variable.domain, value)
                    if self.forbidden:
                        add(self.state + 1, tally.column)
                value = next_member(variable.words, variable.word_count, value + 1)
        return self.publish()

    @cython.cfunc
    @cython.inline
    def list_tallies(self) -> cython.int:
        combinations: Long = 1 if self.forbidden else 0
        for column in range(self.arity if self.forbidden else 0):
            size = column_size(self.columns + column)
            fits: cython.bint = combinations < (1 << 31) or combinations < MANY // size
            combinations = combinations * size if fits else MANY
        rows: Long = self.state[0]
        count: cython.int = 0
        for column in range(self.arity):
            variable = self.columns + column
            size = column_size(variable)
            # A fixed column loses its value only on a failure, which any open column shows too.
            matters: cython.bint = size > 1 or (combinations == 1 and count == 0)
            if matters and column != self.sole_change and combinations <= rows * size:
                counts = cython.cast(Ints, self.scratch) + variable.first_literal
                memset(counts, 0, 4 * variable.domain.capacity)
                self.tallies[count] = Tally(counts, column, combinations // size, size)
                count += 1
        return count

    @cython.cfunc
    @cython.inline
    def reduce_table(self, tally_count: cython.int) -> cython.int:
        """Drop the invalid rows and count the others. Returns how many tallies still matter."""
        order, codes, arity = self.order, self.codes, cython.cast(Long, self.arity)
        tallies, checked, forbidden = self.tallies, self.checked, self.forbidden
        checked_count: cython.int = 0
        for column in range(self.arity):
            checked[checked_count] = Checked(self.columns[column].words, column)
            checked_count += has(self.state + 1, column)
        memset(self.state + 1, 0, 8 * (self.state_size - 1))
        kept: Long = 0
        for position in range(cython.cast(Long, self.state[0])):
            row = codes + order[position] * arity
            for at in range(checked_count):
                if not has(checked[at].domain, row[checked[at].column]):
                    break
            else:
                order[kept], order[position] = order[position], order[kept]
                kept += 1
                if forbidden:
                    for at in range(tally_count):
                        tallies[at].counts[row[tallies[at].column]] += 1
                    continue
                for at in range(tally_count - 1, -1, -1):
                    tally = tallies + at
                    tally.missing -= tally.counts[row[tally.column]] == 0
                    tally.counts[row[tally.column]] = 1
                    if tally.missing == 0:
                        tally_count -= 1
                        tally[0] = tallies[tally_count]
        self.state[0] = kept
        return tally_count
