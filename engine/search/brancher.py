"""Chooses the variable and the value to branch on."""

from collections.abc import Sequence
from itertools import chain

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.math import INFINITY
from cython.cimports.tablebench.engine.core.bits import (
    COUNT,
    Ints,
    Long,
    Word,
    next_member,
    previous_member,
    rarely,
)
from cython.cimports.tablebench.engine.core.kernel import (
    DomainRef,
    count_up_to,
    highest_of,
    lowest_of,
    size_of,
)
from cython.cimports.tablebench.engine.core.store import Store
from cython.cimports.tablebench.engine.search.brancher import (
    ANTI_FIRST_FAIL,
    DOM_DDEG,
    DOM_DEG,
    DOM_WDEG,
    EXCLUDE_MAX,
    EXCLUDE_MIN,
    FIRST_FAIL,
    INPUT_ORDER,
    LARGEST,
    MAX,
    MAX_REGRET,
    MEDIAN,
    MIDDLE,
    MIN,
    MOST_CONSTRAINED,
    OCCURRENCE,
    RANDOM,
    REVERSE_SPLIT,
    SMALLEST,
    SPLIT,
    Candidate,
    Rules,
    ValueRule,
    VariableRule,
)
from cython.cimports.tablebench.engine.search.degrees import Degrees
from cython.cimports.tablebench.engine.search.path import (
    ABOVE,
    AT_MOST,
    EQUAL,
    NOT_EQUAL,
    ChoiceRef,
)
from cython.cimports.tablebench.engine.search.ranking import Best, Ranking

from tablebench.engine.search.degrees import degrees_in_model, degrees_in_store
from tablebench.model.model import Model
from tablebench.model.search import Phase, ValueOrder, VariableOrder

MULTIPLIER = cython.declare(Word, 6364136223846793005)
#: A phase of more variables than this is ranked; a shorter one is scanned at every node.
LONG_PHASE = 1024
#: Even a ranked phase first scans this many variables, since one of two values wins at once.
GLANCE = cython.declare(cython.int, 32)
#: Worse than any size over a degree: the variable's constraints have no other unfixed variable.
ALONE = cython.declare(cython.double, 1e30)

VARIABLE_RULES = {
    VariableOrder.INPUT_ORDER: INPUT_ORDER,
    VariableOrder.FIRST_FAIL: FIRST_FAIL,
    VariableOrder.DOM_WDEG: DOM_WDEG,
    VariableOrder.DOM_DEG: DOM_DEG,
    VariableOrder.DOM_DDEG: DOM_DDEG,
    VariableOrder.ANTI_FIRST_FAIL: ANTI_FIRST_FAIL,
    VariableOrder.SMALLEST: SMALLEST,
    VariableOrder.LARGEST: LARGEST,
    VariableOrder.OCCURRENCE: OCCURRENCE,
    VariableOrder.MOST_CONSTRAINED: MOST_CONSTRAINED,
    VariableOrder.MAX_REGRET: MAX_REGRET,
}
VALUE_RULES = {
    ValueOrder.MIN: MIN,
    ValueOrder.MAX: MAX,
    ValueOrder.MEDIAN: MEDIAN,
    ValueOrder.MIDDLE: MIDDLE,
    ValueOrder.RANDOM: RANDOM,
    ValueOrder.SPLIT: SPLIT,
    ValueOrder.REVERSE_SPLIT: REVERSE_SPLIT,
    ValueOrder.EXCLUDE_MIN: EXCLUDE_MIN,
    ValueOrder.EXCLUDE_MAX: EXCLUDE_MAX,
}


@cython.final
@cython.cclass
class Brancher:
    def __init__(self, store: Store, phases: Sequence[Phase], model: Model) -> None:
        self.store = store
        self.length = sum([len(phase.variables) for phase in phases])
        self.random = 0x9E3779B97F4A7C15
        self.degrees: Degrees = None
        self.weighted: Degrees = None
        self.ranking: Ranking = None
        self.dynamic = False
        pool = store.pool
        self.order = cython.cast(
            cython.pointer[Candidate], pool.take(self.length * cython.sizeof(Candidate))
        )
        self.phases = cython.cast(
            cython.pointer[Rules], pool.take(len(phases) * cython.sizeof(Rules))
        )
        variable: cython.int
        end: cython.int = 0
        for number in range(len(phases)):
            for variable in phases[number].variables:
                self.order[end] = Candidate(store.domains[variable].words + COUNT, variable, number)
                end += 1
            rule: VariableRule = VARIABLE_RULES[phases[number].variable_order]
            ranked = len(phases[number].variables) > LONG_PHASE and is_rankable(rule)
            self.phases[number] = Rules(end, rule, VALUE_RULES[phases[number].value_order], ranked)
            self.dynamic |= rule == DOM_DDEG
            if self.degrees is None and rule in (DOM_DEG, DOM_DDEG, OCCURRENCE, MOST_CONSTRAINED):
                self.degrees = degrees_in_model(
                    store, model, _under(phases, VariableOrder.DOM_DDEG)
                )
            if self.weighted is None and rule == DOM_WDEG:
                self.weighted = degrees_in_store(store, _under(phases, VariableOrder.DOM_WDEG))
            if self.ranking is None and ranked:
                self.ranking = Ranking(
                    store, [each for phase in phases for each in phase.variables]
                )
                self.ranking.scorer = score_at
                self.ranking.owner = cython.cast(cython.p_void, self)
        if self.dynamic or self.weighted is not None:
            self.places = cython.cast(Ints, pool.take(4 * store.variable_count))
            for place in range(self.length - 1, -1, -1):
                self.places[self.order[place].variable] = place

    @cython.cfunc
    def choose(self, start: cython.int, depth: cython.int, choice: ChoiceRef) -> cython.bint:
        """Fill in `choice`, unless all is fixed. What lies before `start` is known to be."""
        order, length = self.order, self.length
        while start < length and order[start].size[0] == 1:
            start += 1
        if start == length:
            return False
        rules = self.phases + order[start].phase
        best = start
        if rarely(self.dynamic):
            self.degrees.update(depth)
        if self.weighted is not None:
            self.weighted.update(depth)
        if rarely(self.ranking is not None):
            self.ranking.take_in_changes(depth)
        if rarely(rules.ranked):
            best = self.best_ranked(start, rules)
        elif rules.variable == FIRST_FAIL:
            best = self.smallest_domain(start, rules.end)
        elif rules.variable in (DOM_WDEG, DOM_DDEG):
            best = self.best_by_degree(start, rules)
        elif rules.variable != INPUT_ORDER:
            best = self.best_scored(start, rules.end, rules.variable)
        choice.start = start
        choice.variable = order[best].variable
        choice.closed = False
        choice.test = EQUAL
        domain = self.store.domains + choice.variable
        if rarely(domain.kind != cython.NULL):
            choice.value = self.store.smallest_value(choice.variable)
        elif rules.value == MIN:
            choice.value = lowest_of(domain)
        else:
            self.choose_value(domain, rules.value, choice)
        return True

    @cython.cfunc
    def best_ranked(self, start: cython.int, rules: cython.pointer[Rules]) -> cython.int:
        if rules.variable == FIRST_FAIL:
            best = self.smallest_domain(start, min(start + GLANCE, rules.end))
            if self.order[best].size[0] == 2:
                return best
        return self.ranking.best()

    @cython.cfunc
    def smallest_domain(self, start: cython.int, end: cython.int) -> cython.int:
        # Unsigned sizes less two: a fixed variable wraps round to the largest, and 0 is unbeatable.
        order, best = self.order, start
        least = order[start].size[0] - 2
        for place in range(start + 1, end):
            if least == 0:
                break
            excess = order[place].size[0] - 2
            best = place if excess < least else best
            least = min(excess, least)
        return best

    @cython.cfunc
    def best_scored(self, start: cython.int, end: cython.int, rule: VariableRule) -> cython.int:
        best = start
        least = INFINITY
        for place in range(start, end):
            if self.order[place].size[0] > 1:
                score = self.score(self.store.domains + self.order[place].variable, rule)
                if score < least:
                    best, least = place, score
        return best

    @cython.cfunc
    def best_by_degree(self, start: cython.int, rules: cython.pointer[Rules]) -> cython.int:
        """The least size over the dynamic degree, found among the unfixed variables alone."""
        counted: Degrees = self.weighted if rules.variable == DOM_WDEG else self.degrees
        rivals, degrees, domains = counted.rivals, counted.degrees, self.store.domains
        best = rules.end
        least: cython.double = ALONE
        for at in range(counted.rival_count):
            score = size_of(domains + rivals[at]) / degrees[rivals[at]]
            if score <= least:
                place = self.places[rivals[at]]
                if place < (rules.end if score < least else best):
                    best, least = place, score
        if best != rules.end:
            return best
        return start if rules.variable == DOM_WDEG else self.best_scored(start, rules.end, DOM_DDEG)

    @cython.cfunc
    def score(self, domain: DomainRef, rule: VariableRule) -> cython.double:
        """Lower is better."""
        size: cython.double = size_of(domain)
        if rule == FIRST_FAIL:
            return size
        if rule in (DOM_DEG, DOM_DDEG):
            # Under DOM_DDEG this is only asked when no variable has a dynamic degree.
            if rule == DOM_DEG and self.degrees.fixed_degrees[domain.index]:
                return size / self.degrees.fixed_degrees[domain.index]
            return ALONE if self.degrees.fixed_degrees[domain.index] else INFINITY
        if rule == ANTI_FIRST_FAIL:
            return -size
        if rule == OCCURRENCE:
            return -self.degrees.occurrences[domain.index]
        if rule == MOST_CONSTRAINED:
            return size * 2.0**26 - self.degrees.occurrences[domain.index]
        if rule == SMALLEST or domain.kind != cython.NULL:
            return self.store.smallest_value(domain.index)
        if rule == LARGEST:
            return -domain.values[highest_of(domain)]
        lowest = lowest_of(domain)
        second = next_member(domain.words, domain.word_count, lowest + 1)
        return domain.values[lowest] - domain.values[second]

    @cython.cfunc
    def choose_value(self, domain: DomainRef, rule: ValueRule, choice: ChoiceRef) -> cython.void:
        lowest, highest = lowest_of(domain), highest_of(domain)
        span = domain.values[highest] - domain.values[lowest]
        below_centre = count_up_to(domain, domain.values[lowest] + span // 2) - 1
        if rule in (MAX, EXCLUDE_MAX, EXCLUDE_MIN):
            choice.value = lowest if rule == EXCLUDE_MIN else highest
            choice.test = EQUAL if rule == MAX else NOT_EQUAL
        elif rule == MEDIAN:
            choice.value = nth_member(domain, (size_of(domain) - 1) // 2)
        elif rule == RANDOM:
            # A fixed linear congruential sequence, so that the tree is the same on every run.
            self.random = self.random * MULTIPLIER + 1
            choice.value = nth_member(domain, (self.random >> 33) % size_of(domain))
        elif rule == MIDDLE:
            left = previous_member(domain.words, below_centre)
            right = next_member(domain.words, domain.word_count, below_centre + 1)
            from_lowest = domain.values[left] - domain.values[lowest]
            from_highest = domain.values[highest] - domain.values[right]
            choice.value = left if from_lowest >= from_highest else right
        else:
            choice.value = below_centre
            choice.test = AT_MOST if rule == SPLIT else ABOVE

    @cython.cfunc
    def blame(self, propagator: cython.int) -> cython.void:
        if self.weighted is not None:
            self.weighted.blame(propagator)


def _under(phases: Sequence[Phase], order: VariableOrder) -> list[int]:
    """The distinct variables of the phases that have this order."""
    chosen = [phase.variables for phase in phases if phase.variable_order == order]
    return list(dict.fromkeys(chain.from_iterable(chosen)))


@cython.cfunc
def is_rankable(rule: VariableRule) -> cython.bint:
    """Whether the rule has scores, which change only with the variable's own domain."""
    return rule not in (INPUT_ORDER, DOM_WDEG, DOM_DDEG)


@cython.cfunc
def score_at(owner: cython.p_void, place: cython.int) -> Best:
    """For the ranking. A variable competes only at its first place: by a later one it is fixed."""
    candidate = cython.cast(Brancher, owner).order + place
    rules = cython.cast(Brancher, owner).phases + candidate.phase
    first = cython.cast(Brancher, owner).ranking.places[candidate.variable]
    if candidate.size[0] == 1 or not rules.ranked or place != first:
        return Best(0, INT_MAX, place)
    domain = cython.cast(Brancher, owner).store.domains + candidate.variable
    return Best(cython.cast(Brancher, owner).score(domain, rules.variable), candidate.phase, place)


@cython.cfunc
def nth_member(domain: DomainRef, rank: Long) -> cython.int:
    member = lowest_of(domain)
    for _ in range(rank):
        member = next_member(domain.words, domain.word_count, member + 1)
    return member
