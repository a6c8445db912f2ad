"""Charts to PNG and PDF files, on every core."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from tablebench.model.errors import TablebenchError
from tablebench.report.charts.axes import OPTIONAL_TITLE
from tablebench.report.charts.layout import fitted
from tablebench.report.charts.points import Points, named_points
from tablebench.report.charts.style import MARKER_SIZE
from tablebench.report.content import Chart
from tablebench.report.output.folder import MAKER
from tablebench.report.output.latex import escaped
from tablebench.report.output.settings import SMALLEST_TEXT, figure_settings
from tablebench.report.workers import forkable_cores, worker_pool

#: The resolution of a PNG file: for the page, and for a paper.
DPI, PAPER_DPI = 150, 300

#: The work of `rendering`, which forked processes inherit: a chart's closure cannot be pickled.
_pending: list[tuple[Chart, Path]] = []


def drawn(chart: Chart) -> Figure:
    """The figure, laid out once for all the files that it is saved to."""
    figure = Figure(figsize=chart.size, dpi=DPI if chart.titled else PAPER_DPI)
    chart.draw(figure)
    if not chart.titled:
        _adapt_to_paper(figure)
    _scale_markers(figure)
    labels = {text: text.get_text() for text, _ in _panel_labels(figure)}
    if mpl.rcParams["text.usetex"]:
        _escape_for_latex(figure)
    if isinstance(engine := figure.get_layout_engine(), ConstrainedLayoutEngine):
        engine.execute(figure)
        # A wrapped label takes room from the panels, so another may then need wrapping.
        for _ in range(3):
            if not _wrap_labels(figure, labels):
                break
            engine.execute(figure)
        figure.set_layout_engine(None)
    return figure


def _titles(axes: Any) -> list[Text]:
    """Those on the left, in the centre and on the right. `axes.title` is only the second."""
    texts = (each for each in axes.get_children() if isinstance(each, Text))
    return [text for text in texts if text not in axes.texts and text.get_text()]


def _panel_labels(figure: Figure) -> Iterator[tuple[Text, float]]:
    """Each title and axis label, with the inches that it may take."""
    for axes in figure.axes:
        width, height = axes.bbox.width / figure.dpi, axes.bbox.height / figure.dpi
        yield axes.yaxis.label, height
        yield from ((text, width) for text in (axes.xaxis.label, *_titles(axes)))


def _wrap_labels(figure: Figure, labels: dict[Text, str]) -> bool:
    """`labels` has their texts as the chart set them. Returns whether any gained a line."""
    changed = False
    for text, room in list(_panel_labels(figure)):
        lines = fitted(labels[text], room, float(text.get_fontsize()) / 72)
        if lines.count("\n") > text.get_text().count("\n"):
            text.set_text(escaped(lines) if text.get_usetex() else lines)
            changed = True
    return changed


def _adapt_to_paper(figure: Figure) -> None:
    """Also for a chart that a user's report module has drawn in its own way."""
    for axes in figure.axes:
        for title in _titles(axes):
            if title.get_gid() == OPTIONAL_TITLE or len(figure.axes) == 1:
                title.set_text("")
    if figure.get_suptitle():
        figure.suptitle("")
    if figure.get_layout_engine() is None and all(axes.get_subplotspec() for axes in figure.axes):
        figure.set_layout_engine("constrained")
    for text in figure.findobj(Text):
        text.set_fontsize(max(float(text.get_fontsize()), SMALLEST_TEXT))


def _scale_markers(figure: Figure) -> None:
    legends = [legend for part in (figure, *figure.subfigs) for legend in part.legends]
    lines = [line for axes in figure.axes for line in axes.lines]
    for line in (*lines, *(line for legend in legends for line in legend.get_lines())):
        line.set_markersize(line.get_markersize() * mpl.rcParams["lines.markersize"] / MARKER_SIZE)


def _escaped_tick(plain: Callable[[float, Any], str], value: float, position: Any) -> str:
    return escaped(plain(value, position))


def _escape_for_latex(figure: Figure) -> None:
    """Under the setting text.usetex, names and signs such as % must be printed as they are."""
    for text in figure.findobj(Text):
        text.set_text(escaped(text.get_text()))
    formatters = {
        axis.get_major_formatter() for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)
    }
    for each in formatters:
        if isinstance(each, FuncFormatter):
            each.func = partial(_escaped_tick, each.func)


def _save(place: int) -> list[Points]:
    chart, stem = _pending[place]
    try:
        figure = drawn(chart)
        figure.savefig(f"{stem}.png", metadata={"Software": MAKER})
        # Without a date, the same records give the same bytes.
        figure.savefig(f"{stem}.pdf", metadata={"Creator": MAKER, "CreationDate": None})
    except RuntimeError as error:
        if not mpl.rcParams["text.usetex"]:
            raise
        lines = str(error).splitlines()
        cause = next((line for line in lines if line.startswith("!")), lines[0])
        raise TablebenchError(f"your style sets text.usetex, and LaTeX failed: {cause}") from error
    return named_points(figure)


@contextmanager
def rendering(
    charts: Sequence[Chart],
    stems: Sequence[Path],
    width: float | None = None,
    style: str | None = None,
) -> Iterator[Iterator[list[Points]]]:
    """Gives each chart's named points, once its files are written.

    With a `width` in inches, the figures are laid out for a paper.
    """
    charts = [chart.for_paper(width) if width else chart for chart in charts]
    _pending[:] = zip(charts, stems, strict=True)
    workers = min(forkable_cores(), len(charts) // 3)
    with figure_settings(paper=bool(width), style=style):
        if workers < 2:
            yield map(_save, range(len(charts)))
        else:
            with worker_pool(workers) as pool:
                yield pool.map(_save, range(len(charts)))
