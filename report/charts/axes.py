"""What the charts share. Margins are set by hand: automatic layout doubles the time to draw."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from tablebench.report.text import shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Styles = Mapping[str, Mapping[str, Any]]

#: Inches around a panel, for its title, ticks and axis labels.
LEFT, RIGHT, TOP, BOTTOM = 0.75, 0.25, 0.4, 0.55
LEGEND_ROW = 0.2
LONGEST_LABEL = 44
MARKS_PER_CURVE = 7


def legend_texts(styles: Styles) -> list[str]:
    return [shortened(style.get("label", name), LONGEST_LABEL) for name, style in styles.items()]


def legend_columns(styles: Styles, width: float) -> int:
    longest = max(map(len, legend_texts(styles)), default=0)
    fit = max(1, int((width - 0.2) / (0.7 + 0.07 * longest)))
    rows = math.ceil(len(styles) / fit)
    return math.ceil(len(styles) / rows) if rows else 1


def legend_height(styles: Styles, width: float) -> float:
    return LEGEND_ROW * math.ceil(len(styles) / legend_columns(styles, width)) + 0.1


def size_with_legend(
    styles: Styles, width: float = 6.4, height: float = 3.9
) -> tuple[float, float]:
    return width, height + legend_height(styles, width)


def add_legend(figure: "Figure", styles: Styles, width: float | None = None) -> float:
    """Below the panels, where it hides no curve. Returns the inches that it takes."""
    from matplotlib.lines import Line2D

    width = width or figure.get_figwidth()
    if styles:
        legend = figure.legend(
            [Line2D([], [], **style) for style in styles.values()],
            ["label"] * len(styles),
            loc="lower center",
            bbox_to_anchor=(width / figure.get_figwidth() / 2, 0),
            ncols=legend_columns(styles, width),
        )
        # Set afterwards, because matplotlib skips labels that begin with an underscore.
        for text, label in zip(legend.get_texts(), legend_texts(styles), strict=True):
            text.set_text(label)
    return legend_height(styles, width)


def panel(figure: "Figure", box: tuple[float, float, float, float], left: float = LEFT) -> "Axes":
    """Axes that fit, with their labels, in `box`: left, bottom, width and height in inches."""
    x, y, width, height = box
    across, up = figure.get_size_inches()
    inner = (width - left - RIGHT) / across, (height - BOTTOM - TOP) / up
    return figure.add_axes(((x + left) / across, (y + BOTTOM) / up, *inner))


def panel_grid(figure: "Figure", count: int, columns: int, below: float = 0.0) -> list["Axes"]:
    """A grid of panels, row by row, above `below` inches."""
    rows = math.ceil(count / columns)
    width, height = figure.get_figwidth() / columns, (figure.get_figheight() - below) / rows
    return [
        panel(figure, (width * column, below + height * (rows - 1 - row), width, height))
        for row, column in (divmod(place, columns) for place in range(count))
    ]


def main_panel(figure: "Figure", styles: Styles) -> "Axes":
    return panel_grid(figure, 1, 1, below=add_legend(figure, styles))[0]


def _inches_wide(axes: "Axes") -> float:
    return axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi


def set_title(axes: "Axes", title: str, note: str = "") -> None:
    room = int(_inches_wide(axes) * 12)
    name = shortened(title, max(12, room - len(note) - 3))
    axes.set_title(f"{name}: {note}" if name and note else name or note, loc="left")


def compact(value: float, _position: object = None) -> str:
    """A tick's text, without the typesetting of powers, which is slow."""
    for unit, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= max(unit, 1e4):
            return f"{value / unit:g}{suffix}"
    return f"{value:g}"


def log_axis(axes: "Axes", side: Literal["x", "y"], low: float, high: float) -> None:
    """A logarithmic axis from `low` to `high`, with a few round ticks."""
    if math.isclose(low, high):
        low, high = low / 2, high * 2
    decades = math.log10(high / low)
    room = min(2.5, 0.65 * _inches_wide(axes)) if side == "x" else 2.5
    steps: tuple[float, ...]
    if decades > room:
        steps = (1,) if decades > 1.4 * room else (1, 3)
    else:
        steps = (1, 2, 5) if decades > 0.8 else (1, 1.2, 1.5, 2, 3, 5, 7)
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    ticks = [step * 10.0**power for power in powers[:: 1 + len(powers) // 10] for step in steps]
    ticks = [tick for tick in ticks if low <= tick <= high]
    # The limits come first, or matplotlib would look for some, and warn of a lone value.
    axes.set(**{f"{side}lim": (low, high), f"{side}scale": "log"})
    axis = axes.xaxis if side == "x" else axes.yaxis
    axis.set_ticks(ticks, [compact(tick) for tick in ticks])
    axis.set_ticks([], minor=True)


def slant(crowded: bool) -> dict[str, Any]:
    """The look of the labels along an x axis."""
    return {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}


def whole_ticks(axes: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    # Without min_n_ticks, a single value gets fractions around it.
    whole = MaxNLocator(nbins=7, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    axes.xaxis.set_major_locator(whole)
