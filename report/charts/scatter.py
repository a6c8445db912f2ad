"""The subject against each of the other configurations, instance by instance."""

from typing import TYPE_CHECKING, Any

import numpy as np

from tablebench.report.charts.axes import log_axis, set_title
from tablebench.report.charts.layout import LONGEST_LABEL, em, fitted, panel_grid
from tablebench.report.charts.points import instance_records, name_points
from tablebench.report.charts.style import curve_styles
from tablebench.report.comparison import Comparison
from tablebench.report.content import Chart
from tablebench.report.tables.summary import default_subject, ranking
from tablebench.report.text import number, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_RIVALS = 9
#: With more points than this, a PDF holds them as an image.
MOST_VECTOR_POINTS = 2000


def _limit_name(comparison: Comparison, labels: list[str]) -> str:
    """What the line for the unsolved runs is called: "timeout" only if they all timed out."""
    runs = comparison.runs
    unsolved = runs[~runs["solved"] & runs["configuration"].isin(labels)]
    if not (unsolved["status"] == "timeout").all():
        return f"un{comparison.solved_word}"
    limits = unsolved["limit"].unique()
    return f"timeout, {number(limits[0])} s" if len(limits) == 1 else "timeout"


def _draw_limit(axes: "Axes", low: float, edge: float, name: str) -> None:
    axes.plot([low, edge, edge], [edge, edge, low], ":", color="0.3", linewidth=0.8)
    look: dict[str, Any] = {"textcoords": "offset points", "color": "0.3", "va": "bottom"}
    axes.annotate(name, (low, edge), (3, 2.5), ha="left", **look)


def scatter_chart(name: str, comparison: Comparison, subject: str | None = None) -> Chart:
    """`subject` is on every x axis. By default it is `default_subject`."""
    if subject not in comparison.labels:
        subject = default_subject(comparison)
    others = [label for label in ranking(comparison) if label != subject]
    rivals = [label for label in comparison.labels if label in others[:MOST_RIVALS]]
    styles = curve_styles(comparison)
    shown = {label: shortened(style["label"], LONGEST_LABEL) for label, style in styles.items()}
    measure = comparison.measure
    times = comparison.times[[subject, *rivals]] * measure.scale
    finite = times.to_numpy()[np.isfinite(times.to_numpy())]
    some_unsolved = finite.size < times.size

    def draw(figure: "Figure") -> None:
        records = instance_records(comparison)
        top = comparison.ceiling * measure.scale if some_unsolved else finite.max()
        low = finite.min(initial=top) / 1.5
        margin = max(1.2, (top / low) ** 0.06)
        edge = top * margin
        span = (low, edge * margin)
        crowded = comparison.count > MOST_VECTOR_POINTS
        grid = panel_grid(figure, len(rivals), {}, square=True)
        # All the x axes show the subject, so it is named once.
        foot = (shown[subject], f"Both axes: {measure.axis}")
        lines = (fitted(text, figure.get_figwidth() - em(), em()) for text in foot)
        figure.supxlabel("\n".join(lines), size=72 * em())
        for axes, rival in zip(grid, rivals, strict=True):
            axes.plot(span, span, color="0.3", linewidth=0.8)
            if some_unsolved:
                _draw_limit(axes, low, edge, _limit_name(comparison, [subject, *rivals]))
            dots = {"linestyle": "", "alpha": 0.15 if crowded else 0.7, "rasterized": crowded}
            dots["markersize"] = styles[rival]["markersize"] * (0.3 if crowded else 0.9)
            across, up = (times[label].clip(upper=edge) for label in (subject, rival))
            (line,) = axes.plot(across, up, **{**styles[rival], **dots})
            name_points(line, records, [subject, rival])
            log_axis(axes, "x", *span)
            log_axis(axes, "y", *span)
            axes.set(ylabel=shown[rival])
            set_title(axes, f"{(up > across).sum():,} of {comparison.count:,} above the diagonal")

    against = "each other one" if len(rivals) == len(others) else f"the best {len(rivals)} others"
    limit = f" Un{comparison.solved_word} runs lie on the dotted lines." * some_unsolved
    caption = (
        f"{subject} against {against} over {comparison.scope}. Above the diagonal, {subject} "
        f"{measure.better}.{limit} {comparison.method}"
    )
    columns = 2 if len(rivals) == 4 else min(3, len(rivals))
    return Chart(name, caption, draw, (3.8 * columns, 4.2))
