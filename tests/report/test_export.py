"""The choice of columns, and tables in LaTeX. tests/test_tutorial.py compiles them."""

import re

import pandas as pd
import pytest

from tablebench.report.build import build_report
from tablebench.report.content import Table
from tablebench.report.output.export import to_csv, to_markdown
from tablebench.report.output.latex import to_latex
from tests.report.records import campaign, exported, record, stored, tablebench

TIMES = {"ct-delta": [0.1, 0.2, 0.3], "basic": [10, 20, None], "str2": [1, 2, 3]}
BOLD = re.compile(r"\\best\{([^}]*)\}")


@pytest.fixture
def results(tmp_path):
    other = {"ct-delta": [4], "basic": [8], "str2": [2]}
    return stored(tmp_path, campaign(TIMES, 30, series="a") + campaign(other, 30, series="b"))


def latex(*arguments):
    result = tablebench("export", *arguments, "--format", "latex")
    assert result.exit_code == 0, result.output
    return result.stdout


def row(text, first):
    (line,) = (line for line in text.splitlines() if line.startswith(f"{first} &"))
    return line


def test_columns_are_chosen_and_ordered(results):
    rows = exported(results, "--columns", "Speed-up, configuration,par-2")
    assert list(rows[0]) == ["speed-up", "configuration", "PAR-2 (s)"]
    unknown = tablebench("export", results, "--columns", "solved,nonsense")
    assert unknown.exit_code == 2
    assert "no column 'nonsense': choose from configuration; instances" in unknown.stderr


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ("series,speed-up", ["series", "CT(Δ) speed-up", "STR2 speed-up"]),
        ("series,B", ["series", "B solved", "B PAR-2 (s)"]),
        ("STR2 solved,series", ["STR2 solved", "series"]),
        (
            "PAR-2,solved",
            [f"{a} {b}" for a in ("CT(Δ)", "B", "STR2") for b in ("PAR-2 (s)", "solved")],
        ),
    ],
)
def test_a_heading_stands_for_all_the_columns_below_it(results, columns, expected):
    assert list(exported(results, "--table", "series", "--columns", columns)[0]) == expected


def test_a_column_may_have_a_comma_in_its_name(tmp_path):
    stored(tmp_path, campaign(TIMES) + campaign(TIMES, restoration="trail"))
    (only,) = exported(tmp_path, "--table", "series", "--columns", "B, copying solved,series")
    assert only == {"B, copying solved": "2", "series": "s"}


@pytest.mark.parametrize("names", [[1, 2], ["a", "a"], pd.MultiIndex.from_product([["a"], [1, 2]])])
def test_a_report_modules_table_may_name_its_columns_in_any_way(names):
    table = Table("own", "", pd.DataFrame([[3, 4]], columns=names))
    assert "\n3,4\n" in to_csv(table) and "| 3 | 4 |" in to_markdown(table)
    assert "\n3 & 4 " in to_latex(table)


def test_a_series_that_the_baseline_did_not_run_has_no_speed_up(tmp_path):
    records = campaign(TIMES, 30, series="a") + campaign({"ct-delta": [4], "str2": [2]}, series="b")
    options = ("--table", "series", "--baseline", "basic", "--columns", "STR2 speed-up,series")
    rows = exported(stored(tmp_path, records), *options)
    assert [each["STR2 speed-up"] for each in rows] == ["10", ""]


def test_csv_keeps_its_columns(results):
    labels = ("CT(Δ)", "B", "STR2")
    by_series = [f"{label} {kind}" for kind in ("solved", "PAR-2 (s)") for label in labels]
    assert list(exported(results, "--table", "series")[0]) == ["series", "instances", *by_series]
    assert ",".join(exported(results)[0]) == (
        "configuration,instances,solved,solved %,PAR-2 (s),speed-up,95 % low,95 % high,"
        "both solved,timeouts,memouts,other"
    )


def test_the_best_of_each_comparison_is_bold(results):
    summary = latex(results)
    assert BOLD.findall(row(summary, r"CT($\Delta$)")) == ["4", "1.15", "27.1"]
    assert BOLD.findall(row(summary, "STR2")) == ["4"]
    assert BOLD.findall(row(summary, "virtual best")) == []
    series = latex(results, "--table", "series")
    assert BOLD.findall(row(series, "a")) == ["3", "0.200", "100", "3"]
    # All solved the one instance of b, so that count is bold for none.
    assert BOLD.findall(row(series, "b")) == ["2", "4"]


def test_a_wrong_answer_is_never_bold_and_always_shown(tmp_path):
    records = campaign(TIMES, 30)
    records[0]["status"] = "wrong"
    summary = latex(stored(tmp_path, records), "--width", "20cm")
    assert BOLD.findall(row(summary, r"CT($\Delta$)")) == []
    assert row(summary, "configuration").endswith(r"wrong \\")


def test_decimal_points_align(results):
    text = BOLD.sub(r"\1", latex(results, "--table", "series", "--columns", "series,CT(Δ) PAR-2"))
    assert (row(text, "a"), row(text, "b")) == (r"a & 0.200 \\", r"b & 4\phantom{.000} \\")


def test_only_booktabs_needs_a_package(results):
    plain, ruled = (latex(results, "--table", "series", *more) for more in ((), ["--booktabs"]))
    assert not re.search("(top|mid|bottom)rule", plain)
    assert r"\cmidrule(lr){3-5}" in ruled and r"\hline" not in ruled
    assert r"\multicolumn{3}{c}{CT($\Delta$)}" in plain
    assert tablebench("export", results, "--booktabs").exit_code == 2


@pytest.mark.parametrize("table", ["summary", "series", "subject"])
@pytest.mark.parametrize("form", ["latex", "markdown"])
def test_runs_at_the_node_limit_are_finished_and_not_solved(tmp_path, table, form):
    records = [record(0, name, 1, "node-limit", node_limit=10) for name in TIMES]
    options = ("--measure", "search", "--table", table, "--format", form)
    text = tablebench("export", stored(tmp_path, records), *options).stdout
    assert "finished" in text
    assert "solved" not in text.replace("finished if it solved the instance", "")


def test_the_order_of_p_is_the_order_of_rows_and_columns(results):
    order = ("-p", "str2,ct-delta,basic")
    rows = [each["configuration"] for each in exported(results, *order)]
    assert rows == ["STR2", "CT(Δ)", "B", "virtual best"]
    columns = list(exported(results, *order, "--table", "series")[0])
    assert columns[2:5] == ["STR2 solved", "CT(Δ) solved", "B solved"]


@pytest.mark.parametrize(
    ("times", "headline", "verdict"),
    [
        ([2, 4.1, 5.9], "CT is fastest.", "faster"),
        ([0.5, 9, 3], "CT comes first, but its lead is not certain.", "not clear"),
        ([1.001, 2.001, 3.001], "CT comes first, but its lead is not certain.", "tie"),
        ([None] * 3, "Only CT has valid results.", "not comparable"),
    ],
)
def test_the_answer_is_only_as_sure_as_the_interval(tmp_path, times, headline, verdict):
    stored(tmp_path, campaign({"ct": [1, 2, 3], "str2": times}))
    answer = build_report([tmp_path]).report.answer
    assert (answer.headline, answer.table.frame["verdict"].item()) == (headline, verdict)


def test_an_option_chooses_the_subject(results):
    rows = exported(results, "--table", "subject", "--subject", "str2")
    assert [(each["rival"], round(float(each["speed-up"]), 2)) for each in rows] == [
        ("CT(Δ)", 0.21),
        ("B", 7.37),
    ]
