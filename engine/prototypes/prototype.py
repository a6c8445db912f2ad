"""The base of a propagator in plain Python."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from tablebench.engine.posting.coded_table import CodedTable


class Propagator:
    """A prototype of a table propagator. Each table constraint gets an instance of its own.

    The values of each column are numbered from 0. `table.sizes` says how many each column has, and
    `table.rows` is a read-only array of the distinct allowed rows.
    """

    #: Its name in figures. By default, that of its file.
    label: str | None = None
    #: Set it to False if `propagate` may leave a value that no valid row has.
    domain_consistent: bool = True
    #: The forms that it takes beside plain allowed rows: "conflicts", "stars" and "diagrams".
    takes: tuple[str, ...] = ()
    #: The names that it gives to `count`.
    counters: tuple[str, ...] = ()
    #: An integer array, if `__init__` sets one. Backtracking restores it, and nothing else.
    state: Any = None

    def __init__(self, table: "CodedTable") -> None:
        self.table = table

    def count(self, name: str, amount: int = 1) -> None:
        """Add to one of the `counters`. Backtracking does not undo it."""
        declared = type(self).counters
        if name not in ((declared,) if isinstance(declared, str) else declared):
            raise ValueError(f"{name!r} is not among the counters that the class declares")
        sums = vars(self).setdefault("_counter_sums", {})
        sums[name] = sums.get(name, 0) + int(amount)

    def propagate(self, domains: "list[NDArray[np.bool_]]") -> None:
        """Remove values until a further call would remove none.

        `domains[column][value]` is true while that value is left: clear it to remove the value.
        An emptied domain is a failure.
        """
        raise NotImplementedError
