"""Parsing and posting FlatZinc, beside Gecode's initTime: `python -m benchmarks.flatzinc`."""

import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import click
import numpy as np

from benchmarks.fresh import fresh_processes
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable
from tablebench.parsers.load import load
from tablebench.parsers.write import write
from tablebench.util.garbage import collector_paused

VALUES = 10


def tables(count: int, arity: int, rows: int, relations: int) -> Callable[[Path], None]:
    def make(path: Path) -> None:
        rng = np.random.default_rng(0)
        size = max(2 * arity, count // 5)
        values = Domain.interval(0, VALUES - 1)
        variables = tuple(Variable(f"x{at}", values) for at in range(size))
        shared = [Relation(rng.integers(VALUES, size=(rows, arity))) for _ in range(relations)]
        scopes = (tuple(rng.choice(size, arity, replace=False).tolist()) for _ in range(count))
        stated = tuple(Table(scope, shared[at % relations]) for at, scope in enumerate(scopes))
        write(Model(variables, stated), path, "gecode-fzn")

    return make


def builtins(count: int) -> Callable[[Path], None]:
    """The constraints that MiniZinc's decompositions are mostly made of."""

    def make(path: Path) -> None:
        rng = np.random.default_rng(0)
        size = count // 5
        # Gecode would search variables that are not printed without heeding its node limit.
        kinds = {"x": f"1..{VALUES}", "b": "bool"}
        lines = [f"var {kinds[x]}: {x}{at} :: output_var;" for x in kinds for at in range(size)]
        for at in range(count):
            i, j, k = rng.choice(size, 3, replace=False).tolist()
            choices = (
                f"int_lin_ne([1,-1],[x{i},x{j}],{k % 3})",
                f"int_eq_reif(x{i},{1 + k % VALUES},b{j})",
                f"bool_clause([b{i},b{j}],[b{k}])",
                f"int_le_reif(x{i},x{j},b{k})",
            )
            lines.append(f"constraint {choices[at % len(choices)]};")
        path.write_text("\n".join([*lines, "solve satisfy;\n"]), encoding="utf-8")

    return make


FILES = {
    "10 tables of 10,000 rows": tables(10, 6, 10_000, 10),
    "10 tables of 100,000 rows": tables(10, 8, 100_000, 10),
    "5,000 binary tables, all different": tables(5_000, 2, 70, 5_000),
    "45,000 tiny tables, all different": tables(45_000, 2, 8, 45_000),
    "50,000 binary tables on 10 relations": tables(50_000, 2, 70, 10),
    "50,000 builtins": builtins(50_000),
}


@collector_paused()
def ours(path: Path, tiny: Path, propagator: str) -> tuple[float, float]:
    """Seconds to parse and to post, as in a run. Reading `tiny` first leaves the imports out."""
    settings = Settings(propagator, node_limit=1)
    solve(load(tiny), settings)
    start = time.perf_counter()
    model = load(path)
    return time.perf_counter() - start, solve(model, settings).post_s


def gecodes(path: Path) -> float:
    command = ["fzn-gecode", "-s", "-node", "1", str(path)]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"initTime=(\S+)", printed)[0])


@click.command()
@click.option("-p", "--propagator", default="auto")
@click.option("--repeats", default=5, help="The median counts. Each has a process of its own.")
@click.option("--only", default="", help="Time only the files whose label has this text.")
def main(propagator: str, repeats: int, only: str) -> None:
    """Print a Markdown table. A ratio above 1 means that tablebench is faster."""
    click.echo("| file | MB | parse s | post s | Gecode s | ratio |")
    click.echo("| --- | ---: | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder, fresh_processes() as pool:
        path, tiny = Path(folder, "large.fzn"), Path(folder, "tiny.fzn")
        builtins(20)(tiny)
        for label, make in FILES.items():
            if only not in label:
                continue
            make(path)
            runs = [
                (*pool.submit(ours, path, tiny, propagator).result(), gecodes(path))
                for _ in range(repeats)
            ]
            parse, post, gecode = map(median, zip(*runs, strict=True))
            click.echo(
                f"| {label} | {path.stat().st_size / 1e6:.1f} | {parse:.3f} | {post:.3f} "
                f"| {gecode:.3f} | {gecode / (parse + post):.2f} |"
            )


if __name__ == "__main__":
    main()
