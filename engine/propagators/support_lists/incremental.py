"""I: each value lists the supports found so far that hold it (Ingmar 2017, Algorithms 10 to 12)."""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.tablebench.engine.core.arena import save_int
from cython.cimports.tablebench.engine.core.bits import (
    Ints,
    Long,
    has,
    lowest_bit,
    member_at,
    next_member,
    without_lowest,
    words_for_ints,
)
from cython.cimports.tablebench.engine.core.kernel import remove_value
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    Status,
    column_size,
    lost_bits,
    save_front,
)
from cython.cimports.tablebench.engine.propagators.support_lists.row_index import (
    OwnLists,
    RowLists,
    next_support,
    note_domains,
    row_at,
)
from cython.cimports.tablebench.engine.propagators.table import TablePropagator
from cython.cimports.tablebench.plugin import at_root

from tablebench.engine.core.numbering import require_numbers
from tablebench.engine.posting.coded_table import CodedTable

#: Up to this many words, the state is cheaper to save whole than cell by cell.
SMALL_STATE = cython.declare(Long, 384)
NONE = cython.declare(cython.int, -1)

Literal = cython.struct(column=cython.int, value=cython.int)
Link = cython.struct(following=cython.int, preceding=cython.int)


@cython.cclass
class Incremental(TablePropagator):
    """A literal looks for a support only when its list is empty, so it owns at most one.

    That support is row `last[owner]`, and it stands in the list of its value in each column through
    link number `owner * arity + column`. The lists therefore fit a fixed slice of the arena.
    """

    own: OwnLists
    lists: cython.pointer[RowLists]
    #: A benchmark turns this off, so that rows are tested column by column as in the thesis.
    packed_rows = cython.declare(cython.bint, visibility="public")
    #: The thesis's L, and the heads and links of its S.
    last: Ints
    heads: Ints
    links: cython.pointer[Link]
    #: The thesis's work stacks W_S and W_R, in the scratch.
    to_support: cython.pointer[Literal]
    to_remove: cython.pointer[Literal]
    support_count: cython.int
    remove_count: cython.int
    saved_whole: cython.bint

    def __init__(self, table: CodedTable) -> None:
        literals: Long = table.literal_count
        require_numbers(literals * table.arity, "links between supports")
        super().__init__(2 * words_for_ints(literals) + literals * table.arity, 2 * literals, True)
        self.own = OwnLists(table)
        self.packed_rows = True

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.lists = cython.address(self.own.lists)
        if not self.packed_rows:
            self.lists.packing.width = 0
        per_literal = words_for_ints(self.literal_count)
        self.last = cython.cast(Ints, self.state)
        self.heads = cython.cast(Ints, self.state + per_literal)
        self.links = cython.cast(cython.pointer[Link], self.state + 2 * per_literal)
        self.to_support = cython.cast(cython.pointer[Literal], self.scratch)
        self.to_remove = self.to_support + self.literal_count
        self.saved_whole = self.state_size <= SMALL_STATE
        memcpy(self.last, self.lists.starts, 4 * self.literal_count)
        memset(self.heads, NONE, 4 * self.literal_count)

    @cython.cfunc
    def begin(self) -> cython.void:
        self.support_count = self.remove_count = 0

    @cython.cfunc
    def save(self) -> cython.void:
        save_front(self, self.saved_whole * self.state_size)

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        """Algorithm 10, lines 6 to 8."""
        variable = self.columns + column
        heads = self.heads + variable.first_literal
        for at in range(variable.word_count):
            lost = lost_bits(variable, at)
            while lost:
                value = member_at(at, lowest_bit(lost))
                lost = without_lowest(lost)
                while heads[value] != NONE:
                    self.remove_support(cython.cast(cython.uint, heads[value]) // self.arity)
        return True

    @cython.cfunc
    def propagate(self) -> Status:
        """Algorithm 10. A removed value has no support to clear, so one round is enough."""
        if self.fresh:
            self.doubt_every_literal()
        note_domains(self.lists, self.columns)
        while self.support_count:
            self.support_count -= 1
            literal = self.to_support + self.support_count
            if not self.find_support(literal) and column_size(self.columns + literal.column) == 1:
                return FAILED
        for at in range(self.remove_count):
            literal = self.to_remove + at
            remove_value(self.kernel, self.columns[literal.column].domain, literal.value)
        if at_root(self):
            self.own.drop_dead_rows(self.columns, self.last, self.literal_count)
        return self.publish()

    @cython.cfunc
    def doubt_every_literal(self) -> cython.void:
        for column in range(self.arity):
            variable = self.columns + column
            value = next_member(variable.words, variable.word_count, 0)
            while value >= 0:
                self.to_support[self.support_count] = Literal(column, value)
                self.support_count += 1
                value = next_member(variable.words, variable.word_count, value + 1)

    @cython.final
    @cython.cfunc
    @cython.inline
    def find_support(self, literal: cython.pointer[Literal]) -> cython.bint:
        """Algorithm 11."""
        columns, arity = self.columns, self.arity
        owner = columns[literal.column].first_literal + literal.value
        if self.heads[owner] != NONE:
            return True
        place = next_support(self.lists, columns, self.last[owner])
        if place < 0:
            self.to_remove[self.remove_count] = literal[0]
            self.remove_count += 1
            return False
        self.write(self.last + owner, place)
        row = row_at(self.lists, place)
        for column in range(arity):
            link, head = (
                owner * arity + column,
                self.heads + columns[column].first_literal + row[column],
            )
            self.write(cython.address(self.links[link].following), head[0])
            self.links[link].preceding = NONE
            if head[0] != NONE:
                self.write(cython.address(self.links[head[0]].preceding), link)
            self.write(head, link)
        return True

    @cython.final
    @cython.cfunc
    @cython.inline
    def remove_support(self, owner: cython.int) -> cython.void:
        """Algorithm 12."""
        columns, arity = self.columns, self.arity
        row = row_at(self.lists, self.last[owner])
        for column in range(arity):
            link = self.links[owner * arity + column]
            if link.following != NONE:
                self.write(cython.address(self.links[link.following].preceding), link.preceding)
            if link.preceding != NONE:
                self.write(cython.address(self.links[link.preceding].following), link.following)
                continue
            self.write(self.heads + columns[column].first_literal + row[column], link.following)
            if link.following == NONE and has(columns[column].words, row[column]):
                self.to_support[self.support_count] = Literal(column, row[column])
                self.support_count += 1

    @cython.final
    @cython.cfunc
    @cython.inline
    def write(self, cell: Ints, value: cython.int) -> cython.void:
        if not self.saved_whole:
            save_int(cython.address(self.kernel.arena), cell)
        cell[0] = value
