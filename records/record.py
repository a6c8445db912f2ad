"""The schema of a run: one line of `runs.jsonl`. It imports nothing else of tablebench."""

from typing import Any, TypedDict

FORMAT = 2

SOLVED = ("sat", "unsat", "optimal")
LIMITED = ("timeout", "memout", "node-limit")
FAILED = ("unsupported", "error", "wrong")
STATUSES = SOLVED + LIMITED + FAILED

#: The `solver` of the engine's own runs.
ENGINE = "tablebench"

#: The restoration strategies that heed each tuning. Under any other the field is null.
TUNED_BY = {
    "copy_distance": ("recompute", "recollect", "hybrid"),
    "adaptive_distance": ("recompute", "recollect", "hybrid"),
    "collection": ("recollect", "hybrid"),
}


class Machine(TypedDict, total=False):
    """Where a run took place, and what built the engine."""

    host: str
    cpu: str
    cores: int
    memory_mb: int
    system: str
    python: str
    compiler: str
    compiler_flags: str


class Record(TypedDict, total=False):
    """One run. A figure that it never reached is null, and readers allow for missing fields."""

    format: int
    instance: str
    #: The MiniZinc model, when `instance` is a data file.
    model: str | None
    #: The path from the results folder to `instance`.
    place: str | None
    series: str
    #: Null if the file could not be read.
    sha256: str | None
    #: Which of several equal files this is, from 0, among the folders of one name.
    duplicate: int

    #: From `run --label`: it makes the runs a configuration of their own.
    label: str | None
    #: The name of an external solver stands here too, with a null `restoration`.
    propagator: str
    #: What a user's propagator is called in plots.
    propagator_label: str | None
    #: The keyword arguments that a user's propagator was given. `propagator` spells them too.
    parameters: dict[str, Any] | None
    #: The file of a user's propagator, or of an external solver's description, as it was given.
    source: str | None
    #: False if the propagator says that it prunes less. Its trees are then not compared.
    domain_consistent: bool | None
    #: `auto`, if that ran on what tabulation made, and the propagator on the file's own tables.
    tabulated: str | None
    #: How the model was rewritten: a built-in name or a user's file. Null if it was not.
    encoding: str | None
    #: The file of a user's encoding, as it was given.
    encoding_source: str | None
    restoration: str | None
    copy_distance: int | None
    adaptive_distance: int | None
    collection: str | None
    search: str | None
    value_order: str | None
    all_solutions: bool
    solution_limit: int | None
    node_limit: int | None
    timeout_s: float | None
    memory_limit_mb: float | None
    profile: bool
    #: Which of several equal runs this is, from 0.
    repeat: int
    #: `tablebench`, or the external solver's name.
    solver: str
    #: An external solver's arguments, with their placeholders.
    command: list[str] | None

    status: str
    message: str | None
    #: Whether the ending may be the machine's fault, so that resuming tries the run again.
    retry: bool
    #: What the solver or the propagator printed, without the middle if that was much.
    log: str | None
    #: False if an external solver's solutions could not be checked.
    checked: bool | None
    solutions: int | None
    objective: int | None
    #: For each improving solution: [seconds since the run began, objective].
    bounds: list[list[float]] | None
    maximize: bool | None

    nodes: int | None
    failures: int | None
    peak_depth: int | None
    propagations: int | None
    first_failure_depth: int | None
    shallow_failures: int | None
    #: The counters that the propagator declares, each summed over its constraints.
    counters: dict[str, int] | None
    #: How many constraints the named propagator itself ran, and how many any propagator ran.
    own_constraints: int | None
    posted_constraints: int | None

    parse_s: float | None
    post_s: float | None
    search_s: float | None
    total_s: float
    #: CPU and wall time of the whole process, so with the checking of solutions.
    cpu_s: float | None
    wall_s: float | None
    peak_memory_mb: float | None
    #: The peak less what the process held as the run began. Null for an external solver.
    added_memory_mb: float | None
    restoration_s: float | None
    restoration_bytes: int | None
    propagation_s: float | None
    update_s: float | None

    variables: int | None
    constraints: int | None
    #: How many variables in no constraint the search may branch on before the others.
    free_variables: int | None
    #: The rows of the instance's largest table.
    largest_table: int | None
    #: Of the table with the most cells among the file's own: rows, columns and largest domain.
    table_rows: int | None
    table_arity: int | None
    table_domain: int | None

    #: Of tablebench, or of the external solver.
    version: str | None
    #: A fingerprint of the code that the run executed: tablebench's, or the external solver's.
    build: str | None
    #: A fingerprint of the part of that code which decides the search tree.
    tree_build: str | None
    #: A fingerprint of a user's propagator.
    propagator_hash: str | None
    #: A fingerprint of a user's encoding.
    encoding_hash: str | None
    machine: Machine
    #: The core that the run was pinned to; null if none was free.
    core: int | None
    #: When the run ended, in ISO 8601 and UTC.
    finished: str
    #: The file that was measured, if this record was copied from another file's.
    copied_from: str | None
    #: When the command that made the record started, which finds it in `commands.jsonl`.
    #: The records of releases 0.1 and 0.2 are recognised by the lack of this field.
    campaign: str | None
    #: Of its configuration among those of that command, from 0.
    position: int | None
    #: For each user's file as it was named, the path of its copy in the results folder.
    kept_sources: dict[str, str] | None

    #: Only from `solve`.
    solution: dict[str, Any] | None
