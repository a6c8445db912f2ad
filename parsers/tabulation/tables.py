"""One expression into one table, which equal expressions on equal domains share."""

from collections.abc import Hashable, Iterable, Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from tablebench.model.domain import MAX_VALUE, UNBOUNDED, Domain, runs
from tablebench.model.errors import UnsupportedError
from tablebench.model.expansion import dtype_for, rows_at
from tablebench.model.table import Relation
from tablebench.parsers.tabulation.draft import ModelDraft
from tablebench.parsers.tabulation.expressions.evaluation import Pattern, least_operations, slabs
from tablebench.parsers.tabulation.expressions.expression import Call, Term, Var
from tablebench.parsers.tabulation.expressions.operators import Array, contains
from tablebench.parsers.tabulation.limits import (
    CHEAP,
    KEPT_VALUES,
    MAX_RESULTS,
    Budget,
    require_at_most,
)

#: In int64 operations, the rough cost of one range of a new domain.
_RANGE_COST = 1000

#: Rows are computed from their ranks, which take far more room, this many at a time.
_PIECE = 2**17
#: The ranks of a longer table are not kept while it is counted, but computed again.
_KEPT_PIECES = 32


class _Form(NamedTuple):
    """A term as a pattern on the variables of `scope`. Equal keys mean equal tables."""

    pattern: Pattern
    scope: list[int]
    domains: list[Domain]
    key: Hashable


class _Graph(NamedTuple):
    """Rows of inputs and their result, which is `marker` where it is undefined."""

    relation: Relation
    image: Domain
    marker: int | None


def tabulate(draft: ModelDraft, condition: Term) -> None:
    """Require `condition` by its allowed or its forbidden rows, whichever are fewer."""
    form = _form(draft, condition)
    key = ("condition", form.key)
    if key not in draft.shared:
        large = len(form.scope) > 1 and draft.assignments(form.scope) > CHEAP
        if large and draft.postponed is not None:
            draft.postponed.append((condition, draft.origin))
            return
        draft.shared[key] = _condition(draft, form)
    relation = draft.shared[key]
    if isinstance(relation, Domain):
        draft.narrow(Var(form.scope[0]), relation)
    elif relation.positive and not len(relation.rows):
        draft.fail()
    elif form.scope and len(relation.rows):
        draft.derived_table(form.scope, relation)


def tabulate_postponed(draft: ModelDraft) -> None:
    """No other table depends on these, so their cost is added up before any is made."""
    conditions, draft.postponed = draft.postponed or [], None
    counted: set[Hashable] = set()
    expected = 0
    for condition, draft.origin in conditions:
        form = _form(draft, condition)
        if form.key not in counted and not draft.failed:
            counted.add(form.key)
            with draft.blaming():
                expected += least_operations(form.pattern, form.domains)
                draft.operations.expect(expected)
    for condition, draft.origin in conditions:
        if not draft.failed:
            with draft.blaming():
                tabulate(draft, condition)


def estimate(draft: ModelDraft, terms: Iterable[Term]) -> int:
    """Roughly how many assignments it takes to tabulate `terms`, with those alike counted once."""
    total = 0
    for form in {form.key: form for form in (_form(draft, term) for term in terms)}.values():
        sizes = sorted(domain.size for domain in form.domains)
        total += min(draft.assignments(form.scope), prod(sizes[-2:]) * len(sizes) ** 2)
    return total


def shared_key(draft: ModelDraft, term: Term) -> Hashable:
    """Equal for terms that get the same tables."""
    return _form(draft, term).key


def tabulate_function(draft: ModelDraft, result: Var, term: Term, equal: bool = True) -> None:
    """Require that `result`, which is not in `term`, equals it or not. Only inputs are listed."""
    form = _form(draft, term)
    key = ("function", form.key, draft.kind(result.index), equal)
    if key not in draft.shared:
        draft.shared[key] = _graph(draft, form, draft.domain(result), equal)
    relation, image, _ = draft.shared[key]
    if equal:
        draft.narrow(result, image)
    if len(relation.rows) and (form.scope or not equal):
        draft.derived_table([*form.scope, result.index], relation)


def materialise(draft: ModelDraft, term: Term, within: Domain | None = None) -> Term:
    """A term of at most one variable that has the value of `term`, and is undefined where it is.

    With `within`, the model moreover requires that `term` is defined and lies in it.
    """
    if within is None and is_plain(term):
        return term
    # Hashing a term walks all of it, so that is done once.
    known = draft.shared.setdefault(("auxiliary", term, within), [])
    if not known:
        form = _form(draft, term)
        key = ("graph", form.key, within)
        if (graph := draft.shared.get(key)) is None:
            graph = draft.shared[key] = _graph(draft, form, within, positive=True)
        value = draft.auxiliary(graph.image)
        if form.scope:
            draft.derived_table([*form.scope, value.index], graph.relation)
        known.append(value if graph.marker is None else Call("unless", (value,), graph.marker))
    return known[0]


def function_rows(draft: ModelDraft, term: Term) -> tuple[Relation, Domain]:
    """Of a term that is always defined: rows of its open variables and result, and its results."""
    relation, image, _ = _graph(draft, _form(draft, term), None, positive=True)
    return relation, image


def is_plain(term: Term) -> bool:
    """Whether `term` is something that `materialise` might return."""
    return not isinstance(term, Call) or term.name == "unless"


def unwrap(plain: Term) -> tuple[Term, int | None]:
    """The variable or constant of a plain term, and the value that marks it as undefined."""
    return (plain.args[0], plain.detail) if isinstance(plain, Call) else (plain, None)


def extent(draft: ModelDraft, term: Term) -> tuple[int, int]:
    """Bounds on the defined values of `term`."""
    if isinstance(term, Var):
        return draft.domain(term).min, draft.domain(term).max
    form = _form(draft, term)
    key = ("extent", form.key)
    if key not in draft.shared:
        results = slabs(form.pattern, form.domains, draft.operations)
        parts = (result.values[result.defined].ravel() for _, result in results)
        ends = [int(end) for part in parts if len(part) for end in (part.min(), part.max())]
        draft.shared[key] = min(ends, default=0), max(ends, default=0)
    return draft.shared[key]


def _form(draft: ModelDraft, term: Term) -> _Form:
    columns: dict[int, int] = {}
    pattern = _pattern(draft.domains, term, columns)
    domains = [draft.domains[index] for index in columns]
    return _Form(pattern, list(columns), domains, (pattern, *map(draft.kind, columns)))


def _pattern(domains: list[Domain], term: Term, columns: dict[int, int]) -> Pattern:
    if isinstance(term, Call):
        return (term.name, term.detail, *[_pattern(domains, each, columns) for each in term.args])
    if isinstance(term, Var):
        domain = domains[term.index]
        return (columns.setdefault(term.index, len(columns)),) if domain.size > 1 else domain.min
    return term


def _condition(draft: ModelDraft, form: _Form) -> Relation | Domain:
    """The rows of a condition, or if it has one variable, the values for which it holds."""

    def truths(operations: Budget) -> Array:
        results = slabs(form.pattern, form.domains, operations)
        return np.concatenate([result.truth for _, result in results])

    holds = truths(draft.operations)
    if len(form.scope) == 1:
        return _image(draft, form.domains[0].values[holds])
    allowed = int(np.count_nonzero(holds))
    positive = not form.scope or 2 * allowed <= len(holds)
    count = allowed if positive else len(holds) - allowed

    def pieces(holds: Array) -> Iterator[Array]:
        for start in range(0, len(holds), _PIECE):
            ranks = start + np.flatnonzero(holds[start : start + _PIECE] == positive)
            yield rows_at(ranks, form.domains)

    draft.values.spend(count * len(form.scope))
    if draft.values.used <= KEPT_VALUES or not form.scope:
        return Relation(np.concatenate(list(pieces(holds))), positive)
    relation = Relation(np.empty((count, len(form.scope)), dtype_for(form.domains)), positive)
    draft.unfilled[relation] = lambda: _fill(relation, pieces(truths(_unlimited())))
    return relation


def _graph(draft: ModelDraft, form: _Form, within: Domain | None, positive: bool) -> _Graph:
    """The rows whose result is `within`; or without that, a row for every assignment."""
    width = len(form.scope) + 1
    kept: list[tuple[Array, Array | None]] | None = []
    results = []
    count, partial = 0, False
    for ranks, values in _results(form, within, draft.operations):
        draft.values.spend(len(ranks) * width)
        count += len(ranks)
        partial |= values is None
        if values is not None:
            results.append(_fewer(values))
        if kept is not None:
            kept.append((ranks, values))
        if draft.values.used > KEPT_VALUES or len(kept or ()) > _KEPT_PIECES:
            kept = None
    image = _image(draft, results[0] if len(results) == 1 else _fewer(np.concatenate(results)))
    marker = None
    if partial:
        marker = max(image.max if image.size else -1, -1) + 1
        image = Domain.from_ranges([*image.ranges, (marker, marker)])
    relation = Relation(np.empty((count, width), dtype_for([*form.domains, image])), positive)

    def fill() -> None:
        found = _results(form, within, _unlimited()) if kept is None else kept
        marked = ((ranks, np.full(len(ranks), marker) if v is None else v) for ranks, v in found)
        _fill(relation, (rows_at(ranks, form.domains, values) for ranks, values in marked))

    if draft.values.used > KEPT_VALUES:
        draft.unfilled[relation] = fill
    else:
        fill()
    return _Graph(relation, image, marker)


def _results(
    form: _Form, within: Domain | None, operations: Budget
) -> Iterator[tuple[Array, Array | None]]:
    """The ranks of some assignments with their results, or with None where there is none."""
    wanted = within or UNBOUNDED
    for first, (values, defined) in slabs(form.pattern, form.domains, operations):
        if values.dtype == object and wanted.ranges:
            above, below = defined & (values > MAX_VALUE), defined & (values < -MAX_VALUE)
            if (wanted.max == MAX_VALUE and above.any()) or (
                wanted.min == -MAX_VALUE and below.any()
            ):
                raise UnsupportedError(f"it computes a value beyond the limit of ±{MAX_VALUE}")
        chosen = defined & contains(wanted, values)
        yield first + chosen.nonzero()[0], values[chosen].astype(np.int64, copy=False)
        if within is None and not chosen.all():
            yield first + np.flatnonzero(~chosen), None


def _fill(relation: Relation, pieces: Iterable[Array]) -> None:
    """Until it is written, an array takes no memory."""
    done = 0
    for piece in pieces:
        relation.rows[done : done + len(piece)] = piece
        done += len(piece)


def _unlimited() -> Budget:
    """For an evaluation that was paid for when its rows were counted."""
    return Budget(MAX_VALUE, "operations")


def _fewer(values: Array) -> Array:
    """The same set of values: ascending and without repeats, unless they lie far apart."""
    if not len(values):
        return values
    low, high = int(values.min()), int(values.max())
    if high - low > 64 * len(values):
        return values
    present = np.zeros(high - low + 1, np.bool_)
    present[values - low] = True
    return present.nonzero()[0] + low


def _image(draft: ModelDraft, values: Array) -> Domain:
    ranges: Iterable[tuple[int, int]]
    if 0 < len(values) == int(values[-1]) - int(values[0]) + 1 and (np.diff(values) == 1).all():
        count, ranges = 1, [(int(values[0]), int(values[-1]))]
    else:
        lows, highs = runs(values)
        count, ranges = len(lows), zip(map(int, lows), map(int, highs), strict=True)
    require_at_most(count, MAX_RESULTS, "separate ranges for one domain")
    draft.operations.spend(count * _RANGE_COST)
    return Domain(tuple(ranges))
