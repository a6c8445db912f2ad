"""Compact-Table (Ingmar 2017, "Implementation and Evaluation of a Compact-Table Propagator").

Starred and negative tables follow Verhaeghe, Lecoutre and Schaus 2017, "Extending Compact-Table to
Negative and Short Tables". Hybrid ones follow Verhaeghe, Lecoutre, Deville and Schaus 2017,
"Extending Compact-Table to Basic Smart Tables".
"""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.tablebench.engine.core.bits import (
    ALL_BITS,
    Ints,
    Word,
    Words,
    bit_of,
    lowest_bit,
    member_at,
    rarely,
    without_lowest,
    words_for,
)
from cython.cimports.tablebench.engine.core.kernel import (
    announce,
    highest_of,
    lowest_of,
    remove_bits,
)
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Status,
    catch_up,
    column_size,
    lost_bits,
    save_front,
)
from cython.cimports.tablebench.engine.core.vector import unite
from cython.cimports.tablebench.engine.propagators.compact_table.conflicts import ConflictFilter
from cython.cimports.tablebench.engine.propagators.compact_table.sparse_bitset import (
    add_to_mask,
    crowded_span,
    init_full,
    intersect_index,
    intersect_with,
    intersect_with_mask,
    live_words,
    save_index,
    set_mask,
    spread,
    state_size_for,
    unspread,
)
from cython.cimports.tablebench.engine.propagators.compact_table.supports import (
    Supports,
    mask_of,
    toggle_pieces,
)
from cython.cimports.tablebench.engine.propagators.table import TablePropagator

from tablebench.engine.posting.coded_table import CodedTable

#: A negative table is complemented if that gives no more rows than it had, or few in any case:
#: at most this many, and for three columns or more at most `ROWS_PER_CONFLICT` for each conflict.
SMALL_COMPLEMENT = 1024
ROWS_PER_CONFLICT = 4


@cython.cclass
class CompactTable(TablePropagator):
    """The basic version. `valid` holds the rows that lie within the current domains."""

    def __init__(self, table: CodedTable, masks_of: Callable[..., Any] = Supports) -> None:
        super().__init__(state_size_for(table.count), words_for(table.count), True)
        self.supports = table.shared(masks_of)
        self.use_residues = True
        if not table.positive:
            self.conflicts = table.shared(ConflictFilter)

    @classmethod
    def prepare(cls, table: CodedTable) -> CodedTable:
        few = SMALL_COMPLEMENT
        few = few if table.arity <= 2 else min(few, ROWS_PER_CONFLICT * table.count)
        small = not table.positive and table.allowed_count <= max(few, table.count)
        return table.plain() if small else table

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        init_full(cython.address(self.valid), self.supports.row_count, self.state, self.scratch)
        # A residue is only a hint, checked before it is trusted, so it need not be restored.
        if self.conflicts is None:
            self.residues = cython.cast(Ints, pool.take(4 * self.literal_count))

    @cython.cfunc
    def save(self) -> cython.void:
        CompactTable.save_live(self)

    @cython.cfunc
    def save_live(self) -> cython.void:
        """Only the non-zero words, and their places (Ingmar 2017, section 3.1)."""
        if self.state_size <= 16:
            save_front(self, self.state_size)
        else:
            save_front(self, 1 + live_words(cython.address(self.valid)))
            save_index(cython.address(self.kernel.arena), cython.address(self.valid))

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        """Keep the rows of the values that remain (Algorithm 4)."""
        return self.update_table(column, False)

    @cython.final
    @cython.cfunc
    def update_table(self, column: cython.int, from_lost: cython.bint) -> cython.bint:
        """Drop the rows of the lost values, or keep those of the remaining ones and the stars."""
        valid, masks = cython.address(self.valid), self.supports.columns + column
        if rarely(masks.dense == cython.NULL):
            self.update_compressed(column, from_lost)
            return live_words(valid) != 0 or self.conflicts is not None
        variable = self.columns + column
        if rarely(masks.set_rows != cython.NULL):
            # A row with a set outlives the loss of one of its values.
            if from_lost and masks.at_least != cython.NULL and column_size(variable) > 1:
                self.update_from_bounds(column)
                return live_words(valid) != 0
            from_lost = False
        flip: Word = ALL_BITS if from_lost else 0
        # Each mask is held back until the next one turns up, so a single one is used in place.
        held: Words = cython.NULL if from_lost else masks.stars
        gathering = False
        first, span = valid.index[0], crowded_span(valid)
        for at in range(variable.word_count):
            values = lost_bits(variable, at) if from_lost else variable.words[at]
            while values:
                mask = mask_of(masks, member_at(at, lowest_bit(values)))
                values = without_lowest(values)
                if span and held != cython.NULL:
                    unite(valid.mask + first, held + first, mask + first, span)
                    mask = valid.mask
                elif gathering:
                    add_to_mask(valid, held)
                elif held != cython.NULL:
                    set_mask(valid, held)
                    gathering = True
                held = mask
        if gathering:
            add_to_mask(valid, held)
            intersect_with_mask(valid, flip)
        else:
            intersect_with(valid, held, flip)
        return live_words(valid) != 0 or self.conflicts is not None

    @cython.final
    @cython.cfunc
    def update_compressed(self, column: cython.int, from_lost: cython.bint) -> cython.void:
        valid, masks = cython.address(self.valid), self.supports.columns + column
        variable, union = self.columns + column, self.supports.dense_scratch
        # The second round toggles the same masks again, which leaves the scratch zero.
        for clearing in range(2):
            for at in range(variable.word_count):
                values = lost_bits(variable, at) if from_lost else variable.words[at]
                while values:
                    toggle_pieces(masks, member_at(at, lowest_bit(values)), union)
                    values = without_lowest(values)
            if not clearing:
                set_mask(valid, union)
        if masks.stars != cython.NULL and not from_lost:
            add_to_mask(valid, masks.stars)
        if masks.set_rows != cython.NULL and not from_lost:
            add_to_mask(valid, masks.set_rows)
        intersect_with_mask(valid, ALL_BITS if from_lost else 0)
        if masks.set_rows != cython.NULL:
            self.supports.sets.drop_unmet(valid, masks.set_rows, column, variable)

    @cython.final
    @cython.cfunc
    def update_from_bounds(self, column: cython.int) -> cython.void:
        """Drop the rows of just a lost value, and those of ≤ v or ≥ v that lie beyond a bound.

        With two values left, a row of ≠ v still has one.
        """
        valid, masks = cython.address(self.valid), self.supports.columns + column
        variable = self.columns + column
        for at in range(live_words(valid)):
            valid.mask[at] = 0
        for at in range(variable.word_count):
            values = lost_bits(variable, at)
            while values:
                add_to_mask(valid, mask_of(masks, member_at(at, lowest_bit(values))))
                values = without_lowest(values)
        high_enough = masks.at_least + lowest_of(variable.domain) * masks.stride
        low_enough = masks.at_most + highest_of(variable.domain) * masks.stride
        for at in range(live_words(valid)):
            place = valid.index[at]
            sets = masks.set_rows[place]
            valid.mask[at] = valid.mask[at] & ~sets | sets & ~(
                high_enough[place] & low_enough[place]
            )
        intersect_with_mask(valid, ALL_BITS)

    @cython.cfunc
    def propagate(self) -> Status:
        return self.filter_domains() if self.conflicts is None else self.filter_conflicts()

    @cython.final
    @cython.cfunc
    def filter_domains(self) -> Status:
        """Algorithm 5. No domain can become empty, since a row is still valid."""
        valid = cython.address(self.valid)
        unfixed: cython.int = 0
        for column in range(self.arity):
            variable, masks = self.columns + column, self.supports.columns + column
            if column_size(variable) == 1:
                continue
            if column != self.sole_change and (
                masks.stars == cython.NULL or intersect_index(valid, masks.stars) < 0
            ):
                if rarely(masks.dense == cython.NULL):
                    spread(valid, self.supports.dense_scratch)
                    if masks.set_rows != cython.NULL:
                        self.supports.sets.cover(valid, masks.set_rows, column, variable)
                changed = self.filter_column(column)
                if rarely(masks.dense == cython.NULL):
                    unspread(valid, self.supports.dense_scratch)
                if changed:
                    catch_up(variable)
                    announce(self.kernel, variable.domain)
            unfixed += column_size(variable) > 1
        return SUBSUMED if unfixed <= 1 else FIXPOINT

    @cython.cfunc
    def filter_column(self, column: cython.int) -> cython.bint:
        """Remove the values that have no valid row, and say whether there were any."""
        variable = self.columns + column
        changed = False
        for at in range(variable.word_count):
            lost = self.unsupported(column, at, variable.words[at])
            if lost:
                remove_bits(self.kernel, variable.domain, at, lost)
                changed = True
        return changed

    @cython.final
    @cython.cfunc
    def unsupported(self, column: cython.int, at: cython.int, candidates: Word) -> Word:
        """Which of these values, all from word `at` of the domain, have no valid row."""
        masks = self.supports.columns + column
        if rarely(masks.dense == cython.NULL):
            return self.unsupported_compressed(column, at, candidates)
        valid = cython.address(self.valid)
        words, index, live = valid.words, valid.index, live_words(valid)
        first_mask, stride = mask_of(masks, member_at(at, 0)), masks.stride
        lost: Word = 0
        if live == 1:
            word, first_mask = words[0], first_mask + index[0]
            while candidates:
                bit = lowest_bit(candidates)
                candidates = without_lowest(candidates)
                lost |= cython.cast(Word, not word & first_mask[bit * stride]) << bit
            return lost
        residues = self.residues + self.columns[column].first_literal + member_at(at, 0)
        doubted = candidates
        if self.use_residues:
            # All residues are checked first, without a branch.
            while candidates:
                bit = lowest_bit(candidates)
                candidates = without_lowest(candidates)
                residue = min(residues[bit], live - 1)
                common = words[residue] & first_mask[bit * stride + index[residue]]
                doubted ^= cython.cast(Word, common != 0) << bit
        while doubted:
            bit = lowest_bit(doubted)
            doubted = without_lowest(doubted)
            residue = intersect_index(valid, first_mask + bit * stride)
            residues[bit] = max(residue, 0)
            lost |= cython.cast(Word, residue < 0) << bit
        return lost

    @cython.final
    @cython.cfunc
    def unsupported_compressed(self, column: cython.int, at: cython.int, candidates: Word) -> Word:
        """Here the valid rows are spread out, and a residue counts the value's own pieces."""
        masks, valid = self.supports.columns + column, self.supports.dense_scratch
        residues = self.residues + self.columns[column].first_literal
        lost: Word = 0
        if masks.set_rows != cython.NULL:
            candidates &= ~self.supports.sets.covered[at]
        while candidates:
            value = member_at(at, lowest_bit(candidates))
            candidates = without_lowest(candidates)
            pieces = masks.pieces + masks.starts[value]
            count, residue = masks.starts[value + 1] - masks.starts[value], residues[value]
            if residue < count and valid[pieces[residue].place] & pieces[residue].bits:
                continue
            for residue in range(count):
                if valid[pieces[residue].place] & pieces[residue].bits:
                    residues[value] = residue
                    break
            else:
                lost |= bit_of(value)
        return lost

    @cython.final
    @cython.cfunc
    def filter_conflicts(self) -> Status:
        """For a negative table, whose valid rows are the conflicts that still threaten."""
        valid = cython.address(self.valid)
        unfixed: cython.int = 0
        for column in range(self.arity):
            variable = self.columns + column
            if live_words(valid) == 0:
                return SUBSUMED
            if column_size(variable) == 1:
                continue
            if column != self.sole_change and self.conflicts.filter(self, valid, column):
                if column_size(variable) == 0:
                    return FAILED
                self.update_column(column)
                catch_up(variable)
                announce(self.kernel, variable.domain)
            unfixed += column_size(variable) > 1
        if unfixed == 0 and live_words(valid) != 0:
            return FAILED
        return SUBSUMED if unfixed <= 1 or live_words(valid) == 0 else FIXPOINT
