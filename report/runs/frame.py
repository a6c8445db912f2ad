"""Records as a DataFrame with one row for each instance under each configuration."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, get_args, get_type_hints

import numpy as np
import pandas as pd

from tablebench.records import repeats
from tablebench.records.identity import (
    SEARCH_FIELDS,
    instance_key,
    is_external,
    program_key,
    tree_key,
)
from tablebench.records.record import SOLVED, Record
from tablebench.report.runs import labels
from tablebench.report.runs.measures import COUNTER, MEASURES
from tablebench.report.text import is_number, printable

FIELDS = {name: kind for name, kind in get_type_hints(Record).items() if name != "solution"}
NUMBERS = [name for name, kind in FIELDS.items() if {kind, *get_args(kind)} & {int, float}]
TEXTS = ["instance", "series", "sha256", "propagator", "status"]


def to_frame(records: Sequence[Record]) -> pd.DataFrame:
    """A row for each record, with every field as a column whether or not the records have it.

    `record` is its index in `records`, and `propagator_label` is filled for every row. A run is
    `idle` if the named propagator ran none of the constraints, and has not `searched` if a limit
    stopped it while it was still reading or posting. Each counter has a column too.
    """
    given = pd.DataFrame(records, dtype=object)
    frame = pd.DataFrame({name: _column(given, name) for name in FIELDS})
    frame["name"] = pd.Series(
        [path.rpartition("/")[2] for path in frame["instance"].to_list()], dtype=object
    )
    frame["record"] = frame.index
    frame["key"] = _numbered(
        zip(frame["series"].to_list(), map(instance_key, records), strict=True)
    ).astype(int)
    frame["solved"] = frame["status"].isin(SOLVED)
    frame["outside"] = np.array(list(map(is_external, records)), dtype=bool)
    frame["program"] = _numbered(map(program_key, records))
    frame["tree"] = _numbered(map(_tree, records))
    frame["memory_mb"] = _memory(frame)
    frame["propagator_label"] = _propagator_labels(frame)
    frame["idle"] = frame["own_constraints"].eq(0) & frame["posted_constraints"].gt(0)
    frame["searched"] = _searched(frame)
    return frame.assign(**_counters(records))


def _tree(record: Record) -> Hashable:
    """For a run that reached the node limit, the settings that decide its tree.

    The build is left out, so that two builds can be compared where they count equal failures.
    """
    if record["status"] != "node-limit" or tree_key(record) is None:
        return None
    return tuple(map(record.get, ("encoding", "encoding_hash", *SEARCH_FIELDS)))


def _searched(frame: pd.DataFrame) -> "pd.Series[bool]":
    """An external solver that is stopped does not say how far it got, so it is taken to have."""
    reported = frame["search_s"].gt(0) & frame["nodes"].ne(0)
    killed_in_search = frame["search_s"].isna() & frame["post_s"].notna()
    stopped = frame["status"].isin(["timeout", "memout"])
    return ~stopped | frame["outside"] | reported | killed_in_search


def _counters(records: Sequence[Record]) -> dict[str, np.ndarray[Any, Any]]:
    columns: defaultdict[str, np.ndarray[Any, Any]]
    columns = defaultdict(lambda: np.full(len(records), np.nan))
    for row, record in enumerate(records):
        if isinstance(counters := record.get("counters"), dict):
            for name, count in counters.items():
                columns[COUNTER + printable(name)][row] = count if is_number(count) else np.nan
    return columns


def _column(given: pd.DataFrame, name: str) -> "pd.Series[Any]":
    values = given[name].to_numpy() if name in given else np.full(len(given), None)
    if name in NUMBERS:
        return pd.Series(values.astype(float) if name in given else np.full(len(given), np.nan))
    values = np.where(pd.isna(values), np.array(None), values)
    if name in ("profile", "all_solutions"):
        return pd.Series(values.astype(bool))
    if name in (*TEXTS, "label", "propagator_label", "source", "encoding"):
        absent = "" if name in TEXTS else None
        shown = {text: printable(str(text)) if text else absent for text in set(values)}
        if any(text != each for text, each in shown.items()):
            return pd.Series([shown[text] for text in values], dtype=object)
    return pd.Series(values, dtype=object)


def _numbered(keys: Iterable[Hashable]) -> np.ndarray[Any, Any]:
    """Equal numbers for equal keys, and NaN for None."""
    numbers: dict[Hashable, float] = {None: np.nan}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=float)


def _memory(frame: pd.DataFrame) -> "pd.Series[float]":
    """An external solver starts a process of its own, so all that it holds is added by its run."""
    return frame["added_memory_mb"].mask(frame["outside"], frame["peak_memory_mb"])


def _propagator_labels(frame: pd.DataFrame) -> "pd.Series[Any]":
    programs = list(zip(frame["propagator"].to_list(), frame["outside"].to_list(), strict=True))
    given = dict(zip(programs, frame["propagator_label"].to_list(), strict=True))
    distinct = labels.propagator_labels(given)
    return pd.Series([distinct[program] for program in programs], dtype=object)


def configurations_of(
    frame: pd.DataFrame, fields: Sequence[str]
) -> tuple["pd.Series[int]", list[dict[str, Any]]]:
    """For each row the index of its settings; and the distinct settings, with None if unset."""
    places = frame.groupby(list(fields), dropna=False, sort=False).ngroup()
    distinct = frame.loc[~places.duplicated(), list(fields)]
    return places, [
        {str(field): None if pd.isna(value) else value for field, value in row.items()}
        for row in distinct.to_dict("records")
    ]


def labelled(frame: pd.DataFrame) -> pd.DataFrame:
    """Adds `configuration`, and its later parts: `strategy_label` and `search_label`."""
    places, configurations = configurations_of(frame, (*labels.SETTINGS, "propagator_label"))
    propagators = [each["propagator_label"] for each in configurations]
    strategies = labels.strategy_labels(configurations)
    searches = labels.search_labels(configurations)
    strategy_varies = len(set(strategies) - {""}) > 1
    propagator_shown = len(set(propagators)) > 1 or not strategy_varies
    whole = [
        labels.joined([propagator * propagator_shown, strategy * strategy_varies, search])
        for propagator, strategy, search in zip(propagators, strategies, searches, strict=True)
    ]
    columns = {
        "configuration": labels.told_apart(whole),
        "strategy_label": strategies,
        "search_label": searches,
    }
    rows = places.to_numpy(dtype=int)
    return frame.assign(
        **{
            name: pd.Series(np.array(texts, dtype=object)[rows], frame.index, dtype=object)
            for name, texts in columns.items()
        }
    )


def folded(frame: pd.DataFrame) -> pd.DataFrame:
    """Repeats become one row of medians, with the lowest and highest time and memory.

    In those extremes, a repeat that did not finish counts as infinite.
    """
    frame = labelled(frame).reset_index(drop=True)
    run = frame.groupby(["key", "configuration", "profile"]).ngroup()
    sizes = run.groupby(run).transform("size")
    added: dict[str, Any] = {"repeats": sizes}
    for measure in (each for each in MEASURES.values() if not each.is_count):
        finished = frame["solved"] | (frame["status"].eq("node-limit") & measure.takes_node_limit)
        values = frame[measure.column].where(finished, np.inf).groupby(run)
        lowest, highest = measure.extremes
        added |= {lowest: values.transform("min"), highest: values.transform("max")}
    frame = frame.assign(**added)
    if (repeated := sizes > 1).any():
        frame = pd.concat([frame[~repeated], _medians(frame[repeated], run[repeated])])
    # Copying merges the columns of each type into one block, which makes selecting rows faster.
    return frame.loc[run[frame.index].sort_values().index].reset_index(drop=True).copy()


def _medians(frame: pd.DataFrame, run: "pd.Series[int]") -> pd.DataFrame:
    numbers = ["total_s", *(name for name in repeats.MEASURES if frame[name].notna().any())]
    columns = {name: frame[name].to_list() for name in ("status", *numbers)}
    columns["row"] = frame.index.to_list()
    groups = defaultdict(list)
    for number, *values in zip(run.to_list(), *columns.values(), strict=True):
        groups[number].append(dict(zip(columns, values, strict=True)))
    medians = pd.DataFrame(map(repeats.fold, groups.values())).set_index("row")
    rows = frame.loc[medians.index].assign(**{name: medians[name] for name in numbers})
    return rows.assign(memory_mb=_memory(rows))
