"""Which instance each point of a figure stands for, so that the page can name it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypedDict
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from tablebench.report.comparison import Comparison

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

#: Positions are whole numbers: this many make the figure's width, and its height.
STEPS = 2000


class Points(TypedDict):
    """Measured from the figure's top left corner."""

    x: list[int]
    y: list[int]
    #: For each point, the index of one of its instance's records.
    records: list[int]
    #: The two configurations that each point compares.
    configurations: list[str]


_named: "WeakKeyDictionary[Line2D, tuple[list[int], list[str]]]" = WeakKeyDictionary()


def instance_records(comparison: Comparison) -> "pd.Series[int]":
    """A record of each instance, in the order of `comparison.times`."""
    return comparison.runs.groupby("key")["record"].first()


def name_points(line: "Line2D", records: "pd.Series[Any]", configurations: Sequence[str]) -> None:
    _named[line] = records.to_list(), list(configurations)


def named_points(figure: "Figure") -> list[Points]:
    """Call it only after the figure has been laid out."""
    found = []
    for line in (line for axes in figure.axes for line in axes.lines if line in _named):
        records, configurations = _named[line]
        pixels = line.get_transform().transform(line.get_xydata())
        x, y = np.rint(STEPS * pixels / figure.bbox.size).astype(int).T
        found.append(
            Points(
                x=x.tolist(), y=(STEPS - y).tolist(), records=records, configurations=configurations
            )
        )
    return found
