"""Writes XCSP 2.1 in its abridged notation."""

from collections.abc import Iterator

from tablebench.model.errors import UnsupportedError
from tablebench.model.model import Model
from tablebench.model.segmented.conversions import convert_segmented
from tablebench.model.variable import Variable
from tablebench.parsers.names import IdentifierPool
from tablebench.parsers.row_text import row_text
from tablebench.parsers.writable import lacks, writable
from tablebench.parsers.xcsp.annotations import annotation_lines
from tablebench.parsers.xcsp.functional import RESERVED
from tablebench.parsers.xcsp.values import domain_text
from tablebench.parsers.xcsp2.plain_tables import plain_tables


def xcsp2_text(model: Model) -> Iterator[bytes | str]:
    if model.objective is not None:
        raise UnsupportedError("XCSP 2 has no objectives; write XCSP3 or FlatZinc instead")
    for variable in model.variables:
        if type(variable) is not Variable:
            raise UnsupportedError(lacks("XCSP 2", variable))
    model = convert_segmented(writable(model), "rows")
    tables = list(plain_tables(model))
    # Variables, domains, relations and constraints share one namespace.
    names = IdentifierPool([variable.name for variable in model.variables], RESERVED)
    variables = [names.claim(variable.name) for variable in model.variables]
    distinct_domains = dict.fromkeys(variable.domain for variable in model.variables)
    domains = {each: names.claim(f"D{at}") for at, each in enumerate(distinct_domains)}
    distinct_relations = dict.fromkeys(table.relation for table in tables)
    relations = {each: names.claim(f"R{at}") for at, each in enumerate(distinct_relations)}

    arity = max((relation.arity for relation in relations), default=0)
    yield f'<instance>\n  <presentation maxConstraintArity="{arity}" format="XCSP 2.1"/>\n'
    yield f'  <domains nbDomains="{len(domains)}">\n'
    for domain, name in domains.items():
        yield f'    <domain name="{name}" nbValues="{domain.size}">{domain_text(domain)}</domain>\n'
    yield f'  </domains>\n  <variables nbVariables="{len(variables)}">\n'
    for name, variable in zip(variables, model.variables, strict=True):
        yield f'    <variable name="{name}" domain="{domains[variable.domain]}"/>\n'
    yield f'  </variables>\n  <relations nbRelations="{len(relations)}">\n'
    for relation, name in relations.items():
        yield (
            f'    <relation name="{name}" arity="{relation.arity}" nbTuples="{len(relation.rows)}" '
            f'semantics="{"supports" if relation.positive else "conflicts"}">'
        )
        yield from row_text(relation, b" ", b"|")
        yield "</relation>\n"
    yield f'  </relations>\n  <constraints nbConstraints="{len(tables)}">\n'
    for number, table in enumerate(tables):
        scope = " ".join([variables[index] for index in table.scope])
        yield (
            f'    <constraint name="{names.claim(f"C{number}")}" arity="{len(table.scope)}" '
            f'scope="{scope}" reference="{relations[table.relation]}"/>\n'
        )
    yield "  </constraints>\n"
    yield from annotation_lines(model, variables)
    yield "</instance>\n"
