import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from tablebench.engine.propagators.registry import PROPAGATORS
from tablebench.engine.restoration.registry import RESTORATIONS
from tablebench.report.charts import style
from tablebench.report.charts.axes import log_axis
from tablebench.report.charts.bars import bar_chart
from tablebench.report.charts.bounds import bounds_chart
from tablebench.report.charts.cactus import cactus_chart
from tablebench.report.charts.lines import Panel, line_chart
from tablebench.report.charts.performance import performance_chart
from tablebench.report.charts.resources import resources_chart, time_split
from tablebench.report.charts.scatter import scatter_chart
from tablebench.report.charts.shape import shape_chart
from tablebench.report.charts.solved import solved_chart
from tablebench.report.charts.style import line_styles
from tablebench.report.comparison import Filter, compare
from tablebench.report.general import general_sections, strategy_heat_map
from tablebench.report.output.render import drawn
from tablebench.report.runs import labels
from tablebench.report.runs.measures import find_measure
from tablebench.report.text import file_stems, number
from tests.report.records import campaign, comparison_of, record, runs_of

TIMES = {"ct-delta": [0.1, 0.2, 1, 2], "basic": [0.4, 0.1, 8, None]}


def axes_of(chart):
    return drawn(chart).axes[0]


def test_a_single_whole_value_gets_no_fractional_ticks():
    runs = runs_of([record(0, "ct", 1) | {"nodes": 5, "bounds": [[0.5, 18]]}])
    lines = axes_of(line_chart("a", "", runs, panels=[Panel("nodes", "total_s")]))
    bounds = axes_of(bounds_chart("b", "", runs))
    assert 5 in lines.get_xticks() and 18 in bounds.get_yticks()
    assert all(tick % 1 == 0 for tick in (*lines.get_xticks(), *bounds.get_yticks()))


def test_a_logarithmic_axis_on_one_value_has_room_around_it():
    axes = Figure().subplots()
    log_axis(axes, "x", 0.01, 0.01)
    assert axes.get_xlim() == (0.005, 0.02)


def test_labels_are_the_engines():
    """A newly registered name needs no label: it stands for itself."""
    for entries, known in ((PROPAGATORS, labels.PROPAGATORS), (RESTORATIONS, labels.RESTORATIONS)):
        assert known.items() <= {each.name: each.label for each in entries}.items()
    assert labels.propagator_label("str4") == "str4"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ([{}], ["CT"]),
        ([{}, {"restoration": "trail"}], ["copying", "trailing"]),
        ([{}, {"propagator": "dfa", "restoration": "trail"}], ["CT, copying", "DFA, trailing"]),
        ([{"label": "old"}, {"label": "new"}, {}], ["CT, old", "CT, new", "CT"]),
        ([{"label": "old"}], ["CT"]),
        ([{}, {"tabulated": "auto"}], ["CT", "CT, tabulated by auto"]),
        ([{"propagator": "a.py", "propagator_label": "Mine"}, {}], ["Mine", "CT"]),
        ([{"propagator": "a.py", "propagator_label": "CT"}, {}], ["CT (a.py)", "CT"]),
        (
            [{"propagator": name, "propagator_label": "Mine"} for name in ("a.py", "b.py")],
            ["Mine (a.py)", "Mine (b.py)"],
        ),
        ([{}, {"solver": "ct", "restoration": None}], ["CT", "CT (external)"]),
        ([{"label": "dom"}, {"search": "dom"}], ["CT, dom", "CT, dom #2"]),
        ([{}, {"propagator": "ace", "restoration": None}], ["CT", "ACE"]),
        (
            [{}, {"node_limit": 5}, {"all_solutions": True}],
            ["CT", "CT, ≤5 nodes", "CT, all solutions"],
        ),
        (
            [{"restoration": "recompute", "copy_distance": distance} for distance in (1, 8)],
            ["recomputation d=1", "recomputation d=8"],
        ),
    ],
)
def test_a_label_names_what_varies(settings, expected):
    runs = runs_of([record(0, "ct", 1) | each for each in settings])
    assert sorted(runs["configuration"]) == sorted(expected)


def test_looks_are_kept_and_differ_without_colour():
    pairs = itertools.product(labels.PROPAGATORS.values(), labels.RESTORATIONS.values())
    unknown = [f"solver {place}" for place in range(20)]
    for shown in (
        labels.PROPAGATORS.values(),
        labels.RESTORATIONS.values(),
        map(labels.joined, pairs),
    ):
        styles = line_styles([*shown, *labels.SOLVERS.values(), *unknown])
        greys = {
            (each["linestyle"], each["marker"], each["markerfacecolor"] == "white")
            for each in styles.values()
        }
        assert len(greys) == len(styles)
        assert all(line_styles([label]) == {label: each} for label, each in styles.items())


def test_curves_step_at_each_time_in_milliseconds():
    axes = axes_of(solved_chart("name", "title", comparison_of(campaign(TIMES))))
    _, basic = (line for line in axes.lines if line.get_drawstyle() == "steps-post")
    assert basic.get_xydata()[1:].tolist() == [[100, 25], [400, 50], [8000, 75], [10000, 75]]
    assert axes.get_xscale() == "log"
    assert axes.get_title("left") == "title: 4 instances"


def test_the_performance_profile_starts_at_the_share_of_wins():
    axes = axes_of(performance_chart("name", comparison_of(campaign(TIMES))))
    delta, basic = (
        line.get_xydata() for line in axes.lines if line.get_drawstyle() == "steps-post"
    )
    assert delta[:2].tolist() == [[1, 75], [2, 100]]
    assert basic[:3].tolist() == [[1, 25], [4, 50], [8, 75]]


def test_the_cactus_sorts_what_was_solved():
    _, basic = axes_of(cactus_chart("name", comparison_of(campaign(TIMES)))).lines
    assert basic.get_xydata().tolist() == [[1, 100], [2, 400], [3, 8000]]


def test_the_scatter_puts_an_unsolved_run_beyond_the_limit():
    points = axes_of(scatter_chart("name", comparison_of(campaign(TIMES)))).lines[-1].get_xydata()
    assert [1000, 8000] in points.tolist()
    assert points[points[:, 0] == 2000, 1] > 10_000


def test_the_legend_tells_of_wrong_answers_and_of_mixed_builds():
    records = campaign(TIMES)
    records[0]["status"] = "wrong"
    records[-1]["build"] = "another"
    (legend,) = drawn(solved_chart("name", "title", comparison_of(records))).legends
    assert [text.get_text() for text in legend.get_texts()] == ["CT(Δ) (1 wrong)", "B (2 builds)"]


def test_the_gain_is_set_against_each_side_of_the_tables_shape():
    records = campaign({"ct": [1, 1, 1, 1], "basic": [2, 8, 3, None]})
    for each, rows, arity in zip(records, (10, 10, 500, 900) * 2, (2, 3, 3, 4) * 2, strict=True):
        each |= {"table_rows": rows, "table_arity": arity, "table_domain": 5, "largest_table": 7}

    def trends():
        figure = drawn(shape_chart("name", comparison_of(records), "B"))
        return [axes.lines[-1].get_xydata().round(2).tolist() for axes in figure.axes]

    assert trends() == [[[10, 4], [500, 3]], [[2, 2], [3, 4.9]], [[5, 3.63]]]
    records = [each | {"table_rows": None} for each in records]
    assert trends() == [[[7, 3.63]]]
    assert shape_chart("name", comparison_of(campaign(TIMES)), "B") is None


def test_the_shape_joins_points_only_within_a_series():
    records = []
    for series, sizes in {"a": (10, 1000), "b": (100, 10_000)}.items():
        own = campaign({"ct": [1, 1], "basic": [2, 4]}, series=series)
        records += [each | {"table_rows": rows} for each, rows in zip(own, sizes * 2, strict=True)]
    line = axes_of(shape_chart("name", comparison_of(records), "B")).lines[-1]
    np.testing.assert_allclose(line.get_xdata(), [10, 1000, np.nan, 100, 10_000])


@pytest.mark.parametrize(
    ("own", "chosen", "subject"),
    [
        ({}, None, "CT(Δ)"),
        ({"source": "mine.py"}, None, "B"),
        ({"source": "mine.py"}, "STR2", "STR2"),
        ({"source": "mine.toml", "solver": "basic", "restoration": None}, None, "CT(Δ)"),
        ({"encoding": "mine.py", "encoding_source": "mine.py"}, None, "B, mine.py"),
    ],
)
def test_the_scatter_turns_on_the_users_own(own, chosen, subject):
    records = campaign({"ct-delta": [1], "str2": [2]}) + campaign({"basic": [3]}, **own)
    chart = scatter_chart("name", comparison_of(records), chosen)
    assert chart.caption.startswith(subject) and f"diagonal, {subject}" in chart.caption


@pytest.mark.parametrize(
    ("status", "label"), [("timeout", "timeout, 10 s"), ("memout", "unsolved")]
)
def test_the_scatter_labels_the_line_of_unsolved_runs(status, label):
    records = campaign(TIMES)
    records[-1]["status"] = status
    assert axes_of(scatter_chart("name", comparison_of(records))).texts[0].get_text() == label


def test_a_count_is_drawn_as_it_is_and_never_called_a_time():
    records = [record(0, "ct", 1, nodes=30), record(0, "ct", 2, nodes=20, encoding="factor")]
    comparison = comparison_of(records, Filter(measure="nodes"))
    scatter, solved = scatter_chart("", comparison), solved_chart("", "", comparison)
    assert axes_of(scatter).lines[-1].get_xydata().tolist() == [[20, 30]]
    assert "has fewer nodes" in scatter.caption and "against a limit on nodes" in solved.caption
    assert axes_of(solved).get_xlabel() == "limit on nodes"


def test_memory_bars_never_mix_added_and_peak_memory():
    def bars(*added):
        records = [
            record(0, name, 1, added_memory_mb=mb) for name, mb in zip(TIMES, added, strict=True)
        ]
        runs = runs_of(records)
        axes = drawn(resources_chart("name", "", compare(runs), runs.iloc[:0])).axes[1]
        return axes.get_xlabel().replace("\n", " "), [bar.get_width() for bar in axes.patches]

    assert bars(0.5, 2) == ("memory added (MB)", [0.5, 2])
    assert bars(0.5, None) == ("peak memory (MB)", [30, 30])


@pytest.mark.slow
@pytest.mark.parametrize("measure", ["cpu", "memory", "nodes", "checks"])
def test_every_figure_says_what_it_measures(measure):
    fields = {"cpu_s": 1, "added_memory_mb": 0, "table_rows": 9, "counters": {"checks": 0}}
    records = campaign(TIMES, **fields) + campaign(TIMES, restoration="trail", **fields)
    sections = general_sections(runs_of(records), Filter(measure=measure))
    charts = [chart for section in sections for chart in section.charts]
    assert len(charts) == 7
    for chart in charts:
        assert find_measure(measure).includes in chart.caption
        texts = [text.get_text().replace("\n", " ") for text in drawn(chart).findobj(Text)]
        assert any(find_measure(measure).name in text for text in texts), chart.name


def test_the_heat_map_is_relative_to_the_best_pair():
    records = campaign({"ct": [1], "dfa": [3]}, restoration="trail") + campaign(
        {"ct": [2], "dfa": [6]}
    )
    axes = axes_of(strategy_heat_map("name", comparison_of(records)))
    assert [text.get_text() for text in axes.texts] == ["1", "2", "3", "6"]
    assert [text.get_text() for text in axes.get_xticklabels()] == ["trailing", "copying"]
    assert strategy_heat_map("name", comparison_of(campaign(TIMES))) is None


def test_profile_runs_give_the_split_and_no_times():
    parts = {"profile": True, "propagation_s": 4, "update_s": 2, "restoration_s": 1}
    runs = runs_of([record(0, "ct", 1), record(0, "ct", 8, **parts), record(1, "ct", 8, **parts)])
    split, count = time_split(runs[runs["profile"]], ["CT"])
    assert split.loc["CT"].to_dict() == {
        "propagation": 50,
        "table updates": 25,
        "copying": 12.5,
        "other": 12.5,
    }
    assert count == 2
    summary = general_sections(runs, Filter())[0].tables[0].frame
    assert summary[["instances", "PAR-2 (s)"]].to_numpy().tolist() == [[1, 1]]


@pytest.mark.parametrize(
    "records",
    [
        campaign({"ct": [None], "dfa": [None]}),
        [record(0, "ct", 0), record(0, "dfa", 0)],
        [record(0, "ct", None, "memout", peak_memory_mb=None), record(0, "dfa", None, "memout")],
    ],
    ids=["nothing solved", "no time taken", "no time known"],
)
def test_degenerate_results_draw_on_finite_axes(records):
    charts = [
        chart for each in general_sections(runs_of(records), Filter()) for chart in each.charts
    ]
    assert len(charts) == 5
    for chart in charts:
        low, high = axes_of(chart).get_xlim()
        assert 0 <= low < high < np.inf


def test_lines_take_medians_and_bars_take_values():
    runs = pd.DataFrame({"model": "a", "n": [1, 1, 1, 2, 3], "nodes": [1, 2, 9, 5, None]})
    chart = line_chart("name", "", runs, by="model", panels=[Panel("n", "nodes", log_y=True)])
    assert axes_of(chart).lines[0].get_xydata().tolist() == [[1, 2], [2, 5]]
    empty = line_chart("name", "", runs.iloc[:0], by="absent", panels=[Panel("n", "absent")])
    assert axes_of(empty).texts[0].get_text() == "no data"
    bars = axes_of(bar_chart("name", "", pd.DataFrame({"a": [3, 4]}), y_label="")).patches
    assert [bar.get_height() for bar in bars] == [3, 4]


def test_file_stems_are_safe_and_distinct():
    names = ["a b", "a/b", "A-B", "a-b_2", "../..", "日本", "é" * 500]
    assert file_stems(names) == ["a-b", "a-b_2", "A-B_3", "a-b_2_2", "figure", "figure_2", "e" * 80]


def test_numbers_keep_three_digits():
    values = [0.00123456, 1.5, 12.345, 1234.5678, 7, np.nan]
    assert list(map(number, values)) == ["0.00123", "1.50", "12.3", "1,235", "7", "–"]


def test_a_linear_axis_reaches_down_to_zero():
    runs = pd.DataFrame({"model": "a", "n": [1, 2], "time": [100, 101]})
    chart = line_chart("name", "", runs, by="model", panels=[Panel("n", "time", log_x=True)])
    assert axes_of(chart).get_ylim()[0] <= 0


def test_a_bound_lasts_until_the_run_ends():
    found = record(0, "ct", 10, "timeout", bounds=[[0.5, 12], [2, 24]])
    runs = runs_of([found, record(0, "basic", 10, "timeout")])
    (line,) = axes_of(bounds_chart("name", "", runs)).lines
    assert line.get_xydata().tolist() == [[0.5, 12], [2, 24], [10, 24]]
    assert axes_of(bounds_chart("name", "", runs.iloc[:0])).texts[0].get_text() == "no solution"


def test_a_new_curve_does_not_look_like_its_known_rivals(monkeypatch):
    for place in range(12):
        monkeypatch.setattr(style, "_looks", style._known_looks())
        styles = line_styles(["CT(Δ)", "STR2", f"mine {place}"])
        assert styles[f"mine {place}"]["color"] not in ("#CC6677", "#EE7733", "#332288")


@pytest.mark.filterwarnings("error")
def test_an_axis_around_a_lone_value_gives_no_warning():
    shape = {"table_rows": 90, "table_arity": 2, "table_domain": 10}
    comparison = comparison_of(campaign({"ct": [1], "basic": [2]}, **shape))
    assert axes_of(shape_chart("shape", comparison, "B")).get_xlim() == (90 / 1.3, 90 * 1.3)
