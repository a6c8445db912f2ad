"""Reads FlatZinc."""

import re
from pathlib import Path

from tablebench.model.errors import InputError
from tablebench.model.model import Model
from tablebench.model.search import Phase
from tablebench.parsers.flatzinc.output import Output
from tablebench.parsers.flatzinc.predicates.arithmetic import register_builtins
from tablebench.parsers.flatzinc.predicates.global_constraints import register_globals
from tablebench.parsers.flatzinc.predicates.library_predicates import register_predicates
from tablebench.parsers.flatzinc.predicates.posting import post_constraints
from tablebench.parsers.flatzinc.search import is_searched_early, phases, without_default_phases
from tablebench.parsers.flatzinc.syntax.json_form import parse_json
from tablebench.parsers.flatzinc.syntax.parser import parse
from tablebench.parsers.flatzinc.syntax.program import Program, describe
from tablebench.parsers.flatzinc.vocabulary import AUXILIARY_ARRAY
from tablebench.parsers.source import naming, read_bytes, warn
from tablebench.parsers.tabulation.builder import Builder
from tablebench.parsers.tabulation.expressions.expression import Var
from tablebench.parsers.tabulation.posting import set_objective

register_builtins()
register_globals()
register_predicates()

TRUTH = {0: False, 1: True}


def read_flatzinc(path: Path) -> Model:
    return read_with_outputs(path)[0]


def read_with_outputs(path: Path, text: bytes | None = None) -> tuple[Model, list[Output]]:
    """The model, and what the file asks to have printed. `text` is the file's, if it was read."""
    text = text or read_bytes(path)
    program = parse_json(text) if re.match(rb"\s*{", text) else parse(text)
    del text
    builder = Builder(deferring=True)
    auxiliary = _auxiliary(program)
    _declare(builder, program, auxiliary)
    goal = program.goal
    with naming(goal.place):
        found = without_default_phases(_search(program, path), auxiliary, goal.objective)
        for phase in found:
            builder.phase(map(Var, phase.variables), phase.variable_order, phase.value_order)
        if goal.objective is not None:
            if not isinstance(goal.objective, int | Var):
                raise InputError(
                    f"the objective must be an integer, not {describe(goal.objective)}"
                )
            set_objective(builder, goal.objective, goal.maximize)
    post_constraints(builder, program.constraints, program.unit)
    model = builder.build()
    if builder.replaced is not None and model.objective is not None:
        for output in program.outputs:
            output.items[:] = [
                model.objective if x == builder.replaced else x for x in output.items
            ]
        if is_searched_early(builder.replaced, model.objective, found):
            warn(path, f"{goal.place}: the objective stays a sum, so it is not branched on")
    return model, program.outputs


def _auxiliary(program: Program) -> list[bool]:
    """What the compiler introduced is auxiliary, unless it is printed."""
    introduced = [each[3] for each in program.variables]
    if not any(introduced):
        return introduced
    printed = {
        item.index
        for output in program.outputs
        if output.name != AUXILIARY_ARRAY
        for item in output.items
        if isinstance(item, Var)
    }
    return [flag and index not in printed for index, flag in enumerate(introduced)]


def _declare(builder: Builder, program: Program, auxiliary: list[bool]) -> None:
    pairs = zip(program.variables, auxiliary, strict=True)
    declarations = [(each[0], hidden, TRUTH if each[2] else None) for each, hidden in pairs]
    builder.variables(declarations, [each[1] for each in program.variables])
    for name, variable in program.aliases.items():
        builder.alias(name, variable)
    for term, domain in program.restrictions:
        builder.narrow(term, domain)


def _search(program: Program, path: Path) -> list[Phase]:
    ignored: list[str] = []
    found = list(phases(program.goal.annotations, ignored))
    if ignored:
        names = ", ".join(dict.fromkeys(ignored))
        warn(path, f"{program.goal.place}: search annotations are not followed: {names}")
    return found
