cdef extern from "plugins/harness/guard.h":
    unsigned int guard_at "GUARD_AT"(const unsigned int* cell)
    const bint UNDER_SANITIZER
