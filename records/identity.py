"""When two records are of the same run, and when a record makes a run unnecessary."""

import math
from collections.abc import Hashable
from typing import NamedTuple

from tablebench.records.record import ENGINE, TUNED_BY, Record

Key = tuple[Hashable, ...]
#: The short series, which of its equal files it is, and the content.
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


def short_series(series: str | None) -> str:
    """Without the folders above, which are there only while another series has the same name."""
    return (series or "").rpartition("/")[2]


def instance_key(record: Record) -> InstanceKey:
    """The same content in the same series is one instance, wherever the file lies."""
    which = record.get("duplicate", record.get("instance"))
    return (short_series(record.get("series")), which, content_of(record))


def configuration_key(record: Record) -> Key:
    return (is_external(record), *map(record.get, SETTING_FIELDS))


def program_key(record: Record) -> Key:
    """What was executed."""
    get = record.get
    users_files = (get("propagator_hash"), get("encoding_hash"))
    return (get("version"), get("build"), *users_files, str(get("command")))


def tree_key(record: Record) -> Key | None:
    """Equal for runs on one instance that must explore one tree. None if no other run must."""
    if is_external(record) or record.get("domain_consistent") is False:
        return None
    # Versions may tabulate differently.
    return tuple(map(record.get, ("version", "encoding", "encoding_hash", *SEARCH_FIELDS)))


class RunKey(NamedTuple):
    """Of the records in a folder with equal keys, only the last counts."""

    instance: InstanceKey
    configuration: Key
    repeat: int
    program: Key

    @property
    def work(self) -> Key:
        """Equal for the same run by whichever program."""
        return self[:-1]


def run_key(record: Record) -> RunKey:
    repeat = record.get("repeat", 0)
    return RunKey(instance_key(record), configuration_key(record), repeat, program_key(record))


def content_key(record: Record) -> Key:
    """Equal for the same run, in whichever series."""
    return (content_of(record), *run_key(record)[1:])


def _room(limit: object) -> float:
    return limit if isinstance(limit, int | float) else math.inf


def outgrown(record: Record, other: Record) -> bool:
    """Whether a limit ended `record` that is wider in `other`."""
    limit = LIMIT_FIELDS.get(record["status"])
    return limit is not None and _room(other.get(limit)) > _room(record.get(limit))


def settles(record: Record, wanted: Record) -> bool:
    """Whether `record` makes it pointless to do the same work as `wanted` describes it."""
    return not record.get("retry") and not outgrown(record, wanted)


DRIFT = 0.1
#: Shorter runs drift by chance.
_SHORTEST_JUDGED_S = 0.25


def drifted(record: Record) -> bool:
    """Whether the run waited for a core or a disk, or used several cores."""
    cpu, wall = record.get("cpu_s"), record.get("wall_s")
    if cpu is None or wall is None or wall < _SHORTEST_JUDGED_S:
        return False
    return abs(cpu - wall) > DRIFT * wall
