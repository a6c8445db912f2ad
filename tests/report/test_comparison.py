import math

import pytest

from tablebench.report.comparison import Filter, across, compare, grouped
from tablebench.report.statistics import Ratio, all_of, geometric_mean, quotient, speed_up
from tablebench.report.tables.summary import summary_table
from tests.report.records import campaign, comparison_of, record, runs_of


def summary(records, baseline=None):
    table = summary_table("summary", comparison_of(records), baseline)
    return table.frame.set_index("configuration")


def test_scores_are_those_worked_out_by_hand():
    rows = summary(campaign({"ct": [1, 2, None, 4], "basic": [2, 16 / 2, 3, None]}), "B")
    assert rows["solved"].to_dict() == {"CT": 3, "B": 3, "virtual best": 4}
    assert rows["PAR-2 (s)"].to_list() == [27 / 4, 33 / 4, 10 / 4]
    assert rows.loc["CT", "speed-up"] == pytest.approx(math.sqrt(2 * 4))
    assert rows.loc["CT", "both solved"] == 2
    assert rows.loc["CT", ["95 % low", "95 % high"]].isna().all()


def test_only_instances_that_all_ran_count():
    comparison = comparison_of(campaign({"ct": [1, 1, 1], "dfa": [2, 2]}))
    assert comparison.count == 2
    assert comparison.dropped == [("not run by every configuration", 1)]


def test_the_filter_counts_each_instance_once():
    records = campaign({"ct": [0.1, 0.1, 0.1, None], "dfa": [0.2, 1.0, 0.2, None]})
    records[6]["status"] = "memout"
    comparison = comparison_of(records, Filter(floor=1, drop_memouts=True))
    assert comparison.dropped == [("with a memory-out", 1), ("solved by all in under 1 s", 1)]
    assert sorted(set(comparison.runs["name"])) == ["1.xml", "3.xml"]


@pytest.mark.parametrize("status", ["timeout", "memout", "node-limit", "error", "wrong"])
def test_a_quick_failure_is_no_solution(status):
    rows = summary([record(0, "ct", 5), record(0, "dfa", 0.1, status)])
    assert rows["solved"].to_list() == [1, 0, 1]
    assert rows.loc["DFA", "PAR-2 (s)"] == 10


def test_a_file_that_none_could_read_does_not_count():
    records = [record(0, "ct", 1), record(1, "ct", 0, "error"), record(2, "ct", 0, "unsupported")]
    assert comparison_of(records).dropped == [("unreadable or unsupported for all", 2)]


def test_a_longer_limit_is_no_advantage():
    records = campaign({"ct": [1, None]}, limit=10) + campaign({"dfa": [1, 50]}, limit=100)
    assert summary(records)["solved"].to_list() == [1, 1, 1]
    assert comparison_of(records).overtime == 1


def test_a_longer_limit_counts_once_every_timeout_has_had_it():
    records = campaign({"ct": [1, 2]}, limit=10) + campaign({"dfa": [1, 50]}, limit=100)
    assert summary(records)["solved"].to_list() == [2, 2, 2]


@pytest.mark.parametrize(
    ("repeats", "status", "median"),
    [
        ([(1, "sat"), (9, "sat"), (2, "sat")], "sat", 2),
        ([(1, "sat"), (2, "sat")], "sat", 1.5),
        ([(1, "sat"), (0.1, "memout"), (2, "sat")], "sat", 2),
        ([(1, "sat"), (10, "timeout")], "timeout", 10),
        ([(1, "sat"), (3, "wrong"), (2, "sat")], "wrong", 3),
    ],
)
def test_repeats_fold_into_their_median(repeats, status, median):
    (run,) = runs_of([record(0, "ct", *each) for each in repeats]).to_dict("records")
    assert (run["status"], run["total_s"], run["total_min_s"]) == (status, median, 1)
    assert run["repeats"] == len(repeats)


def test_spread_is_the_range_over_the_median():
    assert summary([record(0, "ct", time) for time in (1, 2, 4)]).loc["CT", "spread %"] == 150


def test_an_instance_is_known_by_content_not_by_path():
    moved = record(0, "dfa", 2, duplicate=0) | {"instance": "/elsewhere/s/renamed.xml"}
    changed = record(0, "dfa", 2) | {"sha256": "0" * 64}
    assert comparison_of([record(0, "ct", 1, duplicate=0), moved]).count == 1
    assert comparison_of([record(0, "ct", 1), changed]).count == 0


@pytest.mark.parametrize(
    ("axis", "labels"),
    [("propagator", ["CT", "B", "Gecode"]), ("restoration", ["trailing", "copying", "Gecode"])],
)
def test_grouping_pools_the_other_axis(axis, labels):
    times = {"ct": [1, 2, 3], "basic": [2, 4, None]}
    records = campaign(times) + campaign(times, restoration="trail")
    records += campaign({"gecode": [1, 1, 1]}, restoration=None)
    comparison = compare(grouped(runs_of(records), axis))
    assert (comparison.labels, comparison.count) == (labels, 6)
    assert "3 instances" in comparison.scope


def test_intervals_depend_on_neither_the_run_nor_the_order():
    ratios = [1.5, 2, 9, 0.7, 3, 4, 1.1]
    mean = geometric_mean(ratios)
    assert mean == geometric_mean(ratios[::-1])
    assert min(ratios) < mean.low < mean.mean < mean.high < max(ratios)
    assert geometric_mean([math.inf, math.nan, 0]) is None
    assert quotient([8, 2], [2, 2, 2]).mean == pytest.approx(2)


@pytest.mark.parametrize(
    ("ratio", "verdict"),
    [
        (Ratio(2, 1.5, 3, 10), True),
        (Ratio(2, 1.5, 3, 2), None),
        (Ratio(1.2, 0.8, 1.7, 10), None),
        (Ratio(1, 0.99, 1.01, 10), False),
        (Ratio(0.5, 0.4, 0.6, 10), False),
    ],
)
def test_a_verdict_needs_a_clear_interval(ratio, verdict):
    assert ratio.exceeds() is verdict


def test_one_failed_part_decides_a_verdict():
    assert [all_of(each) for each in ([True], [True, None], [None, False], [])] == [
        True,
        None,
        False,
        None,
    ]


def test_speed_up_pairs_what_both_solved():
    runs = runs_of(campaign({"ct": [1, 1, 1], "basic": [3, 3, None]}))
    assert speed_up(runs, "B", "CT").mean == pytest.approx(3)
    assert speed_up(runs, "B", "CT", only_solved=False).count == 3
    assert speed_up(runs, "B", "absent") is None


@pytest.mark.parametrize("one_series", [True, False])
def test_models_of_one_problem_become_rivals(one_series):
    times = {("small", 3): 1, ("large", 3): 4, ("small", 5): 2, ("large", 5): 8, ("large", 7): 9}
    runs = runs_of(
        [
            record(f"{model} {size}", "ct", time, series="s" if one_series else model)
            for (model, size), time in times.items()
        ]
    )
    parameters = runs["name"].str.removesuffix(".xml").str.split(expand=True)
    runs[["parameter_model", "parameter_size"]] = parameters
    comparison = compare(across(runs, "parameter_model", {"small": "compact"}))
    assert comparison.times.to_dict("list") == {"compact": [1, 2], "large": [4, 8]}
