cimport cython
from cpython.ref cimport PyObject

# A name of at most 24 bytes, and what it stands for. That is NULL while the slot is free.
cdef struct Slot:
    unsigned long long first, second, third
    PyObject* value


@cython.final
cdef class Symbols:
    cdef bytearray holder
    cdef Slot* slots
    cdef int bits
    # It keeps the slots' values alive.
    cdef list values
    cdef dict long_names

    cdef object find(self, const unsigned char* name, Py_ssize_t length)
    cdef int add(self, const unsigned char* name, Py_ssize_t length, value) except -1
    cdef Slot* slot_for(self, Slot wanted) noexcept
    cdef int grow(self) except -1
