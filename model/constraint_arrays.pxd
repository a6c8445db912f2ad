cimport cython
from libc.stdint cimport int64_t

cdef struct ScopeRecord:
    # Where the constraint's scope starts in `places`, and how many variables it has.
    long long start
    int arity
    bint tabulated
    # If not 0, the line of the file, which replaces the last {} of the name when that is shown.
    long long line


@cython.final
cdef class Constraints:
    # One item for each constraint. Its subject is the `Relation` if it is a table, and otherwise
    # the `Constraint` object.
    cdef list subjects
    cdef list names
    cdef ScopeRecord* entries
    cdef Py_ssize_t entry_room
    # The variable indices of all scopes, one scope after another. Those from `closed` on have
    # been pushed for a constraint that is not added yet.
    cdef int64_t* places
    cdef Py_ssize_t place_count, place_room, closed
    # How many constraints are not tables.
    cdef Py_ssize_t other_count

    cdef int make_room(self) except -1
    cdef int close(self, subject, str name, long long line, bint tabulated) except -1
    cdef int take(self, Constraints source, Py_ssize_t at) except -1
    cdef Py_ssize_t push_scope(self, scope) except -1
    cdef tuple scope_at(self, Py_ssize_t at)

    cdef inline int push(self, long long variable) except -1:
        """Add a variable to the scope of the table that `close` will end."""
        if self.place_count == self.place_room:
            self.make_room()
        self.places[self.place_count] = variable
        self.place_count += 1
        return 0

    cdef inline Py_ssize_t pushed(self) noexcept:
        return self.place_count - self.closed

    cdef inline void drop_pushed(self) noexcept:
        self.place_count = self.closed
