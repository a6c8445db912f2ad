"""A table as LaTeX that fits a given width, and in which users' names stay text.

Lengths are in points. Texts are estimated in Computer Modern, which is wider than Times.
"""

import itertools
import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tablebench.report.content import ReportTable
from tablebench.report.text import cell, printable, wrapped

POINTS_PER_INCH = 72.27
#: In inches: the text width of Springer's proceedings, 12.2 cm.
DEFAULT_WIDTH = 12.2 / 2.54

_GREEK = {
    letter: rf"$\{unicodedata.name(letter).split()[-1].replace('LAMDA', 'LAMBDA').lower()}$"
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_ESCAPES = str.maketrans(
    {
        **{special: f"\\{special}" for special in "&%$#_{}"},
        **_GREEK,
        **{each.upper(): _GREEK[each].title() for each in "γδθλξπσφψω"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After the `\\` that ends a row, these two would be read as its arguments.
        "[": "{[}",
        "*": "{*}",
        "×": r"$\times$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
        "∞": r"$\infty$",
        "−": "$-$",
        "–": "--",
        "…": r"\dots{}",
    }
)
#: The widths of characters at 10 points, rounded up. Any other takes `_OTHER_WIDTH`.
_CHARACTER_WIDTHS = {
    character: width
    for width, characters in (
        (2.8, "il.,:;!'[]|"),
        (3.4, " fj-"),
        (4.0, "rst()I"),
        (4.5, "cez"),
        (5.0, "0123456789ago/*$–{}"),
        (5.6, "bdhknpquvxySJ"),
        (8.4, "m%#Δ"),
        (10.3, "MW∞"),
        (13.4, "…"),
    )
    for character in characters
}
_OTHER_WIDTH = 7.9
#: Text is wrapped to no less than this while that may still avoid a second block of columns.
_NARROWEST_TEXT = 70
#: Bold in the room of the plain number, which keeps the digits aligned. \bfseries would be wider.
_BEST = r"\def\best#1{\rlap{\fontseries{b}\selectfont#1}\phantom{#1}}%"


def escaped(text: str) -> str:
    return text.translate(_ESCAPES)


@dataclass(frozen=True)
class _Spacing:
    font_size: int
    #: The space on each side of a column.
    padding: float
    #: Whether a heading that is wider than its column's values is broken into lines.
    wraps_headings: bool = True
    widest_text: float = math.inf

    def width(self, text: str) -> float:
        """Smaller sizes of Computer Modern are relatively wider. A little is added for safety."""
        scale = {9: 0.94, 8: 0.865}[self.font_size]
        return scale * sum(_CHARACTER_WIDTHS.get(each, _OTHER_WIDTH) for each in text)

    def lines(self, text: str, width: float) -> list[str]:
        return wrapped(text, width + 0.01, self.width)


@dataclass(frozen=True)
class _Column:
    heading: str
    group: str
    cells: list[str]
    numeric: bool
    bold: frozenset[int]

    @property
    def longest_fraction(self) -> str:
        return max(map(_fraction, self.cells), key=len, default="")

    def width(self, spacing: _Spacing) -> float:
        if self.numeric:
            wholes = {each.partition(".")[0] for each in self.cells}
            body = max(map(spacing.width, wholes), default=0) + spacing.width(self.longest_fraction)
        else:
            body = min(max(map(spacing.width, set(self.cells)), default=0), spacing.widest_text)
        words = self.heading.split() if spacing.wraps_headings else [self.heading]
        heading = max(map(spacing.width, words), default=0)
        return max(body, min(heading, max(spacing.widest_text, _NARROWEST_TEXT)))

    def source(self, spacing: _Spacing) -> Iterator[str]:
        """Numbers are padded with invisible digits, so that their decimal points align."""
        fraction, width = self.longest_fraction, self.width(spacing)
        for row, text in enumerate(self.cells):
            if not self.numeric:
                yield _stacked(spacing.lines(text, width), "t", "l")
                continue
            shown = rf"\best{{{escaped(text)}}}" if row in self.bold else escaped(text)
            padding = (".".ljust(len(fraction), "0") * bool(fraction))[len(_fraction(text)) :]
            yield shown + (rf"\phantom{{{padding}}}" if padding else "")


def _fraction(number: str) -> str:
    """From the decimal point on."""
    return "".join(number.partition(".")[1:])


def _stacked(lines: Sequence[str], position: str, alignment: str) -> str:
    if len(lines) == 1:
        return escaped(lines[0])
    body = r"\\".join(map(escaped, lines))
    return rf"\begin{{tabular}}[{position}]{{@{{}}{alignment}@{{}}}}{body}\end{{tabular}}"


def _groups(columns: Sequence[_Column]) -> list[list[_Column]]:
    """Neighbours under one heading. Each other column is alone."""
    runs = itertools.groupby(columns, lambda column: column.group or id(column))
    return [list(group) for _, group in runs]


def _group_width(group: Sequence[_Column], spacing: _Spacing) -> float:
    own = sum(column.width(spacing) + 2 * spacing.padding for column in group) - 2 * spacing.padding
    longest_word = max(map(spacing.width, group[0].group.split()), default=0)
    return max(own, min(longest_word, spacing.widest_text))


def _width(columns: Sequence[_Column], spacing: _Spacing) -> float:
    widths = [_group_width(group, spacing) for group in _groups(columns)]
    return sum(widths) + 2 * spacing.padding * (len(widths) - 1)


def _key_columns(columns: Sequence[_Column]) -> list[_Column]:
    """The first column, and as many text columns after it as it takes to tell the rows apart."""
    count = 1
    while count < len(columns) and not columns[count].numeric:
        rows = list(zip(*(column.cells for column in columns[:count]), strict=True))
        if len(set(rows)) == len(rows):
            break
        count += 1
    return list(columns[:count])


def _blocks(columns: list[_Column], width: float) -> tuple[list[list[_Column]], _Spacing]:
    """The roomiest spacing at which all the columns fit; or else blocks, one below the other."""
    tight = _Spacing(8, 3)
    limits = range(int(width), _NARROWEST_TEXT, -10)
    for spacing in (
        *(_Spacing(9, 5, wraps_headings=False), _Spacing(9, 5), _Spacing(9, 3), tight),
        replace(tight, padding=2),
        *(replace(tight, widest_text=limit) for limit in limits),
    ):
        if _width(columns, spacing) <= width:
            return [columns], spacing
    keys = _key_columns(columns)
    spacing = replace(tight, widest_text=min(0.4 * width, width / (len(keys) + 1) - 6))
    # Each block repeats the key columns. A group is split only if no block can hold it.
    parts: list[list[_Column]] = []
    for group in _groups(columns[len(keys) :]):
        fits = _width([*keys, *group], spacing) <= width
        parts += [group] if fits else ([column] for column in group)
    blocks = [list(keys)]
    for part in parts:
        if len(blocks[-1]) > len(keys) and _width([*blocks[-1], *part], spacing) > width:
            blocks.append(list(keys))
        blocks[-1] += part
    return blocks, spacing


def _group_headings(columns: Sequence[_Column], spacing: _Spacing, booktabs: bool) -> list[str]:
    """A row with the heading of each group, and a rule below each of those."""
    headings, rules, commands, first = [], [], "", 1
    for group in _groups(columns):
        last = first + len(group) - 1
        at_edge = last == len(columns)
        span = rf"\multicolumn{{{len(group)}}}{{c{'@{}' * at_edge}}}"
        lines = spacing.lines(group[0].group, _group_width(group, spacing))
        headings.append(f"{span}{{{_stacked(lines, 'b', 'c')}}}" if group[0].group else "")
        rules.append(rf"{span}{{\hrulefill}}" if group[0].group else "")
        commands += rf"\cmidrule(l{'r' * (not at_edge)}){{{first}-{last}}}" * bool(group[0].group)
        first = last + 1
    if booktabs:
        return [_row(headings), commands]
    # \cline would join the rules of neighbouring groups into one.
    return [_row(headings) + "[-1.8ex]", _row(rules)]


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _tabular(columns: Sequence[_Column], spacing: _Spacing, booktabs: bool) -> list[str]:
    top, middle, bottom = (
        (r"\toprule", r"\midrule", r"\bottomrule") if booktabs else [r"\hline"] * 3
    )
    alignment = ["r" if column.numeric else "l" for column in columns]
    headings = [
        _stacked(spacing.lines(column.heading, column.width(spacing)), "b", side)
        for column, side in zip(columns, alignment, strict=True)
    ]
    grouped = any(column.group for column in columns)
    return [
        rf"\begin{{tabular}}{{@{{}}{''.join(alignment)}@{{}}}}",
        top,
        *(_group_headings(columns, spacing, booktabs) if grouped else ()),
        _row(headings),
        middle,
        *map(_row, zip(*(column.source(spacing) for column in columns), strict=True)),
        bottom,
        r"\end{tabular}",
    ]


def to_latex(
    table: ReportTable,
    names: Sequence[str] | None = None,
    *,
    width: float = DEFAULT_WIDTH,
    booktabs: bool = False,
    comments: Sequence[str] = (),
) -> str:
    """The columns `names` within `width` inches. The caption and `comments` become comments."""
    names = names or [name for name, column in table.columns.items() if column.in_latex]
    columns = [
        _Column(
            printable(column.heading),
            printable(column.group),
            list(map(cell, table.frame[name])),
            table.is_numeric(name),
            column.best,
        )
        for name in names
        for column in [table.columns[name]]
    ]
    notes = [printable(table.caption), *(line for each in comments for line in each.splitlines())]
    lines = [f"% {escaped(note)}" for note in notes]
    if not columns:
        return "\n".join(lines) + "\n"
    blocks, spacing = _blocks(columns, width * POINTS_PER_INCH)
    size = rf"\fontsize{{{spacing.font_size}}}{{{spacing.font_size + 2}}}\selectfont"
    lines.append(rf"{{{size}\setlength{{\tabcolsep}}{{{spacing.padding:g}pt}}%")
    if any(column.bold for column in columns):
        lines.append(_BEST)
    tabulars = ["\n".join(_tabular(block, spacing, booktabs)) for block in blocks]
    if len(tabulars) > 1:
        stack = "\\\\\n\\noalign{\\medskip}\n".join(tabulars)
        tabulars = [f"\\begin{{tabular}}{{@{{}}l@{{}}}}\n{stack}\n\\end{{tabular}}"]
    return "\n".join([*lines, tabulars[0] + "}%"]) + "\n"
