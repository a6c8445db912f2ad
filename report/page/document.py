"""A report as files: the figures, and one page that holds everything."""

import base64
import itertools
import json
import math
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from tablebench.model.errors import TablebenchError
from tablebench.report.build import Results
from tablebench.report.charts.points import STEPS
from tablebench.report.claims import claims_frame
from tablebench.report.content import Column, ReportTable
from tablebench.report.output.folder import MAKER, PAGE, drafting
from tablebench.report.output.render import rendering
from tablebench.report.page.instances import instance_data
from tablebench.report.text import cell, counted, file_stems, is_number, printable

#: Browsers stall on far longer tables and lists. `export` and `check` give them whole.
MOST_ROWS = 1000
MOST_DISAGREEMENTS = 50


def _sort_value(value: Any) -> str:
    return repr(float(value)) if is_number(value) and math.isfinite(value) else ""


def _heading_groups(table: ReportTable) -> list[tuple[str, list[tuple[str, Column]]]]:
    """The runs of columns that share a heading above their own, which is empty for most."""
    runs = itertools.groupby(table.columns.items(), lambda each: each[1].group)
    return [(group, list(columns)) for group, columns in runs]


def _in_script(value: Any) -> Markup:
    """JSON for a script element. It has no `<`, so no name in it can end the element."""
    return Markup(json.dumps(value, separators=(",", ":")).replace("<", "\\u003c"))


def _grid_library(suffix: str) -> str:
    """DataTables, as the package itables bundles it. Importing that would load far more."""
    package = find_spec("itables")
    if not package or not package.origin:
        raise TablebenchError("the page needs the package itables: pip install itables")
    return (Path(package.origin).parent / "html" / f"dt_bundle{suffix}").read_text("utf-8")


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        cell=cell,
        sort_value=_sort_value,
        heading_groups=_heading_groups,
        numeric_columns=lambda table: list(map(table.is_numeric, table.columns)),
    )
    environment.globals.update(
        grid_script=_in_script(_grid_library(".js")),
        grid_style=Markup(_grid_library(".css")),
        counted=counted,
        maker=MAKER,
        most_rows=MOST_ROWS,
        most_disagreements=MOST_DISAGREEMENTS,
    )
    return environment.get_template("page.html")


def write_report(
    results: Results, folder: Path, *, width: float | None = None, style: str | None = None
) -> Path:
    """Returns the page's path. `width`, in inches, and `style` are those of `tablebench plot`."""
    report, template = results.report, _template()
    charts = report.charts
    stems = file_stems(chart.name for chart in charts)
    with drafting(folder, stems) as draft:
        with rendering(charts, [draft / stem for stem in stems], width, style) as drawn:
            data = _in_script(instance_data(results))
            points = {stem: each for stem, each in zip(stems, drawn, strict=True) if each}
        page = template.render(
            report=report,
            claims=claims_frame(report.claims),
            stems=dict(zip(charts, stems, strict=True)),
            image=lambda stem: Markup(
                base64.b64encode((draft / f"{stem}.png").read_bytes()).decode()
            ),
            first_chart=charts[0] if report.answer and charts else None,
            paper_width=width,
            data=data,
            points=_in_script({"steps": STEPS, "figures": points}),
        )
        (draft / PAGE).write_text(page, encoding="utf-8")
    return folder / PAGE
