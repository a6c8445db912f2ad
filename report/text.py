"""Numbers and users' names as they are shown."""

import math
import numbers
import re
import shlex
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

MISSING = "–"
LONGEST_STEM = 80

# Control characters, and the lone surrogates that stand for a file name's undecodable bytes.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    return UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def shell_line(words: Iterable[str]) -> str:
    """A command that a shell splits into these words again, in printable characters."""

    def quoted(word: str) -> str:
        if not UNPRINTABLE.search(word):
            return shlex.quote(word)
        try:
            raw = word.encode(errors="surrogateescape")
        except UnicodeEncodeError:
            raw = word.encode(errors="replace")
        return "$'" + re.sub(rb"[^\w./-]", lambda c: b"\\x%02x" % ord(c[0]), raw).decode() + "'"

    return " ".join(map(quoted, words))


def shortened(text: str, width: int) -> str:
    """Cut from the middle, since related names tend to differ at either end."""
    if len(text) <= width:
        return text
    tail = (width - 1) // 2
    return f"{text[: width - 1 - tail]}…{text[-tail:]}"


def wrapped(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """Lines no wider than `width`. A word is split only if it is too wide for a line of its own."""
    if measure(text) <= width:
        return [text]
    lines = [""]
    for word in re.findall(r"\s*\S+", text):
        if measure(word.strip()) <= width:
            pieces = [word]
        else:
            pieces = []
            for part in re.findall(r".+?(?:[-_/:,=]|$)", word, re.DOTALL):
                pieces += list(part) if measure(part) > width else [part]
        for piece in pieces:
            if lines[-1] and measure(lines[-1] + piece) > width:
                lines.append("")
            lines[-1] = (lines[-1] + piece).lstrip().replace("\n", " ")
    return lines


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def number(value: float) -> str:
    """Three significant digits, but never fewer than the whole part, and no exponent."""
    if not math.isfinite(value):
        return MISSING if math.isnan(value) else "∞"
    if value == int(value) or abs(value) >= 100:
        return f"{round(value):,}"
    decimals = 2 - math.floor(math.log10(abs(value)))
    return f"{value:.{min(decimals, 9)}f}"


def cell(value: Any) -> str:
    if is_number(value):
        return number(value)
    return MISSING if value is None or value is pd.NA else printable(str(value))


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts `aim-50` before `aim-100`."""
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]


def file_stems(names: Iterable[str]) -> list[str]:
    """A safe stem for each name; they stay distinct even where the file system ignores case."""
    stems: list[str] = []
    taken: set[str] = set()
    for name in names:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        base = re.sub(r"[^A-Za-z0-9_]+", "-", plain)[:LONGEST_STEM].strip("-") or "figure"
        stem, copy = base, 1
        while stem.lower() in taken:
            copy += 1
            stem = f"{base}_{copy}"
        taken.add(stem.lower())
        stems.append(stem)
    return stems
