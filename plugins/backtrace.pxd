cdef extern from "plugins/backtrace.h":
    void backtrace_on(int number, int file)
