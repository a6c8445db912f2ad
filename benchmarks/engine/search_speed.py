"""Search time beside Gecode at its best, on the same tree, for large and small tables apart."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

import click

from benchmarks.engine.cases import LARGE_ARITY, LARGE_ROWS, Case
from benchmarks.engine.gecode import Gecode
from benchmarks.engine.processes import RefusedError
from benchmarks.engine.tables import Figure, closing, means, print_table, ratio
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.errors import TablebenchError

TITLES = {
    True: f"Large tables (one has {LARGE_ARITY} columns and {LARGE_ROWS:,} rows, or more)",
    False: "Small and binary tables",
}

#: An instance counts if Gecode searches it for this long, whatever our own times are. Two files
#: are one instance if they agree in the tree, and in how many variables, constraints and rows of
#: the longest table they have. Small tables may differ, since some formats list their complements.
SHORTEST_S = 0.01


@dataclass
class SearchSpeed:
    gecode: Gecode
    entrants: Sequence[Settings]
    #: Of the instances with large tables, and of the others.
    rows: dict[bool, list[list[object]]] = field(default_factory=lambda: {True: [], False: []})
    #: The runs whose tree was not Gecode's. They are not compared.
    unequal: list[str] = field(default_factory=list)
    #: By name, why an instance is shown but does not count.
    uncounted: dict[object, str] = field(default_factory=dict)
    _seen: dict[object, str] = field(default_factory=dict)

    def measure(self, case: Case, repeats: int) -> None:
        """Gecode and the entrants take turns, so that a slow spell of the machine hits them all."""
        try:
            best = self.gecode.best_setting(case)
        except RefusedError as error:
            click.echo(f"{case.name}: Gecode is left out: {error}", err=True)
            return
        # Gecode counts no node where posting already fails, and then it has no search to time.
        if not best.tree[0]:
            return
        theirs = []
        ratios: list[list[Figure]] = [[] for _ in self.entrants]
        for _ in range(repeats):
            theirs.append(self.gecode.again(case, best).search_s)
            for own, settings in zip(ratios, self.entrants, strict=True):
                if None not in own:
                    own.append(ratio(theirs[-1], self._seconds(case, settings, best.tree)))
        setting = f"{best.copy_distance}{', complemented' * best.complemented}"
        medians = [None if None in own else median(filter(None, own)) for own in ratios]
        row: list[object] = [case.name, best.tree[0], setting, median(theirs), *medians]
        self.rows[case.has_large_tables].append(row)
        model = case.model
        longest = max((len(each.rows) for each in model.constraints.relations()), default=0)
        sizes = len(model.variables), len(model.constraints), longest
        first = self._seen.setdefault((best.tree, sizes), case.name)
        if median(theirs) < SHORTEST_S:
            self.uncounted[case.name] = "too short"
        elif first != case.name:
            self.uncounted[case.name] = f"as {first}"

    def _seconds(self, case: Case, settings: Settings, tree: tuple[int, int]) -> Figure:
        try:
            outcome = solve(case.model, replace(settings, node_limit=case.node_limit))
        except TablebenchError as error:
            click.echo(f"{case.name}: {settings.propagator} is left out: {error}", err=True)
            return None
        if (outcome.nodes, outcome.failures) != tree:
            self.unequal.append(f"{settings.propagator} on {case.name}")
            return None
        return outcome.search_s

    def report(self) -> None:
        header = ["instance", "nodes", "Gecode's copy distance", "Gecode, seconds"]
        names = [each.propagator for each in self.entrants]
        for large, rows in self.rows.items():
            if rows:
                caption = f"{TITLES[large]}: Gecode's search time over ours (above 1 is faster)"
                counted = [row for row in rows if row[0] not in self.uncounted]
                summary = means(counted, len(header)), closing("least", min, counted, len(header))
                others = [
                    [f"{name} (not counted: {self.uncounted[name]})", *rest]
                    for name, *rest in rows
                    if name in self.uncounted
                ]
                print_table(caption, [*header, *names], [*counted, *summary, *others])
