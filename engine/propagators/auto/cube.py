"""A dense table as one bit for each combination of values. It has no state to restore.

A call walks the blocks that lie within the domains, and masks each with the domains of the two
inner axes (see axes.py). It stops once every value has a row. The walk follows diagonals, each of
which meets every cell left on every outer axis, so where rows are many the first one is enough.
"""

from functools import lru_cache

import cython
from cython.cimports.libc.stdint import uint32_t
from cython.cimports.tablebench.engine.core.bits import (
    ALL_BITS,
    Ints,
    Long,
    Longs,
    Word,
    bit_of,
    lowest_bit,
    popcount,
    without_lowest,
)
from cython.cimports.tablebench.engine.core.kernel import announce, remove_bits
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Status,
)
from cython.cimports.tablebench.engine.posting.coded_table import CodedTable
from cython.cimports.tablebench.engine.propagators.auto.cube import (
    Axis,
    AxisRef,
    Cube,
    CubeRef,
    Place,
    Shape,
)
from cython.cimports.tablebench.engine.propagators.auto.lanes import Cells, Step, sweep_for
from cython.cimports.tablebench.engine.propagators.table import TablePropagator

from tablebench.engine.propagators.auto.axes import Layout, layouts_of, translations

#: A cube may take this many bytes for each row of its table.
BYTES_PER_ROW = 8
#: A value with few rows takes a whole walk to find. So in a cube of more than this many blocks, a
#: value that has rows must have at least one in so many of the mean for its column.
FEW_BLOCKS = 64
RAREST = 8
#: Blocks are swept in batches of whole diagonals, which grow from the first size to the second.
FIRST_BATCH = cython.declare(Long, 6)
LAST_BATCH = cython.declare(Long, 64)


def cube_layouts(table: CodedTable) -> list[Layout]:
    """The layouts in which the table is dense and even enough to be a cube."""
    layouts = () if table.starred else layouts_of(table.sizes)
    dense = [each for each in layouts if each.total_bytes <= BYTES_PER_ROW * table.count]
    return dense if dense and (dense[0].block_count <= FEW_BLOCKS or is_even(table)) else []


def is_even(table: CodedTable) -> bool:
    arity: Long = table.arity
    holder = bytearray(4 * 64 * arity)
    counts, codes = cython.cast(Ints, data_of(holder)), table.codes
    for _ in range(cython.cast(Long, table.count)):
        for column in range(arity):
            counts[64 * column + codes[column]] += 1
        codes += arity
    for column in range(arity):
        size: Long = table.sizes[column]
        possible: Long = table.product // size
        least: Long = table.allowed_count // (size * RAREST)
        for value in range(size):
            rows: Long = counts[64 * column + value]
            if 0 < (rows if table.positive else possible - rows) < least:
                return False
    return True


@cython.final
@cython.cclass
class Plan:
    """A `Layout` as C reads it. Tables share one, which keeps it in the processor's cache."""

    pool: Pool
    kept: list  # type: ignore[type-arg]
    shape: Shape
    #: How many bits of the cube lie between one value of a column and the next.
    weights: Longs

    def __init__(self, sizes: tuple[int, ...], layout: Layout) -> None:
        self.pool, self.kept = Pool(1024), []
        arity, axis_count = len(sizes), len(layout.axes)
        axes = cython.cast(AxisRef, self.pool.take(axis_count * cython.sizeof(Axis)))
        place = cython.cast(cython.pointer[Place], self.pool.take(arity * cython.sizeof(Place)))
        self.shape = Shape(axes, axis_count, place)
        self.weights = cython.cast(Longs, self.pool.take(8 * arity))
        stride: Long = layout.block_bytes
        first_bit: Long = 0
        for number in range(axis_count):
            axis, columns = axes + number, layout.axes[number]
            cell_count: Long = layout.cell_counts[number]
            axis.every_cell = 2 * bit_of(cell_count - 1) - 1
            if len(columns) > 1:
                tables = translations(tuple([sizes[each] for each in columns]))
                self.kept.append(tables)
                axis.tables = cython.cast(cython.pointer[uint32_t], data_of(tables))
            weight: Long = layout.lane_bits if number == 0 else 1 if number == 1 else 8 * stride
            shift: Long = 0
            for column in columns:
                place[0] = Place(column, number, shift, ALL_BITS if shift else 0)
                self.weights[place.column] = weight
                shift += sizes[column]
                weight *= sizes[column]
                place += 1
            if number >= 2:
                axis.stride, axis.first_bit = stride, first_bit
                stride *= cell_count
                first_bit += cell_count


shared_plan = lru_cache(maxsize=1024)(Plan)


def cubes_of(table: CodedTable) -> list[tuple[Plan, bytearray, int]]:
    """For each layout: its plan, the bits, and the width of a lane."""
    cubes = []
    arity: Long = table.arity
    for layout in table.shared(cube_layouts):
        plan: Plan = shared_plan(table.sizes, layout)
        # A sweep reads past the last block.
        holder = bytearray(b"\x00" if table.positive else b"\xff") * (layout.total_bytes + 32)
        bits, weights = cython.cast(cython.p_char, data_of(holder)), plan.weights
        codes = table.codes
        for _ in range(cython.cast(Long, table.count)):
            bit: Long = 0
            for column in range(arity):
                bit += codes[column] * weights[column]
            bits[bit >> 3] ^= 1 << (bit & 7)
            codes += arity
        cubes.append((plan, holder, layout.lane_bits))
    return cubes


@cython.final
@cython.cclass
class CubeTable(TablePropagator):
    #: The table in two layouts, or twice in the same.
    first: Cube
    last: Cube
    kept: list  # type: ignore[type-arg]

    def __init__(self, table: CodedTable) -> None:
        TablePropagator.__init__(self, 0, 2 * (LAST_BATCH + 64), False)
        self.kept = table.shared(cubes_of)
        plan: Plan
        for at in range(len(self.kept) - 1, -1, -1):
            plan, bits, lane_bits = self.kept[at]
            self.last = self.first
            self.first.bits = cython.cast(cython.p_char, data_of(bits))
            self.first.shape, self.first.sweep = cython.address(plan.shape), sweep_for(lane_bits)
        if len(self.kept) == 1:
            self.last = self.first

    @classmethod
    def prepare(cls, table: CodedTable) -> CodedTable:
        return table

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        return FIXPOINT

    @cython.cfunc
    def propagate(self) -> Status:
        cube, columns = cython.address(self.first), self.columns
        axes, places = cube.shape.axes, cube.shape.places
        literals: Word = 0
        for at in range(self.arity):
            place = places + at
            literals = literals & place.earlier | columns[place.column].words[0] << place.shift
            axes[place.axis].literals = literals
        for number in range(cube.shape.axis_count):
            axes[number].cells = cells_within(axes + number, axes[number].literals)
        # The more combinations lie within a block, the fewer blocks there are to walk.
        if cube.shape != self.last.shape and combinations(axes + 2) > combinations(axes):
            cube = cython.address(self.last)
            for number in range(cube.shape.axis_count):
                # The other layout has the first four axes in reverse.
                same = axes + (3 - number if number < 4 else number)
                cube.shape.axes[number].literals = same.literals
                cube.shape.axes[number].cells = same.cells
            axes, places = cube.shape.axes, cube.shape.places
        missing = walk(cube, cython.cast(cython.pointer[Step], self.scratch))
        if not missing and without_lowest(axes[0].cells) and without_lowest(axes[1].cells):
            return FIXPOINT
        if not axes[0].supported:
            return FAILED
        lost = cython.declare(Word[64])
        changed: Word = 0
        unfixed: cython.int = 0
        for at in range(self.arity):
            place = places + at
            values = columns[place.column].words[0]
            kept = values & axes[place.axis].supported >> place.shift
            lost[place.column] = values ^ kept
            changed |= cython.cast(Word, kept != values) << place.column
            unfixed += without_lowest(kept) != 0
        while changed:
            column = lowest_bit(changed)
            changed = without_lowest(changed)
            remove_bits(self.kernel, columns[column].domain, 0, lost[column])
            announce(self.kernel, columns[column].domain)
        return SUBSUMED if unfixed <= 1 else FIXPOINT


@cython.cfunc
@cython.inline
def combinations(axes: AxisRef) -> Long:
    """Of the cells left on two axes."""
    return popcount(axes[0].cells) * popcount(axes[1].cells)


@cython.cfunc
@cython.inline
def walk(cube: CubeRef, steps: cython.pointer[Step]) -> Word:
    """Find which of each axis's `literals` are `supported`. It returns 0 if all are."""
    axes, axis_count = cube.shape.axes, cube.shape.axis_count
    left = Cells(axes[0].cells, axes[1].cells, 0)
    found = Cells(0, 0, 0)
    # A diagonal is as long as the longest outer axis, which always starts at its first cell.
    longest: Long = 0
    length: Long = 1
    blocks: Long = 1
    for number in range(2, axis_count):
        axis = axes + number
        axis.start = axis.cells
        size = popcount(axis.cells)
        longest = number if size > length else longest
        length = max(length, size)
        blocks *= size
    batch = FIRST_BATCH
    missing: Word = 1
    while blocks and missing:
        count: Long = 0
        while count < min(batch, blocks):
            if axis_count == 3:
                list_diagonal(axes, 3, steps + count, length)
            elif axis_count == 4:
                list_diagonal(axes, 4, steps + count, length)
            elif axis_count == 5:
                list_diagonal(axes, 5, steps + count, length)
            else:
                list_diagonal(axes, axis_count, steps + count, length)
            count += length
            if count != blocks:
                next_diagonal(axes, axis_count, longest)
        cube.sweep(cube.bits, steps, count, cython.address(left), cython.address(found))
        axes[0].supported = literals_of(axes, found.lanes)
        axes[1].supported = literals_of(axes + 1, found.bits)
        missing = axes[0].supported ^ axes[0].literals | axes[1].supported ^ axes[1].literals
        for number in range(2, axis_count):
            axis = axes + number
            axis.supported = literals_of(axis, found.outer >> axis.first_bit & axis.every_cell)
            missing |= axis.supported ^ axis.literals
        blocks -= count
        batch = min(2 * batch, LAST_BATCH)
    return missing


@cython.cfunc
@cython.inline
def cells_within(axis: AxisRef, literals: Word) -> Word:
    if axis.tables == cython.NULL:
        return literals
    return axis.tables[literals & 255] & axis.tables[256 + (literals >> 8)]


@cython.cfunc
@cython.inline
def literals_of(axis: AxisRef, cells: Word) -> Word:
    if axis.tables == cython.NULL:
        return cells
    literals: Word = 0
    for byte in range(4):
        literals |= axis.tables[512 + 256 * byte + (cells >> 8 * byte & 255)]
    return literals


@cython.cfunc
@cython.inline
def list_diagonal(
    axes: AxisRef, axis_count: Long, steps: cython.pointer[Step], length: Long
) -> cython.void:
    """Every outer axis moves on by one cell at each step, and goes round at its end."""
    ahead = cython.declare(Word[32])
    for number in range(2, axis_count):
        ahead[number] = axes[number].start
    for at in range(length):
        step = Step(0, 0)
        for number in range(2, axis_count):
            axis, rest = axes + number, without_lowest(ahead[number])
            step.offset += lowest_bit(ahead[number]) * axis.stride
            step.cells |= (ahead[number] ^ rest) << axis.first_bit
            ahead[number] = rest | axis.cells & -cython.cast(Word, rest == 0)
        steps[at] = step


@cython.cfunc
@cython.inline
def next_diagonal(axes: AxisRef, axis_count: Long, longest: Long) -> cython.void:
    """The starts of the other axes count up like the digits of a number."""
    carry: Word = 1
    for number in range(2, axis_count):
        axis = axes + number
        moves: Word = carry & (number != longest)
        rest: Word = axis.start & (axis.start - moves)
        axis.start = rest | axis.cells & -cython.cast(Word, rest == 0)
        carry ^= moves & (rest != 0)
