"""The best objective so far against time."""

from typing import TYPE_CHECKING

import pandas as pd

from tablebench.report.charts.axes import log_axis, name_panel, show_empty, whole_ticks
from tablebench.report.charts.layout import Styles, panel_grid
from tablebench.report.charts.style import line_styles
from tablebench.report.content import Chart
from tablebench.report.runs.labels import as_given
from tablebench.report.runs.measures import SHORTEST_S
from tablebench.report.text import cell

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLUMNS = 3


def _draw_panel(axes: "Axes", title: str, runs: pd.DataFrame, styles: Styles) -> None:
    """`runs` is indexed by the label of each row's line."""
    runs = runs[[isinstance(each, list) and bool(each) for each in runs["bounds"]]]
    axes.set(xlabel="time (s)", ylabel="best objective")
    name_panel(axes, title)
    if runs.empty:
        show_empty(axes, "no solution")
        return
    moments: list[float] = []
    for label, run in runs.iterrows():
        style = styles[str(label)]
        times = [max(seconds, SHORTEST_S) for seconds, _ in run["bounds"]]
        values = [value for _, value in run["bounds"]]
        end = max(times[-1], run["total_s"])
        last = [len(times) - 1]
        axes.plot(
            [*times, end], [*values, values[-1]], drawstyle="steps-post", markevery=last, **style
        )
        if run["status"] == "optimal":
            axes.plot(end, values[-1], "|", color=style["color"], markersize=12, mew=1.5)
        moments += [times[0], end]
    log_axis(axes, "x", min(moments) / 1.5, max(moments) * 1.5)
    whole_ticks(axes, "y")
    axes.ticklabel_format(axis="y", style="plain", useOffset=False)


def bounds_chart(
    name: str,
    caption: str,
    runs: pd.DataFrame,
    *,
    by: str = "configuration",
    panel_by: str | None = None,
) -> Chart:
    """A line for each run, in the look of its value of `by`, and a panel for each of `panel_by`."""
    runs = runs.set_axis(runs[by].astype(str).to_list())
    styles = line_styles(as_given(runs.assign(line=runs.index), "line"))
    panels = [("", runs)]
    if panel_by and len(runs):
        panels = [(cell(value), own) for value, own in runs.groupby(panel_by, sort=False)]
    columns = min(COLUMNS, len(panels))

    def draw(figure: "Figure") -> None:
        grid = panel_grid(figure, len(panels), styles, columns=columns)
        for axes, (title, own) in zip(grid, panels, strict=True):
            _draw_panel(axes, title, own, styles)

    caption += " A marker shows the best solution, and a bar the proof that it is optimal."
    return Chart(name, caption, draw, (max(6.4, 4.0 * columns), 4.2))
