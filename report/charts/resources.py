"""A series' curves beside its memory and time split (Ingmar 2017, Appendix B)."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from tablebench.report.charts.layout import (
    Legend,
    Styles,
    curve_handles,
    em,
    panel_height,
    row_names,
    set_height,
    text_width,
)
from tablebench.report.charts.solved import draw_solved, solved_caption
from tablebench.report.charts.style import curve_styles
from tablebench.report.comparison import Comparison
from tablebench.report.content import Chart
from tablebench.report.text import counted, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PARTS = {
    "propagation_s": "propagation",
    "update_s": "table updates",
    "restoration_s": "restoration",
}
SHADES = ("0.15", "0.5", "0.78", "white")
#: In inches. In a figure narrower than both together, the bars go below the curves.
CURVES_WIDTH, BARS_WIDTH = 5.6, 3.6


def time_split(profiles: pd.DataFrame, labels: list[str]) -> tuple[pd.DataFrame, int]:
    """Percent of search time by part, over the instances profiled under all, and their number."""
    usable = profiles[profiles["configuration"].isin(labels) & (profiles["search_s"] > 0)]
    usable = usable.dropna(subset=list(PARTS))
    ran = usable.groupby("key")["key"].transform("size")
    usable = usable[ran == ran.max()]
    sums = usable.groupby("configuration")[[*PARTS, "search_s"]].sum()
    split = sums[list(PARTS)].rename(columns=PARTS)
    split["other"] = (sums["search_s"] - split.sum(axis=1)).clip(lower=0)
    if set(usable["restoration"]) == {"copy"}:
        split = split.rename(columns={"restoration": "copying"})
    return 100 * split.div(split.sum(axis=1), axis=0), usable["key"].nunique()


def _draw_memory(axes: "Axes", peaks: "pd.Series[float]", styles: Styles, width: float) -> None:
    """`width` is about that of the panel, in which the numbers need room after their bars."""
    lengths, texts = peaks.fillna(0), [f" {number(peak)}" for peak in peaks]
    axes.barh(range(len(peaks)), lengths, 0.7, color=[style["color"] for style in styles.values()])
    for row, (length, text) in enumerate(zip(lengths, texts, strict=True)):
        axes.text(length, row, text, va="center", in_layout=False)
    share = max(0.2, 1 - text_width("\n".join(texts), em("font.size")) / width)
    axes.set(xlim=(0, lengths.max() / share or 1), xticks=[])
    axes.spines["bottom"].set_visible(False)


def _draw_split(axes: "Axes", split: pd.DataFrame) -> None:
    starts = split.cumsum(axis=1) - split
    for part, shade in zip(split.columns, SHADES, strict=True):
        look: dict[str, Any] = {"color": shade, "edgecolor": "0.15", "linewidth": 0.5}
        axes.barh(range(len(split)), split[part], 0.7, left=starts[part], **look)
    axes.set(xlim=(0, 100.5), xticks=[0, 50, 100], xlabel="search time (%)")


def _memory(comparison: Comparison) -> tuple[str, str, str]:
    """The column to show, its title and its caption. Added and peak memory are never mixed."""
    runs = comparison.runs
    known = runs["memory_mb"].notna()
    if known[runs["solved"]].all() and known.groupby(runs["configuration"]).any().all():
        caption = "the most memory that any of those runs added to its process"
        if runs["outside"].any():
            caption += " (for an external solver, all that its program held)"
        return "memory_mb", "memory added (MB)", caption
    caption = (
        "the highest peak memory of those runs, with the interpreter's (not all of them recorded "
        "what the run itself added)"
    )
    return "peak_memory_mb", "peak memory (MB)", caption


def resources_chart(name: str, title: str, comparison: Comparison, profiles: pd.DataFrame) -> Chart:
    """`profiles` are profile runs. The time split is left out if there are none."""
    styles = curve_styles(comparison)
    column, memory_title, memory_caption = _memory(comparison)
    peaks = comparison.runs.groupby("configuration")[column].max()[comparison.labels]
    split, profiled = pd.DataFrame(), 0
    if len(profiles):
        split, profiled = time_split(profiles, comparison.labels)
    split = split.reindex(comparison.labels).fillna(0)

    def draw(figure: "Figure") -> None:
        width = figure.get_figwidth()
        beside = width >= CURVES_WIDTH + BARS_WIDTH
        curves_width, bars_width = (
            (CURVES_WIDTH, width - CURVES_WIDTH) if beside else (width, width)
        )
        names, names_width, row_height = row_names(styles, 0.42 * bars_width)
        curves_legend = Legend.of_curves(curves_width, styles)
        parts_legend = Legend.within(bars_width, split.columns)
        curves_height = panel_height(curves_width) + curves_legend.height
        bars_height = len(names) * row_height + (3 + 1.5 * bool(profiled)) * em()
        bars_height += parts_legend.height
        if beside:
            height = max(curves_height, 1.05 * bars_height)
            set_height(figure, height)
            grid = figure.add_gridspec(1, 2, width_ratios=[curves_width, bars_width])
            share = min(0.99, 1.3 * bars_height / height)
            right = grid[1].subgridspec(2, 1, height_ratios=[share, 1 - share])
            curves, bars = figure.add_subfigure(grid[0]), figure.add_subfigure(right[0])
        else:
            set_height(figure, curves_height + bars_height)
            grid = figure.add_gridspec(2, 1, height_ratios=[curves_height, bars_height])
            curves, bars = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
        draw_solved(curves.add_subplot(), title, comparison, styles)
        curves_legend.add_to(curves, curve_handles(styles))
        panels = bars.subplots(1, 1 + bool(profiled), sharey=True, squeeze=False)[0]
        _draw_memory(panels[0], peaks, styles, (bars_width - names_width) / len(panels) - 2 * em())
        panels[0].set_yticks(range(len(names)), names)
        panels[0].set(ylim=(len(names) - 0.4, -0.6), xlabel=memory_title)
        if profiled:
            _draw_split(panels[1], split)
            parts_legend.add_to(bars, panels[1].containers)
        for axes in panels:
            axes.tick_params(axis="y", length=0)
            axes.grid(False)

    caption = f"{solved_caption(title, comparison)} The bars show {memory_caption}"
    if profiled:
        caption += (
            f", and where search time goes in profile runs of {counted(profiled, 'instance')}"
        )
    width = CURVES_WIDTH + BARS_WIDTH * (1.5 if profiled else 1.05)
    return Chart(name, f"{caption}.", draw, (width, 4.2))
