"""What makes a run another run: its program, its label, its file's content and its series."""

import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from tablebench.model.errors import InputError
from tablebench.records.reading import read_records, read_results
from tablebench.runner.campaign.discovery import find_instances
from tablebench.runner.external.programs import program_files
from tablebench.runner.external.solver import Solver
from tests.runner.support import ask, lines_of, pigeons, rewrite, run_of, shell_solver, tiny

UNSAT = "echo s UNSATISFIABLE"


def runs_in(*paths, **options):
    return [replace(run_of(Path(), **options), instance=each) for each in find_instances(paths)]


def test_a_liar_is_refuted_by_stored_runs_and_refutes_none(tmp_path, results, campaign):
    file, liar = tiny(tmp_path / "a.xml"), shell_solver(tmp_path / "liar", UNSAT)
    assert campaign(run_of(file, solver=liar)).disagreements == []
    honest = campaign(run_of(file))
    assert honest.records[0]["status"] == "sat" and "liar is wrong" in honest.disagreements[0]
    again = campaign(run_of(file, solver=liar))
    assert (again.measured, again.records[0]["status"]) == ([], "wrong") and again.disagreements
    assert [run["status"] for run in lines_of(results)] == ["unsat", "sat"]


def test_a_rebuilt_solver_runs_again_and_so_does_its_earlier_build(tmp_path, results, carry_out):
    file = pigeons(tmp_path / "a.xml", 3)

    def under(comment):
        ran = carry_out(run_of(file, solver=shell_solver(tmp_path / "x", f"{UNSAT} {comment}")))
        (record,) = read_records(results)
        return len(ran), record["build"]

    (ran, first), (again, second) = under("# 1"), under("# 2")
    assert (ran, again) == (1, 1) and first != second
    assert [under("# 2"), under("# 1"), under("# 1")] == [(0, second), (1, first), (0, first)]
    assert len(lines_of(results)) == 3


def test_a_solver_is_also_the_code_behind_its_arguments_and_its_wrapper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shell_solver(tmp_path / "real", UNSAT)
    shell_solver(tmp_path / "wrapper", '"$(dirname "$0")/real" "$@" | tee log.txt')
    for name in ("a.jar", "b.jar", "log.txt", "weights"):
        (tmp_path / name).touch()
    command = (str(tmp_path / "wrapper"), "-cp", "a.jar:b.jar", "--log=log.txt", "{file}")
    assert {file.name for file in program_files(command)} == {"wrapper", "real", "a.jar", "b.jar"}
    solver = Solver(name="x", format="fzn", command=command, files=("weights",))
    before = solver.fingerprint()
    (tmp_path / "weights").write_text("1")
    assert solver.fingerprint() != before


def test_a_label_keeps_runs_apart(tmp_path, results, carry_out):
    run = run_of(tiny(tmp_path / "a.xml"))
    assert [len(carry_out(replace(run, label=name))) for name in (None, "a", "a")] == [1, 1, 0]
    assert [record["label"] for record in read_records(results)] == [None, "a"]


def test_the_newest_content_counts_also_when_it_is_an_earlier_one(tmp_path, results, carry_out):
    def under(values):
        run = run_of(tiny(tmp_path / "a.xml", values))
        ran = carry_out(run)
        assert [record["sha256"] for record in read_records(results)] == [run.instance.sha256]
        return len(ran)

    assert [under(values) for values in (3, 4, 3, 3)] == [1, 1, 1, 0]


def test_a_renamed_file_keeps_its_runs_when_another_takes_its_name(tmp_path, results, carry_out):
    carry_out(*runs_in(tiny(tmp_path / "s" / "a.xml")))
    (tmp_path / "s" / "a.xml").rename(tmp_path / "s" / "b.xml")
    assert carry_out(*runs_in(tiny(tmp_path / "s" / "a.xml", 4).parent)) == ["a.xml"]
    assert sorted(run["instance"][-5:] for run in read_records(results)) == ["a.xml", "b.xml"]


@pytest.mark.parametrize("victim", ["a.xml", "x"])
def test_an_edit_during_a_run_is_an_error_to_try_again(launcher, tmp_path, victim):
    code = f"echo s SATISFIABLE; echo v 2 2; echo >> {tmp_path / victim}"
    record = ask(launcher, tiny(tmp_path / "a.xml"), solver=shell_solver(tmp_path / "x", code))
    assert (record["status"], record["retry"], record["solutions"]) == ("error", True, None)
    assert "changed during the run" in record["message"]


@pytest.mark.parametrize("first", [["easy"], ["hard"], ["easy", "hard"]])
def test_folders_of_one_name_are_two_series(tmp_path, results, carry_out, first):
    """They have files of equal names, and one of equal content."""
    for name, sizes in {"easy": (3, 4, 5), "hard": (3, 6, 7)}.items():
        for file, size in zip("abc", sizes, strict=True):
            tiny(tmp_path / name / "inst" / f"{file}.xml", size)
    carry_out(*runs_in(*(tmp_path / name for name in first)))
    for name in ("hard", "easy"):
        carry_out(*runs_in(tmp_path / name / ".." / name / "inst"))
    assert carry_out(*runs_in(tmp_path / "easy", tmp_path / "hard")) == []
    selection = read_results(results)
    assert sorted(run["series"] for run in selection.records) == 3 * ["easy/inst"] + 3 * [
        "hard/inst"
    ]
    assert selection.warnings == []


def test_a_series_that_was_moved_is_the_same(tmp_path, results, carry_out):
    carry_out(*runs_in(tiny(tmp_path / "here" / "inst" / "a.xml")))
    (tmp_path / "here").rename(tmp_path / "there")
    assert carry_out(*runs_in(tmp_path / "there")) == []
    assert carry_out(*runs_in(tmp_path / "there", propagator="ct")) == ["a.xml"]
    (tmp_path / "link").symlink_to("there")
    assert carry_out(*runs_in(tmp_path / "link", propagator="dfa")) == ["a.xml"]
    assert {(run["series"], run["duplicate"]) for run in read_records(results)} == {("inst", 0)}


def test_a_copy_is_another_series_and_is_not_measured_again(tmp_path, results, carry_out):
    file = tiny(tmp_path / "here" / "inst" / "a.xml")
    carry_out(*runs_in(file))
    shutil.copytree(tmp_path / "here", tmp_path / "there")
    assert carry_out(*runs_in(tmp_path / "there")) == []
    assert [(run["series"], run["copied_from"]) for run in read_records(results)] == [
        ("here/inst", None),
        ("there/inst", str(file)),
    ]


def test_a_deleted_series_is_not_replaced_by_another_of_its_name(tmp_path, results, carry_out):
    carry_out(*runs_in(tiny(tmp_path / "easy" / "inst" / "a.xml")))
    shutil.rmtree(tmp_path / "easy")
    carry_out(*runs_in(tiny(tmp_path / "hard" / "inst" / "a.xml", 4)))
    assert [run["series"] for run in read_records(results)] == ["easy/inst", "hard/inst"]


def test_equal_files_keep_their_numbers_when_one_is_renamed(tmp_path, results, carry_out):
    files = [tiny(tmp_path / "s" / name) for name in ("b.xml", "c.xml")]
    assert len(carry_out(*runs_in(tmp_path / "s"))) == 2
    files[1].rename(tmp_path / "s" / "a.xml")
    assert carry_out(*runs_in(tmp_path / "s")) == []
    carry_out(*runs_in(tmp_path / "s", propagator="ct"))
    assert [run["duplicate"] for run in lines_of(results)] == [0, 1, 1, 0]


def test_another_build_replaces_a_label_only_by_force(tmp_path, results, carry_out):
    first, second = (
        replace(run_of(tiny(tmp_path / f"{n}.xml", n)), label="before") for n in (3, 4)
    )
    carry_out(first)
    rewrite(results, build="older")
    stored = lines_of(results)
    for run in (first, second):
        with pytest.raises(InputError, match=r"auto/trail \[before\] are by another .* --force"):
            carry_out(run)
    assert carry_out(first, keep_stored=True) == [] and lines_of(results) == stored
    assert carry_out(replace(first, label="after")) == carry_out(first, force=True) == ["3.xml"]
    assert carry_out(first, second) == ["4.xml"]


def test_failed_runs_are_no_baseline(tmp_path, results, carry_out):
    run = replace(run_of(tiny(tmp_path / "a.xml")), label="before")
    carry_out(run)
    rewrite(results, build="older", status="error")
    assert carry_out(run) == ["a.xml"]


def test_stored_runs_can_be_kept_after_an_upgrade(tmp_path, results, carry_out):
    a, b, c = (run_of(tiny(tmp_path / f"{n}.xml", n)) for n in (3, 4, 5))
    carry_out(a)
    rewrite(results, status="unsupported")
    carry_out(b, c)
    rewrite(results, build="older")
    # The repeats of one run must be by one build, so those of `c` are all done.
    runs = (a, b, c, replace(c, repeat=1))
    assert carry_out(*runs, keep_stored=True) == ["3.xml", "5.xml", "5.xml"]
    assert carry_out(*runs, keep_stored=True) == []
    selection = read_results(results)
    assert len(selection.records) == 4 and "Builds are mixed" in selection.warnings[-1]
    assert carry_out(*runs) == ["4.xml"]


def test_a_campaign_of_an_earlier_release_goes_on_in_its_series(tmp_path, results, carry_out):
    """That release recorded both folders as `inst`, and only its readers told them apart."""
    for name, sizes in {"easy": (3, 3, 4), "hard": (3, 6, 7)}.items():
        for file, size in zip("abc", sizes, strict=True):
            tiny(tmp_path / name / "inst" / f"{file}.xml", size)
        carry_out(*runs_in(tmp_path / name))
    rewrite(results, "campaign", series="inst", build="older")
    (tmp_path / "hard").rename(tmp_path / "moved")
    assert carry_out(*runs_in(tmp_path / "moved"), keep_stored=True) == []
    tiny(tmp_path / "easy" / "inst" / "c.xml", 5)
    assert carry_out(*runs_in(tmp_path / "easy"), keep_stored=True) == ["c.xml"]
    selection = read_results(results)
    assert Counter(run["series"] for run in selection.records) == {"easy/inst": 3, "hard/inst": 3}
    assert "1 run on earlier contents" in selection.warnings[0]
