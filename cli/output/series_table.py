"""What series of instances are like, after Table 1 of Ingmar's thesis on compact-table."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field

from tablebench.cli.output.campaign_table import aligned
from tablebench.model.automaton import Regular
from tablebench.model.domain import MAX_VALUE
from tablebench.model.errors import TablebenchError
from tablebench.model.model import Model
from tablebench.model.segmented.table import SegmentedTable
from tablebench.model.table import Table
from tablebench.model.tuples import TupleVariable
from tablebench.model.variable import Variable
from tablebench.parsers.load import load
from tablebench.records.reading import Warn
from tablebench.runner.instance import Instance
from tablebench.util.disk import error_text

#: The least and the greatest; None where there is nothing to measure.
Span = tuple[int, int] | None


@dataclass
class Description:
    """Of the models as the propagators get them, so after tabulation."""

    name: str
    instances: int = 0
    unreadable: int = 0
    variables: Span = None
    constraints: Span = None
    #: Of those, the tables and automata that the file states, and the ones that tabulation made.
    own: Span = None
    tabulated: Span = None
    arity: Span = None
    table_size: Span = None
    domain_size: Span = None
    #: The least and the greatest value of any variable, or of any component of a tuple variable.
    domains: Span = None
    #: What the models hold besides plain positive tables.
    features: list[str] = field(default_factory=list)

    def add(self, model: Model) -> None:
        relations = {each.relation for each in model.constraints if isinstance(each, Table)}
        domains = {variable.domain for variable in model.variables}
        self.variables = _widened(self.variables, [len(model.variables)])
        self.constraints = _widened(self.constraints, [len(model.constraints)])
        made = sum(isinstance(c, Table | Regular) and c.tabulated for c in model.constraints)
        self.own = _widened(self.own, [len(model.constraints) - made])
        self.tabulated = _widened(self.tabulated, [made])
        self.arity = _widened(self.arity, {len(each.scope) for each in model.constraints})
        sizes = [len(each.rows) for each in relations]
        sizes += (
            len(c.relation.tuples) for c in model.constraints if isinstance(c, SegmentedTable)
        )
        self.table_size = _widened(self.table_size, sizes)
        self.domain_size = _widened(self.domain_size, (each.size for each in domains))
        ends = (end for variable in model.variables for end in _ends(variable))
        self.domains = _widened(self.domains, ends)
        ordinary = {each for each in relations if not each.conditions}
        present = {
            "negative": not all(each.positive for each in relations),
            "starred": any(r.stars is not None and r.stars.any() for r in ordinary),
            **{f"hybrid-{each.hybrid_type}": True for each in relations - ordinary},
            "auxiliary": any(variable.auxiliary for variable in model.variables),
            "objective": model.objective is not None,
        }
        classes = {*map(type, model.variables), *map(type, model.constraints)} - {Variable, Table}
        kinds = (re.sub(r"\B(?=[A-Z])", "-", each.__name__).lower() for each in classes)
        self.features = sorted({*self.features, *kinds, *filter(present.get, present)})


def describe(instances: Iterable[Instance], warn: Warn, each: bool = False) -> list[Description]:
    """One description for each series, or for `each` instance. A bad file gets a warning."""
    groups: dict[str, Description] = {}
    for instance in instances:
        own_name = f"{instance.source} {instance.path}" if instance.model else str(instance.path)
        name = own_name if each else instance.series
        group = groups.setdefault(name, Description(name))
        group.instances += 1
        try:
            group.add(load(instance.source, instance.data))
        except TablebenchError as error:
            group.unreadable += 1
            warn(str(error))
        except OSError as error:
            group.unreadable += 1
            warn(error_text(error, instance.path))
    return list(groups.values())


def description_table(descriptions: list[Description]) -> str:
    hidden = set() if any(each.unreadable for each in descriptions) else {"unreadable"}
    rows = [
        {key: _cell(key, value) for key, value in asdict(each).items() if key not in hidden}
        for each in descriptions
    ]
    header = [key.replace("_", " ") for key in rows[0]]
    return aligned([header, *(list(row.values()) for row in rows)], 1)


def _ends(variable: Variable) -> tuple[int, ...]:
    if not variable.domain.ranges:
        return ()
    if isinstance(variable, TupleVariable):
        # Its domain holds only the numbers of its tuples.
        return int(variable.tuples.runs.min()), int(variable.tuples.runs.max())
    return variable.domain.min, variable.domain.max


def _widened(span: Span, numbers: Iterable[int]) -> Span:
    both = [*(span or ()), *numbers]
    return (min(both), max(both)) if both else None


def _cell(key: str, value: object) -> str:
    if isinstance(value, list):
        return ",".join(value) or "-"
    if not isinstance(value, tuple):
        return "-" if value is None else str(value)
    low, high = (
        str(end) if abs(end) < MAX_VALUE else f"{'-' * (end < 0)}infinity" for end in value
    )
    if key == "domains":
        return f"{low}..{high}"
    return low if low == high else f"{low}-{high}"
