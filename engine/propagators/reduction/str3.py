"""STR3 (Lecoutre, Likitvivatanavong and Yap 2015, "STR3: A Path-Optimal Filtering Algorithm for
Table Constraints").

The paper walks each list of rows from its end towards its start. Here the walk is the other way.
The paper reduces the table once before the search. Here that is `drop_invalid_rows`.
"""

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.string import memcpy
from cython.cimports.tablebench.plugin import (
    Ints,
    Journal,
    Long,
    Pool,
    RowIndex,
    Status,
    TablePropagator,
    at_root,
    column_size,
    has,
    lost_bits,
    lowest_bit,
    member_at,
    open_journal,
    remove_value,
    save_front,
    save_head,
    save_open_columns,
    will_write,
    without_lowest,
    words_for_ints,
)

from tablebench.engine.posting.coded_table import CodedTable

#: Closes a list of rows, and a list of dependants.
END = cython.declare(cython.int, -1)

#: Where the row is in `invalid`, and the first literal of the paper's dep[row].
Row = cython.struct(position=cython.int, dependants=cython.int)
Dependant = cython.struct(following=cython.int, column=cython.int)


def row_lists(table: CodedTable) -> RowIndex:
    return RowIndex(table, may_pack=False)


@cython.final
@cython.cclass
class Str3(TablePropagator):
    """Each literal depends on one valid row, and looks for another only when that one is lost.

    The state is the number of invalid rows, then the separators. The dependants are never restored:
    a literal only moves to a row that is valid, and so was valid at every node above.
    """

    index: RowIndex
    pool: Pool
    #: Each literal's rows, closed by `END`. They are the shared index's until rows are dropped.
    listed: Ints
    table_size: cython.int
    journal: Journal
    #: The paper's curr: for each literal, the position in its list before which no row is valid.
    separators: Ints
    #: The paper's inv, a sparse set: the invalid rows come first.
    invalid: Ints
    rows: cython.pointer[Row]
    dependants: cython.pointer[Dependant]
    invalid_before: cython.int

    def __init__(self, table: CodedTable) -> None:
        super().__init__(1 + words_for_ints(table.literal_count))
        self.index = table.shared(row_lists)
        self.table_size = table.count

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.pool, self.listed = pool, self.index.lists.rows
        self.journal = open_journal(self, pool)
        self.separators = cython.cast(Ints, self.state + 1)
        memcpy(self.separators, self.index.lists.starts, 4 * self.literal_count)
        self.invalid = cython.cast(Ints, pool.take(self.table_size * cython.sizeof(cython.int)))
        memory = pool.take(cython.sizeof(Row) * self.table_size + cython.sizeof(Row))
        self.rows = cython.cast(cython.pointer[Row], memory) + 1
        memory = pool.take(self.literal_count * cython.sizeof(Dependant))
        self.dependants = cython.cast(cython.pointer[Dependant], memory)
        self.start_with_all_rows()

    @cython.cfunc
    def start_with_all_rows(self) -> cython.void:
        self.state[0] = 0
        # The end of a list passes for a valid row, which stops the search for one.
        self.rows[END] = Row(INT_MAX, END)
        for row in range(self.table_size):
            self.invalid[row] = row
            self.rows[row] = Row(row, END)
        # As in the paper, a literal first depends on the row that its separator reaches last.
        listed = self.listed
        for column in range(self.arity):
            variable = self.columns + column
            for value in range(variable.domain.capacity):
                literal = variable.first_literal + value
                last: cython.int = END
                position = self.separators[literal]
                while listed[position] >= 0:
                    last = listed[position]
                    position += 1
                self.dependants[literal] = Dependant(self.rows[last].dependants, column)
                self.rows[last].dependants = literal

    @cython.cfunc
    def save(self) -> cython.void:
        save_head(self, self.journal)

    @cython.cfunc
    def save_live(self) -> cython.void:
        save_front(self, 1)
        save_open_columns(self, self.separators)

    @cython.cfunc
    def begin(self) -> cython.void:
        self.invalid_before = self.state[0]

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        """Add the rows of the lost values to `invalid`."""
        variable, rows, invalid = self.columns + column, self.rows, self.invalid
        count: cython.int = self.state[0]
        for at in range(variable.word_count):
            lost = lost_bits(variable, at)
            while lost:
                literal = variable.first_literal + member_at(at, lowest_bit(lost))
                lost = without_lowest(lost)
                listed = self.listed + self.separators[literal]
                while listed[0] >= 0:
                    row = listed[0]
                    listed += 1
                    # Without a branch: a row that is invalid already swaps with itself.
                    before = rows[row].position
                    after = min(before, count)
                    other = invalid[after]
                    invalid[before], rows[other].position = other, before
                    invalid[after], rows[row].position = row, after
                    count += before >= count
        self.state[0] = count
        return count < self.table_size

    @cython.cfunc
    def propagate(self) -> Status:
        rows, invalid = self.rows, self.invalid
        count: cython.int = self.state[0]
        if self.fresh:
            # The values that are in no row depend on the end of their list.
            self.support_anew(END, count)
        for position in range(self.invalid_before, count):
            if rows[invalid[position]].dependants >= 0:
                self.support_anew(invalid[position], count)
        # Each pass over the lists drops a quarter of the rows or more, so the passes are few.
        if at_root(self) and 4 * cython.cast(Long, count) >= self.table_size:
            self.drop_invalid_rows()
        return self.publish()

    @cython.cfunc
    def drop_invalid_rows(self) -> cython.void:
        """Rows that are invalid at the root never come back, so start again without them."""
        new_number, before = self.invalid, self.listed
        count: cython.int = 0
        for row in range(self.table_size):
            new_number[row] = (
                END if self.rows[row].position < cython.cast(Long, self.state[0]) else count
            )
            count += new_number[row] != END
        if before == self.index.lists.rows:
            size = cython.cast(Long, count) * self.arity + self.literal_count
            self.listed = cython.cast(Ints, self.pool.take(4 * size))
        listed = self.listed
        end: cython.int = 0
        for literal in range(self.literal_count):
            position, self.separators[literal] = self.separators[literal], end
            while before[position] != END:
                listed[end] = new_number[before[position]]
                end += listed[end] != END
                position += 1
            listed[end] = END
            end += 1
        self.table_size = count
        self.start_with_all_rows()

    @cython.cfunc
    @cython.inline
    def support_anew(self, lost_row: cython.int, invalid_count: cython.int) -> cython.void:
        """Move each dependant of the row to a valid one, or else remove its value."""
        rows, listed = self.rows, self.listed
        link: Ints = cython.address(rows[lost_row].dependants)
        while link[0] >= 0:
            literal = link[0]
            dependant = self.dependants + literal
            variable = self.columns + dependant.column
            value = literal - variable.first_literal
            # Some row is valid, and it supports the value of every fixed column.
            if column_size(variable) > 1 and has(variable.words, value):
                position = self.separators[literal]
                while rows[listed[position]].position < invalid_count:
                    position += 1
                if listed[position] >= 0:
                    will_write(self.journal, self.separators + literal)
                    self.separators[literal] = position
                    link[0] = dependant.following
                    dependant.following = rows[listed[position]].dependants
                    rows[listed[position]].dependants = literal
                    continue
                remove_value(self.kernel, variable.domain, value)
            link = cython.address(dependant.following)
