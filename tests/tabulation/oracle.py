"""Brute force that shares no code with the tabulation layer or the engine."""

from fractions import Fraction
from itertools import product
from math import prod, trunc

import numpy as np

from tablebench.model.domain import Domain
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Call, Var

CONNECTIVES = {
    "not": lambda a: not a[0],
    "and": all,
    "or": any,
    "xor": lambda a: sum(a) % 2,
    "iff": lambda a: len(set(a)) == 1,
}
COMPARISONS = {
    "lt": lambda a: a[0] < a[1],
    "le": lambda a: a[0] <= a[1],
    "gt": lambda a: a[0] > a[1],
    "ge": lambda a: a[0] >= a[1],
    "eq": lambda a: len(set(a)) == 1,
    "ne": lambda a: len(set(a)) == len(a),
}
ARITHMETIC = {
    "neg": lambda a: -a[0],
    "abs": lambda a: abs(a[0]),
    "sqr": lambda a: a[0] ** 2,
    "add": sum,
    "mul": prod,
    "min": min,
    "max": max,
    "sub": lambda a: a[0] - a[1],
    "dist": lambda a: abs(a[0] - a[1]),
    "div": lambda a: trunc(Fraction(*a)),
    "mod": lambda a: a[0] - a[1] * trunc(Fraction(*a)),
    "floordiv": lambda a: a[0] // a[1],
    "floormod": lambda a: a[0] % a[1],
    "pow": lambda a: trunc(Fraction(a[0]) ** a[1]),
}


def value_of(term, point):
    """The value of `term`, or None where it is undefined."""
    if not isinstance(term, Call):
        return point[term.index] if isinstance(term, Var) else term
    name, detail, args = term.name, term.detail, [value_of(each, point) for each in term.args]
    if name in CONNECTIVES:
        return int(CONNECTIVES[name]([bool(each) for each in args]))
    if name in COMPARISONS:
        return int(None not in args and COMPARISONS[name](args))
    if name == "member":
        return int(args[0] is not None and any(a <= args[0] <= b for a, b in detail.ranges))
    if name == "if":
        return args[1] if args[0] else args[2]
    if name in ("element", "lookup"):
        start, items = (detail, args[1:]) if name == "element" else detail
        if name == "lookup":
            items = np.where(items.defined, items.values, None).tolist()
        return dict(enumerate(items, start)).get(args[0])
    if None in args:
        return None
    if name == "nvalues":
        return len(set(args) - set(detail.values.tolist()))
    try:
        return ARITHMETIC[name](args)
    except ZeroDivisionError:
        return None


def solutions(model):
    """Every solution, as a sorted list of the ordinary variables' values, with any repeats."""
    due = {}
    for constraint in model.constraints:
        due.setdefault(max(constraint.scope, default=-1), []).append(constraint)
    rows = np.zeros((1, 0), dtype=np.int64)
    for last in range(-1, len(model.variables)):
        if last >= 0:
            values = model.variables[last].domain.values
            rows = np.column_stack([rows.repeat(len(values), 0), np.tile(values, len(rows))])
        for constraint in due.get(last, []):
            rows = rows[constraint.holds(rows[:, list(constraint.scope)])]
    shown = [at for at, variable in enumerate(model.variables) if not variable.auxiliary]
    return sorted(map(tuple, rows[:, shown].tolist()))


def declare(*domains):
    builder = Builder(deferring=True)
    domains = [each if isinstance(each, Domain) else Domain.of(list(each)) for each in domains]
    return builder, [builder.variable(f"x{at}", each) for at, each in enumerate(domains)]


def points(domains, holds):
    return [point for point in product(*map(sorted, domains)) if holds(point)]
