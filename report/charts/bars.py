"""Clusters of bars."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tablebench.report.charts.axes import compact, log_axis
from tablebench.report.charts.layout import Legend, column_names, em, per_row, set_height
from tablebench.report.charts.style import line_styles
from tablebench.report.content import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----", "oo", "||||")
#: In inches. Clusters that would have thinner bars go on in a further panel.
THINNEST_BAR = 0.05


def bar_chart(
    name: str, caption: str, frame: pd.DataFrame, *, y_label: str, log: bool = False
) -> Chart:
    """A cluster for each row of `frame`, with a bar for each column."""
    styles = line_styles(map(str, frame.columns))
    values = frame.to_numpy(dtype=float)
    positive = values[np.isfinite(values) & (values > 0)]

    def draw(figure: "Figure") -> None:
        width = figure.get_figwidth()
        room = width - 6 * em()
        count = per_row(len(frame), room / max(2 * em(), THINNEST_BAR * (len(styles) + 1)))
        rows = max(1, math.ceil(len(frame) / count))
        names, look, names_height = column_names(map(str, frame.index), room / count)
        legend = Legend.within(width, styles if values.size else ())
        each = max(10 * em(), min(0.5 * width, 3.4) / rows)
        set_height(figure, rows * (each + names_height) + legend.height)
        panels = figure.subplots(rows, sharey=True, squeeze=False)[:, 0]
        if log and positive.size:
            log_axis(panels[0], "y", positive.min() / 2, positive.max() * 1.5)
        else:
            panels[0].yaxis.set_major_formatter(compact)
        for row, axes in enumerate(panels):
            own = slice(row * count, (row + 1) * count)
            clusters = np.arange(len(names[own]))
            for place, style in enumerate(styles.values()):
                step = 0.8 / len(styles)
                fill = {"color": style["color"], "hatch": HATCHES[place % len(HATCHES)]}
                centres = clusters - 0.4 + (place + 0.5) * step
                axes.bar(centres, values[own, place], step, edgecolor="white", lw=0.3, **fill)
            axes.set_xticks(clusters, names[own], **look)
            axes.set(xlim=(-0.6, count - 0.4), ylabel=y_label)
            axes.grid(False, axis="x")
        legend.add_to(figure, panels[0].containers)

    width = min(12.0, max(6.4, 1 + 0.14 * len(frame) * (len(styles) + 1)))
    return Chart(name, caption, draw, (width, 4.4))
