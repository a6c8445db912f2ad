"""STR2 as a user's file against the built-in one: `python -m benchmarks.plugin`."""

from pathlib import Path
from statistics import median

import click

from benchmarks.engine.cases import GENERATED
from benchmarks.engine.tables import means, print_table
from tablebench.engine.solver import solve
from tablebench.generators.registry import find_family
from tablebench.plugins.named import make_settings

#: The built-in one runs twice, which shows how much of a difference is noise.
ENTRANTS = ("str2", str(Path(__file__).resolve().parents[1] / "examples" / "str2.py"), "str2")


@click.command()
@click.option("--repeats", default=21, help="Turns; the median of their ratios counts.")
@click.option("--share", default=0.02, help="The part of each instance's node limit to explore.")
@click.argument("names", nargs=-1, type=click.Choice(list(GENERATED)))
def main(names: tuple[str, ...], repeats: int, share: float) -> None:
    """NAMES chooses among the generated instances."""
    rows: list[list[object]] = []
    for name in names or GENERATED:
        family, parameters, node_limit = GENERATED[name]
        model = find_family(family).build(parameters)
        entrants = [
            make_settings(propagator=each, node_limit=max(2, round(share * node_limit)))
            for each in ENTRANTS
        ]
        turns, trees = [], set()
        for turn in range(repeats):
            order = [(turn + step) % len(entrants) for step in range(len(entrants))]
            outcomes = {at: solve(model, entrants[at]) for at in order}
            turns.append([outcomes[at].search_s for at in sorted(outcomes)])
            trees |= {(each.nodes, each.failures) for each in outcomes.values()}
        if len(trees) > 1:
            raise click.ClickException(f"{name}: the trees differ")
        ratios = [median(times[at] / times[0] for times in turns) for at in (1, 2)]
        rows.append([name, median(times[0] for times in turns), *ratios])
    header = ["instance", "built in, seconds", "as a file", "built in, again"]
    print_table(
        "Search time of STR2, relative to the built-in one", header, [*rows, means(rows, 2)]
    )


if __name__ == "__main__":
    main()
