from tablebench.engine.core.bits cimport Word, Words

# A column other than the key.
cdef struct Narrow:
    int column
    # Where it starts in a packed row.
    int first_bit
    # Its domain, and the bit that stands for a star, or 0.
    Words values
    Word star
    Words masks

ctypedef Narrow* NarrowRef
