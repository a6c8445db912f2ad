"""Seeded FlatZinc models, with unary constraints and in any order, against Gecode's solutions."""

import random
import re

import pytest

from tests.flatzinc.support import gecode, named_solutions, needs_gecode, read
from tests.flatzinc.test_builtins import CASES, NOT_IN_GECODE, argument_count, instance, used

REGULAR = ("gecode_regular", "[x,y,z],2,3,[1,2,0,2,0,1],1,2..2", None)
STATED = [*CASES, REGULAR]
DOMAINS = {"x": [-2, 0, 1, 2, 3], "y": [-1, 0, 1, 2, 3], "z": [-3, -1, 0, 1, 2, 3]}

#: What Gecode 6.2 lacks, in terms of what it has. Each takes the arguments as text.
_RESTATED = {
    "int_pow_fixed": lambda text: ("gecode_int_pow", text),
    "maximum_int": lambda text: ("array_int_maximum", text),
    "minimum_int": lambda text: ("array_int_minimum", text),
    **{
        name: lambda text, name=name: (name, f"{text},true")
        for name in ["bool_and", "bool_or", "bool_xor", "bool_left_imp", "bool_right_imp"]
    },
    "array_bool_and": lambda text: ("array_bool_and", f"{text},true"),
    "array_bool_or": lambda text: ("array_bool_or", f"{text},true"),
}


_SOLVED = {}


def in_gecode(case):
    name, text, _ = case
    return not NOT_IN_GECODE.match(f"{name}/{argument_count(text)}")


def gecode_solutions(stated, names, folder):
    """Over the variables `names`, whether or not the constraints have them."""
    every = [("int_le", f"{name},9", None) for name in names if name in DOMAINS]
    every += [("bool_le", f"{name},true", None) for name in names if name not in DOMAINS]
    if (text := instance([*stated, *every], DOMAINS)) in _SOLVED:
        return _SOLVED[text]
    (path := folder / "gecode.fzn").write_text(text)
    truths = {"true": 1, "false": 0}
    _SOLVED[text] = {
        tuple(
            int(truths.get(value, value)) for _, value in sorted(re.findall(r"(\w) = (.*);", one))
        )
        for one in gecode(path).split("----------")[:-1]
    }
    return _SOLVED[text]


def allowed_by(case, names, folder):
    """Gecode's solutions of one constraint. A reified form that it lacks follows from the plain."""
    name, text, _ = case
    if in_gecode(case):
        return gecode_solutions([case], names, folder)
    if not name.endswith(("_reif", "_imp")) or name in _RESTATED:
        return gecode_solutions([(*_RESTATED[name](text), None)], names, folder)
    plain, _, form = name.rpartition("_")
    holding = allowed_by((plain, text.removesuffix(",r"), None), names, folder)
    flag = names.index("r")
    return {
        each
        for each in gecode_solutions([], names, folder)
        if each[flag] == (each in holding) or (form == "imp" and not each[flag])
    }


def unary(name, rng):
    if name not in DOMAINS:
        return ("bool_eq", f"{name},{rng.choice(['true', 'false'])}", None)
    value, kept = rng.choice(DOMAINS[name]), set(rng.sample(DOMAINS[name], 3))
    compared = (f"int_{rng.choice(['eq', 'ne', 'le'])}", f"{name},{value}", None)
    return rng.choice([compared, ("set_in", f"{name},{kept}", None)])


#: Gecode 6.2 has no power with a variable exponent. test_builtins.py holds that to its definition.
COMPARED = [case for case in STATED if not re.fullmatch("int_pow(_reif|_imp)?", case[0])]


@needs_gecode
@pytest.mark.slow
@pytest.mark.parametrize("case", COMPARED, ids=lambda case: f"{case[0]}({case[1]})")
def test_the_solutions_are_gecodes_in_any_order(case, limits, tmp_path):
    rng = random.Random(repr(case[:2]))
    main = [case, rng.choice(COMPARED)]
    names = used(" ".join(text for _, text, _ in main))
    allowed = [allowed_by(each, names, tmp_path) for each in main]
    assert allowed[0]
    for _ in range(2):
        narrowing = [unary(name, rng) for name in rng.sample(names, min(2, len(names)))]
        expected = gecode_solutions(narrowing, names, tmp_path).intersection(*allowed)
        for stated in narrowing + main, rng.sample(narrowing + main, len(narrowing) + 2):
            found = named_solutions(read(tmp_path, text := instance(stated, DOMAINS)))
            assert sorted(tuple(each.values()) for each in found) == sorted(expected), text
