"""The fonts of the figures."""

import io
import logging
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fontTools import subset  # type: ignore[import-untyped]
from matplotlib import font_manager

FULL_FONT = "DejaVu Sans"
SMALL_FONT = "Tablebench Sans"
COMMON_CHARACTERS = "".join(map(chr, range(32, 127))) + "Δ×–−…≤"
#: Used, where installed, for the scripts that matplotlib's own font lacks.
FALLBACKS = ("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Zen Hei", "Droid Sans Fallback")


def _write_small_font(path: Path) -> None:
    options = subset.Options(legacy_kern=True, hinting=False, notdef_outline=True)
    options.drop_tables += ["GDEF", "GPOS", "GSUB", "MATH", "FFTM"]
    full = Path(font_manager.findfont(FULL_FONT)).read_bytes()
    font = subset.load_font(io.BytesIO(full), options)
    cutter = subset.Subsetter(options)
    cutter.populate(text=COMMON_CHARACTERS)
    cutter.subset(font)
    for name in font["name"].names:
        name.string = str(name).replace("DejaVu", SMALL_FONT.split()[0])
    subset.save_font(font, str(path), options)


def _is_installed(family: str) -> bool:
    """Warns once of a missing font. matplotlib would do so for every text."""
    try:
        font_manager.findfont(
            font_manager.FontProperties(family=[family]), fallback_to_default=False
        )
    except ValueError:
        logging.getLogger(__name__).warning("Warning: no font is installed for %r.", family)
        return False
    return True


@contextmanager
def font_families(chosen: Sequence[str] = ()) -> Iterator[list[str]]:
    """The families to try for each character, in order, beginning with those that a style chose.

    Without any, the first is a small part of matplotlib's own font. Each PDF embeds the glyphs
    that it uses, and cutting them out of the full font would take longer than all the drawing.
    """
    installed = set(font_manager.get_font_names())
    fallbacks = [FULL_FONT, *(font for font in FALLBACKS if font in installed)]
    if chosen:
        yield [*filter(_is_installed, chosen), *fallbacks]
        return
    manager = font_manager.fontManager
    with tempfile.TemporaryDirectory(prefix="tablebench-") as folder:
        path = Path(folder, "small.ttf")
        _write_small_font(path)
        manager.addfont(path)
        try:
            yield [SMALL_FONT, *fallbacks]
        finally:
            manager.ttflist = [font for font in manager.ttflist if font.fname != str(path)]
