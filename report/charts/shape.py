"""When an algorithm wins: its gain over the baseline against the shape of the tables."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tablebench.report.charts.axes import log_axis, set_title
from tablebench.report.charts.layout import LONGEST_LABEL, Legend, em, fitted, panel_grid
from tablebench.report.charts.points import instance_records, name_points
from tablebench.report.charts.style import curve_styles
from tablebench.report.comparison import Comparison
from tablebench.report.content import Chart
from tablebench.report.text import shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SHAPES = {
    "table_rows": "table size (rows)",
    "table_arity": "arity (columns)",
    "table_domain": "domain size (values)",
}
#: With more distinct values than this, neighbouring ones share a point of the line.
MOST_STEPS = 8
#: More dots than this would hide the lines.
MOST_DOTS = 2000


def _shapes(comparison: Comparison) -> tuple[pd.DataFrame, str]:
    """The rows, arity and domain size of each instance, where recorded; and words for those."""
    shapes = comparison.runs.groupby("key")[[*SHAPES, "largest_table"]].max()
    shapes = shapes.where(shapes > 0)
    if shapes["table_rows"].notna().any():
        words = "the size, arity and largest domain of each instance's biggest table"
        return shapes[list(SHAPES)].dropna(axis=1, how="all").rename(columns=SHAPES), words
    rows = shapes[["largest_table"]].set_axis([SHAPES["table_rows"]], axis=1)
    return rows, "the size of each instance's longest table (these records lack arity and domain)"


def trends(
    x: "pd.Series[float]", gains: "pd.Series[float]", series: "pd.Series[str]"
) -> pd.DataFrame:
    """For each series, the geometric means of `x` and `y` in equal steps of a logarithmic axis.

    A row of NaN stands between two series. It breaks the line, since they form no trend.
    """
    logs = pd.DataFrame({"x": np.log(x), "y": np.log(gains)})
    steps = pd.cut(logs["x"], MOST_STEPS, labels=False) if x.nunique() > MOST_STEPS else logs["x"]
    means = logs.groupby([series.to_numpy(), steps.to_numpy()]).mean()
    names = means.index.get_level_values(0).to_numpy()
    starts = 1 + np.flatnonzero(names[1:] != names[:-1])
    return pd.DataFrame(np.insert(np.exp(means.to_numpy()), starts, np.nan, 0), columns=["x", "y"])


def shape_chart(name: str, comparison: Comparison, baseline: str) -> Chart | None:
    """None if no instance has both a gain and a recorded shape."""
    shapes, words = _shapes(comparison)
    others = [label for label in comparison.labels if label != baseline]
    gains = pd.DataFrame(
        {label: comparison.ratios(label, baseline) for label in others}, shapes.index
    )
    gains = gains[shapes.notna().any(axis=1)].dropna(axis=1, how="all").dropna(how="all")
    if gains.empty:
        return None
    styles = {label: style for label, style in curve_styles(comparison).items() if label in gains}
    records = instance_records(comparison)
    dotted = gains.size <= MOST_DOTS
    measure = comparison.measure

    def draw_panel(axes: "Axes", shape: "pd.Series[float]") -> list[float]:
        """Returns the gains that it shows."""
        shown = [1.0]
        axes.axhline(1, color="0.3", linewidth=0.8)
        for label, style in styles.items():
            own = gains[label][shape.notna()].dropna()
            if own.empty:
                continue
            x = shape[own.index]
            if dotted:
                (dots,) = axes.plot(x, own, ".", color=style["color"], alpha=0.4, mew=0, ms=7)
                name_points(dots, records[own.index], [baseline, label])
            line = trends(x, own, comparison.series[own.index])
            axes.plot(line["x"], line["y"], zorder=3, **style)
            shown += (own if dotted else line["y"].dropna()).to_list()
        if shape.notna().any():
            values = np.unique(shape.dropna()).tolist()
            ticks = values if values[-1] < 1000 else []
            log_axis(axes, "x", values[0] / 1.3, values[-1] * 1.3, ticks)
        return shown

    def draw(figure: "Figure") -> None:
        grid = panel_grid(figure, len(shapes.columns), styles)
        shown = []
        for axes, (title, shape) in zip(grid, shapes.loc[gains.index].items(), strict=True):
            shown += draw_panel(axes, shape)
            axes.set(xlabel=title)
        for axes in grid:
            log_axis(axes, "y", min(shown) / 1.25, max(shown) * 1.25)
        label = f"{measure.gain} over {shortened(baseline, LONGEST_LABEL)}"
        legend = Legend.of_curves(figure.get_figwidth(), styles).height
        above = figure.get_figheight() - legend
        middle = (legend + above / 2) / figure.get_figheight()
        figure.supylabel(fitted(label, above - em(), em()), y=middle, size=72 * em(), ma="center")
        set_title(grid[0], f"{measure.gain.capitalize()} in {measure.name}")

    caption = (
        f"The {measure.gain} over {baseline} against {words}, where both "
        f"{comparison.solved_word} the instance. {'Each dot is an instance. ' * dotted}Markers "
        "are geometric means within a series, and lines join those of one series. "
        f"Above 1 is better than {baseline}. {comparison.method}"
    )
    width = max(6.4, 3.7 * len(shapes.columns))
    return Chart(name, caption, draw, (width, 4.2))
