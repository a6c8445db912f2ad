"""The data behind the page's table of instances. It goes by column, which keeps it small."""

import json
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tablebench.records.command import file_words, repeat_command
from tablebench.records.identity import SETTING_FIELDS
from tablebench.records.record import FAILED, Record
from tablebench.report.build import Results
from tablebench.report.comparison import scored_runs
from tablebench.report.runs.frame import FIELDS, NUMBERS, labelled
from tablebench.report.runs.labels import as_given
from tablebench.report.runs.measures import MEASURES
from tablebench.report.tables.summary import MEAN_NODES
from tablebench.report.text import natural_order, printable, shell_line

#: The characters of logs and of objective bounds that a page holds, for each of the two.
MOST_CHARACTERS = 10_000_000
TOO_LONG = "(left out to keep this page small: see runs.jsonl)"
_PEAK = "Memory is the peak, with the interpreter's: these records lack what the run added."
_FILES = "\0"
#: Records that agree in these fields, and in their `kept_sources`, share the text around the files.
_COMMAND_FIELDS = (
    *SETTING_FIELDS,
    *("solver", "source", "encoding_source", "propagator_hash", "encoding_hash"),
    *("repeat", "timeout_s", "memory_limit_mb"),
)


def _numbers(values: "pd.Series[Any]") -> list[Any]:
    """As short JSON numbers. What is missing or infinite is null."""
    array = values.to_numpy(dtype=float)
    known = np.isfinite(array)
    array = np.where(known, array, 0)
    whole = (array == np.rint(array)).all() and np.abs(array).max(initial=0) < 2**53
    shown = (array.astype(np.int64) if whole else array.round(6)).astype(object)
    shown[~known] = None
    return list(shown.tolist())


def _coded(values: Iterable[Hashable]) -> dict[str, list[Any]]:
    """The distinct values, and each row's index into them. No indices means that all are 0."""
    places: dict[Hashable, int] = {}
    codes = [places.setdefault(value, len(places)) for value in values]
    return {"values": list(places), "codes": codes if len(places) > 1 else []}


def _text(value: Any) -> str | None:
    if isinstance(value, dict):
        return "; ".join(f"{name}: {each}" for name, each in value.items())
    return value if value is None or isinstance(value, str) else json.dumps(value)


def _field(name: str, frame: pd.DataFrame, records: Sequence[Record]) -> Any:
    if name in NUMBERS and name != "objective":
        return (
            _coded(_numbers(frame[name][:1]))
            if frame[name].nunique(dropna=False) == 1
            else _numbers(frame[name])
        )
    values: list[Any] = [record.get(name) for record in records]
    texts: list[str | None] = []
    for place, value in enumerate(values):
        texts.append(texts[-1] if place and value == values[place - 1] else _text(value))
    if name in ("log", "bounds"):
        room = MOST_CHARACTERS
        for place in np.argsort(~frame["status"].isin(FAILED).to_numpy(), kind="stable"):
            if text := texts[place]:
                room -= len(text)
                texts[place] = text if room >= 0 else TOO_LONG
    return _coded(texts)


def _commands(records: Sequence[Record]) -> dict[str, Any]:
    """Each record's command in two columns: its `files`, and the text before and after them."""
    settings = [
        (*map(record.get, _COMMAND_FIELDS), str(record.get("kept_sources"))) for record in records
    ]
    paths = [(record.get("model"), record["instance"]) for record in records]
    around = {
        key: tuple(map(printable, repeat_command(record, _FILES).split(_FILES, 1)))
        for key, record in dict(zip(settings, records, strict=True)).items()
    }
    files = {
        key: shell_line(file_words(record))
        for key, record in dict(zip(paths, records, strict=True)).items()
    }
    return {"around": _coded(map(around.get, settings)), "files": _coded(map(files.get, paths))}


def instance_data(results: Results) -> dict[str, Any]:
    """`runs` fill the cells of the table, and `records` are what a row opens to."""
    measure = results.measure
    timed = results.runs[~results.runs["profile"]]
    frame = labelled(results.records)
    own = [results.stored[place] for place in frame["record"]]
    configurations = as_given(frame)
    column_of = {label: place for place, label in enumerate(configurations)}
    instances = frame[["key", "series", "name"]].drop_duplicates("key", keep="last")
    names = list(zip(instances["series"].to_list(), instances["name"].to_list(), strict=True))
    order = sorted(range(len(names)), key=lambda row: natural_order("\0".join(names[row])))
    row_of = pd.Series(range(len(order)), instances["key"].to_numpy()[order])
    added = timed["memory_mb"][~timed["outside"]].notna().any() or measure.unit == "MB"
    present = set().union(*own) - {"place"}
    shown = measure if measure.is_time else MEASURES["total"]
    scored = scored_runs(timed, measure)
    at_limit = (scored["solved"] & (timed["status"] == "node-limit")).any()
    trees_differ = any(MEAN_NODES in table.frame for table in results.report.tables)
    needed = {"nodes": trees_differ or measure.column == "nodes", "memory": measure.unit == "MB"}
    own_column = measure.is_count and measure.column != "nodes"
    programs = timed.groupby(["propagator", "propagator_hash"], dropna=False).ngroup()
    return {
        "instances": [names[row] for row in order],
        "configurations": configurations,
        "baseline": column_of.get(results.baseline or "", 0),
        "subject": column_of.get(results.subject or ""),
        # The columns that the page may hide, if the table is wider than the window.
        "optional": [name for name, is_needed in needed.items() if not is_needed],
        "words": {
            "solved": "finished" if at_limit else "solved",
            "time": shown.includes,
            "memory": MEASURES["memory"].includes if added else _PEAK,
            "memoryTitle": "memory" if added else "peak",
            "gain": measure.gain,
            "measure": measure.name,
            "unit": measure.unit,
        },
        "runs": {
            "instance": timed["key"].map(row_of).to_list(),
            "configuration": timed["configuration"].map(column_of).to_list(),
            "status": _coded(timed["status"].to_list()),
            "time": _numbers(timed[shown.column]),
            "nodes": _numbers(timed["nodes"]),
            "memory": _numbers(timed["memory_mb" if added else "peak_memory_mb"]),
            "value": _numbers(scored["time"]),
            "count": _numbers(timed[measure.column]) if own_column else None,
            "idle": _coded(timed["idle"].to_list()),
            "program": _coded(programs.to_list()),
        },
        "records": {
            "place": frame["record"].to_list(),
            "instance": frame["key"].map(row_of).to_list(),
            "configuration": frame["configuration"].map(column_of).to_list(),
            "command": _commands(own),
            "fields": {name: _field(name, frame, own) for name in FIELDS if name in present},
        },
    }
