from tablebench.engine.core.bits cimport Word, Words

# One direction of a table. For each value of `source`, `matrix` has the target's that go with it.
cdef struct Arc:
    Words source
    Words target
    Words matrix
    # The target, and whether either domain has several words.
    int variable
    bint is_wide

# There is one beside each watcher of a variable, with the other variable's domain.
cdef struct Neighbour:
    Words words
    # Without it, the watcher is always woken.
    Words matrix
    # Each conflict of the table has one of these values of the variable, or of the other.
    Word own_cover
    Word cover

ctypedef Arc* ArcRef
ctypedef Neighbour* NeighbourRef
