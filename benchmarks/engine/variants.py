"""The contests: restoration, and the questions that Ingmar's thesis leaves open."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from benchmarks.engine.contests import Contest, Entrant
from tablebench.engine.core.store import Store
from tablebench.engine.posting.coded_table import CodedTable
from tablebench.engine.propagators.auto.one_word import OneWordTable, fits_one_word
from tablebench.engine.propagators.compact_table.ct_delta import DeltaCompactTable
from tablebench.engine.propagators.compact_table.supports import has_dense_masks
from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.propagators.table import TablePropagator
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.engine.settings import Settings
from tablebench.model.search import VariableOrder
from tablebench.plugins.named import find_algorithm

DELTA = Settings("ct-delta")
REVERSIBLE = Path(__file__).parents[2] / "examples" / "reversible_ct.py"


def delta_with(**knobs: object) -> Entrant:
    class Variant(DeltaCompactTable):
        def __init__(self, table: CodedTable) -> None:
            super().__init__(table)
            for name, value in knobs.items():
                setattr(self, name, value)

    return Entrant(DELTA, Variant)


def delta_or(special: type[TablePropagator], suits: Callable[[CodedTable], bool]) -> Entrant:
    """`special` on the tables that it suits, and CT(Δ) on the others."""

    class Variant(DeltaCompactTable):
        @classmethod
        def post_table(cls, store: Store, scope: tuple[int, ...], table: CodedTable) -> None:
            chosen = special if suits(cls.prepare(table)) else DeltaCompactTable
            chosen.post_table(store, scope, table)

    return Entrant(DELTA, Variant)


def auto_with_posting() -> Contest:
    entrants = {"ct-delta": Entrant(DELTA), "auto": Entrant(Settings("auto"))}
    return Contest("Whether auto pays", entrants, share=1, with_posting=True)


def weighted_degree(other_build: Path | None) -> Contest:
    auto = Settings("auto", search=VariableOrder.DOM_WDEG)
    entrants = {"auto": Entrant(auto), "ct-delta": Entrant(replace(auto, propagator="ct-delta"))}
    return Contest("Under dom-wdeg", _beside(other_build, entrants), share=1)


def builds(other_build: Path) -> Contest:
    entrants = {"auto": Entrant(Settings("auto"))}
    return Contest("Two builds", _beside(other_build, entrants), share=1)


def _beside(other_build: Path | None, entrants: dict[str, Entrant]) -> dict[str, Entrant]:
    """Adds the other build's `auto`. It needs a fresh process, so to be fair all get one."""
    if not other_build:
        return entrants
    ours = {name: replace(each, python=Path(sys.executable)) for name, each in entrants.items()}
    return ours | {"auto in the other build": replace(entrants["auto"], python=other_build)}


def restoration(settings: Settings) -> Contest:
    entrants = {
        each.name: Entrant(replace(settings, restoration=each.name)) for each in RESTORATIONS
    }
    return Contest(f"Restoration under {settings.propagator}", entrants)


def open_questions() -> Contest:
    entrants = {
        "ct-delta": Entrant(DELTA),
        **{f"k = {k:g}": delta_with(delta_factor=k) for k in (0.0, 0.5, 2.0, 4.0)},
        "no residues": delta_with(use_residues=False),
        "one word": delta_or(OneWordTable, lambda table: table.positive and fits_one_word(table)),
        "reversible": delta_or(
            cast("type[TablePropagator]", find_algorithm(REVERSIBLE).load()),
            lambda table: table.positive and not table.starred and has_dense_masks(table),
        ),
    }
    return Contest("Variants of CT(Δ)", entrants)


def propagators(chosen: Sequence[Settings]) -> Contest:
    others = {each.name: Entrant(Settings(each.name)) for each in PROPAGATORS}
    others |= {each.propagator: Entrant(each) for each in chosen}
    return Contest("Propagators", {"ct-delta": Entrant(DELTA), **others}, share=0.05)
