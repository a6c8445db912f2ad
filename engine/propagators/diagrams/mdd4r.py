"""MDD-4R (Perez and Régin 2014, "Improving GAC-4 for Table and MDD Constraints").

The paper goes up and down from one changed variable at a time. Here one pass down and one pass up
serve all the variables that changed since the last call.
"""

import cython
import numpy as np
from cython.cimports.tablebench.plugin import (
    BACKWARDS,
    FORWARDS,
    GraphPropagator,
    Ints,
    Journal,
    Long,
    Partition,
    Pool,
    SparseSets,
    Word,
    Words,
    add,
    bit_of,
    clear_set,
    column_size,
    discard,
    full_sets,
    has,
    lost_bits,
    lowest_bit,
    member_at,
    next_member,
    open_journal,
    previous_member,
    put_back,
    save_front,
    save_head,
    save_state,
    seemed_open,
    set_size,
    take_out,
    will_write,
    without_lowest,
    words_for,
    words_for_ints,
)

from tablebench.engine.propagators.diagrams.layered_graph import LayeredGraph


def graph_sets(graph: LayeredGraph) -> Partition:
    """Edge e is three items: 3e of its source, 3e + 1 of its target, and 3e + 2 of its literal.

    After these, each node is an item of the set of its layer.
    """
    layers = np.arange(graph.set_count, graph.set_count + graph.arity + 1, dtype=np.int32)
    set_of = np.append(graph.edge_sets(), np.repeat(layers, np.diff(graph.node_starts)))
    return Partition(set_of, graph.set_count + graph.arity + 1)


@cython.final
@cython.cclass
class Mdd4r(GraphPropagator):
    """Sparse sets hold each node's edges out and in, each literal's edges and each layer's nodes.

    A column that loses most of its edges is reset: its sets are refilled from the edges that stay.
    The state is the ends of the sets, then each column's number of edges.
    """

    partition: Partition
    sets: SparseSets
    journal: Journal
    edge_counts: Ints
    #: The numbers of the first literal's set, the first layer's set, and the first node's item.
    literal_sets: cython.int
    layer_sets: cython.int
    node_items: cython.int
    #: In the scratch: each column's lost values, laid out as `seen` is,
    lost: Words
    #: how many nodes of each layer those left without edges out,
    stranded: Ints
    #: and the edges of one column that go, or that stay in a reset, each as its first item.
    edges: Ints

    def __init__(self, graph: LayeredGraph) -> None:
        self.partition = graph.shared(graph_sets)
        self.literal_sets, self.layer_sets = 2 * graph.node_count, graph.set_count
        self.node_items = 3 * graph.count
        lost_size = sum([words_for(size) for size in graph.sizes])
        scratch_size = lost_size + words_for_ints(graph.arity + max(graph.lengths))
        state_size = words_for_ints(self.partition.set_count + graph.arity)
        super().__init__(graph, state_size, scratch_size)

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        GraphPropagator.post(self, pool)
        self.journal = open_journal(self, pool)
        self.sets = full_sets(self.partition, cython.cast(Ints, self.state + 1), pool)
        self.edge_counts = self.sets.ends + self.partition.set_count
        self.lost = self.own_scratch
        self.stranded = cython.cast(Ints, self.lost + self.seen_size)
        self.edges = self.stranded + self.arity
        for column in range(self.arity):
            starts = self.sets.starts + self.literal_sets + self.columns[column].first_literal
            self.edge_counts[column] = starts[self.columns[column].domain.capacity] - starts[0]

    @cython.cfunc
    def save(self) -> cython.void:
        save_head(self, self.journal)

    @cython.cfunc
    def save_live(self) -> cython.void:
        """Leaves out dead nodes, and those outside the span. Word 1 + n is node n's two `ends`."""
        sets = self.sets
        save_front(self, 1)
        start: Long = 0
        end: Long = 0
        for layer in range(
            self.layer_sets + self.span.first + 1, self.layer_sets + self.span.last + 1
        ):
            first = 1 + sets.starts[layer] - self.node_items
            width = sets.starts[layer + 1] - sets.starts[layer]
            if 3 * set_size(sets, layer) < width:
                for position in range(sets.starts[layer], sets.ends[layer]):
                    node = sets.members[position] - self.node_items
                    save_state(self, 1 + node, 1)
                continue
            if first > end:
                save_state(self, start, end - start)
                start = first
            end = first + width
        save_state(self, start, end - start)
        start = 1 + self.literal_sets // 2
        save_state(self, start, self.state_size - start)

    @cython.cfunc
    def update_column(self, column: cython.int) -> cython.bint:
        variable = self.columns + column
        lost = self.lost_values(column)
        for at in range(variable.word_count):
            lost[at] = lost_bits(variable, at)
        add(self.dirty[FORWARDS], column)
        return True

    @cython.cfunc
    def sweep_graph(self) -> cython.bint:
        word_count = words_for(self.arity)
        changed, stranding = self.dirty[FORWARDS], self.dirty[BACKWARDS]
        nodes = self.sets.ends + self.layer_sets
        dead: cython.int = 0
        column = next_member(changed, word_count, 0)
        while column >= 0:
            before = nodes[column + 1]
            if dead and not self.follow(column, dead, FORWARDS):
                return False
            if has(changed, column):
                self.stranded[column] = nodes[column]
                if not self.drop_lost_values(column):
                    return False
                self.stranded[column] -= nodes[column]
                if self.stranded[column]:
                    add(stranding, column - 1)
            if dead and not self.prune(column):
                return False
            dead = before - nodes[column + 1]
            column = column + 1 if dead else next_member(changed, word_count, column + 1)
        column = previous_member(stranding, self.arity - 1)
        while column >= 0:
            before = nodes[column]
            dead += self.stranded[column + 1] if has(stranding, column) else 0
            if not (self.follow(column, dead, BACKWARDS) and self.prune(column)):
                return False
            dead = before - nodes[column]
            column = column - 1 if dead else previous_member(stranding, column - 1)
        for column in range(self.span.first, self.span.last + 1 if self.fresh else 0):
            if not self.prune(column):
                return False
        return True

    @cython.cfunc
    @cython.inline
    def drop_lost_values(self, column: cython.int) -> cython.bint:
        """Remove the edges of the values that `update_column` noted."""
        sets, variable, lost = self.sets, self.columns + column, self.lost_values(column)
        first_set = self.literal_sets + variable.first_literal
        loss: cython.int = 0
        for at in range(variable.word_count):
            values = lost[at]
            while values:
                loss += set_size(sets, first_set + member_at(at, lowest_bit(values)))
                values = without_lowest(values)
        kept = self.count_off(column, loss)
        resets: cython.bint = loss > kept
        count: cython.int = 0
        for at in range(variable.word_count):
            values = variable.seen[at] if resets else lost[at]
            while values:
                count = self.gather(first_set + member_at(at, lowest_bit(values)), 2, count)
                values = without_lowest(values)
        self.settle(column, count, resets, FORWARDS)
        self.settle(column, count, resets, BACKWARDS)
        return kept != 0

    @cython.cfunc
    @cython.inline
    def follow(self, column: cython.int, dead: cython.int, direction: cython.int) -> cython.bint:
        """Remove the edges that lead on from `dead` nodes, which lie just behind the live ones."""
        sets, layer = self.sets, self.layer_sets + column + direction
        nodes, live = sets.members + sets.starts[layer], set_size(sets, layer)
        # Edges are counted over the dead nodes or over the live ones, whichever are fewer.
        total: cython.int = 0
        for position in range(live if dead <= live else 0, live + dead if dead <= live else live):
            total += set_size(sets, 2 * (nodes[position] - self.node_items) + direction)
        loss = total if dead <= live else self.edge_counts[column] - total
        kept = self.count_off(column, loss)
        resets: cython.bint = loss > kept
        count: cython.int = 0
        for position in range(0 if resets else live, live if resets else live + dead):
            count = self.gather(
                2 * (nodes[position] - self.node_items) + direction, direction, count
            )
        pending: cython.bint = direction == FORWARDS and has(self.dirty[FORWARDS], column)
        if pending or seemed_open(self.columns + column):
            self.update_literals(column, count, resets, pending)
        self.settle(column, count, resets, direction)
        return kept != 0

    @cython.cfunc
    @cython.inline
    def update_literals(
        self, column: cython.int, count: cython.int, resets: cython.bint, pending: cython.bint
    ) -> cython.void:
        """`pending` says that the sets of the column's lost values are still to be read."""
        sets, journal, edges, variable = self.sets, self.journal, self.edges, self.columns + column
        if not resets:
            for at in range(count):
                number = sets.set_of[edges[at] + 2]
                will_write(journal, sets.ends + number)
                take_out(sets, number, edges[at] + 2)
            return
        for at in range(variable.word_count):
            values = variable.seen[at] | (self.lost_values(column)[at] if pending else 0)
            while values:
                number = self.literal_sets + variable.first_literal
                number += member_at(at, lowest_bit(values))
                values = without_lowest(values)
                will_write(journal, sets.ends + number)
                clear_set(sets, number)
        for at in range(count):
            put_back(sets, sets.set_of[edges[at] + 2], edges[at] + 2)

    @cython.cfunc
    @cython.inline
    def settle(
        self, column: cython.int, count: cython.int, resets: cython.bint, direction: cython.int
    ) -> cython.void:
        """Update the nodes at which the gathered edges arrive, going in `direction`."""
        if column == (self.span.last if direction == FORWARDS else self.span.first):
            return
        sets, journal, edges, node_items = self.sets, self.journal, self.edges, self.node_items
        layer = self.layer_sets + column + 1 - direction
        will_write(journal, sets.ends + layer)
        if resets:
            clear_set(sets, layer)
        for at in range(count):
            item = edges[at] + 1 - direction
            number = sets.set_of[item]
            node = node_items + (number >> 1)
            if not resets:
                will_write(journal, sets.ends + number)
                if take_out(sets, number, item):
                    take_out(sets, layer, node)
                continue
            if sets.positions[node] >= sets.ends[layer]:
                put_back(sets, layer, node)
                will_write(journal, sets.ends + number)
                clear_set(sets, number)
            put_back(sets, number, item)

    @cython.cfunc
    @cython.inline
    def prune(self, column: cython.int) -> cython.bint:
        variable = self.columns + column
        if seemed_open(variable):
            first_set = self.literal_sets + variable.first_literal
            for at in range(variable.word_count):
                values = variable.seen[at]
                lost: Word = 0
                while values:
                    bit = lowest_bit(values)
                    values = without_lowest(values)
                    lost |= (
                        0 if set_size(self.sets, first_set + member_at(at, bit)) else bit_of(bit)
                    )
                discard(self, column, at, lost)
        return column_size(variable) != 0

    @cython.cfunc
    @cython.inline
    def gather(self, number: cython.int, role: cython.int, count: cython.int) -> cython.int:
        """Append a set's edges, of which it has item `role`, to the `count` in `edges`."""
        members, edges = self.sets.members, self.edges
        for position in range(self.sets.starts[number], self.sets.ends[number]):
            edges[count] = members[position] - role
            count += 1
        return count

    @cython.cfunc
    @cython.inline
    def count_off(self, column: cython.int, loss: cython.int) -> cython.int:
        will_write(self.journal, self.edge_counts + column)
        self.edge_counts[column] -= loss
        return self.edge_counts[column]

    @cython.cfunc
    @cython.inline
    def lost_values(self, column: cython.int) -> Words:
        return self.lost + (self.columns[column].seen - self.seen)
