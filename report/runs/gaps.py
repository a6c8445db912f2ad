"""The runs that a comparison lacks, and the commands that do them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath

import pandas as pd

from tablebench.records.command import file_words, option_words
from tablebench.records.record import Record
from tablebench.records.wording import listed
from tablebench.report.content import Gap
from tablebench.report.runs.labels import as_given
from tablebench.report.text import counted, natural_order, shell_line

#: Beyond this many, a command names the files' folders.
MOST_FILES = 10
MOST_COMMANDS = 6


def find_gaps(runs: pd.DataFrame, records: Sequence[Record], folder: Path) -> list[Gap]:
    """`runs` are timed and folded, and `folder` is where the missing ones should be stored."""
    runs = runs[["key", "configuration", "record", "repeats", "position"]]
    ran = runs.groupby("key").size()
    shared = int((ran == runs["configuration"].nunique()).sum())
    if shared == len(ran):
        return []
    own = {str(label): each for label, each in runs.groupby("configuration")}
    behind = [label for label in as_given(runs) if len(own[label]) < len(ran)]
    commands = list(_commands([own[label] for label in behind], runs, records, folder))
    text = (
        f"The overall figures leave out {len(ran) - shared:,} of {counted(len(ran), 'instance')}, "
        f"because {listed(behind)} did not run on all of them. Choose other curves with -p, or "
        "fill the gap"
    )
    if len(commands) > MOST_COMMANDS:
        text += f", beginning with these {MOST_COMMANDS} of {len(commands)} commands"
    return [Gap(f"{text}:", commands[:MOST_COMMANDS])]


def _commands(
    behind: list[pd.DataFrame], runs: pd.DataFrame, records: Sequence[Record], folder: Path
) -> Iterator[str]:
    """Commands that differ only in `-p` are merged. They take the other runs' limits."""
    instances = runs.drop_duplicates("key")
    programs: defaultdict[tuple[tuple[str, ...], ...], list[str]] = defaultdict(list)
    for own in behind:
        missing = instances[~instances["key"].isin(own["key"])]
        rivals = [records[place] for place in missing["record"]]
        limits = Record(
            timeout_s=rivals[0].get("timeout_s"), memory_limit_mb=rivals[0].get("memory_limit_mb")
        )
        record = records[own["record"].iloc[0]] | limits
        flag, program, *options = option_words(record)
        if label := record.get("label"):
            options += ["--label", label]
        if (repeats := missing["repeats"].max()) > 1:
            options += ["--repeat", str(repeats)]
        programs[_paths(rivals), tuple(options)] += [flag, program]
    for (paths, shared), names in programs.items():
        yield shell_line(["tablebench", "run", *paths, *names, *shared, "--out", str(folder)])


def _paths(rivals: list[Record]) -> tuple[str, ...]:
    paths = []
    for record in sorted(rivals, key=lambda each: natural_order(each["instance"])):
        *model, instance = file_words(record)
        folder = instance.removesuffix(PurePath(instance).name)
        paths += [*model, folder if len(rivals) > MOST_FILES and folder.strip("./") else instance]
    return tuple(dict.fromkeys(paths))
