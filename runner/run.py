"""One piece of work: an instance, how to solve it, and under which limits."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from tablebench import __version__
from tablebench.encoding.named import NONE
from tablebench.engine import sources
from tablebench.engine.settings import Settings
from tablebench.records.record import ENGINE, FORMAT, TUNED_BY, Record
from tablebench.runner.instance import Instance
from tablebench.runner.limits import Limits

if TYPE_CHECKING:
    from tablebench.model.model import Model
    from tablebench.runner.external.solver import Solver

#: Takes checked solutions, one in each row of an array.
Printer = Callable[["Model", Any], None]


class UsersCode(Protocol):
    """A propagator or an encoding from a user's files."""

    @property
    def fingerprint(self) -> str | None: ...

    @property
    def files(self) -> Mapping[str, bytes]:
        """The content of each file, by its path from the main file's folder."""


@dataclass(frozen=True, kw_only=True)
class Console:
    """How a run of `solve` uses the command's streams. Such a run is not pinned to a core."""

    #: Called in the capped process, whose standard output is the command's.
    printer: Printer | None = None
    #: Whether standard output is for answers alone, so that a propagator prints to standard error.
    answers_only: bool = False
    #: Whether SIGINT and SIGTERM end the run as a timeout would, with the best solution so far.
    stoppable: bool = False
    #: A descriptor of the command's that becomes the run's standard input, for a debugger.
    stdin: int | None = None


@dataclass(frozen=True)
class Run:
    instance: Instance
    settings: Settings = field(default_factory=Settings)
    limits: Limits = field(default_factory=Limits)
    #: Which of several equal runs this is, from 0.
    repeat: int = 0
    #: Solves in place of the engine. Of the settings, only those of the search then count.
    solver: "Solver | None" = None
    #: Keeps it apart from equal runs under other labels.
    label: str | None = None
    #: Whether the record gets the field `solution`.
    with_solution: bool = False
    #: Without one, what the run prints goes into the record's `log`.
    console: Console | None = None

    def fields(self) -> Record:
        """The start of its record: what is known without reading the instance."""
        instance, solver = self.instance, self.solver
        fields = Record(
            format=FORMAT,
            instance=str(instance.path),
            model=str(instance.model) if instance.model else None,
            series=instance.series,
            sha256=None,
            duplicate=0,
        )
        fields |= settings_fields(self.settings)
        fields |= Record(
            label=self.label,
            timeout_s=self.limits.timeout,
            memory_limit_mb=self.limits.memory_mb,
            repeat=self.repeat,
        )
        if solver:
            return fields | _solver_fields(solver, self.settings)
        return fields | _engine_fields(self.settings)

    def users_files(self) -> dict[str, UsersCode]:
        """The user's code that it executes, by the path of each main file as it was named."""
        algorithm, encoder = self.settings.algorithm, self.settings.encoder
        named: list[tuple[Path | None, UsersCode]] = [
            (algorithm.source.path if algorithm.source else None, algorithm),
            (encoder.path, encoder),
        ]
        return {str(path): code for path, code in named if path and not self.solver}


def _engine_fields(settings: Settings) -> Record:
    algorithm = settings.algorithm
    return Record(
        propagator_label=algorithm.label if algorithm.source else None,
        parameters=dict(algorithm.parameters) or None,
        source=str(algorithm.source.path) if algorithm.source else None,
        domain_consistent=algorithm.domain_consistent,
        encoding_source=str(settings.encoder.path) if settings.encoder.path else None,
        encoding_hash=settings.encoder.fingerprint,
        solver=ENGINE,
        command=None,
        version=__version__,
        build=sources.fingerprint(),
        tree_build=sources.tree_fingerprint(),
        propagator_hash=algorithm.fingerprint,
    )


def _solver_fields(solver: "Solver", settings: Settings) -> Record:
    """The settings that the solver is not told of are null."""
    fields = Record(
        propagator=solver.name,
        source=str(solver.source) if solver.source else None,
        tabulated=None,
        encoding=None,
        restoration=None,
        copy_distance=None,
        adaptive_distance=None,
        collection=None,
        profile=False,
        solver=solver.name,
        command=solver.template(settings),
        version=solver.version,
        build=solver.build,
    )
    if not solver.reads_flatzinc:
        fields["value_order"] = None
        if solver.search_arguments(settings) is None:
            fields["search"] = None
    return fields


def settings_fields(settings: Settings) -> Record:
    """As a record has them. A tuning that the strategy ignores is null."""
    heeded = {name for name, strategies in TUNED_BY.items() if settings.restoration in strategies}
    return Record(
        propagator=settings.propagator,
        tabulated=settings.tabulated,
        encoding=None if settings.encoding == NONE else settings.encoding,
        restoration=settings.restoration,
        copy_distance=settings.copy_distance if "copy_distance" in heeded else None,
        adaptive_distance=settings.adaptive_distance if "adaptive_distance" in heeded else None,
        collection=settings.collection if "collection" in heeded else None,
        search=settings.search and str(settings.search),
        value_order=settings.value_order and str(settings.value_order),
        all_solutions=settings.all_solutions,
        solution_limit=settings.solution_limit,
        node_limit=settings.node_limit,
        profile=settings.profile,
    )


def blank_record(run: Run) -> Record:
    """Every field of the schema in its order, with null for what only running can tell."""
    blank: Record = dict.fromkeys(Record.__annotations__)  # type: ignore[assignment]
    if not run.with_solution:
        del blank["solution"]
    return blank | run.fields() | Record(retry=False, total_s=0.0)


def lost_record(run: Run, cause: str) -> Record:
    """For a run that gave no answer through no fault of its own."""
    return blank_record(run) | Record(
        sha256=run.instance.sha256,
        status="error",
        message=f"{run.instance.path}: {cause}",
        retry=True,
        machine={},
        finished=timestamp(),
    )


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")
