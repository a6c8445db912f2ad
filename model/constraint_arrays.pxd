cimport cython
from libc.stdint cimport int64_t

cdef struct Entry:
    # Where its scope starts in `places`, and how long it is.
    long long start
    int arity
    bint tabulated
    # Unless it is 0, this number goes in place of the last {} of the name.
    long long line


@cython.final
cdef class Constraints:
    # For each constraint: a table's relation or else the constraint itself, and its name.
    cdef list subjects
    cdef list names
    cdef Entry* entries
    cdef Py_ssize_t entry_room
    # The scopes, one after another. The places from `closed` on are those of the next constraint.
    cdef int64_t* places
    cdef Py_ssize_t place_count, place_room, closed
    cdef Py_ssize_t other_count

    cdef int make_room(self) except -1
    cdef int close(self, subject, str name, long long line, bint tabulated) except -1
    cdef int take(self, Constraints source, Py_ssize_t at) except -1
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
