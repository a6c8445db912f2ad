"""When two records are of the same run, and when a record makes a run unnecessary."""

import math
from collections.abc import Hashable
from typing import NamedTuple

from tablebench.records.record import ENGINE, TUNED_BY, Record

Key = tuple[Hashable, ...]
#: The last part of the series' name, the file's number, and its content. The number tells apart
#: equal files within a series, and in series such as `easy/inst` and `hard/inst`.
InstanceKey = tuple[str, Hashable, str | None]

#: What decides the tree, whatever the propagator and the restoration.
SEARCH_FIELDS = ("search", "value_order", "all_solutions", "solution_limit")
#: What a configuration is made of. Runs that agree in these, on one instance, are repeats.
SETTING_FIELDS = (
    *("label", "propagator", "tabulated", "encoding", "restoration", *TUNED_BY),
    *(*SEARCH_FIELDS, "node_limit", "profile"),
)

#: The field that holds the limit behind each status that a wider limit could change.
LIMIT_FIELDS = {"timeout": "timeout_s", "memout": "memory_limit_mb"}


def is_external(record: Record) -> bool:
    """Such a run's `total_s`, `cpu_s` and memory include the start of the solver's program."""
    return (record.get("solver") or ENGINE) != ENGINE


def content_of(record: Record) -> str | None:
    return record.get("sha256") or record.get("instance")


def last_part(name: str | None) -> str:
    """Of a folder's path, or of a series' name such as `easy/inst`."""
    return (name or "").rpartition("/")[2]


def instance_key(record: Record) -> InstanceKey:
    """The same content in the same series is one instance, wherever the file lies."""
    which = record.get("duplicate", record.get("instance"))
    return (last_part(record.get("series")), which, content_of(record))


def configuration_key(record: Record) -> Key:
    return (is_external(record), *map(record.get, SETTING_FIELDS))


def program_key(record: Record) -> Key:
    """What was executed. A version of tablebench matters only in records without a `build`."""
    get = record.get
    version = None if get("build") and not is_external(record) else get("version")
    users_files = (get("propagator_hash"), get("encoding_hash"))
    return (version, get("build"), *users_files, str(get("command")))


def tree_key(record: Record) -> Key | None:
    """Equal for runs on one instance that must explore one tree. None if no other run must."""
    if is_external(record) or record.get("domain_consistent") is False:
        return None
    # Another build may tabulate or branch differently. Earlier releases recorded only a version.
    build = record.get("tree_build") or record.get("version")
    return (build, *map(record.get, ("encoding", "encoding_hash", *SEARCH_FIELDS)))


class RunKey(NamedTuple):
    """Of the records in a folder with equal keys, only the last counts."""

    instance: InstanceKey
    configuration: Key
    repeat: int
    program: Key

    @property
    def work(self) -> Key:
        """The key without the program."""
        return self[:-1]


def run_key(record: Record) -> RunKey:
    repeat = record.get("repeat", 0)
    return RunKey(instance_key(record), configuration_key(record), repeat, program_key(record))


def content_key(record: Record) -> Key:
    """The `run_key` without the series and the number among equal files."""
    return (content_of(record), *run_key(record)[1:])


def _room(limit: object) -> float:
    return limit if isinstance(limit, int | float) else math.inf


def outgrown(record: Record, other: Record) -> bool:
    """Whether `record` ended at a limit, and `other` is allowed more."""
    limit = LIMIT_FIELDS.get(record["status"])
    return limit is not None and _room(other.get(limit)) > _room(record.get(limit))


def settles(record: Record, wanted: Record) -> bool:
    """Whether `record` needs no new attempt under the limits of `wanted`."""
    return not record.get("retry") and not outgrown(record, wanted)


#: The share by which CPU and wall time may differ without a warning.
DRIFT = 0.1
#: In shorter runs they differ by chance.
_SHORTEST_CHECKED_S = 0.25


def drifted(record: Record) -> bool:
    """Whether the run waited for a core or a disk, or used several cores."""
    cpu, wall = record.get("cpu_s"), record.get("wall_s")
    if cpu is None or wall is None or wall < _SHORTEST_CHECKED_S:
        return False
    return abs(cpu - wall) > DRIFT * wall
