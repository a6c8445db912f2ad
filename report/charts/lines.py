"""A measure against a parameter, in one or more panels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from tablebench.report.charts.axes import compact, log_axis, name_panel, show_empty, whole_ticks
from tablebench.report.charts.layout import Styles, panel_grid
from tablebench.report.charts.style import line_styles
from tablebench.report.content import Chart
from tablebench.report.runs.labels import as_given

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_MARKS = 15


@dataclass(frozen=True)
class Panel:
    """The median of the column `y` at each value of the column `x`."""

    x: str
    y: str
    x_label: str = ""
    y_label: str = ""
    log_x: bool = False
    log_y: bool = False
    steps: bool = False
    title: str = ""


def _draw_panel(axes: "Axes", runs: pd.DataFrame, panel: Panel, styles: Styles) -> None:
    """`runs` is indexed by the label of each row's line."""
    points = runs.reindex(columns=[panel.x, panel.y]).set_axis(["x", "y"], axis=1).astype(float)
    points = points[points["x"].gt(0 if panel.log_x else -math.inf)]
    points = points[points["y"].between(0 if panel.log_y else -math.inf, math.inf, "neither")]
    axes.set(xlabel=panel.x_label or panel.x, ylabel=panel.y_label or panel.y)
    name_panel(axes, panel.title)
    if points.empty:
        show_empty(axes, "no data")
        return
    medians = points.groupby([points.index, "x"])["y"].median()
    for label, style in styles.items():
        if label in points.index:
            line = medians.loc[label]
            drawstyle = "steps-post" if panel.steps else "default"
            gap = 1 + len(line) // MOST_MARKS
            axes.plot(line.index, line, drawstyle=drawstyle, markevery=gap, **style)
    if panel.log_x:
        log_axis(axes, "x", points["x"].min() / 1.2, points["x"].max() * 1.2)
    elif (points["x"] % 1 == 0).all():
        whole_ticks(axes)
        axes.xaxis.set_major_formatter(compact)
    if panel.log_y:
        log_axis(axes, "y", medians.min() / 1.4, medians.max() * 1.4)
    else:
        axes.update_datalim([(points["x"].min(), 0)])
        axes.autoscale_view(scalex=False)
        axes.yaxis.set_major_formatter(compact)


def line_chart(
    name: str,
    caption: str,
    runs: pd.DataFrame,
    *,
    by: str = "configuration",
    panels: Sequence[Panel],
    columns: int = 3,
) -> Chart:
    """One line for each value of the column `by`. Rows that lack x or y are skipped."""
    runs = runs.dropna(subset=by) if by in runs else runs.iloc[:0].assign(**{by: ""})
    runs = runs.set_axis(runs[by].astype(str).to_list())
    styles = line_styles(as_given(runs.assign(line=runs.index), "line"))
    columns = min(columns, len(panels))

    def draw(figure: "Figure") -> None:
        grid = panel_grid(figure, len(panels), styles, columns=columns)
        for axes, panel in zip(grid, panels, strict=True):
            _draw_panel(axes, runs, panel, styles)

    return Chart(name, caption, draw, (max(6.4, 4.0 * columns), 4.2))
