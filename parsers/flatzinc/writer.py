"""Writes standard FlatZinc, and the dialect that Gecode 6.2 reads."""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from tablebench.model.automaton import Automaton, Regular
from tablebench.model.domain import MAX_VALUE, UNBOUNDED, Domain, Integers
from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.objective import Objective
from tablebench.model.segmented.conversions import convert_segmented
from tablebench.model.table import Relation, Table
from tablebench.model.variable import Variable
from tablebench.parsers.flatzinc.identifiers import Identifiers
from tablebench.parsers.flatzinc.matrices import Matrix, matrix_of
from tablebench.parsers.flatzinc.plain_tables import FOR_GECODE, PORTABLE, plain_tables
from tablebench.parsers.flatzinc.vocabulary import (
    AUXILIARY_ARRAY,
    VALUE_ORDERS,
    VARIABLE_ORDERS,
    closing_phases,
)
from tablebench.parsers.row_text import row_text
from tablebench.parsers.tabulation.expressions.linear_form import scaled_bounds
from tablebench.parsers.writable import lacks, writable

GECODE_MAX_VALUE = 2**31 - 2

#: A domain with gaps is a list of its values, up to this many.
MAX_LISTED_VALUES = 10_000_000

_SCOPE = "array [int] of var int: x"
_AUTOMATON = "array [int,int] of int: d, int: q0, set of int: F"
_PARAMETERS = {
    "table_int": f"{_SCOPE}, array [int,int] of int: t",
    "table_int_reif": f"{_SCOPE}, array [int,int] of int: t, var bool: b",
    "regular": f"{_SCOPE}, int: Q, int: S, {_AUTOMATON}",
    "regular_set": f"{_SCOPE}, int: Q, set of int: S, {_AUTOMATON}",
}
_DEFINED = " :: var_is_introduced :: is_defined_var"


def flatzinc_text(model: Model, gecode: bool = False) -> Iterator[bytes | str]:
    return _FlatZincWriter(convert_segmented(writable(model), "mdd"), gecode).text()


def _is_open(domain: Domain) -> bool:
    return max(-domain.min, domain.max) == MAX_VALUE


class _FlatZincWriter:
    """Collects the sections of the file, since a constraint may add to the earlier ones."""

    def __init__(self, model: Model, gecode: bool) -> None:
        self._model = model
        self._gecode = gecode
        self._prefix = "gecode_" if gecode else "fzn_"
        self._identifiers = Identifiers(model)
        self._names = self._identifiers.variables
        self._predicates: set[str] = set()
        self._arrays: dict[str, Integers] = {}
        self._variables: list[str] = []
        self._constraints: list[str] = []
        # Each of these writes a thing the first time, and later only names it.
        self._type = cache(self._type_text)
        self._rows = cache(self._declare_rows)
        self._matrix = cache(self._declare_matrix)
        self._ranks = cache(self._rank_relation)
        self._rank = cache(self._declare_rank)

    def text(self) -> Iterator[bytes | str]:
        self._add_variables()
        self._add_constraints()
        goal = self._goal(self._model.objective) if self._model.objective else "satisfy"
        for name in sorted(self._predicates):
            yield f"predicate {self._prefix}{name}({_PARAMETERS[name]});\n"
        for name, rows in self._arrays.items():
            yield f"array [1..{rows.size}] of int: {name} = ["
            yield from row_text(Relation(rows), b",", b",")
            yield "];\n"
        yield "".join(self._variables)
        if hidden := [at for at, each in enumerate(self._model.variables) if each.auxiliary]:
            span = f"[1..{len(hidden)}]"
            yield f"array {span} of var int: {AUXILIARY_ARRAY} :: output_array({span}) = "
            yield f"{self._listed(hidden)};\n"
        yield "".join(self._constraints)
        yield f"solve :: {self._search()} {goal};\n"

    def _add_variables(self) -> None:
        for name, variable in zip(self._names, self._model.variables, strict=True):
            if type(variable) is not Variable:
                raise UnsupportedError(lacks("FlatZinc", variable))
            role = "var_is_introduced" if variable.auxiliary else "output_var"
            self._variables.append(f"var {self._type(variable.domain)}: {name} :: {role};\n")
        for alias, index in self._model.aliases.items():
            name = self._identifiers.claim(alias)
            self._variables.append(f"var int: {name} :: output_var = {self._names[index]};\n")

    def _add_constraints(self) -> None:
        constraints = self._model.constraints
        domains = [variable.domain for variable in self._model.variables]
        tables = [each for each in constraints if isinstance(each, Table)]
        plain = plain_tables(tables, domains, FOR_GECODE if self._gecode else PORTABLE)
        for constraint in constraints:
            if isinstance(constraint, Table):
                table = plain[constraint]
                self._add_table(self._listed(table.scope), table.relation)
            elif isinstance(constraint, Regular):
                self._add_regular(constraint)
            else:
                raise UnsupportedError(lacks("FlatZinc", constraint))

    def _add_table(self, scope: str, relation: Relation) -> None:
        if relation.positive:
            self._state("table_int", f"{scope},{self._rows(relation)}")
        else:
            self._state("table_int_reif", f"{scope},{self._rows(relation)},false")

    def _add_regular(self, regular: Regular) -> None:
        name, (alphabet, targets, start, finals) = self._matrix(regular.automaton)
        predicate, symbols = "regular", str(alphabet.size)
        if alphabet == Domain.interval(1, alphabet.size):
            scope = self._listed(regular.scope)
        elif len(alphabet.ranges) == 1 and not self._gecode:
            scope = self._listed(regular.scope)
            predicate, symbols = "regular_set", self._type(alphabet)
        else:
            scope = f"[{','.join([self._rank(index, alphabet) for index in regular.scope])}]"
        accepting = ",".join(map(str, finals))
        self._state(predicate, f"{scope},{len(targets)},{symbols},{name},{start},{{{accepting}}}")

    def _state(self, predicate: str, arguments: str) -> None:
        self._predicates.add(predicate)
        self._constraints.append(f"constraint {self._prefix}{predicate}({arguments});\n")

    def _declare_rows(self, relation: Relation) -> str:
        rows = relation.rows
        if self._gecode and rows.dtype.itemsize >= 4:
            # No variable has these values, and Gecode would refuse the file for them.
            beyond = ((rows < -GECODE_MAX_VALUE) | (rows > GECODE_MAX_VALUE)).any(axis=1)
            if beyond.any():
                rows = rows[~beyond]
                if any(_is_open(each.domain) for each in self._model.variables):
                    self._require_fit(GECODE_MAX_VALUE + 1)
        return self._declare_array("table", rows)

    def _declare_matrix(self, automaton: Automaton) -> tuple[str, Matrix]:
        matrix = matrix_of(automaton)
        return self._declare_array("transitions", matrix.targets), matrix

    def _declare_array(self, stem: str, rows: Integers) -> str:
        name = self._identifiers.claim(f"{stem}_{len(self._arrays) + 1}")
        self._arrays[name] = rows
        return name

    def _declare_rank(self, index: int, alphabet: Domain) -> str:
        """A variable for the place of another's value in `alphabet`: `regular` reads 1, 2, ..."""
        name = self._identifiers.claim(f"{self._names[index]}_rank")
        self._variables.append(f"var 1..{alphabet.size}: {name}{_DEFINED};\n")
        self._add_table(f"[{self._names[index]},{name}]", self._ranks(alphabet))
        return name

    def _rank_relation(self, alphabet: Domain) -> Relation:
        return Relation(np.column_stack([alphabet.values, np.arange(1, alphabet.size + 1)]))

    def _goal(self, objective: Objective) -> str:
        sense = "maximize" if objective.maximize else "minimize"
        bounded = objective.low is not None or objective.high is not None
        if objective.weights == (1,) and not objective.offset and not bounded:
            return f"{sense} {self._names[objective.variables[0]]}"
        domains = [self._model.variables[index].domain for index in objective.variables]
        terms = zip(objective.weights, domains, strict=True)
        spans = [scaled_bounds(weight, domain.min, domain.max) for weight, domain in terms]
        low, high = (objective.offset + sum(span[end] for span in spans) for end in (0, 1))
        fits = not any(map(_is_open, domains)) and max(-low, high) <= MAX_VALUE
        name = self._identifiers.claim("objective")
        values = self._type(Domain.interval(low, high) if fits else UNBOUNDED)
        for bound, sides in ((objective.low, "{0},{1}"), (objective.high, "{1},{0}")):
            if bound is not None:
                self._require_fit(abs(bound))
                self._constraints.append(f"constraint int_le({sides.format(bound, name)});\n")
        self._require_fit(max(map(abs, (objective.offset, *objective.weights))))
        self._variables.append(f"var {values}: {name}{_DEFINED};\n")
        weights = ",".join(map(str, (*objective.weights, -1)))
        scope = ",".join([*(self._names[index] for index in objective.variables), name])
        self._constraints.append(
            f"constraint int_lin_eq([{weights}],[{scope}],{-objective.offset})"
            f" :: defines_var({name});\n"
        )
        return f"{sense} {name}"

    def _search(self) -> str:
        """Every variable is listed, since solvers differ in how they search those left out."""
        for phase in self._model.search:
            if phase.variable_order not in VARIABLE_ORDERS:
                raise UnsupportedError(f"FlatZinc has no search by {phase.variable_order}")
        auxiliary = [each.auxiliary for each in self._model.variables]
        closing = closing_phases(auxiliary, self._model.search)
        phases = [
            f"int_search({self._listed(phase.variables)},{VARIABLE_ORDERS[phase.variable_order]},"
            f"{VALUE_ORDERS[phase.value_order]},complete)"
            for phase in (*self._model.search, *closing)
            if phase.variables
        ]
        return phases[0] if len(phases) == 1 else f"seq_search([{','.join(phases)}])"

    def _listed(self, indices: Iterable[int]) -> str:
        return f"[{','.join([self._names[index] for index in indices])}]"

    def _type_text(self, domain: Domain) -> str:
        if domain == UNBOUNDED:
            return "int"
        if self._gecode and _is_open(domain):
            # An open end stays as open as Gecode can have it.
            self._require_fit(
                max(
                    (abs(end) for span in domain.ranges for end in span if abs(end) < MAX_VALUE),
                    default=0,
                )
            )
            domain = domain.intersection(Domain.interval(-GECODE_MAX_VALUE, GECODE_MAX_VALUE))
        self._require_fit(max(-domain.min, domain.max) if domain.ranges else MAX_VALUE)
        if len(domain.ranges) == 1:
            return f"{domain.min}..{domain.max}"
        if domain.size > MAX_LISTED_VALUES:
            raise UnsupportedError(
                f"FlatZinc lists each value of a domain with gaps, and {domain.size:,} "
                f"are past the limit of {MAX_LISTED_VALUES:,}"
            )
        return f"{{{','.join(map(str, domain.values.tolist()))}}}"

    def _require_fit(self, magnitude: int) -> None:
        if self._gecode and magnitude > GECODE_MAX_VALUE:
            raise UnsupportedError(f"a value is beyond Gecode's limit of ±{GECODE_MAX_VALUE}")
