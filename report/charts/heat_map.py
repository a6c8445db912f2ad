"""A grid of positive numbers, shaded from the lowest to the highest."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tablebench.report.charts.layout import (
    column_names,
    em,
    fitted,
    per_row,
    row_names,
    set_height,
    text_width,
)
from tablebench.report.content import Chart
from tablebench.report.text import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def heat_map(name: str, caption: str, frame: pd.DataFrame, *, value_label: str) -> Chart:
    """Columns that do not fit the figure's width go on in a further panel."""
    values = frame.to_numpy(dtype=float)
    logs = np.ma.log2(np.ma.masked_invalid(values))
    # The scale spans a factor of 2 at least, so that noise does not look like contrast.
    shades = (logs - logs.min()) / max(1, logs.max() - logs.min()) if logs.count() else None

    def draw(figure: "Figure") -> None:
        width, size = figure.get_figwidth(), em("font.size")
        rows, names_width, row_height = row_names(map(str, frame.index), 0.4 * width)
        room = width - names_width - 2 * size
        narrowest = text_width("\n".join(map(number, values.flat)), size) + size
        count = per_row(len(frame.columns), room / max(narrowest, 2 * size))
        panels = max(1, math.ceil(len(frame.columns) / count))
        columns, look, names_height = column_names(map(str, frame.columns), room / count)
        label = fitted(value_label, room, em())
        each = max(1, len(rows)) * max(row_height, 0.055 * min(width, 6.4)) + names_height + size
        set_height(figure, panels * each + (2 + 1.2 * label.count("\n")) * em())
        for place, axes in enumerate(figure.subplots(panels, squeeze=False)[:, 0]):
            own = slice(place * count, (place + 1) * count)
            if shades is not None:
                axes.pcolormesh(shades[:, own], cmap="Blues", vmin=-0.1, vmax=1.05, ec="white")
                for (row, column), value in np.ndenumerate(values[:, own]):
                    ink = "white" if shades[:, own].filled(0)[row, column] > 0.55 else "black"
                    centre = column + 0.5, row + 0.5
                    axes.text(*centre, number(value), ha="center", va="center", color=ink)
            axes.set_xticks(np.arange(len(columns[own])) + 0.5, columns[own], **look)
            axes.set_yticks(np.arange(len(rows)) + 0.5, rows)
            axes.set(xlim=(0, count), ylim=(max(1, len(rows)), 0))
            axes.tick_params(length=0)
            axes.grid(False)
            axes.spines[:].set_visible(False)
        axes.set_xlabel(label)

    return Chart(name, caption, draw, (max(6.4, 1.5 + 1.1 * len(frame.columns)), 4.2))
