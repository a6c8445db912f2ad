"""Percent solved against the timeout (Ingmar 2017, Figure 3)."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from tablebench.report.charts.axes import log_axis, marks_per_curve, set_title, show_empty
from tablebench.report.charts.layout import Styles, main_panel
from tablebench.report.charts.style import curve_styles
from tablebench.report.comparison import Comparison
from tablebench.report.content import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def percent_within(values: ArrayLike, bounds: ArrayLike) -> NDArray[np.float64]:
    """For each bound, the percentage of the values that do not exceed it."""
    ordered = np.sort(values)
    return 100 * np.searchsorted(ordered, np.asarray(bounds), side="right") / ordered.size


def _corners(values: NDArray[np.float64], span: tuple[float, float]) -> NDArray[np.float64]:
    return np.unique([*span, *values[(values > span[0]) & (values < span[1])]])


def draw_steps(
    axes: "Axes", values: pd.DataFrame, styles: Styles, span: tuple[float, float]
) -> None:
    """For each column, the percentage of its values up to x, on a logarithmic x axis."""
    count = marks_per_curve(axes)
    for place, (label, style) in enumerate(styles.items()):
        own = values[label].to_numpy()
        corners = _corners(own, span)
        line: Mapping[str, Any] = {**style, "marker": ""}
        axes.plot(corners, percent_within(own, corners), drawstyle="steps-post", **line)
        # Each curve has its marks at other places, so that curves which coincide all show.
        fractions = (np.arange(count) + (place + 0.5) / len(styles)) / count
        marks = span[0] * (span[1] / span[0]) ** fractions
        axes.plot(marks, percent_within(own, marks), **{**style, "linestyle": "", "zorder": 3})
    log_axis(axes, "x", *span)
    axes.set_ylim(-3, 103)
    axes.set_yticks(range(0, 101, 20))


def _has_bands(comparison: Comparison) -> bool:
    return not comparison.measure.is_count and bool((comparison.runs["repeats"] > 1).any())


def draw_solved(axes: "Axes", title: str, comparison: Comparison, styles: Styles) -> None:
    if not comparison.count:
        set_title(axes, title)
        show_empty(axes, "no instance counts")
        return
    measure = comparison.measure
    times = comparison.times * measure.scale
    finite = times.to_numpy()[np.isfinite(times.to_numpy())]
    end = comparison.ceiling * measure.scale * (1 if measure.is_time else 1.5)
    if finite.size == times.size:
        # Every run is solved, so going on to a distant timeout would only squeeze the curves.
        end = min(end, 2 * finite.max())
    end = max(end, 1.05 * finite.max(initial=0))
    span = (min(finite.min(initial=end) / 1.5, end / 10), end)
    draw_steps(axes, times, styles, span)
    if _has_bands(comparison):
        fastest, slowest = (comparison.table(end) * measure.scale for end in measure.extremes)
        grid = np.geomspace(*span, 600)
        for label, style in styles.items():
            band = percent_within(slowest[label], grid), percent_within(fastest[label], grid)
            axes.fill_between(grid, *band, color=style["color"], alpha=0.15, linewidth=0)
    bound = "timeout" if measure.is_time else "limit"
    axes.set(xlabel=f"{bound} on {measure.axis}", ylabel=f"% {comparison.solved_word}")
    set_title(axes, title, comparison.scope)


def solved_caption(title: str, comparison: Comparison) -> str:
    measure = comparison.measure
    bound = "the timeout" if measure.is_time else f"a limit on {measure.noun}"
    caption = (
        f"{title}: percent {comparison.solved_word} against {bound}, over {comparison.scope}. "
        f"{comparison.method}"
    )
    if _has_bands(comparison):
        caption += " Curves use medians; bands reach from the best to the worst repeats."
    return caption


def solved_chart(name: str, title: str, comparison: Comparison) -> Chart:
    styles = curve_styles(comparison)

    def draw(figure: "Figure") -> None:
        draw_solved(main_panel(figure, styles), title, comparison, styles)

    return Chart(name, solved_caption(title, comparison), draw)
