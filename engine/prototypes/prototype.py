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
    #: An integer array, if `__init__` sets one. Backtracking restores it, and nothing else.
    state: Any = None

    def __init__(self, table: "CodedTable") -> None:
        self.table = table

    def propagate(self, domains: "list[NDArray[np.bool_]]") -> None:
        """Remove values until a further call would remove none.

        `domains[column][value]` is true while that value is left: clear it to remove the value.
        An emptied domain is a failure.
        """
        raise NotImplementedError
