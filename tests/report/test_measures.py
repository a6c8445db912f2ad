"""What `--measure` compares, and the warnings that go with it."""

import shlex

import pytest

from tablebench import load_results
from tablebench.report.build import build_report
from tablebench.report.comparison import Filter
from tablebench.report.view import View
from tests.report.records import campaign, comparison_of, exported, record, stored, tablebench

OUTSIDE = {"solver": "gecode", "restoration": None}
SEARCH = Filter(measure="search")


def warnings(folder, records, **view):
    return " ".join(build_report([stored(folder, records)], View(**view)).report.warnings)


def cut(propagator, search_s, **fields):
    fields = {"node_limit": 10, "timeout_s": 60, "search_s": search_s, **fields}
    return record(0, propagator, search_s + 1, "node-limit", **fields)


@pytest.mark.parametrize(
    ("options", "column", "gain"),
    [
        ([], "speed-up", "1.5"),
        (["--measure", "search"], "speed-up", "6"),
        (["--measure", "CPU"], "speed-up", "2"),
        (["--measure", "memory"], "saving", "4"),
        (["--measure", "nodes"], "saving", "3"),
        (["--measure", "propagations"], "saving", "5"),
        (["--measure", "checks"], "saving", "7"),
        (["--measure", "counter:nodes"], "saving", "8"),
    ],
)
def test_each_measure_reads_its_own_field(tmp_path, options, column, gain):
    records = [
        record(0, "ct", 10, search_s=1, cpu_s=8, added_memory_mb=0.5),
        record(0, "basic", 15, search_s=6, cpu_s=16, added_memory_mb=2),
    ]
    records[0] |= {"propagations": 20, "counters": {"checks": 3, "nodes": 0}}
    records[1] |= {"nodes": 30, "propagations": 100, "counters": {"checks": 21, "nodes": 8}}
    assert exported(stored(tmp_path, records), *options)[0][column] == gain


def test_repeats_of_any_measure_give_their_median_and_spread(tmp_path):
    records = [record(0, "ct", 9, repeat=n, added_memory_mb=mb) for n, mb in enumerate((4, 1, 2))]
    (row,) = exported(stored(tmp_path, records), "--measure", "memory")
    assert (row["mean memory (MB)"], row["spread %"]) == ("2", "150")


def test_node_limited_runs_are_compared_by_search_time(tmp_path):
    records = [cut("ct", 1), cut("basic", 3), record(0, "dfa", 60, "timeout", timeout_s=60)]
    records[-1]["node_limit"] = 10
    rows = exported(stored(tmp_path, records), "--measure", "search")
    assert [(row["solved"], row["speed-up"]) for row in rows[:3]] == [
        ("1", "3"),
        ("1", "1"),
        ("0", ""),
    ]
    assert [row["solved"] for row in exported(tmp_path)] == ["0"] * 4
    assert "use --measure search" in warnings(tmp_path, records)
    assert warnings(tmp_path, records, measure="search") == ""


@pytest.mark.parametrize(
    "other",
    [
        {"failures": 5},
        {"nodes": 20, "node_limit": 20},
        {"search": "dom-wdeg"},
        {"encoding": "hidden"},
        {"domain_consistent": False},
        OUTSIDE,
    ],
    ids=str,
)
def test_node_limited_runs_on_different_trees_are_not_compared(tmp_path, other):
    records = [cut("ct", 1), cut("rival", 3, **other)]
    assert comparison_of(records, SEARCH).count == 0
    assert "node limit on different trees" in warnings(tmp_path, records, measure="search")


def test_a_node_limited_run_does_not_beat_one_that_solved_the_instance():
    comparison = comparison_of([record(0, "ct", 5), cut("basic", 1)], SEARCH)
    assert comparison.runs.set_index("propagator")["solved"].to_dict() == {
        "ct": True,
        "basic": False,
    }


def test_records_without_added_memory_are_never_mixed_in(tmp_path):
    old = campaign({"basic": [1, 1]})
    refused = tablebench("export", stored(tmp_path, old), "--measure", "memory")
    assert refused.exit_code == 1 and "lack the memory added by the run" in refused.stderr

    records = old + campaign({"ct": [1, 1], "dfa": [1, 1]}, added_memory_mb=3)
    del records[-1]["added_memory_mb"]
    assert "Left out: B, whose records lack" in warnings(tmp_path, records, measure="memory")
    comparison = comparison_of(records, Filter(measure="memory"))
    assert comparison.times.to_dict("list") == {"CT": [3], "DFA": [3]}


def test_a_solver_without_a_search_time_is_left_out_by_name(tmp_path):
    records = campaign({"ct": [1]}) + campaign({"gecode": [1]}, search_s=None, **OUTSIDE)
    assert "Left out: Gecode" in warnings(tmp_path, records, measure="search")
    assert [row["configuration"] for row in exported(tmp_path, "--measure", "search")] == ["CT"]


def test_a_warning_says_when_loading_outweighs_search(tmp_path):
    searching = campaign({"ct": [9, 9, 9]}, parse_s=1, post_s=1, search_s=7)
    loading = campaign({"ct": [9]}, series="big", parse_s=3, post_s=3, search_s=3.5)
    assert warnings(tmp_path, searching) == ""
    assert "1 of 4 solved runs, so the times of big" in warnings(tmp_path, searching + loading)
    assert warnings(tmp_path, searching + loading, measure="search") == ""


def test_a_warning_says_whose_start_up_is_counted(tmp_path):
    gecode = campaign({"gecode": [1]}, **OUTSIDE)
    records = campaign({"ct": [1]}) + gecode
    assert "Gecode includes the start-up" in warnings(tmp_path, records)
    assert warnings(tmp_path, records, measure="search") == warnings(tmp_path, gecode) == ""


def test_a_refuted_solver_wins_nothing(tmp_path):
    liar = [record(name, "liar", 0.01, "unsat", solver="liar", timeout_s=10) for name in (0, 1)]
    honest = [record(0, "ct", 1, timeout_s=10), record(1, "ct", 2, "unsat", timeout_s=10)]
    rows = exported(stored(tmp_path, honest + liar))
    assert [(row["solved"], row["wrong"], row["PAR-2 (s)"]) for row in rows] == [
        ("2", "0", "1.5"),
        ("1", "1", "10.005"),
        ("2", "", "1.5"),
    ]
    assert "wrong" in [row["status"] for row in exported(tmp_path, "-p", "liar", "--table", "runs")]


def test_builds_are_never_pooled_or_joined_without_a_word(tmp_path):
    records = campaign({"ct": [1, 1]}, build="old") + campaign({"ct": [5]}, build="new", repeat=1)
    said = warnings(tmp_path, records)
    assert "Left out: 1 run by other builds" in said and "Different builds" in said
    assert [row["repeats"] for row in exported(tmp_path, "--table", "runs")] == ["1", "1"]


@pytest.mark.parametrize("spelling", ["my one.py", "src/my one.py", "mine, v2", "Mine, v2"])
def test_a_users_propagator_is_chosen_by_file_or_label(tmp_path, spelling):
    mine = {"propagator_label": "Mine, v2", "source": "src/my one.py"}
    stored(tmp_path, campaign({"ct": [1]}) + campaign({"my one.py": [0.5]}, **mine))
    assert [row["configuration"] for row in exported(tmp_path, "-p", spelling)] == ["Mine, v2"]
    assert exported(tmp_path, "--baseline", spelling)[0]["speed-up"] == "0.5"


@pytest.mark.parametrize(("count", "paths"), [(3, ["a b/1.xml", "a b/2.xml"]), (40, ["a b/"])])
def test_a_trial_run_gets_the_command_that_fills_the_gap(tmp_path, count, paths):
    records = campaign({"ct": [1] * count}, series="a b", memory_limit_mb=512)
    records += campaign({"new.py": [1]}, 2, series="a b", source="src/new.py", label="it's")
    result = tablebench("export", stored(tmp_path, records))
    warning, command, *_ = result.stderr.partition("Warning: ")[2].splitlines()
    assert f"leave out {count - 1} of {count} instances" in warning
    assert shlex.split(command) == [
        *("tablebench", "run", *paths, "-p", "src/new.py", "--restoration", "copy"),
        *("--timeout", "10", "--memory", "512M", "--label", "it's", "--out", str(tmp_path)),
    ]
    assert "leave out" not in tablebench("export", tmp_path, "-p", "ct").stderr


def test_a_counter_leaves_out_who_lacks_it_and_an_unknown_one_is_refused(tmp_path):
    records = campaign({"ct": [1, 1]}) + campaign({"mine.py": [1, 1]}, counters={"checks": 40})
    assert "Left out: CT, whose records lack the checks" in warnings(
        tmp_path, records, measure="checks"
    )
    assert exported(tmp_path, "--measure", "checks")[0]["mean checks"] == "40"
    refused = tablebench("export", tmp_path, "--measure", "cheks")
    assert refused.exit_code == 2 and "propagations, checks" in refused.stderr


def test_parameters_make_configurations_of_their_own(tmp_path):
    records = [
        record(0, f"mine.py:k={k}", k, propagator_label=f"Mine (k={k})", parameters={"k": k})
        for k in (1, 4)
    ]
    rows = exported(stored(tmp_path, records), "-p", "mine.py:k=4,mine.py:k=1")
    assert [(row["configuration"], row["speed-up"]) for row in rows[:2]] == [
        ("Mine (k=4)", "1"),
        ("Mine (k=1)", "4"),
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], ["CT", "CT, factor", "B", "B, factor"]),
        (["-p", "basic,ct"], ["B", "B, factor", "CT", "CT, factor"]),
        (["--encoding", "factor,none"], ["CT, factor", "CT", "B, factor", "B"]),
        (["--encoding", "none"], ["CT", "B"]),
    ],
)
def test_the_options_choose_and_order_the_rows(tmp_path, options, expected):
    times = {"ct": [1], "basic": [2]}
    stored(tmp_path, campaign(times) + campaign(times, encoding="factor"))
    assert [row["configuration"] for row in exported(tmp_path, *options)[:-1]] == expected


def test_the_api_warns_of_a_propagator_that_never_ran(tmp_path):
    stored(tmp_path, campaign({"mine.py": [1]}, own_constraints=0, posted_constraints=3))
    with pytest.warns(UserWarning, match="mine.py ran no constraint on 1 of 1"):
        assert len(load_results(tmp_path)) == 1
