"""An external solver's solutions as rows of the model's values, and how many they stand for."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tablebench.model.errors import WrongAnswerError
from tablebench.model.model import Model
from tablebench.runner.external.output import value_lines

_INSTANTIATION = re.compile(r"<list>([^<]*)</list>\s*<values>([^<]*)</values>\s*</instantiation>")
_REPEATED = re.compile(r"(\*|[+-]?\d+)x(\d{1,9})")


@dataclass(frozen=True)
class Solutions:
    #: One value for each variable of the model.
    rows: NDArray[np.int64]
    #: True where a solution leaves the variable free; `rows` then has one of its values.
    free: NDArray[np.bool_] | None = None

    @classmethod
    def with_free(cls, rows: Sequence[Sequence[int | None]], model: Model) -> Self:
        """None stands for any value."""
        shape = (len(rows), len(model.variables))
        least = [each.domain.min if each.domain.ranges else 0 for each in model.variables]
        filled = [[least[at] if v is None else v for at, v in enumerate(row)] for row in rows]
        free = [[value is None for value in row] for row in rows]
        return cls(
            np.array(filled, np.int64).reshape(shape), np.array(free, np.bool_).reshape(shape)
        )

    def count(self, model: Model) -> int:
        """As the engine counts: auxiliary variables multiply nothing, and a free variable does."""
        ordinary = [at for at, variable in enumerate(model.variables) if not variable.auxiliary]
        _, distinct = np.unique(self.rows[:, ordinary], axis=0, return_index=True)
        if self.free is None or not self.free.any():
            return len(distinct)
        sizes = [model.variables[at].domain.size for at in ordinary]
        free = self.free[distinct][:, ordinary]
        return sum(math.prod(sizes[at] for at in np.flatnonzero(row)) for row in free)

    def count_is_checked(self, model: Model) -> bool:
        """One value of a free variable is checked, which covers the rest only if none can fail."""
        if self.free is None or not self.free.any():
            return True
        sometimes = np.asarray(self.free.any(axis=0))
        constrained = model.constraints.variables.tolist()
        return not sometimes[constrained].any() and bool((self.free == sometimes).all())


def instantiations(
    text: str,
    everyone: Callable[[], list[str]],
    expanded: Callable[[str], Iterable[str]] = lambda word: [word],
) -> Iterator[dict[str, str]]:
    """Each XCSP solution, as words by name. `everyone` gives the names if there is no list."""
    values = value_lines(text)
    if "<" in values:
        for listed, words in _INSTANTIATION.findall(values):
            yield _paired([name for word in listed.split() for name in expanded(word)], words)
    elif values.strip():
        yield _paired(everyone(), values)


def _paired(names: list[str], text: str) -> dict[str, str]:
    """`3x2` stands for `3 3`."""
    words: list[str] = []
    for word in text.split():
        match = _REPEATED.fullmatch(word)
        words += [match[1]] * min(int(match[2]), len(names) + 1) if match else [word]
        if len(words) > len(names):
            break
    if len(words) != len(names):
        raise WrongAnswerError(f"a solution does not have {len(names)} values")
    return dict(zip(names, words, strict=True))


def integer(word: str) -> int | None:
    """None for `*`, which stands for any value."""
    if word == "*":
        return None
    if not re.fullmatch(r"[+-]?\d{1,18}", word):
        raise WrongAnswerError(f"a solution has the value {word[:40]!r}")
    return int(word)
