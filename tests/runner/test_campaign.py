"""What is run, in which order, and what is left alone."""

import shutil
from collections import Counter
from dataclasses import replace

import pytest

from tablebench.records.reading import read_records
from tablebench.records.series import History
from tablebench.runner.campaign.campaign import missing_runs, run_campaign
from tablebench.runner.campaign.schedule import Schedule
from tests.runner.support import lines_of, pigeons, rewrite, run_of, tiny


@pytest.mark.slow
def test_only_a_wider_limit_repeats_only_the_runs_that_met_it(tmp_path, results, carry_out):
    files = (tiny(tmp_path / "easy.xml"), pigeons(tmp_path / "hard.xml"))

    def under(timeout, memory, **options):
        return carry_out(*(run_of(file, timeout, memory) for file in files), **options)

    assert under(0.4, 1) == ["easy.xml", "hard.xml"]
    assert under(0.5, 1) == []
    assert under(0.4, 500) == ["easy.xml", "hard.xml"]
    assert under(0.4, 900) == under(0.2, 500) == []
    assert under(0.5, 500) == ["hard.xml"]
    assert under(0.3, 500, force=True) == ["easy.xml", "hard.xml"]
    assert [run["timeout_s"] for run in read_records(results)] == [0.3, 0.3]


def test_a_run_is_its_content_settings_and_build(tmp_path, results, carry_out):
    file = tiny(tmp_path / "a.xml")
    assert carry_out(run_of(file)) == ["a.xml"]
    file = file.rename(tmp_path / "b.xml")
    assert carry_out(run_of(file), run_of(file, restoration="trail", copy_distance=3)) == []
    for change in ({"propagator": "ct"}, {"restoration": "hybrid"}, {"node_limit": 9}):
        assert carry_out(run_of(file, **change)) == ["b.xml"]
    assert carry_out(run_of(tiny(file, values=4))) == ["b.xml"]

    rewrite(results, version="0.0.1")
    assert carry_out(run_of(file)) == []
    rewrite(results, build="older")
    assert carry_out(run_of(file)) == ["b.xml"]


def test_equal_files_each_get_a_record(tmp_path, results, carry_out):
    files = [tiny(tmp_path / name) for name in ("s/a.xml", "s/b.xml", "t/c.xml")]
    assert carry_out(*map(run_of, files)) == ["a.xml", "b.xml"]
    assert [
        (run["series"], run["duplicate"], run["copied_from"]) for run in read_records(results)
    ] == [
        ("s", 0, None),
        ("s", 1, None),
        ("t", 0, str(files[1])),
    ]
    assert missing_runs(map(run_of, files), results) == []


def test_bad_files_are_recorded_until_they_are_mended(tmp_path, results, carry_out):
    bad, absent = tmp_path / "bad.xml", tmp_path / "absent.xml"
    bad.write_text("<instance")
    files = (bad, absent, tiny(tmp_path / "good.xml"))
    assert len(carry_out(*map(run_of, files))) == 3
    assert [run["status"] for run in read_records(results)] == ["error", "error", "sat"]
    assert carry_out(*map(run_of, files)) == ["absent.xml"]
    tiny(bad, 4), tiny(absent, 5)
    assert carry_out(*map(run_of, files)) == ["bad.xml", "absent.xml"]
    assert [run["status"] for run in read_records(results)] == ["sat"] * 3


@pytest.mark.parametrize("kept", [1, 9, 300, -2])
@pytest.mark.parametrize("zeros", [b"", b"\0" * 70_000], ids=["cut", "zeros"])
def test_a_torn_last_line_costs_only_its_own_run(tmp_path, results, carry_out, kept, zeros):
    runs = [run_of(tiny(tmp_path / f"{name}.xml", name)) for name in (3, 4)]
    carry_out(*runs)
    file = results / "runs.jsonl"
    first, second = file.read_bytes().splitlines(keepends=True)
    file.write_bytes(first + second[:kept] + zeros)
    warnings = []
    assert len(read_records(results, warn=warnings.append)) == len(warnings) == 1
    assert carry_out(*runs) == ["4.xml"]
    assert len(read_records(results, warn=pytest.fail)) == 2
    assert file.read_bytes().startswith(first)


def test_foreign_text_in_the_file_is_kept(tmp_path, results, carry_out):
    results.mkdir()
    (results / "runs.jsonl").write_text("my notes")
    carry_out(run_of(tiny(tmp_path / "a.xml")))
    assert (results / "runs.jsonl").read_text().startswith("my notes\n{")


def test_what_another_command_finishes_meanwhile_is_skipped(tmp_path, results, launcher, carry_out):
    runs = [run_of(tiny(tmp_path / f"{name}.xml", name)) for name in (3, 4)]

    def executor(given):
        for run in given:
            carry_out(runs[1])
            yield from launcher.perform([run])

    campaign = run_campaign(runs, results, executor=executor, progress=False)
    assert (len(campaign.measured), len(campaign.records), len(lines_of(results))) == (1, 2, 2)


def test_asking_what_is_missing_writes_nothing(tmp_path, results):
    runs = [run_of(tmp_path / name) for name in ("a.xml", "b.xml")]
    assert missing_runs(runs, results) == runs
    assert not list(tmp_path.iterdir())


def test_a_run_asked_for_twice_gets_the_wider_limits(tmp_path):
    file = tiny(tmp_path / "a.xml")
    (entry,) = Schedule([run_of(file, 1, 900), run_of(file, 5, 100)], History([])).planned
    assert entry.run == run_of(file, 5, 900)


def test_the_order_is_interleaved(tmp_path):
    files = [tiny(tmp_path / f"{name}.xml", name) for name in (3, 4, 5)]
    names = ("ct", "basic", "dfa")
    asked = [run_of(f, repeat=r, propagator=p) for p in names for f in files for r in range(3)]
    order = [entry.run for entry in Schedule(asked, History([])).planned]
    assert Counter(order) == Counter(asked)
    assert [(run.repeat, run.instance.path) for run in order] == [
        (repeat, file) for repeat in range(3) for file in files for _ in names
    ]
    assert len({(run.instance, run.settings) for run in order[::3]}) == 9


def test_folders_of_several_machines_are_read_together(tmp_path, results, carry_out):
    run = run_of(tiny(tmp_path / "a.xml"))
    carry_out(run)
    shutil.copytree(results, tmp_path / "elsewhere")
    carry_out(replace(run, repeat=1))
    assert len(read_records(results, tmp_path / "elsewhere")) == 2
