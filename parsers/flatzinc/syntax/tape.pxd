cimport cython

# A cell holds a number above three bits, which say what that is.
ctypedef long long Cell
ctypedef Cell* Cells

cdef enum:
    # The length of a list, whose items follow.
    LIST
    VARIABLE
    NUMBER
    # A place in `objects`.
    OBJECT


cdef inline int kind_of(Cell cell) noexcept:
    return cell & 7


cdef inline long long number_of(Cell cell) noexcept:
    return cell >> 3


@cython.final
cdef class Tape:
    cdef bytearray holder
    cdef Cells cells
    cdef Py_ssize_t length, room
    cdef readonly Py_ssize_t count
    cdef list objects
    # Each predicate: its name, its number of arguments, and the line of its first use.
    cdef list predicates
    cdef dict numbers

    cpdef int add(self, str name, list values, Py_ssize_t line) except -1
    cdef int write_list(self, list values) except -1
    cdef int write(self, int kind, long long number) except -1
    cdef list read_list(self, Cells* cursor)
