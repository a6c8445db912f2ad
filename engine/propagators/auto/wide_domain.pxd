# Changes to a few words of a domain that has hundreds, without saving all of them.

from tablebench.engine.core.arena cimport save_words
from tablebench.engine.core.bits cimport COUNT, Word, popcount
from tablebench.engine.core.kernel cimport Domain, Kernel, save_domain


cdef inline void begin_changes(Kernel* kernel, Domain* domain, long long most_words) noexcept:
    """Call this once, before `keep_in_word` for at most so many words."""
    if kernel.changed != NULL or 16 * most_words > domain.word_count:
        save_domain(kernel, domain)
    elif domain.stamp != kernel.arena.epoch:
        save_words(&kernel.arena, domain.words + COUNT, 1)


cdef inline void keep_in_word(Kernel* kernel, Domain* domain, long long at, Word kept) noexcept:
    cdef Word lost = domain.words[at] & ~kept
    if domain.stamp != kernel.arena.epoch and lost:
        save_words(&kernel.arena, domain.words + at, 1)
    domain.words[at] ^= lost
    domain.words[COUNT] -= popcount(lost)
