"""Performance profiles (Dolan and Moré, Benchmarking optimization software, 2002)."""

from typing import TYPE_CHECKING

import numpy as np

from tablebench.report.charts.axes import set_title
from tablebench.report.charts.layout import main_panel
from tablebench.report.charts.solved import draw_steps
from tablebench.report.charts.style import curve_styles
from tablebench.report.comparison import Comparison
from tablebench.report.content import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def performance_chart(name: str, comparison: Comparison) -> Chart:
    styles = curve_styles(comparison)
    measure, word = comparison.measure, comparison.solved_word

    def draw(figure: "Figure") -> None:
        times = comparison.times
        factors = times.div(times.min(axis=1), axis=0).fillna(np.inf)
        worst = factors.to_numpy()[np.isfinite(factors.to_numpy())].max(initial=1)
        axes = main_panel(figure, styles)
        draw_steps(axes, factors, styles, (1, max(2, 1.2 * worst)))
        axes.set(xlabel=f"{measure.name}, as a factor of the best", ylabel=f"% {word}")
        set_title(axes, "Performance profile", comparison.scope)

    caption = (
        f"Performance profile over {comparison.scope}: the share on which each configuration is "
        f"within a factor of the best one. {comparison.method}"
    )
    return Chart(name, caption, draw)
