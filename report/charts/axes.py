"""The titles, scales and ticks of a panel."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from tablebench.report.charts.layout import LONGEST_LABEL, em
from tablebench.report.text import shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The id of a title that only repeats the caption, and that a figure for a paper leaves out.
OPTIONAL_TITLE = "optional-title"


def set_title(axes: "Axes", title: str, note: str = "") -> None:
    """A title that only repeats the caption."""
    text = ": ".join(filter(None, [shortened(title, LONGEST_LABEL), note]))
    axes.set_title(text, loc="left", gid=OPTIONAL_TITLE)


def name_panel(axes: "Axes", name: str) -> None:
    """A title that tells a panel from the others, and that a figure for a paper keeps."""
    axes.set_title(shortened(name, LONGEST_LABEL), loc="left")


def show_empty(axes: "Axes", why: str) -> None:
    axes.text(0.5, 0.5, why, ha="center", va="center", transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])


def marks_per_curve(axes: "Axes") -> int:
    """Fewer in a narrow panel, where they would hide the lines."""
    width = axes.bbox.width / axes.figure.dpi
    return min(7, max(3, round(width / (5.5 * em()))))


def compact(value: float, _position: object = None) -> str:
    """A tick's text. Powers of ten would be slow to typeset, and their exponents too small."""
    for unit, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= max(unit, 1e4):
            return f"{value / unit:g}{suffix}"
    return f"{value:g}"


def log_axis(
    axes: "Axes", side: Literal["x", "y"], low: float, high: float, ticks: Sequence[float] = ()
) -> None:
    """A logarithmic axis from `low` to `high`. It has `ticks` if they fit, or else round ones."""
    from matplotlib.ticker import NullLocator

    from tablebench.report.charts.ticks import RoundLogLocator

    if math.isclose(low, high):
        low, high = low / 2, high * 2
    # The limits come first, or matplotlib would look for some, and warn of a lone value.
    axes.set(**{f"{side}lim": (low, high), f"{side}scale": "log"})
    axis = axes.xaxis if side == "x" else axes.yaxis
    axis.set_major_locator(RoundLogLocator(ticks))
    axis.set_major_formatter(compact)
    axis.set_minor_locator(NullLocator())


def whole_ticks(axes: "Axes", side: Literal["x", "y"] = "x") -> None:
    from matplotlib.ticker import MaxNLocator

    # Without min_n_ticks, a single value gets fractions around it.
    whole = MaxNLocator(nbins="auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    (axes.xaxis if side == "x" else axes.yaxis).set_major_locator(whole)
