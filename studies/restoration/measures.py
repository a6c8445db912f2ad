"""The study's runs as grids: a row for each problem, and a column for each strategy."""

from collections.abc import Sequence

import pandas as pd

from tablebench.report.runs.labels import restoration_label
from tablebench.report.study import StudyRuns
from tablebench.report.text import cell

STRATEGIES = ("trail", "copy", "recompute", "recollect", "hybrid")

TIME = "search_s"
#: Like the thesis's figure, it leaves out the model as it was read, and the process around it.
MEMORY = "restoration_bytes"


def runs_of(study: StudyRuns, *experiments: str) -> pd.DataFrame:
    """Their runs, with the `problem` named as in the thesis, such as "Queens(100)"."""
    return _with_problems(study, [study.runs(name) for name in experiments])


def repeats_of(study: StudyRuns, *experiments: str) -> pd.DataFrame:
    """A row for each repeat, with the strategies as rivals."""
    runs = _with_problems(study, [study.repeats(name) for name in experiments])
    return runs.assign(rival=runs["restoration"].map(restoration_label))


def _with_problems(study: StudyRuns, frames: list[pd.DataFrame]) -> pd.DataFrame:
    runs = pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
    sizes = [name for name in runs.columns if name.startswith("parameter_")]
    names = []
    for row in runs[["series", *sizes]].to_dict("records"):
        given = [cell(row[name]) for name in sizes if pd.notna(row[name]) and _tells(name, row)]
        names.append(study.label(row["series"]) + (f"({', '.join(given)})" if given else ""))
    return runs.assign(problem=pd.Series(names, index=runs.index, dtype=object)).sort_values("key")


def _tells(column: str, row: dict[object, object]) -> bool:
    """Whether the parameter belongs in the problem's name: any but a seed of 0."""
    return column != "parameter_seed" or row[column] != 0


def among(runs: pd.DataFrame, groups: Sequence[str]) -> pd.DataFrame:
    return runs[runs["series"].isin(groups)]


def grid(runs: pd.DataFrame, value: str, by: str = "restoration") -> pd.DataFrame:
    """`value` of the solved runs, and NaN for the others."""
    values = runs[value].where(runs["solved"]).astype(float)
    medians = values.groupby([runs["problem"], runs[by]]).median().unstack()
    columns = STRATEGIES if by == "restoration" else sorted(runs[by].dropna().unique())
    return medians.reindex(index=runs["problem"].unique(), columns=columns)


def one_tree_each(runs: pd.DataFrame) -> pd.DataFrame:
    """A solved run of each problem, by adaptive recomputation as in the thesis if there is one."""
    solved = runs[runs["solved"]]
    ordered = solved.assign(other=solved["restoration"] != "recompute").sort_values(
        ["key", "other"]
    )
    return ordered.drop_duplicates(["problem", "all_solutions"])
