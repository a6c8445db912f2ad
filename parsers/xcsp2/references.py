"""A fast path for the XCSP 2 constraints that only apply a relation to a scope."""

from collections.abc import Iterator
from typing import Any

import cython
from cython.cimports.tablebench.model.constraint_arrays import Constraints

from tablebench.model.table import Relation
from tablebench.parsers.limits import MAX_CONSTRAINTS
from tablebench.parsers.xcsp.document import Element

#: The attributes in their usual order. Any other order is left to the general reader.
_ATTRIBUTES = ["name", "arity", "scope", "reference"]


def besides_plain_tables(
    items: Iterator[Element],
    references: dict[str, Any],
    variables: dict[str, int],
    constraints: Constraints,
) -> Iterator[Element]:
    """Add each such constraint to `constraints`. Yield all other items, faulty ones included."""
    arities = {
        name: target.arity for name, target in references.items() if isinstance(target, Relation)
    }
    most: cython.Py_ssize_t = MAX_CONSTRAINTS
    item: Any
    for item in items:
        if item.keys() == _ATTRIBUTES and item.tag == "constraint" and len(constraints) < most:
            name, _, listed, reference = item.values()
            if name and item.text is None and not len(item):
                for word in listed.split():
                    if (index := variables.get(word)) is None:
                        break
                    constraints.push(index)
                else:
                    if constraints.pushed() == arities.get(reference):
                        name = f"constraint {name} (line {{}})"
                        constraints.close(references[reference], name, item.sourceline, False)
                        continue
                constraints.drop_pushed()
        yield item
