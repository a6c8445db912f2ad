# Saves only part of a large state: for the trail what is written, and for a copy what is live.

from tablebench.engine.core.arena cimport Arena, first_write, save_words
from tablebench.engine.core.bits cimport Ints, Long, Word, Words, without_lowest
from tablebench.engine.core.pool cimport Pool
from tablebench.engine.core.propagator cimport Column, Propagator, save_front

cdef enum:
    # Up to this many words, a state is cheaper to save whole than to watch.
    SMALL_STATE = 384
    # A larger one is saved in lines of this many words.
    LINE = 8

cdef struct Journal:
    Arena* arena
    Words state
    Long size
    # One for each line, or NULL for a small state.
    Words stamps


cdef inline Journal open_journal(Propagator propagator, Pool pool) except *:
    cdef Long size = propagator.state_size
    cdef Words stamps = NULL
    if size > SMALL_STATE:
        stamps = <Words>pool.take((size // LINE + 1) * sizeof(Word))
    return Journal(&propagator.kernel.arena, propagator.state, size, stamps)


cdef inline void save_head(Propagator propagator, Journal journal) noexcept:
    """For `save`. Writes to any word of the state but the first must then follow `will_write`."""
    save_front(propagator, journal.size if journal.stamps == NULL else 1)


cdef inline void will_write(Journal journal, void* cell) noexcept:
    cdef size_t line = <size_t>(<char*>cell - <char*>journal.state) // (LINE * sizeof(Word))
    cdef Long first = line * LINE
    if journal.stamps != NULL and first_write(journal.arena, journal.stamps + line):
        save_words(journal.arena, journal.state + first, min(<Long>LINE, journal.size - first))


cdef inline void save_between(Propagator propagator, Long first, Long end) noexcept:
    if first < end:
        save_words(&propagator.kernel.arena, propagator.state + first, end - first)


cdef inline void save_nonzero(Propagator propagator, Long first, Long count) noexcept:
    """For `save_live`: words of the state that stay zero once they are, but for lines of zeros."""
    cdef Long at, line = first, end = first + count
    cdef Word union
    while line + LINE <= end:
        union = 0
        for at in range(LINE):
            union |= propagator.state[line + at]
        if not union:
            save_between(propagator, first, line)
            first = line + LINE
        line += LINE
    save_between(propagator, first, end)


cdef inline bint seemed_open(const Column* column) noexcept:
    """Whether the column's `seen` has several values."""
    cdef int at, filled = 0
    for at in range(column.word_count):
        filled += (column.seen[at] != 0) + (without_lowest(column.seen[at]) != 0)
    return filled > 1


cdef inline void save_open_columns(Propagator propagator, Ints per_literal) noexcept:
    """For `save_live`: the part of the state with an int for each literal, but for fixed columns."""
    cdef Long offset = per_literal - <Ints>propagator.state, first = 0, end = 0, start
    cdef const Column* column
    cdef int at
    for at in range(propagator.arity):
        column = propagator.columns + at
        if seemed_open(column):
            start = (offset + column.first_literal) >> 1
            if start > end + 1:
                save_between(propagator, first, end)
                first = start
            end = (offset + column.first_literal + column.domain.capacity + 1) >> 1
    save_between(propagator, first, end)
