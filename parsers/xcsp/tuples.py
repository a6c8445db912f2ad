"""The text of a table, as a relation that equal tables share."""

from collections import defaultdict
from collections.abc import Hashable
from zlib import crc32

import numpy as np

from tablebench.model.table import Relation
from tablebench.parsers.numbers import ScanError, Scanner, Syntax

#: Long text is encoded this many characters at a time, so that it is never held twice.
_SLICE = 1 << 20


class Relations:
    """Hands out one `Relation` object for all tables with the same rows."""

    def __init__(self) -> None:
        self._by_checksum: defaultdict[Hashable, list[Relation]] = defaultdict(list)

    def scan(self, text: str, syntax: Syntax, arity: int, positive: bool) -> Relation:
        """The rows in `text`. If they all have one length, it overrides `arity`."""
        return self.share(_scan(text, syntax, arity, positive))

    def share(self, relation: Relation) -> Relation:
        rows, stars = relation.rows, relation.stars
        checksum = crc32(rows.ravel().data, 0 if stars is None else crc32(stars.ravel().data))
        key = rows.shape, relation.positive, stars is None, relation.conditions, checksum
        alike = self._by_checksum[key]
        for known in alike:
            if np.array_equal(known.rows, rows) and np.all(known.stars == stars):
                return known
        alike.append(relation)
        return relation


def _scan(text: str, syntax: Syntax, arity: int, positive: bool) -> Relation:
    try:
        return _relation(text, Scanner(syntax), arity, positive)
    except ScanError:
        # The first row may be the faulty one, so the expected length decides which to blame.
        return _relation(text, Scanner(syntax, arity), arity, positive)


def _relation(text: str, scanner: Scanner, arity: int, positive: bool) -> Relation:
    for start in range(0, len(text), _SLICE):
        scanner.feed(text[start : start + _SLICE].encode())
    values, stars = scanner.finish(), scanner.stars()
    width = scanner.arity or arity
    shape = (len(values) // max(width, 1), width)
    return Relation(
        values.reshape(shape), positive, None if stars is None else stars.reshape(shape)
    )
