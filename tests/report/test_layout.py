"""Figures at the width of a paper, and in a user's style."""

import itertools
import re

import matplotlib as mpl
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text

from tablebench.report.charts.bars import bar_chart
from tablebench.report.charts.heat_map import heat_map
from tablebench.report.charts.lines import Panel, line_chart
from tablebench.report.comparison import Filter
from tablebench.report.content import Chart
from tablebench.report.general import general_sections
from tablebench.report.output.render import drawn
from tablebench.report.output.settings import figure_settings
from tablebench.report.text import wrapped
from tests.report.records import campaign, runs_of, stored, tablebench

COLUMN = 8.5 / 2.54
ONE = campaign({"ct-delta": [1, 2]}, peak_memory_mb=None)


def eight_configurations():
    times = {"ct-delta": [0.001, 0.2, 3], "str2": [0.01, 2, None], "strbit": [0.1, 1, 9]}
    own = {"source": "mine.py", "propagator_label": "Mine(k=2, mode=fast)"}
    split = {"profile": True, "propagation_s": 0.4, "update_s": 0.2, "restoration_s": 0.1}
    records = []
    for restoration, more in itertools.product(("trail", "recompute"), ({}, split)):
        records += campaign(times, restoration=restoration, **more)
        records += campaign({"mine.py": [0.002, 0.1, 5]}, restoration=restoration, **own, **more)
    for place, each in enumerate(records):
        each |= {"table_rows": 30 ** (1 + place % 3), "table_arity": 2 + place % 3}
        each["table_domain"] = 26
    runs = runs_of(records)
    charts = [chart for each in general_sections(runs, Filter()) for chart in each.charts]
    labels = runs["configuration"].unique()
    grid = pd.DataFrame(1234.5, [f"problem number {n}" for n in range(9)], labels)
    panels = [Panel("table_rows", "total_s", log_x=True, title=f"panel {n}") for n in range(4)]
    return [
        *charts,
        heat_map("wide", "", grid, value_label="search time over the fastest strategy's"),
        bar_chart("bars", "", grid, y_label="peak memory held for restoration (KB)", log=True),
        line_chart("lines", "", runs, panels=panels),
    ]


def visible_texts(figure, monkeypatch):
    """Those that are really drawn, with their boxes in pixels."""
    found, renderer = [], RendererAgg(*figure.bbox.size, figure.dpi)

    def note(text, _renderer):
        if text.get_visible() and text.get_text().strip():
            if hasattr(text, "update_positions"):
                text.update_positions(renderer)
            found.append((text, Text.get_window_extent(text, renderer)))

    monkeypatch.setattr(Text, "draw", note)
    figure.draw(renderer)
    return found


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("width", [COLUMN, 12.2 / 2.54])
def test_eight_configurations_fit_with_no_text_cut_or_covered(width, monkeypatch):
    with figure_settings(paper=True):
        for chart in eight_configurations():
            figure = drawn(chart.for_paper(width))
            assert figure.get_figwidth() == width and figure.get_figheight() < 7.2, chart.name
            titles = {axes.get_title("left") for axes in figure.axes}
            assert all(title.startswith("panel") for title in titles - {""})
            texts = visible_texts(figure, monkeypatch)
            assert len(texts) > 8
            page = figure.bbox.padded(1)
            for text, box in texts:
                assert page.contains(*box.min) and page.contains(*box.max), (chart.name, text)
            # The boxes of slanted texts overlap where the texts do not.
            upright = [each for each in texts if each[0].get_rotation() % 90 == 0]
            for (one, first), (other, second) in itertools.combinations(upright, 2):
                assert not first.padded(-1).overlaps(second), (chart.name, one, other)


def test_a_report_modules_own_figure_is_adapted_too():
    def draw(figure):
        axes = figure.add_subplot(title="A title")
        axes.text(0, 0, "small", size=4)

    figure = drawn(Chart("own", "", draw, (8, 4)).for_paper(4))
    assert figure.get_size_inches().tolist() == [4, 2]
    assert (figure.axes[0].get_title(), figure.axes[0].texts[0].get_fontsize()) == ("", 7)


def plotted(tmp_path, *options):
    result = tablebench("plot", stored(tmp_path, ONE), "--out", tmp_path, *options)
    assert result.exit_code == 0, result.output
    return (tmp_path / "overall.pdf").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("width", ["7.62cm", "76.2 mm", "3in", "216.81pt"])
def test_the_file_has_the_width_and_the_font_that_were_asked_for(tmp_path, width):
    (tmp_path / "paper.mplstyle").write_text("font.family: STIXGeneral\nsavefig.bbox: tight\n")
    pdf = plotted(tmp_path, "--width", width, "--style", tmp_path / "paper.mplstyle")
    assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", pdf)[1]) == pytest.approx(216)
    assert b"STIXGeneral" in pdf and b"TablebenchSans" not in pdf


def test_names_stay_text_when_latex_sets_them():
    def draw(figure):
        figure.add_subplot(ylabel="% solved").set_xticks([0], ["a_b & CT(Δ)"])

    with mpl.rc_context({"text.usetex": True}):
        (axes,) = drawn(Chart("own", "", draw)).axes
        assert axes.get_ylabel() == r"\% solved"
        assert axes.xaxis.get_major_formatter()(0, 0) == r"a\_b \& CT($\Delta$)"


def test_a_matplotlibrc_overrides_our_settings_but_not_the_smallest_size(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "matplotlibrc").write_text("axes.grid: False\nfont.family: serif\nfont.size: 5\n")
    # As matplotlib does when it is imported.
    with mpl.rc_context(fname="matplotlibrc"), figure_settings(paper=True):
        settings = mpl.rcParams
        assert (settings["axes.grid"], settings["font.family"][0]) == (False, "serif")
        assert (settings["font.size"], settings["legend.fontsize"]) == (7, 7)


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--width", "12", "not a width such as"),
        ("--width", "12px", "not a width such as"),
        ("--width", "0cm", "not between 5cm and 60cm"),
        ("--style", "nonsense", "no style or file 'nonsense': choose from"),
    ],
)
def test_a_bad_width_or_style_is_refused(tmp_path, option, value, cause):
    result = tablebench("plot", stored(tmp_path, ONE), "--out", tmp_path, option, value)
    assert result.exit_code == 2 and cause in result.stderr


def test_text_is_wrapped_at_spaces_then_at_signs_then_anywhere():
    assert wrapped("one two three", 8, len) == ["one two", "three"]
    assert wrapped("a long-file-name", 10, len) == ["a long-", "file-name"]
    assert wrapped("abcdefgh", 3, len) == ["abc", "def", "gh"]
