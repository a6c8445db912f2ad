"""A table's columns as the user names them, and the table as CSV or Markdown."""

import csv
import io
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from tablebench.report.content import ReportTable
from tablebench.report.errors import ChoiceError
from tablebench.report.text import cell, is_number, printable


def _spelling(text: str) -> str:
    """Neither letter case nor spaces matter, and a unit in brackets may be left out."""
    return "".join(re.sub(r" \((s|MB)\)$", "", text.strip()).casefold().split())


def chosen_columns(table: ReportTable, text: str) -> list[str]:
    """The columns that a comma list names, in its order.

    The heading of a group stands for all its columns, and a heading that recurs in each group
    stands for that column of every group.
    """
    meanings: dict[str, list[str]] = {}
    for name, column in table.columns.items():
        for each in {*map(_spelling, (str(name), column.title, column.heading, column.group))}:
            meanings.setdefault(each, []).append(name)
    meanings |= {_spelling(str(name)): [name] for name in table.columns}
    meanings.pop("", None)
    parts, chosen, recurring = text.split(","), [], False
    while parts:
        # A name may have commas of its own, so the longest that matches is taken.
        lengths = range(len(parts), 0, -1)
        length = next((n for n in lengths if _spelling(",".join(parts[:n])) in meanings), 0)
        if not length:
            titles = "; ".join(printable(column.title) for column in table.columns.values())
            raise ChoiceError(
                f"the table {table.name} has no column {parts[0].strip()!r}: choose from {titles}"
            )
        names = meanings[_spelling(",".join(parts[:length]))]
        recurring |= len({table.columns[name].group for name in names}) > 1
        chosen += names
        parts = parts[length:]
    chosen = list(dict.fromkeys(chosen))
    if not recurring:
        return chosen
    # The columns of each group then stay together, in the table's order of groups.
    groups = ["", *(column.group for column in table.columns.values())]
    return sorted(chosen, key=lambda name: groups.index(table.columns[name].group))


def _rows(table: ReportTable, names: Sequence[str], show: Callable[[Any], str]) -> list[list[str]]:
    body = table.frame[list(names)].itertuples(index=False, name=None)
    return [[show(value) for value in row] for row in body]


def _csv_cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if is_number(value):
        return str(int(value)) if math.isfinite(value) and value == int(value) else f"{value:.9g}"
    text = printable(str(value))
    # A spreadsheet would run these as formulas.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(table: ReportTable, names: Sequence[str] | None = None) -> str:
    """Programs read it, so its headings are the frame's own, which do not vary with the runs."""
    names = names or [name for name in table.frame.columns if table.columns[name].in_csv]
    text = io.StringIO()
    rows = [list(map(_csv_cell, names)), *_rows(table, names, _csv_cell)]
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _markdown_text(value: Any) -> str:
    text = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", cell(value))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def to_markdown(table: ReportTable, names: Sequence[str] | None = None) -> str:
    names = names or list(table.columns)
    header = [_markdown_text(table.columns[name].title) for name in names]
    rule = ["---:" if table.is_numeric(name) else "---" for name in names]
    rows = (header, rule, *_rows(table, names, _markdown_text))
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([*lines, "", _markdown_text(table.caption)]) + "\n"
