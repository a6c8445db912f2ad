from libc.stdint cimport uint32_t

from tablebench.engine.core.bits cimport Long, Word
from tablebench.engine.propagators.auto.lanes cimport Sweep

cdef struct Axis:
    # Its `translations`, or NULL if it is one column.
    uint32_t* tables
    # For an outer axis, the bytes from one cell to the next, and its first bit in `Step.cells`.
    Long stride
    Long first_bit
    Word every_cell
    # The rest lasts for one call: the literals left, those with a row, and the cells left.
    Word literals
    Word supported
    Word cells
    # The cells left, from the one at which the diagonal starts.
    Word start

# A column, its axis, and its first literal there. `earlier` is all ones if that is not 0.
cdef struct Place:
    int column
    int axis
    Long shift
    Word earlier

cdef struct Shape:
    Axis* axes
    Long axis_count
    # Axis by axis, so those of the inner axes come first.
    Place* places

cdef struct Cube:
    char* bits
    Shape* shape
    Sweep sweep

ctypedef Axis* AxisRef
ctypedef Shape* ShapeRef
ctypedef Cube* CubeRef
