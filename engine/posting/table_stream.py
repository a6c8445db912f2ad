"""A model's tables as an algorithm gets them: coded, one at a time."""

from array import array
from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Ints, Longs
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.posting.row_coding import RowCoder
from cython.cimports.tablebench.model.constraint_arrays import Constraints

from tablebench.engine.posting.hybrid import code_hybrid
from tablebench.engine.posting.sharing import find_alike
from tablebench.model.constraint import Constraint


@cython.final
@cython.cclass
class TableStream:
    """Iterates over each table that can fail, as its distinct variables and its coded rows.

    A coded table is shared while it has users, and freed as soon as the last is posted.
    Compiled code may call `advance` instead, which makes no object for a table.
    """

    def __init__(self, tables: Constraints, posting: Any, eager: bool) -> None:
        """An `eager` table's propagator neither sleeps through a change nor waits for others."""
        self.tables, self.store, self.posting, self.eager = tables, posting.store, posting, eager
        #: If it is set, each coded table goes through this function on its way out.
        self.passing: Callable[[CodedTable], CodedTable] | None = None
        self.number, self.given = -1, 0
        self.holder = bytearray(8 * len(tables) + 4)
        self.repeats = find_alike(tables, self.store.universes, posting.code_domains, self.holder)
        self.firsts = cython.cast(Ints, data_of(self.holder))
        self.users = self.firsts + len(tables)
        for at in range(len(tables)):
            self.users[self.firsts[at]] += 1
        self.live: list[Any] = [None] * len(tables)

    def in_hand(self) -> Constraint | None:
        return self.tables[self.number] if 0 <= self.number < len(self.tables) else None

    def __iter__(self) -> "TableStream":
        return self

    def __next__(self) -> tuple[tuple[int, ...], CodedTable]:
        if not self.advance():
            raise StopIteration
        return self.scope(), self.table

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self) -> cython.int:
        """Move on to the next table, and say whether there is one."""
        tables = self.tables
        while self.number + 1 < len(tables.subjects):
            at = self.number = self.number + 1
            first = self.firsts[at]
            if not tables.entries[at].arity:
                relation = tables.subjects[at]
                self.store.inconsistent |= bool(len(relation.rows)) != relation.positive
                continue
            targets = self.repeats.get(first) if self.repeats else None
            if targets is None:
                self.distinct, self.variables = None, tables.places + tables.entries[at].start
            else:
                self.distinct = array("q", dict.fromkeys(tables.scope_at(at)))
                self.variables = cython.cast(Longs, data_of(self.distinct))
            if first == at:
                self.live[at] = self.code(tables.subjects[at], targets)
                if self.eager:
                    self.live[at].wake_sizes, self.live[at].ranked_rows = None, 0
            self.table: CodedTable = self.live[first]
            self.users[first] -= 1
            if not self.users[first]:
                self.live[first] = None
            if self.table.count:
                if self.passing is not None:
                    self.table = self.passing(self.table)
                self.given += 1
                return True
            self.store.inconsistent |= self.table.positive
        self.number, self.table = len(tables.subjects), None
        return False

    @cython.cfunc
    def code(self, relation: Any, targets: Any) -> CodedTable:
        if targets is not None or not self.suits_coder():
            self.coder = RowCoder(self.posting.require_plain(self.scope()), targets)
        sizes = self.coder.sizes
        if 0 in sizes:
            return CodedTable(np.empty((0, len(sizes)), np.int32), sizes, relation.positive)
        posting, domains = self.posting, None
        if not (relation.positive and relation.stars is None) and posting.code_domains is not None:
            domains = tuple([posting.code_domains[variable] for variable in self.scope()])
        if relation.conditions:
            initial = [posting.domains[variable] for variable in self.scope()]
            rows, sets = code_hybrid(relation, self.coder, initial)
            return CodedTable(rows, sizes, relation.positive, sets, domains)
        return CodedTable(self.coder.encode(relation), sizes, relation.positive, (), domains)

    @cython.cfunc
    def suits_coder(self) -> cython.bint:
        """Whether the last table's coder does for this one, which repeats no variable."""
        coder, arity = self.coder, self.tables.entries[self.number].arity
        if coder is None or coder.targets is not None or coder.width != arity:
            return False
        suits: cython.bint = not self.store.kinds
        for column in range(arity):
            suits &= coder.universes[column] is self.store.universes[self.variables[column]]
        return suits

    @cython.cfunc
    def scope(self) -> tuple:  # type: ignore[type-arg]
        return self.tables.scope_at(self.number) if self.distinct is None else tuple(self.distinct)
