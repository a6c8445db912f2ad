"""What rows that die at the root cost each propagator: `python -m benchmarks.dead_rows`.

One model has random tables, and unary constraints that leave about one row in twelve valid. The
other has only those rows. Both have the same tree.
"""

from statistics import median

import click
import numpy as np

import tablebench
from benchmarks.engine.tables import print_table

ARITY, VALUES, KEPT_VALUES = 7, 10, 7
VARIABLES, TABLES, ROWS = 24, 8, 40_000


def model(reduced: bool) -> tablebench.Model:
    rng, builder = np.random.default_rng(0), tablebench.ModelBuilder()
    names = builder.variables("x", VARIABLES, range(VALUES))
    kept = np.array([rng.permutation(VALUES) < KEPT_VALUES for _ in names])
    for name, flags in zip(names, kept, strict=True):
        builder.table([name], np.argwhere(flags))
    for _ in range(TABLES):
        scope = rng.choice(VARIABLES, ARITY, replace=False)
        rows = rng.integers(VALUES, size=(ROWS, ARITY))
        valid = kept[scope, rows].all(axis=1)
        builder.table([names[at] for at in scope], rows[valid] if reduced else rows)
    return builder.build()


@click.command()
@click.option("--repeats", default=5, help="Turns; the median counts.")
@click.option("--node-limit", default=5000)
@click.argument("names", nargs=-1, type=click.Choice(tablebench.PROPAGATORS))
def main(names: tuple[str, ...], repeats: int, node_limit: int) -> None:
    """NAMES chooses among the propagators."""
    models = model(reduced=False), model(reduced=True)
    rows: list[list[object]] = []
    for name in names or tablebench.PROPAGATORS:
        turns = [
            [tablebench.solve(at, name, node_limit=node_limit, all_solutions=True) for at in models]
            for _ in range(repeats)
        ]
        if len({(each.nodes, each.failures) for each in turns[0]}) > 1:
            raise click.ClickException(f"{name}: the trees differ")
        whole, reduced = (median(turn[at].search_s for turn in turns) for at in (0, 1))
        rows.append([name, whole, reduced, whole / reduced])
    header = ["propagator", "with dead rows, seconds", "without, seconds", "ratio"]
    print_table("Search time with and without rows that die at the root", header, rows)


if __name__ == "__main__":
    main()
