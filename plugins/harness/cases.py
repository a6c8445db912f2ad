"""The seeded cases of the harness, in groups from the small to the large."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import product
from typing import Any

from tablebench.engine.posting.algorithm import Algorithm
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.model.model import Model
from tablebench.plugins.harness import random_models
from tablebench.plugins.harness.obligations import (
    Step,
    hold_to_obligations,
    hold_to_tree,
    walk,
)
from tablebench.plugins.harness.oracle import Tree, reference_search

#: Each strategy as it comes, and then with distances that make it rebuild many nodes.
STRATEGIES: list[dict[str, Any]] = [{"restoration": entry.name} for entry in RESTORATIONS] + [
    {"restoration": name, "copy_distance": copy, "adaptive_distance": adaptive, "collection": how}
    for name, how in [
        ("recompute", "chunk"),
        *product(["recollect", "hybrid"], ["chunk", "variable"]),
    ]
    for copy, adaptive in [(2, 0), (3, 2), (1000, 0), (1000, 3)]
]


@dataclass(frozen=True)
class WalkCase:
    model: Model
    steps: list[Step]

    def check(
        self, algorithm: Algorithm, exact: bool, before_step: Callable[[int], None] = lambda _: None
    ) -> None:
        hold_to_obligations(
            self.model, self.steps, algorithm, domain_consistent=exact, before_step=before_step
        )


@dataclass(frozen=True)
class SearchCase:
    model: Model
    strategies: list[dict[str, Any]]

    @cached_property
    def tree(self) -> Tree:
        return reference_search(self.model)

    def check(
        self, algorithm: Algorithm, exact: bool, before_step: Callable[[int], None] = lambda _: None
    ) -> None:
        """Here a step is the search under one strategy."""
        tree = self.tree
        for number, strategy in enumerate(self.strategies):
            before_step(number)
            hold_to_tree(self.model, tree, algorithm, strategy, domain_consistent=exact)


Case = WalkCase | SearchCase


@dataclass(frozen=True)
class CaseGroup:
    title: str
    count: int
    #: Makes the case of each seed below `count`.
    case: Callable[[int], Case]


def _walks(title: str, count: int, model_of: Callable[[int], Model], steps: int) -> CaseGroup:
    def case(seed: int) -> Case:
        return WalkCase(model := model_of(seed), walk(model, seed, steps))

    return CaseGroup(title, count, cache(case))


def _searches(title: str, count: int, model_of: Callable[[int], Model]) -> CaseGroup:
    def case(seed: int) -> Case:
        plain, tuned = STRATEGIES[: len(RESTORATIONS)], STRATEGIES[len(RESTORATIONS) :]
        return SearchCase(model_of(seed), plain + tuned[seed % 7 :: 7])

    return CaseGroup(title, count, cache(case))


GROUPS = (
    _walks("tiny tables", 120, random_models.tiny_table_model, 8),
    _walks("networks of tables", 60, random_models.random_network, 20),
    _searches("searches under every strategy", 10, random_models.tight_network),
    _walks("few forbidden rows", 40, random_models.few_conflicts_model, 30),
    _walks("automata", 40, random_models.automaton_model, 14),
    _walks("awkward tables", 260, random_models.single_table_model, 14),
    _walks("long tables", 9, random_models.long_table_model, 25),
    _walks("large domains", 4, random_models.large_domain_model, 16),
    _searches("searches on long tables", 2, random_models.long_network),
)


def _compact(title: str, positive: bool, starred: bool) -> CaseGroup:
    model_of = partial(random_models.compact_table_model, positive=positive, starred=starred)
    return _walks(title, 100, model_of, 10)


#: More cases for a propagator that takes these forms as they are.
_FORM_GROUPS = (
    ({"stars"}, _compact("tables with stars", positive=True, starred=True)),
    ({"conflicts"}, _compact("tables of conflicts", positive=False, starred=False)),
    ({"conflicts", "stars"}, _compact("conflicts with stars", positive=False, starred=True)),
    (
        {"diagrams"},
        _walks("more automata", 60, lambda at: random_models.automaton_model(at + 40), 14),
    ),
    ({"diagrams"}, _searches("searches on automata", 8, random_models.automata_network)),
)


def form_groups(takes: Iterable[str]) -> list[CaseGroup]:
    return [group for forms, group in _FORM_GROUPS if forms <= set(takes)]
