"""Tables that say `flag = (x = y)` or `flag = (x ≠ y)`, several in one propagator.

Models have them by the thousand, as where all words of a grid must differ. Each takes a few
instructions, and nearly always has nothing to remove.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.tablebench.engine.core.bits import Word, Words, without_lowest
from cython.cimports.tablebench.engine.core.kernel import DomainRef, announce, keep_bits
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Propagator,
    Status,
)

from tablebench.engine.posting.coded_table import CodedTable

#: The domains of x, y and the flag, and the flag's domain when x and y are equal.
Flag = cython.struct(first=Words, second=Words, flag=Words, equal=Word)


def flag_when_equal(table: CodedTable) -> int | None:
    """None unless the table is of this kind, with the flag in its last column."""
    size = table.sizes[0]
    if table.sizes != (size, size, 2) or size > 64 or table.count != size * size:
        return None
    first, second, flag = table.rows.T
    if not table.positive or table.starred or not np.all((first == second) == (flag == flag[0])):
        return None
    return int(flag[0])


@cython.final
@cython.cclass
class EqualityFlags(Propagator):
    """It has no state. Table t is on the columns `3 * t` to `3 * t + 2`, which may repeat."""

    when_equal: Sequence[int]
    flags: cython.pointer[Flag]

    def __init__(self, when_equal: Sequence[int]) -> None:
        self.when_equal = when_equal

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        self.flags = cython.cast(
            cython.pointer[Flag], pool.take(self.arity * cython.sizeof(Flag) // 3)
        )
        for at in range(self.arity // 3):
            own = self.columns + 3 * at
            self.flags[at] = Flag(own[0].words, own[1].words, own[2].words, 1 + self.when_equal[at])

    @cython.cfunc
    def advise(self, events: Word) -> Status:
        return FIXPOINT

    @cython.cfunc
    def propagate(self) -> Status:
        flags, count = self.flags, self.arity // 3
        changed: cython.bint = True
        is_open: cython.bint = False
        while changed:
            changed = is_open = False
            for at in range(count):
                first, second, flag = flags[at].first[0], flags[at].second[0], flags[at].flag[0]
                equal = flags[at].equal
                common, several = first & second, without_lowest(first | second)
                # The values of the flag that x and y still allow.
                allowed = (equal if common else 0) | (3 - equal if several else 0)
                if flag == 3 and allowed == 3:
                    is_open = True
                    continue
                if not flag & allowed:
                    return FAILED
                own = self.columns + 3 * at
                changed |= self.keep(own[2].domain, allowed)
                if flag & allowed == equal:
                    changed |= self.keep(own[0].domain, common) | self.keep(own[1].domain, common)
                    is_open |= without_lowest(common) != 0
                elif common:
                    if not without_lowest(first):
                        changed |= self.keep(own[1].domain, ~first)
                    elif not without_lowest(second):
                        changed |= self.keep(own[0].domain, ~second)
                    is_open = True
        return FIXPOINT if is_open else SUBSUMED

    @cython.cfunc
    @cython.inline
    def keep(self, domain: DomainRef, values: Word) -> cython.bint:
        changed = keep_bits(self.kernel, domain, 0, values)
        if changed:
            announce(self.kernel, domain)
        return changed
