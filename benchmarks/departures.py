"""What the studies' departures from their papers gain: `python -m benchmarks.departures`.

Each figure is the search time without a departure over the time with it, on the same tree.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from functools import partial
from statistics import geometric_mean, median
from typing import Any
from unittest.mock import patch

import click

from benchmarks.engine.tables import print_table
from tablebench.engine.outcome import Outcome
from tablebench.engine.posting.posting import Posting
from tablebench.engine.posting.table_stream import TableStream
from tablebench.engine.propagators.registry import find_propagator
from tablebench.engine.propagators.tuple_variables import posting as steps
from tablebench.engine.propagators.tuple_variables.cost_integer import PrintedStep
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.generators.registry import find_family
from tablebench.model.model import Model
from tablebench.studies.compact_table.thesis import DELTA, LARGE_TABLES, RIVALS
from tablebench.studies.study_file.study import find_study, read_study
from tablebench.studies.tuple_variables.sweeps import THESIS

#: Each tree is cut at the nodes that CT(Δ) searches in about this time.
SEARCH_S = 0.005
PROBE_NODES = 500
WITH_ROW_TEST = ("basic", "incremental")
#: Whether the row test is packed, and whether the emptiest table runs first.
WITHOUT = {
    "the packed row test": (False, True),
    "the emptiest-first order": (True, False),
    "both": (False, False),
}


class Variant:
    """A built-in algorithm, with each of the two departures on or off."""

    def __init__(self, name: str, packed_rows: bool, emptiest_first: bool) -> None:
        self.base = find_propagator(name).load()
        self.post_automata, self.post_segmented = self.base.post_automata, self.base.post_segmented
        self.unpacked = name in WITH_ROW_TEST and not packed_rows
        self.emptiest_first = emptiest_first

    def post_tables(self, posting: Posting, tables: TableStream) -> None:
        posting.store.emptiest_first = self.emptiest_first
        self.base.post_tables(posting, tables)
        for propagator in posting.store.propagators if self.unpacked else ():
            propagator.packed_rows = False


def printed_algorithm() -> AbstractContextManager[object]:
    return patch.object(steps, "IntegerStep", PrintedStep)


def _times(searches: Mapping[Any, Callable[[], Outcome]], repeats: int) -> dict[Any, float]:
    """The searches take turns."""
    rounds = [{key: search() for key, search in searches.items()} for _ in range(repeats)]
    if len({(each.nodes, each.failures) for each in rounds[0].values()}) > 1:
        raise click.ClickException("the trees differ")
    return {key: median(each[key].search_s for each in rounds) for key in searches}


def _models(study: str, groups: Iterable[str]) -> dict[str, Callable[..., Model]]:
    """The last instance of each group at the quick scale, with other parameters if asked."""
    last = {each.key: each.recipes[-1] for each in read_study(find_study(study), "quick").groups}

    def build(group: str, **changes: object) -> Model:
        recipe = last[group]
        return find_family(recipe.family).build(recipe.parameters | changes, recipe.seed)

    return {group: partial(build, group) for group in groups}


def _shown(ratios: list[float]) -> str:
    return f"{geometric_mean(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def compact_table(repeats: int) -> None:
    names, ours = (DELTA, *RIVALS), (True, True)
    timed = []
    for build in _models("compact-table", LARGE_TABLES).values():
        model = build()
        probe = solve(model, Settings(DELTA, "copy", node_limit=PROBE_NODES))
        nodes = max(PROBE_NODES, round(probe.nodes * SEARCH_S / probe.search_s))
        settings = Settings(restoration="copy", node_limit=nodes)
        searches = {
            (name, *knobs): partial(solve, model, settings, algorithm=Variant(name, *knobs))
            for name in names
            for knobs in (ours, *WITHOUT.values())
            if knobs[0] or name in WITH_ROW_TEST
        }
        timed.append(_times(searches, repeats))

    def ratio(above: tuple[object, ...], below: tuple[object, ...]) -> str | None:
        return _shown([each[above] / each[below] for each in timed]) if above in timed[0] else None

    rows = [
        [f"Slowdown without {what}", *(ratio((n, *knobs), (n, *ours)) for n in names)]
        for what, knobs in WITHOUT.items()
    ]
    here = (ratio((n, *ours), (DELTA, *ours)) for n in RIVALS)
    plain = (ratio((n, n not in WITH_ROW_TEST, False), (DELTA, True, False)) for n in RIVALS)
    rows += [
        ["Speed-up of CT(Δ), with both", None, *here],
        ["The same, with neither", None, *plain],
    ]
    header = ["", *(find_propagator(name).label for name in names)]
    print_table("Search times on the groups with large tables: mean (least to most)", header, rows)


def tuple_variables(repeats: int) -> None:
    def printed(model: Model, settings: Settings) -> Outcome:
        with printed_algorithm():
            return solve(model, settings)

    settings = Settings(all_solutions=True, node_limit=200_000)
    rows: list[list[object]] = []
    for sweep, build in _models("tuple-variables", (each.key for each in THESIS)).items():
        models = {name: build(model=name) for name in ("integer", "exact", "approximate")}
        searches = {name: partial(solve, model, settings) for name, model in models.items()}
        times = _times(searches | {"": partial(printed, models["integer"], settings)}, repeats)
        rows.append([sweep, *(times[""] / times[name] for name in models)])
    header = ["sweep", "integers, as run", "exact pairs", "approximate pairs"]
    print_table("Speed-up over Algorithm 1 as printed, at the end of each sweep", header, rows)


STUDIES = {"compact-table": compact_table, "tuple-variables": tuple_variables}


@click.command(help=__doc__)
@click.argument("studies", nargs=-1, type=click.Choice(list(STUDIES)))
@click.option("--repeats", type=click.IntRange(min=1), default=3, show_default=True)
def main(studies: tuple[str, ...], repeats: int) -> None:
    for name in studies or STUDIES:
        STUDIES[name](repeats)


if __name__ == "__main__":
    main()
