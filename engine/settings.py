"""How a model is to be solved."""

from dataclasses import dataclass, field

from tablebench.encoding.named import NONE, NamedEncoding, built_in_encoding
from tablebench.engine.named_propagator import NamedPropagator, built_in
from tablebench.engine.restoration.registry import find_restoration
from tablebench.model.errors import InputError
from tablebench.model.search import ValueOrder, VariableOrder

COLLECTIONS = ("chunk", "variable")

_AUTO = built_in("auto")
_UNENCODED = built_in_encoding(NONE)


@dataclass(frozen=True, slots=True)
class Settings:
    """Everything, apart from the model and the clock, that decides what a search does."""

    #: The name that records use. For a user's file, call `plugins.named.make_settings`.
    propagator: str = "auto"
    restoration: str = "trail"
    #: Levels between two copies, under `recompute`, `recollect` and `hybrid`.
    copy_distance: int = 8
    #: A restoration over this many levels or more leaves a copy half way; 0 never does.
    adaptive_distance: int = 2
    #: How recollection finds the domains to restore: one of `COLLECTIONS`.
    collection: str = "chunk"
    #: Replaces the model's phases by one over all its ordinary variables.
    search: VariableOrder | None = None
    #: Replaces the value order of every phase.
    value_order: ValueOrder | None = None
    #: Go on after the first solution. Optimisation always does.
    all_solutions: bool = False
    #: Go on up to this many solutions and no further, also when optimising.
    solution_limit: int | None = None
    node_limit: int | None = None
    #: Time propagation, table updates and restoration apart.
    profile: bool = False
    #: With "auto", that algorithm takes the tables and automata that tabulation made.
    tabulated: str | None = None
    #: How the model is rewritten before it is posted. For a user's file, call `make_settings`.
    encoding: str = NONE
    #: What `encoding` names. It is looked up in the same way as `algorithm`.
    encoder: NamedEncoding = field(default=_UNENCODED, repr=False)
    #: What `propagator` names. It is looked up unless it is given, under that same name.
    algorithm: NamedPropagator = field(default=_AUTO, repr=False)

    def __post_init__(self) -> None:
        if self.algorithm.name != self.propagator:
            object.__setattr__(self, "algorithm", built_in(self.propagator))
            object.__setattr__(self, "propagator", self.algorithm.name)
        if self.encoder.name != self.encoding:
            object.__setattr__(self, "encoder", built_in_encoding(self.encoding))
            object.__setattr__(self, "encoding", self.encoder.name)
        object.__setattr__(self, "restoration", find_restoration(self.restoration).name)
        if self.collection not in COLLECTIONS:
            raise InputError(f"collection must be {' or '.join(COLLECTIONS)}")
        if self.tabulated not in (None, "auto"):
            raise InputError(f"tabulated must be auto, not {self.tabulated!r}")
        least = {"copy_distance": 1, "adaptive_distance": 0, "solution_limit": 1, "node_limit": 1}
        for name, lowest in least.items():
            value = getattr(self, name)
            if value is not None and value < lowest:
                raise InputError(f"{name} must be at least {lowest}, not {value}")
