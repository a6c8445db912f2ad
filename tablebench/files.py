"""Instances and results on disk."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING
from warnings import warn

from tablebench.model.errors import InputError
from tablebench.model.model import Model
from tablebench.parsers.load import load as load_model
from tablebench.parsers.write import write
from tablebench.records.reading import read_results
from tablebench.records.record import Record

if TYPE_CHECKING:
    import pandas as pd

Place = str | PathLike[str]


def load(path: Place, *data: Place) -> Model:
    """Read XCSP 2, XCSP3 or FlatZinc, or a MiniZinc model with its data files."""
    return load_model(Path(path), [Path(each) for each in data])


def save(model: Model, path: Place, to: str = "xcsp3") -> None:
    """Write `xcsp2`, `xcsp3`, `fzn` or `gecode-fzn`, compressed if the suffix says so."""
    write(model, Path(path), to)


def load_results(*paths: Place) -> "pd.DataFrame":
    """One row for each run that counts in these results folders, and a column for each field."""
    import pandas as pd

    from tablebench.report.runs.frame import labelled, to_frame
    from tablebench.report.runs.sources import find_sources
    from tablebench.report.runs.warnings import share_warnings

    if not paths:
        raise InputError("name at least one results folder")
    sources = find_sources([Path(each) for each in paths])
    damage: list[str] = []
    judgement = read_results(*sources.files, warn=damage.append)
    shares = share_warnings(labelled(to_frame(judgement.records))) if judgement.records else []
    for sentence in damage + judgement.warnings + shares:
        warn(sentence, stacklevel=2)
    fields = [name for name in Record.__annotations__ if name != "solution"]
    return pd.DataFrame(judgement.records, columns=fields)
