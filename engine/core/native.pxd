# The clock, and the data of numpy arrays, without a call to the interpreter.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_FromStringAndSize
from libc.string cimport memset
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec


cdef inline double now() noexcept nogil:
    """Seconds on the clock of `time.monotonic`."""
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + time.tv_nsec * 1e-9


cdef inline void* data_of(object array) except? NULL:
    """Where a contiguous array keeps its items. The caller keeps the array alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data


cdef inline bytearray zeroed(Py_ssize_t size):
    """`bytearray(size)`, without the cost of calling the type."""
    cdef bytearray holder = PyByteArray_FromStringAndSize(NULL, size)
    memset(PyByteArray_AS_STRING(holder), 0, size)
    return holder
