"""Follows the tutorial, and compiles papers from its results."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from lxml import etree

from tablebench.report.build import build_report
from tablebench.report.charts.bars import bar_chart
from tablebench.report.charts.bounds import bounds_chart
from tablebench.report.charts.lines import Panel, line_chart
from tablebench.report.claims import Claim, claims_frame
from tablebench.report.content import ReportTable
from tablebench.report.output.latex import to_latex
from tablebench.report.output.render import rendering
from tablebench.report.view import View

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not (shutil.which("pdflatex") and shutil.which("pdftohtml")),
        reason="needs texlive-latex-recommended and poppler-utils",
    ),
]

TUTORIAL = Path(__file__).resolve().parents[1] / "docs" / "tutorial.md"
BLOCK = re.compile(r"(?:`(\S+\.(?:py|tex))`[^`]*)?```(python|latex|console)\n(.*?)```", re.DOTALL)


def shape(line):
    """Times differ from run to run, and with them the widths of columns and the baseline."""
    line = re.sub("baseline$", "0× (0 to 0)", line)
    return re.sub(r"\d[\d.,]*(e-\d+)?", "0", "".join(re.sub("-{2,}", "-", line).split()))


def shell(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "XDG_CACHE_HOME": str(folder / ".cache")}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.run(command, shell=True, cwd=folder, env=environment, **options)


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder; and each command, with the output that the tutorial shows and its process."""
    folder, steps = tmp_path_factory.mktemp("tutorial"), []
    for name, kind, body in BLOCK.findall(TUTORIAL.read_text(encoding="utf-8")):
        if kind != "console":
            (folder / name).write_text(body, encoding="utf-8")
            continue
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
            steps.append((command, shown, shell(command, folder)))
    return folder, steps


def test_the_tutorial_is_true(followed):
    folder, steps = followed
    for command, shown, done in steps:
        printed = set(map(shape, done.stdout.splitlines()))
        absent = [
            line for line in shown.splitlines() if line != "..." and shape(line) not in printed
        ]
        assert absent == [], f"{command}\n{done.stdout}"
    failed = [command for command, _, done in steps if done.returncode]
    assert failed == ["tablebench propagator test idea.py"]
    assert "Scan" in (folder / "table.tex").read_text(encoding="utf-8")
    assert faults(folder / "paper.tex") == []


def faults(source):
    """Of a compiled paper: what sticks out of the page, and each text that is under 7 pt."""
    log = source.with_suffix(".log").read_text(errors="replace")
    found = re.findall(
        r"^Overfull .*|^!.*|Float too large.*|Missing character.*", log, re.MULTILINE
    )
    # pdftohtml gives sizes as they are on the page, after any scaling, in whole pixels.
    command = ["pdftohtml", "-xml", "-stdout", "-i", "-zoom", "3", source.with_suffix(".pdf")]
    pages = etree.fromstring(subprocess.check_output(command))
    sizes = {font.get("id"): int(font.get("size")) / 3 for font in pages.iter("fontspec")}
    texts = [(sizes[text.get("font")], "".join(text.itertext())) for text in pages.iter("text")]
    assert texts
    return found + [f"{size:.1f} pt: {text}" for size, text in texts if size < 7]


def compiled(folder, name, width, floats, packages="graphicx"):
    """The faults of a paper whose text is as high as in Springer's proceedings."""
    lines = [
        rf"\documentclass{{article}}\usepackage{{{packages}}}",
        rf"\setlength{{\textwidth}}{{{width}}}\setlength{{\textheight}}{{19.3cm}}",
        r"\extrafloats{100}\begin{document}",
        *(
            rf"\begin{{figure}}[p]\centering{each}\caption{{A float.}}\end{{figure}}"
            for each in floats
        ),
        r"\end{document}",
    ]
    (folder / f"{name}.tex").write_text("\n".join(lines), encoding="utf-8")
    done = shell(f"pdflatex -interaction=nonstopmode -halt-on-error {name}.tex", folder)
    assert done.returncode == 0, done.stdout
    return faults(folder / f"{name}.tex")


@pytest.fixture(scope="module")
def eight(followed):
    """The tutorial's results, grown to eight configurations so that every figure has its data."""
    folder = followed[0]
    shutil.copytree(folder / "results", folder / "more")
    race = "tablebench run -p scan.py,str2,ct-delta,strbit --node-limit 2000 --out more"
    for rest in ("--restoration trail,copy series/", "--profile --sample 1 series/clauses"):
        done = shell(f"{race} {rest}", folder)
        assert done.returncode == 0, done.stdout
    return build_report([folder / "more"], View(measure="search", baseline="str2,trail"))


def study_charts(runs):
    """The kinds of figure that only studies draw."""
    runs = runs[~runs["profile"]]
    means = runs.pivot_table("search_s", "series", "configuration")
    panels = [Panel("table_rows", y, log_x=True) for y in ("search_s", "nodes", "propagations")]
    # The tutorial optimises nothing, so counts of failures stand in for values of an objective.
    first = runs.drop_duplicates(["series", "configuration"])
    bounds = [[[run.post_s, 0], [run.total_s, run.failures]] for run in first.itertuples()]
    return [
        bar_chart("bars", "", means, y_label="search time (s)", log=True),
        line_chart("lines", "", runs, panels=panels),
        bounds_chart("bounds", "", first.assign(bounds=bounds), panel_by="series"),
    ]


@pytest.mark.parametrize("centimetres", [12.2, 8.5])
def test_every_figure_and_table_fits_a_paper(followed, eight, centimetres):
    folder, inches, width = followed[0], centimetres / 2.54, f"{centimetres}cm"
    charts = [*eight.report.charts, *study_charts(eight.runs)]
    assert {"heat-map", "table-shape", "scatter"} < {chart.name for chart in charts}
    stems = [f"{chart.name}-{10 * centimetres:.0f}" for chart in charts]
    with rendering(charts, [folder / stem for stem in stems], inches) as saved:
        assert len(list(saved)) == 11
    claim = Claim("Scan is faster than STR2 wherever the tables are small. " * 2, "1.15×", None)
    tables = [*eight.report.tables, eight.table("runs")]
    tables.append(ReportTable("claims", "", claims_frame([claim])))
    assert {"summary", "subject", "series", "changes"} < {table.name for table in tables}
    # A list of instances is as long as the user makes it. Only its width is ours to fit.
    tables = [
        replace(table, frame=table.frame.head(4)) if "instance" in table.frame else table
        for table in tables
    ]
    figures = [rf"\includegraphics{{{stem}.pdf}}" for stem in stems]
    plain = [to_latex(table, width=inches) for table in tables]
    ruled = [to_latex(table, width=inches, booktabs=True) for table in tables]
    assert compiled(folder, f"plain-{width}", width, figures + plain) == []
    assert compiled(folder, f"ruled-{width}", width, ruled, "booktabs") == []


def test_a_paper_with_a_wide_table_or_a_shrunken_figure_fails(followed):
    folder = followed[0]
    (wide,) = compiled(folder, "wide", "6cm", [r"\input{table.tex}"])
    assert wide.startswith(r"Overfull \hbox")
    # Text of 8 pt becomes 6.7 pt.
    shrunken = r"\includegraphics[scale=0.84]{figures/scatter.pdf}"
    small = compiled(folder, "small", "12.2cm", [shrunken])
    # The label STR2 is rotated, and pdftohtml gives such text in pieces.
    assert "6.7 pt: Scan" in small and "STR2" in "".join(small).replace("6.7 pt: ", "")
