"""Runs a prototype in the engine: bit-sets to Boolean arrays and back, and its state likewise."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcpy
from cython.cimports.tablebench.engine.core.bits import Long, has, words_for
from cython.cimports.tablebench.engine.core.kernel import announce, remove_value
from cython.cimports.tablebench.engine.core.native import data_of
from cython.cimports.tablebench.engine.core.pool import Pool
from cython.cimports.tablebench.engine.core.propagator import (
    FAILED,
    FIXPOINT,
    SUBSUMED,
    Status,
    column_size,
)
from cython.cimports.tablebench.engine.propagators.table import TablePropagator

from tablebench.engine.prototypes.faults import misuse


@cython.cclass
class Adapter(TablePropagator):
    """A subclass names the user's class as `prototype`, and has its `takes` and `counters`."""

    instance: Any
    #: The prototype's `state`, which is copied from the arena before a call and back after it.
    array: Any
    byte_count: Long

    def __init__(self, table: Any, /, **parameters: Any) -> None:
        if not table.is_diagram:
            # Constraints on one table share its rows.
            table.rows.flags.writeable = False
        self.instance = self.prototype(table, **parameters)
        if self.instance.state is not None:
            self.array = self.instance.state = self.checked_state()
            self.byte_count = self.array.nbytes
        super().__init__(words_for(8 * self.byte_count), 0, False)

    @property
    def counter_sums(self) -> list[int]:
        sums = vars(self.instance).get("_counter_sums", {})
        return [sums.get(name, 0) for name in self.counters]

    def checked_state(self) -> Any:
        state = self.instance.state
        array = np.require(state, requirements=["C", "W"])
        if array.dtype.kind not in "iub" and not (array.ndim and array.size == 0):
            cause = f"self.state must be an array of integers, not of {array.dtype}"
            raise misuse(self.instance, "__init__", cause)
        if not np.ndim(state):
            cause = "self.state must be an array, such as np.array([count]), not one number"
            raise misuse(self.instance, "__init__", cause)
        # One that the class holds would be shared between constraints.
        return array if "state" in vars(self.instance) else array.copy()

    @cython.cfunc
    def post(self, pool: Pool) -> cython.void:
        if self.byte_count:
            memcpy(self.state, data_of(self.array), self.byte_count)

    @cython.cfunc
    def propagate(self) -> Status:
        domains = [self.flags_of(column) for column in range(self.arity)]
        if self.byte_count:
            memcpy(data_of(self.array), self.state, self.byte_count)
        returned = self.instance.propagate(domains)
        if self.instance.state is not self.array:
            self.take_new_state()
        if self.byte_count:
            memcpy(self.state, data_of(self.array), self.byte_count)
        if len(domains) != self.arity:
            raise misuse(self.instance, "propagate", "it changed the number of domains")
        sizes = [self.take_flags(column, domains[column]) for column in range(self.arity)]
        if returned is not None and returned is not domains:
            self.check_returned(returned, 0 in sizes)
        if 0 in sizes:
            return FAILED
        return SUBSUMED if max(sizes) == 1 else FIXPOINT

    @cython.cfunc
    def flags_of(self, column: cython.int) -> Any:
        domain = self.columns[column].domain
        array = np.empty(domain.capacity, np.bool_)
        flags = cython.cast(cython.p_char, data_of(array))
        for value in range(domain.capacity):
            flags[value] = has(domain.words, value)
        return array

    @cython.cfunc
    def take_flags(self, column: cython.int, given: Any) -> Any:
        """Remove the values that were cleared, and say how many are left."""
        domain, before = self.columns[column].domain, column_size(self.columns + column)
        array = np.asarray(given, order="C")
        if array.dtype != np.bool_ or array.shape != (domain.capacity,):
            cause = (
                f"domains[{column}] must stay an array of {domain.capacity} Booleans, "
                f"but it now has the shape {array.shape} and the type {array.dtype}"
            )
            raise misuse(self.instance, "propagate", cause)
        flags = cython.cast(cython.p_char, data_of(array))
        for value in range(domain.capacity):
            if not flags[value]:
                remove_value(self.kernel, domain, value)
            elif not has(domain.words, value):
                cause = f"it put value {value} back into domains[{column}], and may only remove"
                raise misuse(self.instance, "propagate", cause)
        after = column_size(self.columns + column)
        if 0 < after < before:
            announce(self.kernel, domain)
        return after

    def take_new_state(self) -> None:
        """`self.state = ...` is as good as writing into it, if the shape stays."""
        if self.array is None:
            raise misuse(self.instance, "propagate", "self.state must first be set in __init__")
        new = np.asarray(self.instance.state)
        if new.shape != self.array.shape or new.dtype.kind not in "iub":
            cause = f"self.state must stay an integer array of the shape {self.array.shape}"
            raise misuse(self.instance, "propagate", cause)
        if (new.astype(self.array.dtype) != new).any():
            cause = f"the new self.state does not fit {self.array.dtype}, its type in __init__"
            raise misuse(self.instance, "propagate", cause)
        self.array[...] = new
        self.instance.state = self.array

    def check_returned(self, returned: Any, failed: bool) -> None:
        """A result has no effect, so one that seems meant to have one is refused."""
        if not isinstance(returned, bool | np.bool_) or not (returned or failed):
            cause = (
                f"it returned {returned!r:.40}, which has no effect. Change the arrays of domains "
                "in place; to fail, empty one: domains[0][:] = False"
            )
            raise misuse(self.instance, "propagate", cause)
