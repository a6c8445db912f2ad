cimport cython
from libc.stdlib cimport llabs


@cython.final
cdef class Arrays:
    cdef dict known
    cdef bytearray buffer
    cdef char* data
    cdef Py_ssize_t count, capacity, width
    cdef long long largest

    cdef void begin(self) noexcept
    cdef int make_room(self, long long value) except -1
    cdef object finish(self)

    cdef inline int push(self, long long value) except -1:
        if self.count == self.capacity or llabs(value) > self.largest:
            self.make_room(value)
        if self.width == 1:
            (<signed char*>self.data)[self.count] = value
        elif self.width == 2:
            (<short*>self.data)[self.count] = value
        elif self.width == 4:
            (<int*>self.data)[self.count] = value
        else:
            (<long long*>self.data)[self.count] = value
        self.count += 1
        return 0
