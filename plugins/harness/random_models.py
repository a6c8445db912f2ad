"""Seeded random models with every awkward kind of table."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable


def variables_of(*domains: Iterable[int]) -> tuple[Variable, ...]:
    return tuple(Variable(f"x{at}", Domain.of(list(each))) for at, each in enumerate(domains))


def plain_table(scope: Sequence[int], rows: ArrayLike) -> Table:
    return Table(tuple(scope), Relation(np.array(rows, np.int64).reshape(-1, len(scope))))


def random_domain(rng: Generator, size: int) -> list[int]:
    """Contiguous, with holes, or very wide."""
    spread = int(rng.choice([1, 1, 2, 10**6]))
    return (rng.choice(size * spread, size, replace=False) - rng.integers(3) * spread).tolist()


def random_table(
    rng: Generator,
    variables: Sequence[Variable],
    scope: Sequence[int],
    density: float | None = None,
) -> Table:
    """Positive or negative, perhaps starred, with duplicates and rows outside the domains."""
    pools = [variables[at].domain.values for at in scope]
    space = np.prod([float(len(pool)) for pool in pools])
    positive = rng.random() < 0.6
    if density is None:
        count = int(min(space * rng.choice([0.05, 0.3, 1, 2.5]), 3000))
        count = int(rng.choice([count, count, count, count + 1, 0, 1, 63, 64, 65, 129]))
    else:
        count = int(-space * np.log(1 - density if positive else density))
    rows = np.column_stack([rng.choice(pool, count) for pool in pools])
    rows[rng.random(rows.shape) < 0.01] = 10**9
    stars = None
    if rng.random() < 0.3:
        rows = rows[: max(2, count // 4)]
        stars = rng.random(rows.shape) < (rng.choice([0.1, 0.5]) if density is None else 0.05)
    return Table(tuple(scope), Relation(rows, positive, stars))


def random_regular(rng: Generator, variables: Sequence[Variable], scope: Sequence[int]) -> Regular:
    """Possibly non-deterministic."""
    states = int(rng.integers(1, 6))
    alphabet = np.unique(np.concatenate([variables[at].domain.values for at in scope]))
    count = int(states * len(alphabet) * rng.choice([0.7, 1.5]))
    columns = [rng.integers(states, size=count) for _ in range(2)]
    transitions = np.column_stack([columns[0], rng.choice(alphabet, count), columns[1]])
    finals = tuple(np.flatnonzero(rng.random(states) < 0.7).tolist())
    return Regular(tuple(scope), Automaton(transitions, 0, finals))


#: Domain sizes that straddle a word, need compressed masks, or outnumber the event bits.
SHAPES = (
    (5,),
    (2, 2),
    (4, 7),
    (3, 1, 4),
    (2, 2, 2),
    (6, 5, 6),
    (3, 3, 2, 4, 3),
    (2,) * 10,
    (63, 64),
    (65, 3, 4),
    (130, 70),
    (700, 6, 2),
    (1,) * 60 + (3, 2, 3, 2, 3),
)


def single_table_model(seed: int) -> Model:
    rng = np.random.default_rng(seed)
    sizes = SHAPES[seed % len(SHAPES)]
    variables = variables_of(*(random_domain(rng, size) for size in sizes))
    scope = list(range(len(sizes)))
    if rng.random() < 0.2 and max(sizes) < 10:
        scope.insert(int(rng.integers(len(scope))), int(rng.choice(scope)))
    return Model(variables, (random_table(rng, variables, scope),))


def random_network(
    seed: int,
    variable_count: int = 6,
    size: int = 4,
    constraint_count: int = 7,
    density: float = 0.78,
) -> Model:
    """Loose enough to need search, with shared relations and now and then an automaton."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(size - 2, size + 1, variable_count)
    variables = variables_of(*(rng.choice(size, each, replace=False) - 1 for each in sizes))
    constraints: list[Table | Regular] = []
    for _ in range(constraint_count):
        arity = int(rng.choice([2, 2, 2, 3, 3, 4]))
        scope = rng.choice(variable_count, arity, replace=False).tolist()
        same_arity = [
            each for each in constraints if isinstance(each, Table) and len(each.scope) == arity
        ]
        if rng.random() < 0.7 / constraint_count:
            constraints.append(random_regular(rng, variables, scope))
        elif same_arity and rng.random() < 0.15:
            constraints.append(Table(tuple(scope), same_arity[0].relation))
        else:
            constraints.append(random_table(rng, variables, scope, density))
    return Model(variables, tuple(constraints))


def _one_table(sizes: Iterable[int], relation: Relation) -> Model:
    return Model(variables_of(*map(range, sizes)), (Table(tuple(range(relation.arity)), relation),))


def tiny_table_model(seed: int) -> Model:
    """Plain allowed rows. The first seeds have two columns of two values."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(2, 3 + min(seed // 20, 2), rng.integers(2, 3 + min(seed // 30, 2)))
    listed = rng.random(sizes) < rng.choice([0.3, 0.5, 0.8])
    return _one_table(sizes, Relation(np.argwhere(listed)))


def few_conflicts_model(seed: int) -> Model:
    """Clauses, and conflicts that crowd one corner, so that they come to cover a value."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(2, 5, rng.integers(3, 7))
    rows = (rng.random((rng.choice([1, 3, 12, 60]), len(sizes))) ** 2 * sizes).astype(int)
    return _one_table(sizes, Relation(rows, positive=False))


def compact_table_model(seed: int, positive: bool, starred: bool) -> Model:
    """Small and of one form. The first seeds have two columns of two values."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(2, 3 + min(seed // 15, 2), rng.integers(2, 3 + min(seed // 15, 3)))
    count = rng.integers(1, 2 + sizes.prod() // (4 if starred else 1))
    rows = rng.integers(sizes, size=(count, len(sizes)))
    stars = rng.random(rows.shape) < (0.4 if positive else 0.2) if starred else None
    return _one_table(sizes, Relation(rows, positive, stars))


def automata_network(seed: int, repeats: bool = False) -> Model:
    """Five automata that need search. With `repeats`, a scope may have a variable twice."""
    rng = np.random.default_rng(seed)
    constraints = []
    for _ in range(5):
        leaving = np.argwhere(rng.random((4, 3)) < 0.9)
        moves = np.column_stack([leaving, rng.integers(4, size=len(leaving))])
        scope = rng.choice(6, 5, replace=repeats).tolist()
        constraints.append(Regular(tuple(scope), Automaton(moves, 0, (0, 1, 2))))
    return Model(variables_of(*[range(3)] * 6), tuple(constraints))


def automaton_model(seed: int) -> Model:
    rng = np.random.default_rng(seed)
    variables = variables_of(*(range(rng.integers(1, 4)) for _ in range(rng.integers(1, 7))))
    return Model(variables, (random_regular(rng, variables, range(len(variables))),))


LONG_SHAPES = (
    *((5, 4, 6, 5, 4), (30, 30, 9, 3), (70, 3, 130), (33, 33, 33), (2,) * 12, (64, 64, 5)),
    *((200, 150), (300, 40), (66, 260)),
)


def long_table_model(seed: int) -> Model:
    """Long enough to be sampled, with rows of one word and of several, and some rare values."""
    rng = np.random.default_rng(seed)
    sizes = LONG_SHAPES[seed % len(LONG_SHAPES)]
    rows = (rng.random((1500 if len(sizes) > 2 else 400, len(sizes))) ** 3 * sizes).astype(int)
    return _one_table(sizes, Relation(rows))


def tight_network(seed: int) -> Model:
    """The first ten have small trees, most of them with both failures and solutions."""
    return random_network(seed + 3, variable_count=8, size=6, constraint_count=18, density=0.7)


def long_network(seed: int) -> Model:
    """A small tree over tables whose states span many words, of which a copy may hold only some."""
    rng = np.random.default_rng(seed)
    scopes = [(0, 1, 3, 4), (1, 2, 3, 4), (2, 0, 3, 4)] * 2
    tables = (plain_table(at, rng.integers((3, 3, 30, 30), size=(2600, 4))) for at in scopes)
    return Model(variables_of(*map(range, (3, 3, 3, 30, 30))), tuple(tables))


def large_domain_model(seed: int) -> Model:
    """Wide and long enough for compressed masks: positive or negative, and starred or not."""
    rng = np.random.default_rng(seed)
    rows = np.column_stack([rng.integers(size, size=1600) for size in (900, 4, 3)])
    stars = rng.random(rows.shape) < [0.0005, 0.1, 0.1] if seed % 2 else None
    return _one_table((900, 4, 3), Relation(rows, seed % 4 < 2, stars))
