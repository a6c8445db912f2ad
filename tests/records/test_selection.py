"""Which stored runs count, and every reader's agreement on it."""

import json
import shlex

import pytest
from click.testing import CliRunner

import tablebench
from tablebench.cli.main import main
from tablebench.cli.output.campaign_table import Summary
from tablebench.records.command import repeat_command
from tablebench.records.reading import read_results
from tablebench.records.repeats import fold
from tablebench.records.selection import select_runs
from tablebench.records.series import History
from tablebench.records.warnings import limit_warnings, measurement_warnings


def run(name="ct", instance="s/a.xml", **fields):
    base = {"format": 2, "instance": instance, "series": instance.split("/")[-2], "sha256": "A"}
    base |= {"duplicate": 0, "propagator": name, "status": "sat", "solutions": 1, "total_s": 1.0}
    return base | fields


def selected(*records):
    return select_runs(History(records))


def column(selection, field):
    return [record.get(field) for record in selection.records]


def stored(folder, *records):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "runs.jsonl").write_text("".join(json.dumps(each) + "\n" for each in records))
    return folder


UNSAT = {"status": "unsat", "solutions": 0}
LEAST = {"status": "optimal", "objective": 5, "maximize": False}
MOST = LEAST | {"maximize": True}
TWO = {"all_solutions": True, "solutions": 2}


@pytest.mark.parametrize(
    ("claim", "witness", "refuted"),
    [
        (UNSAT, {}, True),
        (UNSAT, {"status": "timeout"}, True),
        (UNSAT, {"status": "error"}, True),
        (UNSAT, {"checked": False}, False),
        (UNSAT, {"status": "wrong"}, False),
        (UNSAT, {"status": "timeout", "solutions": 0}, False),
        (UNSAT, {"sha256": "B", "instance": "s/b.xml"}, False),
        (UNSAT, {"instance": "t/other.xml", "series": "t"}, True),
        (LEAST, LEAST | {"objective": 4}, True),
        (LEAST, LEAST | {"objective": 4, "status": "memout"}, True),
        (LEAST, LEAST | {"objective": 6, "status": "timeout"}, False),
        (LEAST, LEAST | {"solutions": 9}, False),
        (MOST, MOST | {"objective": 6}, True),
        (TWO, TWO | {"solutions": 3, "status": "timeout"}, True),
        (TWO, {"solution_limit": 3, "solutions": 3}, True),
        ({"solution_limit": 3, "solutions": 2}, TWO | {"solutions": 3}, True),
        ({"solution_limit": 2, "solutions": 2}, TWO | {"solutions": 3}, False),
        ({}, TWO, False),
    ],
)
def test_a_checked_solution_refutes(claim, witness, refuted):
    records = [run("liar", **claim), run() | witness]
    for order in (records, records[::-1]):
        statuses = {each["propagator"]: each["status"] for each in selected(*order).records}
        assert (statuses["liar"] == "wrong", statuses["ct"]) == (refuted, records[1]["status"])


def test_a_replaced_run_still_refutes_unless_an_earlier_release_made_it():
    assert column(selected(run(build="1"), run(build="2", **UNSAT)), "status") == ["wrong"]
    assert column(selected(run(format=1), run(build="2", **UNSAT)), "status") == ["unsat"]


def test_an_unchecked_solution_leaves_a_contradiction():
    (sentence,) = selected(run("x", checked=False), run(**UNSAT)).disagreements
    assert "unsatisfiable for ct, but satisfiable for x" in sentence


def test_wrong_answers_come_before_unequal_trees():
    other = {"instance": "s/b.xml", "sha256": "B"}
    records = [run(nodes=5), run("dfa", nodes=6), run(**other), run("liar", **other, **UNSAT)]
    first, second = selected(*records).disagreements
    assert first == (
        "s/b.xml: liar is wrong: it says that there is no solution, but ct found a checked solution"
    )
    assert second.startswith("s/a.xml: the trees differ")


def test_a_weaker_propagator_has_its_answers_compared_and_not_its_trees():
    weak = run("weak.py", nodes=9, domain_consistent=False)
    assert selected(run(nodes=5), weak).disagreements == []
    assert "weak.py is wrong" in selected(run(nodes=5), weak | UNSAT).disagreements[0]


@pytest.mark.parametrize(
    "change", [{"build": "2"}, {"version": "2"}, {"command": ["-x"]}, {"propagator_hash": "2"}]
)
def test_programs_are_not_pooled_or_joined_in_silence(change):
    selection = selected(run(repeat=0), run(repeat=1), run(repeat=0, total_s=2.0, **change))
    assert column(selection, "total_s") == [2.0]
    assert selection.warnings[0].startswith("Left out: 2 runs by other builds")

    selection = selected(run(), run(instance="s/b.xml", sha256="B", **change))
    assert len(selection.records) == 2 and "Different builds" in selection.warnings[0]

    selection = selected(run(label="old"), run(label="new", **change))
    assert len(selection.records) == 2 and selection.warnings == []


def test_a_version_number_is_no_other_program():
    selection = selected(run(build="1", version="1"), run(build="1", version="2", repeat=1))
    assert (len(selection.records), selection.warnings) == (2, [])


@pytest.mark.parametrize(
    ("change", "compared"),
    [
        ({"build": "2", "version": "2"}, True),
        ({"tree_build": "2"}, False),
        ({"encoding": "hidden"}, False),
    ],
)
def test_trees_are_compared_only_where_they_must_be_equal(change, compared):
    first = run(nodes=5, build="1", tree_build="1", version="1")
    second = first | {"propagator": "dfa", "nodes": 6} | change
    assert bool(selected(first, second).disagreements) == compared
    assert "dfa is wrong" in selected(first, second | UNSAT).disagreements[0]


def test_new_records_name_their_series_and_no_overlap_is_looked_at():
    first = run(instance="a/inst/x.xml", campaign="1")
    assert column(
        selected(first, first | {"series": "b/inst", "instance": "b/inst/x.xml", "duplicate": 1}),
        "series",
    ) == ["a/inst", "b/inst"]
    moved = run(instance="b/inst/y.xml", sha256="B", campaign="2")
    assert column(selected(first, moved), "series") == ["inst", "inst"]


def test_rivals_from_different_builds_are_warned_of():
    (warning,) = selected(run(build="1"), run("dfa", build="2")).warnings
    assert "1 for ct, 2 for dfa" in warning


def test_across_folders_the_later_build_counts(tmp_path):
    new = stored(tmp_path / "new", run(build="2", finished="2026-02"))
    old = stored(tmp_path / "old", run(build="1", finished="2026-01"))
    assert column(read_results(new, old), "build") == column(read_results(old, new), "build")
    assert column(read_results(new, old), "build") == ["2"]


def test_the_newest_content_of_a_file_counts():
    selection = selected(run(), run("dfa"), run(sha256="B", **UNSAT))
    assert column(selection, "status") == ["unsat"] and selection.disagreements == []
    assert selection.warnings == ["Left out: 2 runs on earlier contents of s/a.xml."]


def test_one_data_file_under_two_models_of_one_name_is_two_instances():
    records = [run(instance="s/1.dzn", model=f"{name}/m.mzn", sha256=name) for name in "ab"]
    assert len(selected(*records).records) == 2


def test_series_of_one_name_are_told_apart_and_a_moved_one_is_not(tmp_path):
    easy, hard = run(instance="easy/inst/a.xml"), run(instance="hard/inst/a.xml", sha256="B")
    assert column(selected(easy, hard), "series") == ["easy/inst", "hard/inst"]
    assert column(selected(easy, run("dfa", "moved/inst/a.xml")), "series") == ["inst", "inst"]

    typed = {"instance": "inst/a.xml", "place": "../inst/a.xml"}
    folders = [stored(tmp_path / name / "r", run(sha256=name, **typed)) for name in "xy"]
    assert column(read_results(*folders), "series") == ["x/inst", "y/inst"]

    (stored(tmp_path / "study", easy, hard) / "study.json").touch()
    assert column(read_results(tmp_path / "study"), "series") == ["inst", "inst"]


def test_every_reader_uses_the_selection(tmp_path):
    folder = stored(tmp_path, run(sha256="old"), run(), run("liar", total_s=0.1, **UNSAT))
    with pytest.warns(UserWarning, match="earlier contents of s/a.xml"):
        assert list(tablebench.load_results(folder)["status"]) == ["sat", "wrong"]
    checked = CliRunner().invoke(main, ["check", str(folder)])
    assert checked.exit_code == 1 and "liar is wrong" in checked.stdout
    assert "earlier contents" in checked.stderr
    exported = CliRunner().invoke(main, ["export", str(folder), "--table=runs", "--format=csv"])
    assert "wrong" in exported.stdout and "unsat" not in exported.stdout


def test_check_names_the_subfolders_that_it_skips(tmp_path):
    stored(tmp_path / "older", run("liar", **UNSAT))
    checked = CliRunner().invoke(main, ["check", str(stored(tmp_path, run()))])
    assert checked.exit_code == 0 and f"Not checked: {tmp_path / 'older'}" in checked.stderr


def test_repeats_fold_to_their_median():
    row = fold([run(total_s=s, search_s=s / 2) for s in (4, 1, 2)])
    assert (row["total_s"], row["search_s"], row["total_min_s"], row["repeats"]) == (2, 1, 1, 3)
    cut = [run(status="timeout", search_s=9), *(run(status="node-limit", search_s=1),) * 2]
    assert (fold(cut)["status"], fold(cut)["search_s"]) == ("node-limit", 1)
    assert fold([run(), run(), run(status="wrong")])["status"] == "wrong"


def test_the_summary_has_medians_and_spread():
    other = {"instance": "s/b.xml", "sha256": "B"}
    records = [
        *(run(repeat=n, total_s=s) for n, s in enumerate((1, 3, 2))),
        *(run(repeat=n, total_s=9, status="timeout", **other) for n in (0, 1)),
        run(repeat=2, total_s=8, **other),
    ]
    header, row = Summary(records).table().splitlines()
    assert header == "propagator  instances  solved  timeout  median s  total s  spread"
    assert row.split() == ["ct", "2", "1", "1", "2.000", "2.000", "100%"]


def test_the_summary_compares_at_the_lower_timeout_and_says_so():
    summary = Summary([run(total_s=50, timeout_s=60), run("dfa", status="timeout", timeout_s=10)])
    assert [row.split()[:4] for row in summary.table().splitlines()[1:]] == [
        [name, "1", "0", "1"] for name in ("ct", "dfa")
    ]
    unequal, counted = summary.warnings()
    assert "timeouts: 10 s; 60 s" in unequal and "counts as timeouts 1 run" in counted


def test_drift_and_shared_cores_are_warned_of():
    steady = {"cpu_s": 0.98, "wall_s": 1.0, "core": 0}
    assert measurement_warnings([steady]) == []
    drift, shared = measurement_warnings([steady, steady | {"cpu_s": 0.5}, steady | {"core": None}])
    assert "apart in 1 of 3 runs" in drift and "1 of 3 runs found no free core" in shared


def test_a_memout_at_a_few_megabytes_is_explained():
    assert "--memory 4G" in limit_warnings([run(status="memout", memory_limit_mb=4)])[0]
    assert limit_warnings([run(status="memout", memory_limit_mb=4096)]) == []


def test_the_command_that_repeats_a_run_keeps_names_as_text():
    record = run("mine.py", "-s/$(a) b.xml", source="x y/mine.py", node_limit=7, timeout_s=0.5)
    assert shlex.split(repeat_command(record)) == [
        *("tablebench", "solve", "./-s/$(a) b.xml", "-p", "x y/mine.py", "--node-limit", "7"),
        *("--timeout", "0.5", "--memory", "none"),
    ]
    assert "--solver s.toml" in repeat_command(run("x", solver="x", source="s.toml"))
