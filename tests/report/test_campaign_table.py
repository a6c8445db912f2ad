"""The table that ends `run`."""

import re

from tablebench.cli.output.campaign_table import Summary
from tests.report.records import campaign

AT_LIMIT = {"status": "node-limit", "node_limit": 10, "total_s": 9}


def rows(records):
    header, *lines = (re.split(r"  +", line) for line in Summary(records).table().splitlines())
    return [dict(zip(header, line, strict=True)) for line in lines]


def limited(times, **fields):
    return [run | AT_LIMIT for run in campaign(times, **fields)]


def test_under_a_node_limit_it_has_the_search_times_and_their_ratio():
    str2, ct = rows(limited({"str2": [1, 2, 4], "ct": [0.25, 0.5, 1]}))
    assert ct == {
        "propagator": "ct",
        "instances": "3",
        "finished": "3",
        "median search s": "0.5000",
        "total search s": "1.7500",
        "speed-up (95 % interval)": "4×",
    }
    assert str2["speed-up (95 % interval)"] == "baseline"


def test_different_trees_at_the_node_limit_have_no_times_and_a_warning():
    records = limited({"ct": [2]}) + limited({"ct": [1]}, encoding="factor")
    assert [
        (row["encoding"], row["finished"], row["node-limit"], row["total search s"])
        for row in rows(records)
    ] == [("none", "0", "1", "-"), ("factor", "0", "1", "-")]
    assert "different trees" in Summary(records).warnings()[0]


def test_different_trees_show_their_nodes():
    records = campaign({"ct": [2]}, nodes=5000) + campaign({"ct": [1]}, encoding="factor")
    assert [(row["total s"], row["mean nodes"]) for row in rows(records)] == [
        ("2.000", "5,000"),
        ("1.000", "10"),
    ]


def test_a_propagator_that_never_ran_has_no_ratio_and_a_warning():
    idle = {"own_constraints": 0, "posted_constraints": 4}
    records = limited({"ct": [2]}) + limited({"mine.py": [1]}, **idle)
    assert rows(records)[1]["speed-up (95 % interval)"] == "-"
    for each in (records, campaign({"mine.py": [1]}, **idle)):
        assert "mine.py ran no constraint" in Summary(each).warnings()[0]


def test_runs_that_no_report_counts_are_still_listed():
    records = [run | {"status": "error"} for run in limited({"ct": [1], "str2": [1]})]
    assert [row["error"] for row in rows(records)] == ["1", "1"]


def test_mixed_builds_draw_a_warning():
    records = campaign({"ct": [1]}, build="old") + campaign({"str2": [1]}, build="new")
    assert "builds" in Summary(records).warnings()[0]


def test_rows_keep_the_order_of_the_command_whichever_repeat_is_the_median():
    times = [{"str2": [1], "ct": [2]}, {"str2": [3], "ct": [1]}, {"str2": [2], "ct": [3]}]
    records = [run for repeat, each in enumerate(times) for run in campaign(each, repeat=repeat)]
    assert [(row["propagator"], row["spread"]) for row in rows(records)] == [
        ("str2", "100%"),
        ("ct", "100%"),
    ]
