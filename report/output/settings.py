"""matplotlib's settings while figures are drawn: ours, with the user's style on top."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.font_manager import FontProperties

from tablebench.report.charts.style import MARKER_SIZE
from tablebench.report.errors import ChoiceError
from tablebench.report.output.fonts import font_families

#: In points. No text is smaller, whatever the style says.
SMALLEST_TEXT = 7

DEFAULTS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titley": 1.0,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.6,
    "hatch.linewidth": 0.6,
    "legend.frameon": False,
    "legend.handlelength": 3.4,
    "legend.columnspacing": 1.2,
    "lines.markersize": MARKER_SIZE,
    # Publishers refuse the default, Type 3 fonts.
    "pdf.fonttype": 42,
}
FOR_PAPER: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": "medium",
    "axes.titlepad": 3,
    "axes.labelpad": 2.5,
    "axes.linewidth": 0.6,
    "figure.constrained_layout.h_pad": 0.03,
    "figure.constrained_layout.w_pad": 0.03,
    "legend.borderpad": 0.1,
    "legend.handlelength": 2.8,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.3,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    **{f"{side}tick.major.{name}": 2.5 for side in "xy" for name in ("size", "pad")},
    **{f"{side}tick.major.width": 0.6 for side in "xy"},
}
#: No style changes these: names stay text, and a file has the width that was asked for.
FIXED: dict[Any, Any] = {
    "text.parse_math": False,
    "axes.formatter.use_mathtext": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "savefig.bbox": "standard",
    "savefig.dpi": "figure",
}
_TEXT_SIZES: tuple[Any, ...] = (
    *("font.size", "axes.titlesize", "axes.labelsize"),
    *("xtick.labelsize", "ytick.labelsize", "legend.fontsize"),
)


def _read(file: str) -> dict[Any, Any]:
    return dict(mpl.rc_params_from_file(file, use_default_template=False))


def _users_settings(style: str | None) -> dict[Any, Any]:
    """From the user's matplotlibrc, from what the program has set, and from `style`."""
    # The backend is left alone: asking for it would start one.
    names = set(mpl.rcParams) - {"backend", "backend_fallback"}
    changed = {name for name in names if mpl.rcParams[name] != mpl.rcParamsDefault[name]}
    settings = {
        name: mpl.rcParams[name] for name in changed | names & set(_read(mpl.matplotlib_fname()))
    }
    if style is None:
        return settings
    if Path(style).is_file():
        try:
            return settings | {key: value for key, value in _read(style).items() if key in names}
        except UnicodeDecodeError:
            raise ChoiceError(f"{style}: a style file must be in UTF-8") from None
    if style not in mpl.style.library:
        known = ", ".join(name for name in mpl.style.available if not name.startswith("_"))
        raise ChoiceError(f"there is no style or file {style!r}: choose from {known}")
    return settings | dict(mpl.style.library[style])


@contextmanager
def figure_settings(*, paper: bool, style: str | None = None) -> Iterator[None]:
    """`style` is the name of one of matplotlib's styles, or the path of a style file."""
    users = _users_settings(style)
    own_font = any(name.startswith("font.") and name != "font.size" for name in users)
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        mpl.rcdefaults()
        mpl.rcParams.update(DEFAULTS | (FOR_PAPER if paper else {}) | users | FIXED)
        for name in _TEXT_SIZES:
            size = FontProperties(size=mpl.rcParams[name]).get_size_in_points()
            mpl.rcParams[name] = max(size, SMALLEST_TEXT)
        if mpl.rcParams["text.usetex"]:
            # LaTeX chooses the fonts, and matplotlib then takes only a single family.
            yield
            return
        with font_families(mpl.rcParams["font.family"] if own_font else []) as families:
            mpl.rcParams["font.family"] = families
            yield
