"""An array of numbers as the rows of a table. Compiled, because every table may have its own."""

from typing import Any

import cython
from cython.cimports.cpython.object import PyObject_GenericSetAttr

from tablebench.model.errors import InputError
from tablebench.model.table import Relation

_RELATION = cython.declare(object, Relation)
_blank = cython.declare(object, object.__new__)


def relation_of(
    shared: dict[Any, Any], values: Any, arity: cython.Py_ssize_t, positive: bool = True
) -> Relation:
    """The parser made equal arrays one object, which the relation then keeps alive."""
    identity: cython.size_t = cython.cast(cython.size_t, cython.cast(cython.p_void, values))
    # Nearly every array has one reading, and a bare number is the cheapest key for it.
    key: Any = identity
    relation = shared.get(key)
    if relation is not None and (relation.rows.shape[1] != arity or relation.positive != positive):
        relation = shared.get(key := (identity, arity, positive))
    if relation is None:
        count: cython.Py_ssize_t = len(values)
        if count % arity if arity else count:
            raise InputError(f"{len(values):,} values do not make rows for {arity} variables")
        # With no variables the text cannot tell one empty row from none. MiniZinc's holds.
        rows = values.reshape(count // arity if arity else 1, arity)
        # The constructor would only check again what is known here.
        relation = shared[key] = _blank(_RELATION)
        PyObject_GenericSetAttr(relation, "rows", rows)
        PyObject_GenericSetAttr(relation, "positive", positive)
    return relation
