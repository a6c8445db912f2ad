"""Looks up an option, such as a variable order, by the name that a user typed."""

from collections.abc import Iterable
from typing import TypeVar

from tablebench.model.errors import InputError

Choice = TypeVar("Choice", bound=str)


def chosen(choices: Iterable[Choice], spelling: object, what: str) -> Choice:
    """In any letter case, and with `_` or `/` for a hyphen, as in `dom/wdeg`."""
    name = str(spelling).strip().lower().replace("_", "-").replace("/", "-")
    known = {str(choice): choice for choice in choices}
    if name not in known:
        raise InputError(f"unknown {what} {spelling!r}: choose from {', '.join(known)}")
    return known[name]
