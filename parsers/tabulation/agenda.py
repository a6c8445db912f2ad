"""The order of tabulation: costly constraints wait, because others may narrow their domains."""

import heapq
import sys
from collections import defaultdict, deque
from collections.abc import Callable, Collection
from typing import NamedTuple

from tablebench.model.domain import Domain
from tablebench.parsers.tabulation.enforcement import enforce
from tablebench.parsers.tabulation.expressions.expression import MAX_DEPTH, Call, Term, Var
from tablebench.parsers.tabulation.expressions.linear_form import Condition
from tablebench.parsers.tabulation.limits import (
    ALL_PAIRS,
    CHEAP,
    EARLY_TABLES,
    EARLY_VALUES,
    ENTANGLED,
    MAX_ASSIGNMENTS,
    NARROW,
    WIDE,
)
from tablebench.parsers.tabulation.narrowing import narrow_by_bounds, narrow_by_tables, satisfying
from tablebench.parsers.tabulation.store import Store
from tablebench.parsers.tabulation.tables import estimate, shared_key, tabulate_postponed

#: Splitting an expression takes several Python frames for each of its levels.
_RECURSION_LIMIT = 1000 + 12 * MAX_DEPTH


class Waiting(NamedTuple):
    term: Term
    origin: str
    #: The variables that were not fixed when it was submitted.
    indices: frozenset[int]


class Agenda:
    """Takes constraints until `prepare` narrows the domains and `finish` tabulates the rest."""

    def __init__(self, store: Store, patient: bool) -> None:
        #: By a number that gives their order.
        self.waiting: dict[int, Waiting] = {}
        #: The objective's variable. Its definition waits, since it may not need a table.
        self.spared: int | None = None
        self._store = store
        self._patient = patient
        self._submitted = 0
        self._watchers: defaultdict[int, list[int]] = defaultdict(list)
        self._jobs: deque[tuple[int, Callable[[], None], str]] = deque()

    def submit(self, term: Term) -> None:
        store = self._store
        if store.failed:
            return
        if isinstance(term, Call) and term.depth > MAX_DEPTH // 8:
            sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        indices = frozenset(store.occurrences(term))
        wide = self._wide(indices)
        spared = self._patient and self.spared in indices and len(indices) > 1
        if not wide and not spared and self._is_cheap(indices):
            self._enforce(term)
        elif isinstance(term, Call) and term.name == "and":
            for part in term.args:
                self.submit(part)
        elif len(indices) == 1 and (values := satisfying(store, term)):
            store.narrow(Var(min(indices)), values)
        elif wide and not spared and self._cost(term, wide) == 1 and self._is_cheap(indices - wide):
            self._enforce(term)
        else:
            self._submitted += 1
            self.waiting[self._submitted] = Waiting(term, store.origin, indices)
            for index in indices:
                if store.domains[index].size > NARROW:
                    self._watchers[index].append(self._submitted)

    def submit_job(self, count: int, job: Callable[[], None]) -> None:
        """In a large model, the `count` tables of `job` are only reserved for now."""
        store = self._store
        store.expect_tables(count)
        if store.tables.used + count > EARLY_TABLES:
            self.defer(count, job)
        else:
            job()

    def defer(self, count: int, job: Callable[[], None]) -> None:
        """Reserve `count` tables, and leave `job` until the whole file has been read."""
        if self._patient:
            self._store.tables.spend(count)
            self._jobs.append((count, job, self._store.origin))
        else:
            job()

    def prepare(self) -> None:
        store = self._store
        while self._jobs:
            count, job, store.origin = self._jobs.popleft()
            store.tables.used -= count
            job()
        if not self.waiting:
            return
        indices = set().union(*(each.indices for each in self.waiting.values()))
        before = {index: store.domains[index] for index in indices}
        narrow_by_tables(store, indices)
        stale = {number for numbers in self._watchers.values() for number in numbers}
        store.narrowed.clear()
        while stale and not store.failed:
            for number in sorted(stale):
                term, store.origin, _ = self.waiting[number]
                narrow_by_bounds(store, term, NARROW)
            stale = self._woken()
        self._keep_sharing(before)

    def finish(self) -> None:
        """Tabulate what has waited, always the one next that has the fewest values to list."""
        store, waiting = self._store, self.waiting
        store.postponed = [] if self._patient else None
        if self._pair_assignments() > ALL_PAIRS:
            store.pair_limit = ENTANGLED
        costs = {
            number: self._cost(each.term, self._wide(each.indices))
            for number, each in waiting.items()
        }
        queue = sorted((cost, number) for number, cost in costs.items())
        stale: set[int] = set()
        while waiting and not store.failed:
            stale.update(number for number in self._woken() if costs[number] > 1)
            if stale and not (queue and queue[0][0] == 1):
                for number in sorted(stale & waiting.keys()):
                    term, store.origin, indices = waiting[number]
                    narrow_by_bounds(store, term, WIDE)
                    costs[number] = self._cost(term, self._wide(indices))
                    heapq.heappush(queue, (costs[number], number))
                stale.clear()
            elif (number := heapq.heappop(queue)[1]) in waiting:
                term, store.origin, _ = waiting.pop(number)
                self._enforce(term)
        tabulate_postponed(store)

    def _pair_assignments(self) -> int:
        """For the waiting constraints: the assignments of the two widest variables of each."""
        store, sizes = self._store, {}
        for term, _, indices in self.waiting.values():
            wide = frozenset(at for at in indices if store.domains[at].size ** 2 > ENTANGLED)
            if len(wide) > 1 and len(wide := self._listed(term, wide)) > 1:
                widest = sorted(store.domains[at].size for at in wide)[-2:]
                # A variable that is wider still has yet to be defined.
                if widest[1] <= MAX_ASSIGNMENTS:
                    sizes[shared_key(store, term)] = widest[0] * widest[1]
        return sum(sizes.values())

    def _woken(self) -> set[int]:
        """The waiting constraints on variables that have been narrowed since the last call."""
        narrowed, watchers = self._store.narrowed, self._watchers
        numbers = {n for index in narrowed for n in watchers.get(index, ()) if n in self.waiting}
        narrowed.clear()
        return numbers

    def _keep_sharing(self, before: dict[int, Domain]) -> None:
        """Undo a narrowing that costs more than it saves, since it makes equal domains differ."""
        store = self._store
        after = {
            index: store.domains[index]
            for index, domain in before.items()
            if domain.size <= WIDE and store.domains[index] is not domain
        }
        terms = [
            each.term for each in self.waiting.values() if not after.keys().isdisjoint(each.indices)
        ]
        narrowed = estimate(store, terms)
        for index in after:
            store.restore(index, before[index])
        if narrowed <= estimate(store, terms):
            for index, domain in after.items():
                store.restore(index, domain)

    def _wide(self, indices: frozenset[int]) -> frozenset[int]:
        domains = self._store.domains
        return frozenset([index for index in indices if domains[index].size > WIDE])

    def _is_cheap(self, indices: Collection[int]) -> bool:
        store = self._store
        if not self._patient or len(indices) < 2:
            return True
        return store.values.used <= EARLY_VALUES and store.assignments(indices) <= CHEAP

    def _cost(self, term: Term, wide: frozenset[int]) -> int:
        return self._store.assignments(self._listed(term, wide))

    def _listed(self, term: Term, wide: frozenset[int]) -> frozenset[int]:
        """The `wide` variables whose values are listed: all but one that `term` defines."""
        condition = Condition.of(self._store, term) if wide else None
        if condition and condition.operator == "eq" and (z := condition.solved_for(self._store)):
            wide -= {z.index}
        return wide

    def _enforce(self, term: Term) -> None:
        with self._store.blaming():
            enforce(self._store, term)
