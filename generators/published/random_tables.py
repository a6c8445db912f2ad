"""Uniformly random tables on random scopes: model B of the random CSP literature."""

from typing import Annotated

import numpy as np

from tablebench.generators.family import Family, family
from tablebench.generators.parameter import About
from tablebench.generators.parts import MAX_VALUES, array, digits, relation, require_room
from tablebench.generators.scopes import MAX_ARITY, random_scopes
from tablebench.generators.stream import Stream
from tablebench.model.domain import MAX_DOMAIN_SIZE, Domain
from tablebench.model.errors import InputError
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table

#: With this many possible rows, a random sample of any allowed size has almost no repeats.
_AMPLE_ROWS = MAX_VALUES * 2**24


def random_relation(stream: Stream, values: int, arity: int, tuples: int) -> Relation:
    """`tuples` different rows over the values from 0."""
    # Rows are numbered, and so kept apart, by as many leading columns as fit in an integer.
    leading = 1
    while leading < arity and values ** (leading + 1) <= _AMPLE_ROWS:
        leading += 1
    if tuples > values**leading:
        raise InputError(
            f"{values} values give only {values**leading:,} tuples of arity {arity}, not {tuples:,}"
        )
    rows = digits(stream.subset(values**leading, tuples), values, leading)
    rest = stream.integers(values, (tuples, arity - leading)).astype(rows.dtype)
    return relation(np.hstack((rows, rest)))


@family("random", "same model")
def random_tables(
    stream: Stream,
    *,
    arity: Annotated[int, About("Variables in each constraint.", least=1, most=MAX_ARITY)] = 3,
    variables: Annotated[int, About("Number of variables.", least=1)] = 20,
    values: Annotated[int, About("Size of each domain.", least=1, most=MAX_DOMAIN_SIZE)] = 10,
    constraints: Annotated[int, About("Number of constraints.", least=0)] = 60,
    tuples: Annotated[int, About("Allowed tuples in each table.", least=0)] = 450,
) -> Model:
    """Random tables of any arity and size.

    The scopes are different sets of variables. Each has its own table of exactly so many tuples,
    drawn uniformly.
    """
    require_room(values=constraints * tuples * arity)
    tables = tuple(
        Table(scope, random_relation(stream, values, arity, tuples))
        for scope in random_scopes(stream, variables, arity, constraints)
    )
    return Model(array("x", variables, Domain.interval(0, values - 1)), tables)


def _series(name: str, **sizes: int) -> Family:
    summary = "{constraints} random tables of arity {arity} with {tuples:,} tuples."
    return random_tables.preset(name, summary.format_map(sizes), None, **sizes)


def _rands_jc(tuples: int) -> Family:
    return _series(
        f"rands-jc-{tuples}", arity=7, variables=40, values=8, constraints=40, tuples=tuples
    )


a5 = _series("a5", arity=5, variables=12, values=12, constraints=200, tuples=12_442)
a10 = _series("a10", arity=10, variables=60, values=20, constraints=30, tuples=51_200)
k5 = _series("k5", arity=5, variables=10, values=10, constraints=15, tuples=19_000)
rands_jc_2500 = _rands_jc(2500)
rands_jc_5000 = _rands_jc(5000)
rands_jc_7500 = _rands_jc(7500)
rands_jc_10000 = _rands_jc(10_000)
