"""Compact-Diagram (Verhaeghe, Lecoutre and Schaus 2018, "Compact-MDD: Efficiently Filtering (s)MDD
Constraints with Reversible Sparse Bit-sets").

The paper's masks have a word for every word of their column, which takes memory that is quadratic
in the width of the diagram. Here only the fuller masks do, and the others list their words.
"""

import cython
import numpy as np
from cython.cimports.tablebench.plugin import (
    BACKWARDS,
    FORWARDS,
    BitLists,
    GraphPropagator,
    Ints,
    Long,
    Piece,
    Pieces,
    Pool,
    Word,
    Words,
    add,
    bit_of,
    column_size,
    data_of,
    discard,
    fill,
    lost_bits,
    lost_count,
    lowest_bit,
    member_at,
    next_member,
    previous_member,
    save_front,
    save_state,
    without_lowest,
    words_for,
)
from numpy.typing import NDArray

from tablebench.engine.propagators.diagrams.layered_graph import LayeredGraph

#: A mask is also kept whole if it has this many words that are not zero, and an eighth of all.
LEAST_DENSE = 4
#: Up to this many words, the state is cheaper to save whole than column by column.
SMALL_STATE = cython.declare(Long, 128)

#: How many of a column's words are not zero, and how many nodes before it are alive.
Counts = cython.struct(words=cython.int, nodes=cython.int)

#: One column's edges, as a reversible sparse bit-set: the paper's currArcs[x].
Layer = cython.struct(
    counts=cython.pointer[Counts],
    # The numbers of its words, and of the nodes before it. The live ones come first.
    index=Ints,
    nodes=Ints,
    first_word=cython.int,
    word_count=cython.int,
    stamp=Word,
)


@cython.final
@cython.cclass
class EdgeMasks:
    """The edges that leave each node, enter each node, and have each value, as bit-sets.

    The sets are numbered as `LayeredGraph.edge_sets` does, and the words as in the state.
    There word 0 is the span, and each column has one word of counts before those of its edges.
    """

    arrays: list[object]
    lists: BitLists
    #: For each set that fills much of its column: its words, by their number. Otherwise NULL.
    dense: cython.pointer[Words]
    #: Where each column's words start, with a closing entry; and how many edges each column has.
    word_starts: Ints
    lengths: Ints
    node_starts: Ints

    def __init__(self, graph: LayeredGraph) -> None:
        lengths = np.array(graph.lengths, np.int32)
        widths = (lengths + 63) // 64
        word_starts = np.cumsum([2, *(widths + 1)], dtype=np.int32)
        shifts = 64 * word_starts[:-1].astype(np.int64) - (np.cumsum(lengths) - lengths)
        bits = np.arange(graph.count) + np.repeat(shifts, lengths)
        sets = graph.edge_sets()
        # By source, so that a node's edges out lie in a word or two.
        self.lists = BitLists(sets[np.argsort(sets[:, 0], kind="stable")], bits, graph.set_count)
        pointers = np.zeros(graph.set_count, np.uintp)
        self.dense = cython.cast(cython.pointer[Words], data_of(pointers))
        self.word_starts = cython.cast(Ints, data_of(word_starts))
        self.lengths = cython.cast(Ints, data_of(lengths))
        self.node_starts = cython.cast(Ints, data_of(graph.node_starts))
        self.arrays = [pointers, word_starts, lengths, graph.node_starts]
        if widths.max() >= LEAST_DENSE:
            self.arrays.append(self.spread(graph, widths))

    def spread(self, graph: LayeredGraph, widths: NDArray[np.int32]) -> NDArray[np.uint64]:
        """Fills in `dense`, and returns the memory that it points to."""
        layers = np.repeat(np.arange(graph.arity + 1), np.diff(graph.node_starts))
        columns = np.append(
            np.column_stack((layers, layers - 1)), np.repeat(np.arange(graph.arity), graph.sizes)
        ).clip(0, graph.arity - 1)
        counts = self.lists.lengths()
        chosen = np.flatnonzero((counts >= LEAST_DENSE) & (8 * counts >= widths[columns]))
        memory = np.zeros(widths[columns[chosen]].sum(), np.uint64)
        free, starts = cython.cast(Words, data_of(memory)), self.lists.starts
        number: Long
        column: Long
        for number, column in zip(chosen.tolist(), columns[chosen].tolist(), strict=True):
            self.dense[number] = free - self.word_starts[column]
            free += self.word_starts[column + 1] - self.word_starts[column] - 1
            for position in range(starts[number], starts[number + 1]):
                self.dense[number][self.lists.pieces[position].word] = self.lists.pieces[
                    position
                ].mask
        return memory


@cython.final
@cython.cclass
class CompactDiagram(GraphPropagator):
    """The paper's masks arcsT, arcsH and supports are sets 2n, 2n + 1 and `literal_sets` + l."""

    masks: EdgeMasks
    pieces: Pieces
    starts: Ints
    #: For each set, the piece that last had a live edge.
    residues: Pieces
    layers: cython.pointer[Layer]
    literal_sets: cython.int
    saved_whole: cython.bint

    def __init__(self, graph: LayeredGraph) -> None:
        self.masks = graph.shared(EdgeMasks)
        self.pieces, self.starts = self.masks.lists.pieces, self.masks.lists.starts
        self.literal_sets = 2 * graph.node_count
        size = self.masks.word_starts[cython.cast(Long, graph.arity)] - 1
        super().__init__(graph, size - 1, size)
        self.saved_whole = size <= SMALL_STATE

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        GraphPropagator.post(self, pool)
        set_count = self.literal_sets + self.literal_count
        self.residues = cython.cast(Pieces, pool.take(set_count * cython.sizeof(Piece)))
        for number in range(set_count):
            if self.starts[number] < self.starts[number + 1]:
                self.residues[number] = self.pieces[self.starts[number]]
        self.layers = cython.cast(
            cython.pointer[Layer], pool.take(self.arity * cython.sizeof(Layer))
        )
        numbers = cython.cast(Ints, pool.take(4 * (self.state_size + self.literal_sets // 2)))
        for column in range(self.arity):
            first, first_node = self.masks.word_starts[column], self.masks.node_starts[column]
            width = words_for(self.masks.lengths[column])
            counts = cython.cast(cython.pointer[Counts], self.state + first - 1)
            counts[0] = Counts(width, self.masks.node_starts[column + 1] - first_node)
            fill(self.state + first, self.masks.lengths[column])
            self.layers[column] = Layer(counts, numbers, numbers + width, first, width, 0)
            for at in range(width):
                numbers[at] = first + at
            for at in range(counts.nodes):
                numbers[width + at] = first_node + at
            numbers += width + counts.nodes

    @cython.cfunc
    def save(self) -> cython.void:
        """In a large state, a column is saved when it is first written."""
        save_front(self, self.state_size if self.saved_whole else 1)

    @cython.cfunc
    def save_live(self) -> cython.void:
        self.save()
        for column in range(self.span.first, 0 if self.saved_whole else self.span.last + 1):
            self.save_layer(self.layers + column)

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        """The paper's updateMasks: by the lost values or those left, whichever are fewer."""
        variable, layer = self.columns + column, self.writable(column)
        first_set = self.literal_sets + variable.first_literal
        add(self.dirty[FORWARDS], column)
        if lost_count(variable) <= column_size(variable):
            for at in range(variable.word_count):
                values = lost_bits(variable, at)
                while values:
                    self.subtract(layer, first_set + member_at(at, lowest_bit(values)))
                    values = without_lowest(values)
            return self.compact(layer)
        self.clear_union(layer)
        for at in range(variable.word_count):
            values = variable.words[at]
            while values:
                self.add_to_union(layer, first_set + member_at(at, lowest_bit(values)))
                values = without_lowest(values)
        self.keep_union(layer)
        return self.compact(layer)

    @cython.cfunc
    def sweep_graph(self) -> cython.bint:
        """The paper's propagateDown and propagateUp, which pass over the unchanged columns."""
        changed, word_count, span = self.dirty[FORWARDS], words_for(self.arity), self.span[0]
        column = next_member(changed, word_count, 0)
        while 0 <= column < span.last:
            if not self.drop_nodes(column, FORWARDS):
                column = next_member(changed, word_count, column + 1)
                continue
            column += 1
            if not (self.compact(self.layers + column) and self.filter_domain(column)):
                return False
        column = previous_member(changed, span.last)
        while column > span.first:
            if not self.drop_nodes(column, BACKWARDS):
                column = previous_member(changed, column - 1)
                continue
            column -= 1
            if not (self.compact(self.layers + column) and self.filter_domain(column)):
                return False
        for column in range(span.first, span.last + 1 if self.fresh else 0):
            if not self.filter_domain(column):
                return False
        return True

    @cython.cfunc
    @cython.inline
    def drop_nodes(self, column: cython.int, direction: cython.int) -> cython.bint:
        """Remove the nodes that no edge of `column` reaches, with their edges in the next column.

        Says whether there were any.
        """
        layer, holder = self.layers + column, self.layers + column + 1 - direction
        words, nodes, live = self.state, holder.nodes, holder.counts.nodes
        residues = self.residues + 1 - direction
        kept: cython.int = 0
        for position in range(live):
            node = nodes[position]
            nodes[position], nodes[kept] = nodes[kept], node
            kept += (words[residues[2 * node].word] & residues[2 * node].mask) != 0
        for position in range(kept, live if layer.word_count > 1 else 0):
            node = nodes[position]
            if self.meets(layer, 2 * node + 1 - direction):
                nodes[position], nodes[kept] = nodes[kept], node
                kept += 1
        if kept == live:
            return False
        following = self.writable(column + 1 - 2 * direction)
        holder.counts.nodes = kept
        # As with values: by the dead nodes or the live ones, whichever are fewer.
        if live - kept <= kept + 2:
            for position in range(kept, live):
                self.subtract(following, 2 * nodes[position] + direction)
        else:
            self.clear_union(following)
            for position in range(kept):
                self.add_to_union(following, 2 * nodes[position] + direction)
            self.keep_union(following)
        return True

    @cython.cfunc
    @cython.inline
    def filter_domain(self, column: cython.int) -> cython.bint:
        """The paper's filterDomains, for one column."""
        variable, layer, words = self.columns + column, self.layers + column, self.state
        first_set = self.literal_sets + variable.first_literal
        for at in range(variable.word_count):
            residues = self.residues + first_set + member_at(at, 0)
            values = variable.seen[at]
            lost: Word = 0
            while values:
                bit = lowest_bit(values)
                values = without_lowest(values)
                missed: Word = (words[residues[bit].word] & residues[bit].mask) == 0
                lost |= missed << bit
            values = lost if layer.word_count > 1 else 0
            while values:
                bit = lowest_bit(values)
                values = without_lowest(values)
                lost ^= bit_of(bit) if self.meets(layer, first_set + member_at(at, bit)) else 0
            discard(self, column, at, lost)
        return column_size(variable) != 0

    # Each operation on a mask walks the shorter of two lists: its words, or the column's live ones.

    @cython.cfunc
    @cython.inline
    def dense_mask(self, layer: cython.pointer[Layer], number: cython.int) -> Words:
        if self.starts[number + 1] - self.starts[number] <= layer.counts.words:
            return cython.NULL
        return self.masks.dense[number]

    @cython.cfunc
    @cython.inline
    def meets(self, layer: cython.pointer[Layer], number: cython.int) -> cython.bint:
        words, index, mask = self.state, layer.index, self.dense_mask(layer, number)
        if mask:
            for position in range(layer.counts.words):
                if words[index[position]] & mask[index[position]]:
                    self.residues[number] = Piece(mask[index[position]], index[position])
                    return True
            return False
        for position in range(self.starts[number], self.starts[number + 1]):
            if words[self.pieces[position].word] & self.pieces[position].mask:
                self.residues[number] = self.pieces[position]
                return True
        return False

    @cython.cfunc
    @cython.inline
    def subtract(self, layer: cython.pointer[Layer], number: cython.int) -> cython.void:
        words, index, pieces = self.state, layer.index, self.pieces
        if layer.word_count == 1:
            words[layer.first_word] &= ~self.residues[number].mask
        elif mask := self.dense_mask(layer, number):
            for position in range(layer.counts.words):
                words[index[position]] &= ~mask[index[position]]
        else:
            for position in range(self.starts[number], self.starts[number + 1]):
                words[pieces[position].word] &= ~pieces[position].mask

    @cython.cfunc
    @cython.inline
    def add_to_union(self, layer: cython.pointer[Layer], number: cython.int) -> cython.void:
        union, index, pieces = self.own_scratch, layer.index, self.pieces
        if mask := self.dense_mask(layer, number):
            for position in range(layer.counts.words):
                union[index[position]] |= mask[index[position]]
        else:
            for position in range(self.starts[number], self.starts[number + 1]):
                union[pieces[position].word] |= pieces[position].mask

    @cython.cfunc
    @cython.inline
    def clear_union(self, layer: cython.pointer[Layer]) -> cython.void:
        union, index = self.own_scratch, layer.index
        for position in range(layer.counts.words):
            union[index[position]] = 0

    @cython.cfunc
    @cython.inline
    def keep_union(self, layer: cython.pointer[Layer]) -> cython.void:
        words, union, index = self.state, self.own_scratch, layer.index
        for position in range(layer.counts.words):
            words[index[position]] &= union[index[position]]

    @cython.cfunc
    @cython.inline
    def compact(self, layer: cython.pointer[Layer]) -> cython.bint:
        """Take the words that have become zero off the index, and say whether any are left."""
        words, index = self.state, layer.index
        kept: cython.int = 0
        for position in range(layer.counts.words):
            word = index[position]
            index[position], index[kept] = index[kept], word
            kept += words[word] != 0
        layer.counts.words = kept
        return kept != 0

    @cython.cfunc
    @cython.inline
    def writable(self, column: cython.int) -> cython.pointer[Layer]:
        layer = self.layers + column
        if not self.saved_whole and layer.stamp != self.stamp:
            # The propagator's own stamp changes once below each choice.
            layer.stamp = self.stamp
            self.save_layer(layer)
        return layer

    @cython.cfunc
    @cython.inline
    def save_layer(self, layer: cython.pointer[Layer]) -> cython.void:
        """A word that is zero stays so, and needs no saving."""
        if layer.word_count <= 3 * layer.counts.words:
            save_state(self, layer.first_word - 1, layer.word_count + 1)
        else:
            save_state(self, layer.first_word - 1, 1)
            for position in range(layer.counts.words):
                save_state(self, layer.index[position], 1)
