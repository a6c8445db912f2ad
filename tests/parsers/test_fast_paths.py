"""Each fast path of the readers gives what the general path gives, on the same seeded files.

The scanner's fast path is held to its general one in test_numbers.py.
"""

import re
from random import Random

import pytest

from tablebench.model.errors import TablebenchError
from tablebench.parsers.flatzinc.predicates import posting
from tablebench.parsers.flatzinc.predicates.register import PREDICATES
from tablebench.parsers.flatzinc.syntax import parser
from tablebench.parsers.xcsp import document
from tablebench.parsers.xcsp2 import reader as xcsp2_reader
from tablebench.parsers.xcsp3 import reader as xcsp3_reader
from tablebench.parsers.xcsp3.table_group import TableGroup
from tablebench.parsers.xcsp3.variables import Variables
from tests.parsers.xcsp_support import load_text, solutions, xcsp3

SEEDS = range(60)
DOMAINS = ("0..2", "-1..1", "0..3")


def seldom(rng, usual, *odd):
    """Mostly what a fast path takes, and sometimes what it must hand over, faults included."""
    return rng.choice(odd) if rng.random() < 0.04 else usual


def random_rows(rng, arity):
    return [[str(rng.randint(-1, 3)) for _ in range(arity)] for _ in range(rng.randint(1, 12))]


def xcsp3_file(rng):
    def scope(count):
        names = [rng.choice([*"abcde", "x[0]", "x[1]", "x[2]"]) for _ in range(count)]
        return seldom(rng, " ".join(names), f"x[0..{count - 1}]", "a " * (count + 1), "a nobody")

    def extension(listed, arity):
        rows = [[seldom(rng, value, "*") for value in row] for row in random_rows(rng, arity)]
        kind = rng.choice(["supports", "conflicts"])
        text = seldom(rng, "".join(f"({','.join(row)})" for row in rows), "")
        note = seldom(rng, "", ' note="n"', ' id="c"')
        return f"<extension{note}><list> {listed} </list><{kind}> {text} </{kind}></extension>"

    def constraint():
        arity = rng.randint(2, 3)
        if rng.random() < 0.4:
            return extension(scope(arity), arity)
        columns = rng.sample(range(arity), arity)
        listed = rng.choice(["%...", " ".join(f"%{at}" for at in columns)])
        gaps = ["", "\n", " \n\n\t", "<!-- </args><args> -->"]
        uses = "".join(f"<args> {scope(arity)} </args>{rng.choice(gaps)}" for _ in range(4))
        return f"<group>{extension(listed, arity)}\n{uses}</group>"

    declared = [f'<var id="a"> {DOMAINS[0]} </var>', '<array id="x" size="[3]"> 0..2 </array>']
    for name in "bcde":
        values = rng.choice([f"> {rng.choice(DOMAINS)} </var>", ' as="a"/>'])
        declared.append(f'<var id="{seldom(rng, name, "a")}"{values}')
    return xcsp3("\n".join(constraint() for _ in range(3)), "\n".join(declared))


def xcsp2_file(rng):
    arities = [rng.randint(1, 3) for _ in range(3)]
    lines = ["<instance><domains>"]
    lines += [f'<domain name="D{at}">{values}</domain>' for at, values in enumerate(DOMAINS)]
    lines += ["</domains><variables>"]
    lines += [f'<variable name="{name}" domain="D{rng.randrange(3)}"/>' for name in "abcde"]
    lines += ["</variables><relations>"]
    for at, arity in enumerate(arities):
        rows = seldom(rng, "|".join(map(" ".join, random_rows(rng, arity))), "")
        kind = rng.choice(["supports", "conflicts"])
        lines.append(f'<relation name="R{at}" arity="{arity}" semantics="{kind}">{rows}</relation>')
    lines += ["</relations><constraints>"]
    for number in range(6):
        at = rng.randrange(3)
        scope = seldom(rng, " ".join(rng.choices("abcde", k=arities[at])), "a b c d", "a nobody")
        attributes = f'name="{seldom(rng, "C", "{}")}{number}" arity="{arities[at]}"'
        lines.append(f'<constraint {attributes} scope="{scope}" reference="R{at}"/>')
    return "\n".join([*lines, "</constraints></instance>"])


def flatzinc_file(rng):
    names = [f"v{at}" for at in range(5)]
    lines = [f"var {rng.choice(DOMAINS)}: {name} :: output_var;" for name in names]
    lines += ["var bool: v5 :: output_var;", "var 0..1: v6 :: var_is_introduced;"]
    for number in range(2):
        values = [seldom(rng, each, "-0", "300", "9" * 18) for (each,) in random_rows(rng, 1) * 6]
        lines.insert(0, f"array [1..{len(values)}] of int: t{number} = [{','.join(values)}];")
    for _ in range(4):
        a, b, c = (seldom(rng, rng.choice(names), "1") for _ in range(3))
        calls = [
            f"table_int([{a},{b}],t{rng.randrange(2)})",
            f"table_int([{a},{b},{seldom(rng, c, f'{c},{a},{a},{b},{c}')}],t{rng.randrange(2)})",
            f"int_ne({a},{b})",
            f"int_le_reif({a},{b},v5)",
            f"int_lin_le([1,2,-1],[{a},{b},{c}],{rng.randint(1, 2)})",
            f"int_max({a},{b},{c})",
        ]
        lines.append(f"constraint {rng.choice(calls)};")
    return "\n".join([*lines, "solve satisfy;"])


def content(model):
    """Everything that was read, down to the names and lines that messages would give."""
    tables = [
        (each.scope, each.name, each.tabulated, relation.positive, relation.rows.tolist(), stars)
        for each in model.constraints
        for relation in [each.relation]
        for stars in [None if relation.stars is None else relation.stars.tolist()]
    ]
    return repr(model.variables), tables


def results(folder, texts, view):
    found = []
    for text in texts:
        try:
            name = "instance.xml" if text.startswith("<") else "instance.fzn"
            found.append(view(load_text(folder, text, name)))
        except TablebenchError as error:
            found.append(str(error))
    assert sum(not isinstance(each, str) for each in found) > len(found) / 3
    return found


class NoTableGroup:
    """Hands every constraint to the general reader."""

    def __init__(self, *arguments):
        self.add_all = TableGroup(*arguments).add_all
        self.add_alone = self.follow = lambda element: False


def without_joined_args(patch):
    patch.setattr(document, "with_runs_joined", lambda chunk, args_break: chunk)


def without_table_groups(patch):
    patch.setattr(xcsp3_reader, "TableGroup", NoTableGroup)


def without_repeated_variables(patch):
    patch.setattr(Variables, "declare_like_earlier", lambda self, element: False)


def without_xcsp2_tables(patch):
    patch.setattr(xcsp2_reader, "besides_plain_tables", lambda items, *rest: items)


def without_plain_declarations(patch):
    # Each of these names is used only in the test for a fast path.
    patch.setattr(parser, "MAX_VARIABLES", 0)
    patch.setattr(parser, "Var", None)
    patch.setattr(parser, "_ARRAY", None)


def without_flatzinc_tables(patch):
    patch.setattr(posting, "post_table", None)


def without_templates(patch):
    for forms in PREDICATES.values():
        for count, predicate in forms.items():
            patch.setitem(forms, count, predicate._replace(repeatable=False))


@pytest.mark.parametrize(
    ("switch_off", "make_file", "view"),
    [
        (without_joined_args, xcsp3_file, content),
        (without_table_groups, xcsp3_file, content),
        (without_repeated_variables, xcsp3_file, content),
        (without_xcsp2_tables, xcsp2_file, content),
        (without_plain_declarations, flatzinc_file, content),
        (without_flatzinc_tables, flatzinc_file, content),
        # A template is tabulated before later constraints narrow the domains, so its rows differ.
        (without_templates, flatzinc_file, solutions),
    ],
)
def test_a_fast_path_changes_nothing(tmp_path, monkeypatch, switch_off, make_file, view):
    texts = [make_file(Random(seed)) for seed in SEEDS]
    fast = results(tmp_path, texts, view)
    switch_off(monkeypatch)
    for text, expected, general in zip(texts, fast, results(tmp_path, texts, view), strict=True):
        assert general == expected, text


def test_numbers_in_a_flatzinc_array_read_like_other_tokens(tmp_path):
    """Only a number that a comma follows at once takes the lexer's fast path."""
    texts = [flatzinc_file(Random(seed)) for seed in SEEDS]
    spaced = [text.replace(",", " ,") for text in texts]
    assert results(tmp_path, texts, content) == results(tmp_path, spaced, content)


@pytest.mark.parametrize(("make_file", "name"), [(flatzinc_file, r"v\d"), (xcsp3_file, "[abcde]")])
@pytest.mark.parametrize("padding", [6, 7, 15, 22])
def test_short_names_are_found_like_long_ones(tmp_path, make_file, name, padding):
    """Names of up to 24 bytes are in a hash table of our own, and longer ones in a dict."""

    def tables_with(prefix):
        texts = [make_file(Random(seed)) for seed in SEEDS[:20]]
        padded = [re.sub(rf"\b(?={name}\b)", prefix, text) for text in texts]
        found = results(tmp_path, padded, content)
        return [None if isinstance(each, str) else each[1] for each in found]

    assert tables_with("p" * padding) == tables_with("p" * 30)
