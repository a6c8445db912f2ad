import math

import pytest

from tablebench.report.comparison import Filter, across, compare, grouped
from tablebench.report.runs.warnings import measure_warnings
from tablebench.report.tables.summary import default_baseline, ranking, summary_table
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


IDLE = {"own_constraints": 0, "posted_constraints": 8}
MEMOUT = {"status": "memout", "search_s": None, "nodes": None}
SEARCH = Filter(measure="search")


def warned(records, keep=None):
    return " ".join(measure_warnings(comparison_of(records, keep)))


def test_the_summary_has_students_interval():
    row = summary(campaign({"ct": [1, 1, 1], "basic": [1, 2, 4]}), "B").loc["CT"]
    margin = 2 ** (4.303 / math.sqrt(3))
    assert row[["95 % low", "speed-up", "95 % high"]].to_list() == pytest.approx(
        [2 / margin, 2, 2 * margin]
    )


def test_the_summarys_interval_is_between_series():
    records = [
        run
        for series, time in zip("abc", (1, 2, 4), strict=True)
        for run in campaign({"ct": [1] * 9, "basic": [time] * 9}, series=series)
    ]
    assert summary(records, "B").loc["CT", "95 % low"] == pytest.approx(2 / 2 ** (4.303 / 3**0.5))
    assert str(comparison_of(records).speed_up("CT", "B")).endswith("27 instances in 3 series)")


def test_one_instance_under_several_strategies_is_one_sample():
    times = {"ct": [1, 1, 1], "basic": [1, 2, 4]}
    once = comparison_of(campaign(times)).speed_up("CT", "B")
    twice = runs_of(campaign(times) + campaign(times, restoration="trail"))
    pooled = compare(grouped(twice, "propagator")).speed_up("CT", "B")
    assert (pooled.low, pooled.high, pooled.count) == pytest.approx((once.low, once.high, 3))


def test_a_propagator_that_never_ran_has_no_speed_up_and_no_rank():
    records = campaign({"str2": [5.5, 5.5]}) + campaign({"mine.py": [1, 1]}, **IDLE)
    comparison, rows = comparison_of(records), summary(records)
    assert math.isnan(rows.loc["mine.py", "speed-up"]) and rows.loc["mine.py", "both solved"] == 0
    assert rows.loc["virtual best", "speed-up"] == 1
    assert summary(records, "mine.py")["speed-up"].isna().all()
    assert (ranking(comparison), default_baseline(comparison)) == (["STR2", "mine.py"], "STR2")
    assert "mine.py ran no constraint on 2 of 2 instances (s)" in warned(records)


def test_only_the_instances_on_which_it_ran_nothing_lose_their_ratio():
    records = campaign({"str2": [2, 9, 2, 2], "mine.py": [1, 1, 1, 1]}, posted_constraints=8)
    for run, own in zip(records[4:], (8, 0, 3, 4), strict=True):
        run["own_constraints"] = own
    comparison = comparison_of(records)
    assert comparison.ratios("mine.py", "STR2").dropna().to_list() == [2, 2, 2]
    assert comparison.idle == []
    assert "no constraint on 1 of 4" in warned(records)
    assert "under 50 % of the constraints on 1 of 4" in warned(records)


def test_strategies_are_compared_even_if_their_common_propagator_ran_nothing():
    records = campaign({"ct": [2]}, **IDLE) + campaign({"ct": [1]}, restoration="trail", **IDLE)
    assert comparison_of(records).speed_up("trailing", "copying").mean == 2
    edited = [
        record(0, "mine.py", time, label=label, propagator_hash=label, **IDLE)
        for label, time in (("old", 2), ("new", 1))
    ]
    assert comparison_of(edited).speed_up("mine.py, new", "mine.py, old") is None


def test_a_model_without_constraints_makes_nobody_idle():
    records = campaign({"ct": [1], "str2": [2]}, own_constraints=0, posted_constraints=0)
    assert comparison_of(records).speed_up("CT", "STR2").mean == 2
    assert warned(records) == ""


@pytest.mark.parametrize("stopped", [MEMOUT, {"status": "timeout", "search_s": 1e-5, "nodes": 0}])
def test_a_run_that_never_searched_has_no_search_time(stopped):
    records = campaign({"ct": [1, 3, 3], "str3": [2, 2, None]}, 1000)
    records[4] |= stopped
    rows = summary_table("summary", comparison_of(records, SEARCH), "STR3").frame[:2]
    assert rows["never searched"].to_list() == [0, 1]
    assert rows["PAR-2 (s)"].to_list() == [2, 1001]
    assert rows["speed-up"].to_list() == [2, 1]
    assert "stopped 1 run of STR3 before the search" in warned(records, SEARCH)
    assert "never searched" not in summary(records)


def test_a_run_that_was_killed_after_posting_has_searched():
    killed = [MEMOUT | {"post_s": 1}, MEMOUT | {"solver": "gecode"}, MEMOUT]
    runs = runs_of([record(at, "x", 1) | fields for at, fields in enumerate(killed)])
    assert runs["searched"].to_list() == [True, True, False]


def test_a_wrong_answer_rules_out_being_faster():
    records = campaign({"ct": [1] * 9, "basic": [3] * 9})
    assert comparison_of(records).speed_up("CT", "B").exceeds() is True
    records[0]["status"] = "wrong"
    comparison = comparison_of(records)
    assert comparison.speed_up("CT", "B").exceeds() is False
    assert not comparison.speed_up("B", "CT").wrong
    assert ranking(comparison) == ["B", "CT"]


def test_very_short_searches_draw_a_warning_with_the_floor_that_drops_them():
    records = campaign({"ct": [3e-5, 9e-4, 0.0011, 1], "basic": [2e-4, 0.003, 0.006, 2]})
    assert "On 2 of 4 instances" in warned(records, SEARCH)
    assert "--floor 0.005" in warned(records, SEARCH)
    assert warned(records, Filter(0.005, measure="search")) == ""
    assert "--floor 0.001." in warned(campaign({"ct": [3e-5], "basic": [2e-4]}), SEARCH)


def test_runs_at_the_node_limit_are_called_finished():
    records = [record(0, name, 1, "node-limit", node_limit=10) for name in ("ct", "basic")]
    comparison = comparison_of(records, SEARCH)
    assert comparison.solved_word == "finished"
    assert "node limit" in comparison.method and "Counted as finished" in comparison.notes[1]
    assert comparison_of(campaign({"ct": [1]}), SEARCH).solved_word == "solved"


def test_two_builds_are_compared_at_the_node_limit_where_their_counts_agree():
    records = [
        record(0, "ct", time, "node-limit", label=name, version=name, tree_build=name)
        for name, time in (("old", 2), ("new", 1))
    ]
    assert comparison_of(records, SEARCH).speed_up("CT, new", "CT, old").mean == 2


def test_the_encoding_is_in_every_label_and_nodes_stand_beside_the_time():
    plain = campaign({"ct": [2, 2, None]}, nodes=100)
    encoded = campaign({"ct": [1, 1, 1]}, encoding="factor", nodes=10)
    encoded[1]["nodes"], encoded[2]["nodes"] = 30, 9999
    assert comparison_of(encoded).labels == ["CT, factor"]
    assert summary(plain + encoded)["mean nodes"][:2].to_dict() == {"CT": 100, "CT, factor": 20}
    assert "mean nodes" in summary(plain + campaign({"basic": [1, 1, 1]}, nodes=200))
    assert "mean nodes" not in summary(plain + campaign({"basic": [1, 1, 1]}, nodes=100))


def test_configurations_keep_the_order_of_their_command():
    records = campaign({"ct": [1]}, position=2) + campaign({"basic": [1]})
    records += campaign({"str2": [1]}, position=1) + campaign({"mine.py": [1]}, position=0)
    assert comparison_of(records).labels == ["mine.py", "STR2", "CT", "B"]


def test_a_propagators_rows_stay_together_across_commands():
    records = [
        record(0, name, 1, restoration=restoration, position=position)
        for name, restoration, position in [
            *(("str2", "trail", 0), ("ct", "trail", 1)),
            *(("str2", "copy", 2), ("ct", "copy", 3)),
        ]
    ]
    labels = ["STR2, trailing", "STR2, copying", "CT, trailing", "CT, copying"]
    assert comparison_of(records).labels == labels


def test_a_configuration_that_solved_nothing_is_not_idle():
    assert comparison_of(campaign({"ct": [1], "dfa": [None]})).idle == []


def test_the_notes_count_the_runs_at_the_node_limit():
    records = [record(0, name, 1, "node-limit") for name in ("ct", "basic")]
    records += [record(1, "ct", 1), record(1, "basic", 1, "node-limit")]
    assert comparison_of(records, SEARCH).at_node_limit == 2


def test_two_encodings_show_their_nodes_even_if_those_are_equal():
    assert comparison_of(
        campaign({"ct": [1]}) + campaign({"ct": [1]}, encoding="hidden")
    ).trees_differ


def test_an_instance_under_several_strategies_counts_with_their_geometric_mean():
    records = [
        run
        for restoration, time in (("copy", 1), ("trail", 1), ("hybrid", 8))
        for run in campaign({"ct": [1], "basic": [time]}, restoration=restoration)
    ]
    pooled = compare(grouped(runs_of(records), "propagator"))
    assert pooled.speed_up("CT", "B").mean == pytest.approx(2)


def test_the_ceiling_is_the_longest_limit_or_the_highest_value():
    records = campaign({"ct": [1]}, 10, added_memory_mb=70)
    records += campaign({"ct": [2]}, 50, series="t", added_memory_mb=5)
    assert comparison_of(records).ceiling == 50
    assert comparison_of(records, Filter(measure="memory")).ceiling == 70


def test_a_filter_that_was_asked_for_says_so_even_if_it_drops_nothing():
    comparison = comparison_of(campaign({"ct": [5]}), Filter(floor=1, drop_memouts=True))
    assert comparison.dropped == [("with a memory-out", 0), ("solved by all in under 1 s", 0)]


def test_the_floor_is_in_seconds_under_any_measure():
    records = [record(0, "ct", 0.1, "node-limit"), record(1, "ct", 0.1), record(2, "ct", 5)]
    comparison = comparison_of(records, Filter(floor=1, measure="nodes"))
    assert comparison.dropped == [("finished by all in under 1 s", 2)]


def test_equal_nodes_in_some_configurations_do_not_hide_a_different_tree():
    records = campaign({"ct": [1, 1], "basic": [1, 1]})
    records[-1]["nodes"] = 11
    assert comparison_of(records).trees_differ


def test_runs_beyond_a_rivals_limit_are_counted():
    records = campaign({"ct": [None, None]}, limit=10) + campaign({"dfa": [50, 50]}, limit=100)
    assert comparison_of(records).overtime == 2


def test_only_a_configuration_that_finished_and_never_had_the_measure_is_left_out():
    records = [
        record(0, "ct", 1, search_s=None),
        record(0, "basic", 1, "node-limit", search_s=None),
        record(0, "dfa", 1, "timeout", search_s=None),
        *(record(0, "str2", 1), record(1, "str2", 1, search_s=None)),
        *(record(0, "str3", 1, search_s=None), record(1, "str3", 1, "timeout")),
    ]
    comparison = comparison_of(records, SEARCH)
    assert (comparison.unmeasured, comparison.labels) == (["CT", "B", "STR3"], ["DFA", "STR2"])


def test_under_the_total_time_the_node_limit_finishes_nothing():
    records = [record(0, "ct", 1, "node-limit"), record(0, "dfa", 1, "timeout")]
    assert not comparison_of(records).runs["solved"].any()
    assert comparison_of(records, SEARCH).runs["solved"].to_list() == [True, False]


def test_models_are_rivals_only_within_their_series_and_configuration():
    cases = [("a", "small"), ("a", "large"), ("b", "small")]
    records = [record(model, name, 1, series=s) for s, model in cases for name in ("ct", "dfa")]
    runs = runs_of(records)
    runs = runs.assign(parameter_model=runs["name"].str[:5], parameter_unset=math.nan)
    comparison = compare(across(runs, "parameter_model"))
    assert comparison.labels == ["large, CT", "small, CT", "large, DFA", "small, DFA"]
    assert (comparison.count, list(comparison.series)) == (1, ["a"])
    assert comparison.dropped == [("not run by every configuration", 1)]
    assert across(runs, "parameter_absent").empty
