"""Crosses lists of settings, instances and solvers into the runs of a campaign."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

from tablebench.engine.settings import Settings
from tablebench.plugins.named import make_settings
from tablebench.runner.instance import Instance
from tablebench.runner.limits import Limits
from tablebench.runner.run import Run, settings_fields

if TYPE_CHECKING:
    from tablebench.runner.external.solver import Solver


def crossed_settings(choices: Mapping[str, Sequence[Any]]) -> list[Settings]:
    """Every distinct combination. A field without choices keeps its default."""
    given = {name: values for name, values in choices.items() if values}
    every = (
        make_settings(**dict(zip(given, each, strict=True))) for each in product(*given.values())
    )
    return distinct_settings(every)


def distinct_settings(every: Iterable[Settings]) -> list[Settings]:
    """A tuning that a strategy ignores makes no further configuration."""
    return list(
        {
            (*settings_fields(each).values(), each.algorithm, each.encoder): each for each in every
        }.values()
    )


def crossed_runs(
    instances: Sequence[Instance],
    settings: Sequence[Settings],
    solvers: "Sequence[Solver | None]",
    limits: Limits,
    repeats: int,
    label: str | None = None,
) -> Iterator[Run]:
    """None among the `solvers` is the engine. Runs that come out equal are merged later."""
    for repeat, instance, solver, each in product(range(repeats), instances, solvers, settings):
        yield Run(instance, each, limits, repeat, solver, label)
