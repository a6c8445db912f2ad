"""The machines and limits behind the runs, and warnings where they differ."""

from collections import Counter

import pandas as pd

from tablebench.records.record import Machine
from tablebench.report.content import ReportTable
from tablebench.report.text import cell, counted

MACHINE_FIELDS = list(Machine.__annotations__)
#: The columns of `machines_table` that must be equal for times to be comparable, in words.
MUST_AGREE = {
    "cpu": "processors",
    "cores": "core counts",
    "compiler": "compilers",
    "flags": "compiler flags",
}


def _machines(records: pd.DataFrame) -> pd.DataFrame:
    """One row for each distinct machine and version, with its number of runs."""
    # An external solver's version is its own, and differs from the engine's as a matter of course.
    versions = records["version"].where(~records["outside"], None)
    counts = Counter(
        (*map(machine.get, MACHINE_FIELDS), version)
        for machine, version in zip(
            (each if isinstance(each, dict) else {} for each in records["machine"].to_list()),
            versions.to_list(),
            strict=True,
        )
    )
    rows = [(*values, count) for values, count in counts.items()]
    return pd.DataFrame(rows, columns=[*MACHINE_FIELDS, "version", "runs"])


def machines_table(records: pd.DataFrame) -> ReportTable:
    frame = _machines(records).dropna(axis=1, how="all")
    frame = frame.rename(columns={"memory_mb": "memory (MB)", "compiler_flags": "flags"})
    return ReportTable("machines", "Where the runs took place.", frame)


def settings_table(runs: pd.DataFrame) -> ReportTable:
    """`runs` has the column `configuration`."""
    columns = {
        **{name: name for name in ("configuration", "propagator", "restoration", "profile")},
        "label": "label",
        "tabulated": "tabulated",
        "encoding": "encoding",
        "search": "search",
        "node_limit": "node limit",
        "timeout_s": "timeout (s)",
        "memory_limit_mb": "memory limit (MB)",
        "version": "version",
        "build": "build",
    }
    hashes = runs[["build", "propagator_hash", "encoding_hash"]].itertuples(index=False)
    builds = ["+".join(part[:8] for part in parts if part) or None for parts in hashes]
    shown = runs.assign(
        profile=runs["profile"].map({True: "yes"}),
        build=pd.Series(builds, runs.index, dtype=object),
    )
    groups = shown.groupby(list(columns), dropna=False)
    frame = groups.size().reset_index(name="runs").dropna(axis=1, how="all")
    table = ReportTable("settings", "What ran, under which limits.", frame.rename(columns=columns))
    limits = ("node limit", "timeout (s)", "memory limit (MB)")
    return table.with_latex_columns("configuration", "profile", "search", *limits, "runs")


def hardware_warnings(machines: ReportTable) -> list[str]:
    return [
        f"The runs differ in their {name}: {'; '.join(map(cell, values))}. "
        "Their times may not be comparable."
        for column, name in MUST_AGREE.items()
        if column in machines.frame and len(values := machines.frame[column].dropna().unique()) > 1
    ]


def failure_warnings(records: pd.DataFrame) -> list[str]:
    """A crash counts as unsolved, which must not pass for slowness."""
    warnings = []
    for status, failed in records[records["status"].isin(["error", "unsupported"])].groupby(
        "status"
    ):
        first = failed.iloc[0]
        warnings.append(
            f"{counted(len(failed), 'run')} ended as {status}. The first: "
            f"{cell(first['message'] or first['instance'])}"
        )
    return warnings
