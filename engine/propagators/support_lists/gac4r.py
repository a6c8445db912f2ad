"""GAC-4R (Perez and Régin 2014, "Improving GAC-4 for Table and MDD Constraints")."""

import cython
from cython.cimports.tablebench.plugin import (
    FAILED,
    Ints,
    Journal,
    Long,
    Partition,
    Pool,
    SparseSets,
    Status,
    TablePropagator,
    Word,
    bit_of,
    clear_set,
    column_size,
    full_sets,
    has,
    keep_bits,
    lost_bits,
    lowest_bit,
    member_at,
    next_member,
    open_journal,
    put_back,
    remove_value,
    save_front,
    save_head,
    save_open_columns,
    set_size,
    take_out,
    will_write,
    without_lowest,
    words_for_ints,
)

from tablebench.engine.posting.coded_table import CodedTable

#: A column that has lost values. They are `lost[first:end]`, as literals.
Change = cython.struct(column=cython.int, first=cython.int, end=cython.int)


def support_sets(table: CodedTable) -> Partition:
    return Partition(table.literals(), table.literal_count)


@cython.final
@cython.cclass
class Gac4r(TablePropagator):
    """Each literal has the set of its valid rows: the paper's S(x, a).

    An item of a set is a cell of the table, number `row * arity + column`. The state is the number
    of valid rows, then the ends of the sets. The set of a fixed column is no longer kept up.
    """

    partition: Partition
    supports: SparseSets
    journal: Journal
    #: These four are in the scratch. `kept_up` has the columns whose sets are being rewritten.
    changes: cython.pointer[Change]
    lost: Ints
    kept_up: Ints
    survivors: Ints
    change_count: cython.int
    lost_count: cython.int
    #: The column whose lost values have the most valid rows, and how many.
    worst: cython.int
    worst_loss: Long

    def __init__(self, table: CodedTable) -> None:
        scratch_size = words_for_ints(4 * table.arity + table.literal_count + table.count + 1)
        super().__init__(1 + words_for_ints(table.literal_count), scratch_size)
        self.partition = table.shared(support_sets)

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.state[0] = self.partition.item_count // self.arity
        self.supports = full_sets(self.partition, cython.cast(Ints, self.state + 1), pool)
        self.journal = open_journal(self, pool)
        self.changes = cython.cast(cython.pointer[Change], self.scratch)
        self.kept_up = cython.cast(Ints, self.changes + self.arity)
        self.lost = self.kept_up + self.arity
        self.survivors = self.lost + self.literal_count

    @cython.cfunc
    def save(self) -> cython.void:
        save_head(self, self.journal)

    @cython.cfunc
    def save_live(self) -> cython.void:
        save_front(self, 1)
        save_open_columns(self, self.supports.ends)

    @cython.cfunc
    def begin(self) -> cython.void:
        self.change_count = self.lost_count = self.worst_loss = 0

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        """Note the lost values, and count their rows: the paper's #Δ(x)."""
        variable, first, end = self.columns + column, self.lost_count, self.lost_count
        loss: Long = 0
        for at in range(variable.word_count):
            values = lost_bits(variable, at)
            while values:
                literal = variable.first_literal + member_at(at, lowest_bit(values))
                values = without_lowest(values)
                loss += set_size(self.supports, literal)
                self.lost[end] = literal
                end += 1
        self.changes[self.change_count] = Change(column, first, end)
        self.change_count += 1
        self.lost_count = end
        if loss > self.worst_loss:
            self.worst, self.worst_loss = column, loss
        return loss < cython.cast(Long, self.state[0])

    @cython.cfunc
    def propagate(self) -> Status:
        resets: cython.bint = 2 * self.worst_loss > cython.cast(Long, self.state[0])
        if resets:
            self.reset()
        else:
            for at in range(self.change_count):
                self.delete_rows(at)
        if self.state[0] == 0:
            return FAILED
        if resets or self.fresh:
            for column in range(self.arity):
                if column != self.sole_change and column_size(self.columns + column) > 1:
                    self.remove_unsupported(column)
        return self.publish()

    @cython.cfunc
    @cython.inline
    def delete_rows(self, number: cython.int) -> cython.void:
        """As GAC-4: take each row of one column's lost values out of the other columns' sets."""
        supports, journal, kept_up = self.supports, self.journal, self.kept_up
        change = self.changes[number]
        count: cython.int = self.list_unfixed(change.column)
        for later in range(number + 1, self.change_count):
            # It is fixed, but the sets of its lost values are still to be read.
            kept_up[count] = self.changes[later].column
            count += column_size(self.columns + self.changes[later].column) <= 1
        for at in range(change.first, change.end):
            lost = self.lost[at]
            self.state[0] -= set_size(supports, lost)
            for position in range(supports.starts[lost], supports.ends[lost]):
                row = supports.members[position] - change.column
                for other in range(count):
                    cell = row + kept_up[other]
                    literal = supports.set_of[cell]
                    will_write(journal, supports.ends + literal)
                    if take_out(supports, literal, cell):
                        variable = self.columns + kept_up[other]
                        remove_value(self.kernel, variable.domain, literal - variable.first_literal)

    @cython.cfunc
    @cython.inline
    def reset(self) -> cython.void:
        """Empty the sets, and put back the rows that are still valid, which are the fewer."""
        supports, kept_up, survivors = self.supports, self.kept_up, self.survivors
        valid = self.collect_survivors()
        self.state[0] = valid
        count: cython.int = self.list_unfixed(self.sole_change)
        for other in range(count):
            variable = self.columns + kept_up[other]
            for at in range(variable.word_count):
                values = variable.words[at]
                while values:
                    literal = variable.first_literal + member_at(at, lowest_bit(values))
                    values = without_lowest(values)
                    will_write(self.journal, supports.ends + literal)
                    clear_set(supports, literal)
        for position in range(valid):
            row = survivors[position]
            for other in range(count):
                cell = row + kept_up[other]
                put_back(supports, supports.set_of[cell], cell)

    @cython.cfunc
    @cython.inline
    def collect_survivors(self) -> cython.int:
        """List the first cell of each valid row, from the values that the worst column has left."""
        supports, survivors, worst = self.supports, self.survivors, self.columns + self.worst
        count: cython.int = 0
        value = next_member(worst.words, worst.word_count, 0)
        while value >= 0:
            literal = worst.first_literal + value
            for position in range(supports.starts[literal], supports.ends[literal]):
                survivors[count] = supports.members[position] - self.worst
                count += 1
            value = next_member(worst.words, worst.word_count, value + 1)
        for at in range(self.change_count):
            column = self.changes[at].column
            if column != self.worst:
                words, first = self.columns[column].words, self.columns[column].first_literal
                kept: cython.int = 0
                for position in range(count):
                    row = survivors[position]
                    survivors[kept] = row
                    kept += has(words, supports.set_of[row + column] - first)
                count = kept
        return count

    @cython.cfunc
    @cython.inline
    def list_unfixed(self, skipped: cython.int) -> cython.int:
        count: cython.int = 0
        for column in range(self.arity):
            self.kept_up[count] = column
            count += column != skipped and column_size(self.columns + column) > 1
        return count

    @cython.cfunc
    @cython.inline
    def remove_unsupported(self, column: cython.int) -> cython.void:
        variable = self.columns + column
        for at in range(variable.word_count):
            values = variable.words[at]
            kept: Word = 0
            while values:
                bit = lowest_bit(values)
                values = without_lowest(values)
                size = set_size(self.supports, variable.first_literal + member_at(at, bit))
                kept |= bit_of(bit) if size else 0
            keep_bits(self.kernel, variable.domain, at, kept)
