"""Each configuration's solved instances, from its quickest to its slowest."""

from typing import TYPE_CHECKING

import numpy as np

from tablebench.report.charts.axes import log_axis, marks_per_curve, set_title, whole_ticks
from tablebench.report.charts.layout import main_panel
from tablebench.report.charts.style import curve_styles
from tablebench.report.comparison import Comparison
from tablebench.report.content import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def cactus_chart(name: str, comparison: Comparison) -> Chart:
    styles = curve_styles(comparison)
    measure, word = comparison.measure, comparison.solved_word

    def draw(figure: "Figure") -> None:
        axes = main_panel(figure, styles)
        solved = comparison.runs[comparison.runs["solved"]]
        values = solved["time"] * measure.scale
        gap = max(1, comparison.count // marks_per_curve(axes))
        for label, style in styles.items():
            own = np.sort(values[solved["configuration"] == label])
            marks = list(range(own.size - 1, -1, -gap))
            axes.plot(np.arange(1, own.size + 1), own, markevery=marks, **style)
        if len(solved):
            log_axis(axes, "y", values.min() / 1.5, values.max() * 1.5)
        whole_ticks(axes)
        axes.set(xlim=(0, comparison.count * 1.03), xlabel=f"instances {word}", ylabel=measure.axis)
        set_title(axes, "Cactus", comparison.scope)

    caption = (
        f"Cactus plot over {comparison.scope}: each configuration's {word} instances, from its "
        f"easiest to its hardest. Lower and further right is better. {comparison.method}"
    )
    return Chart(name, caption, draw)
