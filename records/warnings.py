"""Why the times of some runs may not be fit to compare or to publish."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from tablebench.records.identity import (
    DRIFT,
    Key,
    configuration_key,
    drifted,
    is_external,
    program_key,
)
from tablebench.records.record import Record
from tablebench.records.wording import counted_runs, listed, name_of

_LIMITS = {"timeout_s": ("timeouts", "s"), "memory_limit_mb": ("memory limits", "MB")}
#: Hardly any run fits below this.
_LEAST_USEFUL_MB = 48


def measurement_warnings(records: Sequence[Record]) -> list[str]:
    """About a busy machine, unchecked solutions, and runs that will be tried again."""
    warnings = []
    whole = counted_runs(len(records))
    if count := sum(map(drifted, records)):
        warnings.append(
            f"CPU and wall time are more than {100 * DRIFT:.0f} % apart in {count:,} of {whole}: "
            "the machine was busy, or a solver used several cores."
        )
    timed = [record for record in records if record.get("wall_s") is not None]
    if count := sum(record.get("core", 0) is None for record in timed):
        warnings.append(f"{count:,} of {whole} found no free core, and so shared one.")
    if count := sum(record.get("checked") is False for record in records):
        warnings.append(f"The solutions of {count:,} of {whole} could not be checked.")
    if count := sum(bool(record.get("retry")) for record in records):
        warnings.append(
            f"{count:,} of {whole} may have failed through the machine's fault or for lack of a "
            "package, and the command that made them tries them again."
        )
    return warnings


def free_variable_warning(instance: str, count: int) -> str:
    subject = "1 variable is" if count == 1 else f"{count:,} variables are"
    return (
        f"{instance}: {subject} in no constraint. This search order may branch there first, and "
        "then repeats its whole search for each value. With `--search dom-deg` or `dom-ddeg`, "
        "such variables come last."
    )


def limit_warnings(records: Iterable[Record]) -> list[str]:
    """About unequal limits among the runs, and a memory limit that must be a mistake."""
    timed = [record for record in records if not record.get("profile")]
    warnings = []
    for field, (name, unit) in _LIMITS.items():
        limits = {record.get(field) for record in timed}
        if len(limits) > 1:
            numbers = sorted(limit for limit in limits if isinstance(limit, int | float))
            shown = [f"{limit:,g} {unit}" for limit in numbers] + ["none"] * (None in limits)
            warnings.append(f"The runs differ in their {name}: {'; '.join(shown)}.")
    memouts = (record.get("memory_limit_mb") for record in timed if record["status"] == "memout")
    if (least := min(filter(None, memouts), default=_LEAST_USEFUL_MB)) < _LEAST_USEFUL_MB:
        warnings.append(
            f"A memory limit of {least:g} MB is too low for almost any run: tablebench's "
            "interpreter alone takes about 30 MB. A size without a unit is megabytes, so write "
            "gigabytes as in `--memory 4G`."
        )
    return warnings


def build_warnings(records: Iterable[Record]) -> list[str]:
    """About builds that are mixed, within a configuration or between configurations."""
    programs: defaultdict[Key, dict[Key, Record]] = defaultdict(dict)
    for record in records:
        programs[configuration_key(record)][program_key(record)] = record
    warnings = []
    if mixed := [list(each.values()) for each in programs.values() if len(each) > 1]:
        warnings.append(
            "Builds are mixed. Different builds, versions or arguments ran on the instances of "
            f"{listed(name_of(runs[0]) for runs in mixed)}: {listed(map(_build, mixed[0]))}. "
            "Run all the instances again to have one."
        )
    # Labels are there to set builds side by side.
    engines: defaultdict[str | None, dict[Key, Record]] = defaultdict(dict)
    for each in programs.values():
        for run in each.values():
            if len(each) == 1 and not is_external(run):
                engines[run.get("label")][program_key(run)[:2]] = run
    for runs in engines.values():
        if len(runs) > 1:
            builds = listed(f"{_build(run)} for {name_of(run)}" for run in runs.values())
            warnings.append(
                f"Builds are mixed. The runs differ in their builds of tablebench: {builds}. "
                "Their times may not be comparable."
            )
    return warnings


def _build(run: Record) -> str:
    fingerprints = (run.get("build"), run.get("propagator_hash"), run.get("encoding_hash"))
    hashes = (each[:8] for each in fingerprints if each)
    return "+".join(filter(None, (run.get("version"), *hashes))) or "unknown"
