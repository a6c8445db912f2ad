"""Legal, distinct identifiers for what is written to a file."""

import re
from collections.abc import Set

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


class IdentifierPool:
    """Hands out distinct identifiers, each as close as it can be to the name asked for."""

    def __init__(self, wanted: list[str], reserved: Set[str]) -> None:
        """Each legal name in `wanted` is reserved: no other name is changed into it."""
        self._spoken_for = set(filter(_IDENTIFIER.fullmatch, wanted)) - reserved
        self._taken = {*self._spoken_for, *reserved}
        self._last_number: dict[str, int] = {}

    def claim(self, name: str) -> str:
        if name in self._spoken_for:
            self._spoken_for.remove(name)
            return name
        stem = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")
        stem = name = stem if stem[:1].isalpha() else f"v{stem}"
        while name in self._taken:
            self._last_number[stem] = number = self._last_number.get(stem, 1) + 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return name
