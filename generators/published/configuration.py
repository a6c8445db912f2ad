"""A car-configuration problem in the shape of the modified Renault Mégane series."""

from collections.abc import Sequence
from math import prod
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tablebench.generators.family import family
from tablebench.generators.parameter import About
from tablebench.generators.parts import array, relation
from tablebench.generators.published.random_tables import random_relation
from tablebench.generators.scopes import random_scopes
from tablebench.generators.stream import Stream
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable

Rows = NDArray[np.int64]

#: Domain sizes of the variables that make a version of the car (body, engine and so on), of those
#: that say where it is sold, and of the options, which are mostly Boolean.
_CORE = (9, 5, 3, 3, 5)
_MARKETS = (25, 42, 29, 31)
_OPTIONS = (2,) * 12 + (3, 3, 3, 4, 5, 6, 11)
_VERSIONS = 48
_EXTRA_VALUES = 10
#: The most cases that one option's table distinguishes.
_MAX_CASES = 20_000
#: How many variables an option depends on besides the version.
_FURTHER_CONDITIONS = (0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4)
#: How many tables tie the random part to the car.
_LINKS = 3


@family("mod-renault", "stand-in")
def mod_renault(
    stream: Stream,
    *,
    options: Annotated[int, About("Number of the car's options.", least=1, most=1000)] = 92,
    extras: Annotated[int, About("Variables in the random part.", least=5, most=1000)] = 10,
    constraints: Annotated[int, About("Tables in the random part.", least=0, most=1000)] = 13,
    density: Annotated[
        float, About("Share of tuples that a random table allows.", least=0, most=1)
    ] = 0.2,
) -> Model:
    """A car configurator, made hard by a random part.

    Five core variables describe 48 versions of a car. Each option has a table, of arity 2 to 10,
    that says what is offered for a version, a market and other options. That much can always be
    satisfied. A few extra variables, tied to each other and to options by tight random tables,
    may have no solution, which first-fail finds out late and many times over.
    """
    sizes = [*_CORE, *_MARKETS, *(stream.choice(_OPTIONS) for _ in range(options))]
    tables = _catalogue(stream, sizes)
    for scope in random_scopes(stream, extras, 3, constraints):
        rows = random_relation(stream, _EXTRA_VALUES, 3, round(density * _EXTRA_VALUES**3))
        tables.append(Table(tuple(len(sizes) + at for at in scope), rows))
    for extra in stream.sample(range(len(sizes), len(sizes) + extras), _LINKS):
        pair = sorted(stream.sample(range(len(_CORE), len(sizes)), 2))
        cases = _all_rows([sizes[at] for at in pair])
        offered = _offered(stream, len(cases), _EXTRA_VALUES, choice=0.6)
        tables.append(Table((*pair, extra), _listing(cases, offered)))
    car = [Variable(f"x[{at}]", Domain.interval(0, size - 1)) for at, size in enumerate(sizes)]
    return Model((*car, *array("y", extras, Domain.interval(0, _EXTRA_VALUES - 1))), tuple(tables))


def _catalogue(stream: Stream, sizes: list[int]) -> list[Table]:
    """The versions, and for each later variable what earlier ones allow it: always something."""
    core = tuple(range(len(_CORE)))
    first_option = len(core) + len(_MARKETS)
    versions = _all_rows(_CORE)[stream.subset(prod(_CORE), _VERSIONS)]
    tables = [Table(core, relation(versions))]
    for market in range(len(core), first_option):
        offered = _offered(stream, _CORE[0], sizes[market], choice=0.8)
        tables.append(Table((0, market), _listing(_all_rows(_CORE[:1]), offered)))
    for option in range(first_option, len(sizes)):
        market = stream.choice(range(len(core), first_option))
        if stream.chance(0.3):
            scope, cases, decisive = [market], _all_rows([sizes[market]]), [0]
        else:
            others = _conditions(stream, sizes, market, range(first_option, option))
            scope = [*core, *others]
            cases = _product(versions, _all_rows([sizes[at] for at in others]))
            # The table lists whole versions, but only one of their traits decides an option.
            decisive = [stream.choice(core), *range(len(core), len(scope))]
        kind = np.ravel_multi_index(tuple(cases.T[decisive]), [sizes[scope[at]] for at in decisive])
        offered = _offered(stream, int(kind.max()) + 1, sizes[option], choice=0.3)[kind]
        tables.append(Table((*scope, option), _listing(cases, offered)))
    return tables


def _conditions(stream: Stream, sizes: list[int], market: int, earlier: range) -> list[int]:
    """What an option depends on besides the version."""
    count = stream.choice(_FURTHER_CONDITIONS)
    others = stream.sample(earlier, min(count, len(earlier)))
    if others and stream.chance(0.5):
        others[0] = market
    while _VERSIONS * prod(sizes[at] for at in others) > _MAX_CASES:
        others.pop()
    return sorted(others)


def _offered(stream: Stream, cases: int, values: int, *, choice: float) -> NDArray[np.bool_]:
    """For each case one standard value, and each other value at the probability `choice`."""
    offered = stream.coins(choice, (cases, values))
    offered[np.arange(cases), stream.integers(values, cases)] = True
    return offered


def _listing(cases: Rows, offered: NDArray[np.bool_]) -> Relation:
    case, value = np.nonzero(offered)
    return relation(np.column_stack((cases[case], value)))


def _all_rows(sizes: Sequence[int]) -> Rows:
    return np.indices(sizes, dtype=np.int64).reshape(len(sizes), prod(sizes)).T


def _product(left: Rows, right: Rows) -> Rows:
    return np.hstack((np.repeat(left, len(right), axis=0), np.tile(right, (len(left), 1))))
