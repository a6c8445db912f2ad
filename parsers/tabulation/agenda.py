"""The order of tabulation: costly constraints wait, because others may narrow their domains."""

import heapq
import sys
from collections import defaultdict, deque
from collections.abc import Callable, Collection
from typing import NamedTuple

from tablebench.model.domain import Domain
from tablebench.parsers.tabulation.draft import ModelDraft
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

    def __init__(self, draft: ModelDraft, deferring: bool) -> None:
        #: By a number that gives their order.
        self.waiting: dict[int, Waiting] = {}
        #: The objective's variable. Its definition waits, since it may not need a table.
        self.objective_variable: int | None = None
        self._draft = draft
        self._deferring = deferring
        self._submitted = 0
        self._watchers: defaultdict[int, list[int]] = defaultdict(list)
        self._jobs: deque[tuple[int, Callable[[], None], str]] = deque()

    def submit(self, term: Term) -> None:
        draft = self._draft
        if draft.failed:
            return
        if isinstance(term, Call) and term.depth > MAX_DEPTH // 8:
            sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        indices = frozenset(draft.occurrences(term))
        wide = self._wide(indices)
        on_objective = self._deferring and self.objective_variable in indices and len(indices) > 1
        if not wide and not on_objective and self._is_cheap(indices):
            self._enforce(term)
        elif isinstance(term, Call) and term.name == "and":
            for part in term.args:
                self.submit(part)
        elif len(indices) == 1 and (values := satisfying(draft, term)):
            draft.narrow(Var(min(indices)), values)
        elif (
            wide
            and not on_objective
            and self._cost(term, wide) == 1
            and self._is_cheap(indices - wide)
        ):
            self._enforce(term)
        else:
            self._submitted += 1
            self.waiting[self._submitted] = Waiting(term, draft.origin, indices)
            for index in indices:
                if draft.domains[index].size > NARROW:
                    self._watchers[index].append(self._submitted)

    def submit_job(self, count: int, job: Callable[[], None]) -> None:
        """In a large model, the `count` tables of `job` are only reserved for now."""
        draft = self._draft
        draft.expect_tables(count)
        if draft.tables.used + count > EARLY_TABLES:
            self.defer(count, job)
        else:
            job()

    def defer(self, count: int, job: Callable[[], None]) -> None:
        """Reserve `count` tables, and leave `job` until the whole file has been read."""
        if self._deferring:
            self._draft.tables.spend(count)
            self._jobs.append((count, job, self._draft.origin))
        else:
            job()

    def prepare(self) -> None:
        draft = self._draft
        while self._jobs:
            count, job, draft.origin = self._jobs.popleft()
            draft.tables.used -= count
            job()
        if not self.waiting:
            return
        indices = set().union(*(each.indices for each in self.waiting.values()))
        before = {index: draft.domains[index] for index in indices}
        narrow_by_tables(draft, indices)
        stale = {number for numbers in self._watchers.values() for number in numbers}
        draft.narrowed.clear()
        while stale and not draft.failed:
            for number in sorted(stale):
                term, draft.origin, _ = self.waiting[number]
                narrow_by_bounds(draft, term, NARROW)
            stale = self._woken()
        self._keep_sharing(before)

    def finish(self) -> None:
        """Tabulate what has waited, always the one next that has the fewest values to list."""
        draft, waiting = self._draft, self.waiting
        draft.postponed = [] if self._deferring else None
        if self._pair_assignments() > ALL_PAIRS:
            draft.pair_limit = ENTANGLED
        costs = {
            number: self._cost(each.term, self._wide(each.indices))
            for number, each in waiting.items()
        }
        queue = sorted((cost, number) for number, cost in costs.items())
        stale: set[int] = set()
        while waiting and not draft.failed:
            stale.update(number for number in self._woken() if costs[number] > 1)
            if stale and not (queue and queue[0][0] == 1):
                for number in sorted(stale & waiting.keys()):
                    term, draft.origin, indices = waiting[number]
                    narrow_by_bounds(draft, term, WIDE)
                    costs[number] = self._cost(term, self._wide(indices))
                    heapq.heappush(queue, (costs[number], number))
                stale.clear()
            elif (number := heapq.heappop(queue)[1]) in waiting:
                term, draft.origin, _ = waiting.pop(number)
                self._enforce(term)
        tabulate_postponed(draft)

    def _pair_assignments(self) -> int:
        """For the waiting constraints: the assignments of the two widest variables of each."""
        draft, sizes = self._draft, {}
        for term, _, indices in self.waiting.values():
            wide = frozenset(at for at in indices if draft.domains[at].size ** 2 > ENTANGLED)
            if len(wide) > 1 and len(wide := self._listed(term, wide)) > 1:
                widest = sorted(draft.domains[at].size for at in wide)[-2:]
                # A variable that is wider still has yet to be defined.
                if widest[1] <= MAX_ASSIGNMENTS:
                    sizes[shared_key(draft, term)] = widest[0] * widest[1]
        return sum(sizes.values())

    def _woken(self) -> set[int]:
        """The waiting constraints on variables that have been narrowed since the last call."""
        narrowed, watchers = self._draft.narrowed, self._watchers
        numbers = {n for index in narrowed for n in watchers.get(index, ()) if n in self.waiting}
        narrowed.clear()
        return numbers

    def _keep_sharing(self, before: dict[int, Domain]) -> None:
        """Undo a narrowing that costs more than it saves, since it makes equal domains differ."""
        draft = self._draft
        after = {
            index: draft.domains[index]
            for index, domain in before.items()
            if domain.size <= WIDE and draft.domains[index] is not domain
        }
        terms = [
            each.term for each in self.waiting.values() if not after.keys().isdisjoint(each.indices)
        ]
        narrowed = estimate(draft, terms)
        for index in after:
            draft.restore(index, before[index])
        if narrowed <= estimate(draft, terms):
            for index, domain in after.items():
                draft.restore(index, domain)

    def _wide(self, indices: frozenset[int]) -> frozenset[int]:
        domains = self._draft.domains
        return frozenset([index for index in indices if domains[index].size > WIDE])

    def _is_cheap(self, indices: Collection[int]) -> bool:
        draft = self._draft
        if not self._deferring or len(indices) < 2:
            return True
        return draft.values.used <= EARLY_VALUES and draft.assignments(indices) <= CHEAP

    def _cost(self, term: Term, wide: frozenset[int]) -> int:
        return self._draft.assignments(self._listed(term, wide))

    def _listed(self, term: Term, wide: frozenset[int]) -> frozenset[int]:
        """The `wide` variables whose values are listed: all but one that `term` defines."""
        condition = Condition.of(self._draft, term) if wide else None
        if condition and condition.operator == "eq" and (z := condition.solved_for(self._draft)):
            wide -= {z.index}
        return wide

    def _enforce(self, term: Term) -> None:
        with self._draft.blaming():
            enforce(self._draft, term)
