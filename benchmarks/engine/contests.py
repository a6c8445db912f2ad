"""Variants of the engine against each other, in turns, on the same tree."""

import json
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click

from benchmarks.engine.cases import Case, calibrated
from benchmarks.engine.tables import closing, means, print_table, ratio
from tablebench.engine.posting.algorithm import Algorithm
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.parsers.write import write

_OTHER_BUILD = Path(__file__).with_name("other_build.py")


@dataclass(frozen=True)
class Entrant:
    settings: Settings
    #: A propagator class that is not registered.
    algorithm: Algorithm | None = None
    #: The Python of another installation of tablebench, which then does the search.
    python: Path | None = None

    def run(self, case: Case, node_limit: int) -> tuple[int, int, float, float]:
        """The nodes, the failures, and the seconds of posting and of searching."""
        if self.python is None:
            settings = replace(self.settings, node_limit=node_limit)
            outcome = solve(case.model, settings, algorithm=self.algorithm)
            return outcome.nodes, outcome.failures, outcome.post_s, outcome.search_s
        named = {name: getattr(self.settings, name) for name in ("propagator", "search")}
        with TemporaryDirectory() as folder:
            if case.path is None:
                write(case.model, Path(folder, "case.xml"), "xcsp3")
            file = (case.path or Path(folder, "case.xml")).absolute()
            arguments: list[Path | str] = [
                _OTHER_BUILD,
                file,
                json.dumps(named | {"node_limit": node_limit}),
            ]
            done = subprocess.run([self.python, "-P", *arguments], capture_output=True, text=True)
        if done.returncode:
            raise click.ClickException(f"{self.python} failed on {case.name}:\n{done.stderr}")
        nodes, failures, post_s, search_s = json.loads(done.stdout)
        return nodes, failures, post_s, search_s


@dataclass
class Contest:
    """The first entrant is the baseline."""

    title: str
    entrants: Mapping[str, Entrant]
    #: The part of each node limit that is explored.
    share: float = 0.25
    #: Whether the time of posting counts too.
    with_posting: bool = False
    rows: list[list[object]] = field(default_factory=list)

    def measure(self, case: Case, repeats: int) -> None:
        search = next(iter(self.entrants.values())).settings.search
        whole = calibrated(case.model, search) if search else case.node_limit
        node_limit = max(1, round(whole * self.share))
        times: dict[str, list[float]] = {name: [] for name in self.entrants}
        trees = set()
        for _ in range(repeats):
            for name, entrant in self.entrants.items():
                nodes, failures, post_s, search_s = entrant.run(case, node_limit)
                times[name].append(search_s + self.with_posting * post_s)
                trees.add((nodes, failures))
        if len(trees) > 1:
            raise click.ClickException(f"{case.name}: {self.title}: the trees differ: {trees}")
        baseline, *others = map(median, times.values())
        self.rows.append([case.name, baseline, *(ratio(each, baseline) for each in others)])

    def report(self) -> None:
        baseline, *others = self.entrants
        timed = "time to post and search" if self.with_posting else "search time"
        caption = f"{self.title}: {timed} relative to {baseline} (below 1 is faster)"
        header = ["instance", f"{baseline}, seconds", *others]
        print_table(
            caption,
            header,
            [
                *self.rows,
                means(self.rows, 2),
                closing("least", min, self.rows, 2),
                closing("most", max, self.rows, 2),
            ],
        )
