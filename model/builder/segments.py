"""Turns the dictionaries that a caller passes into segmented tuples."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from tablebench.model.builder.arguments import rows_of
from tablebench.model.errors import InputError
from tablebench.model.segmented.segments import Equal, Segment, Star, SubTable
from tablebench.model.segmented.table import SegmentedRelation
from tablebench.model.table import Relation

#: From the name of a variable to its value or "*", and from a tuple of names to their rows.
SegmentedTuple = Mapping[Any, Any]


def segmented_relation(
    names: Sequence[str], tuples: Iterable[SegmentedTuple], share: Callable[[Relation], Relation]
) -> SegmentedRelation:
    columns = {name: column for column, name in enumerate(names)}
    if len(columns) < len(names):
        raise InputError("the variables of a segmented table must be distinct")
    # The rows are kept beside their relation, so that no later object can take their identity.
    known: dict[tuple[int, int], tuple[object, Relation]] = {}

    def segment(own: tuple[str, ...], content: Any) -> Segment:
        places = tuple(columns[name] for name in own)
        if len(own) == 1 and isinstance(content, Integral):
            return Equal(places[0], int(content))
        if len(own) == 1 and isinstance(content, str) and content == "*":
            return Star(places[0])
        if (key := (id(content), len(own))) not in known:
            rows = rows_of(content, len(own), f"the rows of {', '.join(own)}")
            known[key] = content, share(Relation(rows))
        return SubTable(places, known[key][1])

    built = []
    for number, given in enumerate(tuples, start=1):
        try:
            if not isinstance(given, Mapping):
                raise InputError(f"it must be a dictionary, not a {type(given).__name__}")
            scopes = [key if isinstance(key, tuple) else (key,) for key in given]
            _require_partition([name for scope in scopes for name in scope], columns)
            built.append(list(map(segment, scopes, given.values())))
        except InputError as error:
            raise InputError(f"segmented tuple {number}: {error}") from None
    return SegmentedRelation(len(names), built)


def _require_partition(used: Iterable[str], scope: Mapping[str, int]) -> None:
    left = dict(scope)
    for name in used:
        if name not in scope:
            raise InputError(f"{name} is not in the scope")
        if left.pop(name, None) is None:
            raise InputError(f"its segments overlap in {name}")
    if left:
        raise InputError(f"{next(iter(left))} is in no segment")
