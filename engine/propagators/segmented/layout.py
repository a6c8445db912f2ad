"""A segmented relation as its propagators get it. Constraints that are alike share it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.posting.row_coding import STAR, RowCoder
from tablebench.model.domain import Domain
from tablebench.model.segmented.constructions import segmented_by_stars
from tablebench.model.segmented.segments import Equal, Segment, Star, SubTable
from tablebench.model.segmented.table import SegmentedRelation
from tablebench.model.table import Relation

#: Sub-tables that are already coded, by their relation and the identities of their universes.
Coded = dict[tuple[object, ...], CodedTable]


class SegmentedLayout:
    """The tuples that have a row within the universes, one after another in `entries`.

    A tuple is its numbers of equalities, sub-tables and stars; then a column and a value for each
    equality; then each sub-table's place in `sub_tables`; then the starred columns.
    """

    def __init__(self, relation: SegmentedRelation, universes: Sequence[Domain], coded: Coded):
        self.sizes = [universe.size for universe in universes]
        #: Each distinct table segment: its columns and its rows.
        self.sub_tables: list[tuple[NDArray[np.int32], CodedTable]] = []
        codes = {each: self._code(each, universes, coded) for each in relation.segments}
        starts: list[int] = []
        entries: list[int] = []
        for segments in relation.tuples:
            parts: dict[type, list[int]] = {Equal: [], SubTable: [], Star: []}
            for segment in segments:
                if not (code := codes[segment]):
                    break
                parts[type(segment)] += code
            else:
                equalities, sub_tables, stars = parts.values()
                starts.append(len(entries))
                entries += (len(equalities) // 2, len(sub_tables), len(stars))
                entries += equalities + sub_tables + stars
        self.count = len(starts)
        self.starts, self.entries = np.array(starts, np.int32), np.array(entries, np.int32)

    def _code(self, segment: Segment, universes: Sequence[Domain], coded: Coded) -> list[int]:
        """Its entries, or none if it has no row within the universes."""
        own = [universes[column] for column in segment.columns]
        if isinstance(segment, Star):
            return [segment.column] if own[0].size else []
        if isinstance(segment, Equal):
            place = int(own[0].values.searchsorted(segment.value))
            present = place < own[0].size and own[0].values[place] == segment.value
            return [segment.column, place] if present else []
        key = (segment.relation, *map(id, own))
        if key not in coded:
            encoder = RowCoder(own)
            coded[key] = CodedTable(encoder.encode(segment.relation), encoder.sizes, positive=True)
        if not coded[key].count:
            return []
        self.sub_tables.append((np.array(segment.columns, np.int32), coded[key]))
        return [len(self.sub_tables) - 1]


def layout_of_table(table: CodedTable) -> SegmentedLayout:
    """An ordinary table of allowed rows."""
    table = table.without_sets()
    relation = Relation(table.rows, stars=table.rows == STAR if table.starred else None)
    universes = [Domain.interval(0, size - 1) for size in table.sizes]
    return SegmentedLayout(segmented_by_stars(relation), universes, {})
