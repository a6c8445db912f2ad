"""Turns what a caller passes into the model's own types, or says what is wrong with it."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from tablebench.model.domain import MAX_VALUE, Domain, Integers, magnitude
from tablebench.model.errors import InputError


def integers_of(values: ArrayLike, what: str) -> Integers:
    """A copy, so that a model does not change with the caller's array."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must all have the same length") from None
    if array.size and array.dtype.kind not in "iub":
        raise InputError(f"{what} must be integers, not {array.dtype}")
    reach = magnitude(array) if array.size else 0
    if reach > MAX_VALUE:
        raise InputError(f"{what} must lie within ±{MAX_VALUE}")
    return array.astype(np.min_scalar_type(-reach - 1))


def rows_of(rows: ArrayLike, arity: int, what: str) -> Integers:
    array = integers_of(rows, what)
    if array.ndim == 1 and (arity == 1 or not array.size):
        return array.reshape(len(array), arity)
    if array.ndim != 2 or array.shape[1] != arity:
        raise InputError(f"{what} must have the shape (rows, {arity}), not {array.shape}")
    return array


def domain_of(values: Iterable[int], name: str) -> Domain:
    if isinstance(values, range) and values.step == 1:
        return Domain.interval(values.start, values.stop - 1)
    if not isinstance(values, Iterable):
        raise InputError(f"the values of {name} must be a range or a collection of integers")
    listed = values if isinstance(values, np.ndarray) else list(values)
    return Domain.of(integers_of(listed, f"the values of {name}"))
