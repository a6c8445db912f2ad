"""Fits panels, legends and labels into a figure's width. The height follows from them.

Lengths are in inches. Texts are measured in the font in use, which a user's style may set.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tablebench.report.text import shortened, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, FigureBase

#: For each curve, the arguments of `Axes.plot`.
Styles = Mapping[str, Mapping[str, Any]]

#: In a figure that is narrow enough for a page, panels get flatter to leave room for a caption.
WIDEST_PAGE, TALLEST = 7.5, 6.8
#: A longer name is cut from the middle. A shorter one is wrapped where it does not fit.
LONGEST_LABEL = 90


def _setting(name: Any) -> Any:
    import matplotlib as mpl

    return mpl.rcParams[name]


def em(size: str = "axes.labelsize") -> float:
    """The font size that this setting of matplotlib gives."""
    from matplotlib.font_manager import FontProperties

    return FontProperties(size=_setting(size)).get_size_in_points() / 72


def text_width(text: str, size: float) -> float:
    """Of its longest line, in the font size `size`."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=72 * size)
    lines = filter(None, text.split("\n"))
    widths = (text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return max(widths, default=0.0) / 72


def fitted(text: str, width: float, size: float) -> str:
    """With line breaks, so that it is no wider than `width` in the font size `size`."""
    return "\n".join(wrapped(text, width, lambda line: text_width(line, size)))


def row_names(names: Iterable[str], width: float) -> tuple[list[str], float, float]:
    """Labels for the ticks of a y axis, within `width`; with their width and a row's height."""
    size = em("ytick.labelsize")
    texts = [fitted(shortened(name, LONGEST_LABEL), width, size) for name in names]
    lines = 1 + max((text.count("\n") for text in texts), default=0)
    return texts, text_width("\n".join(texts), size), (0.6 + 1.2 * lines) * size


def column_names(names: Iterable[str], width: float) -> tuple[list[str], dict[str, Any], float]:
    """Labels for the ticks of an x axis that are `width` apart; with their look and height."""
    size = em("xtick.labelsize")
    names = [shortened(name, LONGEST_LABEL) for name in names]
    if text_width("\n".join(" ".join(names).split()), size) <= width - size / 2:
        texts = [fitted(name, width - size / 2, size) for name in names]
        return texts, {}, 1.2 * size * (1 + max((text.count("\n") for text in texts), default=0))
    texts = [shortened(name, 28) for name in names]
    look = {"rotation": 45, "ha": "right", "va": "center", "rotation_mode": "anchor"}
    return texts, look, 0.71 * text_width("\n".join(texts), size) + size


def per_row(count: int, most: float) -> int:
    """How many of `count` things go in a row, so that the fewest rows are about equally full."""
    rows = math.ceil(count / max(1, int(most)))
    return math.ceil(count / rows) if rows else 1


@dataclass(frozen=True)
class Legend:
    """A legend below the panels, where it hides no curve."""

    texts: list[str]
    columns: int
    height: float

    @classmethod
    def within(cls, width: float, names: Iterable[str]) -> "Legend":
        size = em("legend.fontsize")
        handle = size * (_setting("legend.handlelength") + _setting("legend.handletextpad"))
        gap, padding = size * _setting("legend.columnspacing"), size * _setting("legend.borderpad")
        room = width - 2 * padding - size
        texts = [fitted(shortened(name, LONGEST_LABEL), room - handle, size) for name in names]
        widths = [handle + text_width(text, size) for text in texts]
        heights = [1.2 * text.count("\n") + 1 + _setting("legend.labelspacing") for text in texts]

        def columns_of(values: list[float], count: int) -> list[list[float]]:
            """As matplotlib fills them: downwards, with the longer columns first."""
            rows, longer = divmod(len(values), count)
            starts = [place * rows + min(place, longer) for place in range(count + 1)]
            return [values[starts[place] : starts[place + 1]] for place in range(count)]

        choices = {per_row(len(texts), most) for most in range(2, len(texts) + 1)}
        fitting = (
            n for n in choices if sum(map(max, columns_of(widths, n))) + gap * n <= room + gap
        )
        count = max(fitting, default=1)
        return cls(texts, count, size * max(map(sum, columns_of(heights, count))) + 2 * padding)

    @classmethod
    def of_curves(cls, width: float, styles: Styles) -> "Legend":
        return cls.within(width, (style.get("label", name) for name, style in styles.items()))

    def add_to(self, figure: "FigureBase", handles: Sequence[Any]) -> None:
        if not self.texts:
            return
        blanks = ["label"] * len(self.texts)
        legend = figure.legend(handles, blanks, loc="outside lower center", ncols=self.columns)
        # Set afterwards, because matplotlib skips labels that begin with an underscore.
        for text, label in zip(legend.get_texts(), self.texts, strict=True):
            text.set_text(label)


def curve_handles(styles: Styles) -> list[Any]:
    from matplotlib.lines import Line2D

    return [Line2D([], [], **style) for style in styles.values()]


def set_height(figure: "Figure", height: float) -> None:
    figure.set_figheight(height)
    figure.set_layout_engine("constrained")


def panel_height(width: float) -> float:
    """Of a single panel that is `width` wide, with its ticks and labels."""
    return max(0.58 * width, min(0.95 * width, 17 * em()))


def panel_grid(
    figure: "Figure", count: int, styles: Styles, *, columns: int = 3, square: bool = False
) -> list["Axes"]:
    """Panels, row by row, above a legend of `styles`. A narrow figure gets fewer `columns`."""
    width = figure.get_figwidth()
    columns = per_row(count, min(columns, width / (13 * em())))
    rows = math.ceil(count / columns)
    legend = Legend.of_curves(width, styles)
    each = max(0.85 * width / columns, 13.5 * em()) if columns > 1 else panel_height(width)
    if square:
        each = min(width / columns, 3.7)
    if width <= WIDEST_PAGE:
        each = max(11 * em(), min(each, (TALLEST - legend.height) / rows))
    set_height(figure, rows * each + legend.height)
    legend.add_to(figure, curve_handles(styles))
    grid = figure.add_gridspec(rows, columns)
    return [figure.add_subplot(grid[divmod(place, columns)]) for place in range(count)]


def main_panel(figure: "Figure", styles: Styles) -> "Axes":
    return panel_grid(figure, 1, styles)[0]
