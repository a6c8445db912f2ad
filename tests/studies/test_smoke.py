"""Every built-in study from end to end, at the smoke scale."""

import functools
import shutil

import pytest

from tablebench.records.reading import read_records
from tablebench.records.record import FAILED
from tablebench.report.build import build_report
from tablebench.studies.built_in import built_in_report, built_in_studies
from tablebench.studies.study_file.study import find_study, read_study
from tests.report.records import stored, tablebench


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    @functools.cache
    def folder_of(name):
        folder = tmp_path_factory.mktemp(name)
        result = tablebench("reproduce", name, "--scale", "smoke", "--out", folder)
        assert result.exit_code == 0, result.output
        return folder

    return folder_of


@pytest.mark.parametrize("name", built_in_studies())
def test_every_group_runs_and_the_report_is_whole(smoke, name):
    records = read_records(smoke(name) / "results")
    groups = read_study(find_study(name), "smoke").groups
    assert {each["series"] for each in records} == {group.key for group in groups}
    assert not [each for each in records if each["status"] in FAILED]
    report = build_report([smoke(name) / "results"], built_in=built_in_report).report
    assert report.claims
    assert not report.disagreements
    assert not [warning for warning in report.warnings if "unfinished" in warning]
    assert len(list(smoke(name).glob("plots/*.png"))) == len(report.charts) > 0


@pytest.mark.parametrize("name", built_in_studies())
@pytest.mark.parametrize("kept", [slice(1), slice(-1, None), slice(None, None, 3)])
def test_a_part_of_the_runs_gives_a_report(smoke, name, kept, tmp_path):
    stored(tmp_path, read_records(smoke(name) / "results")[kept])
    shutil.copy(smoke(name) / "results" / "study.json", tmp_path)
    assert "The study is unfinished" in " ".join(
        build_report([tmp_path], built_in=built_in_report).report.warnings
    )


def test_compact_table_has_a_figure_for_each_group_of_both_appendices(smoke):
    plots = smoke("compact-table") / "plots"
    assert len(list(plots.glob("series-*.pdf"))) == 32
    assert len(list(plots.glob("variants-series-*.pdf"))) == 8


def test_restoration_has_the_thesis_tables_and_its_tree_of_queens(smoke):
    results = build_report([smoke("restoration") / "results"], built_in=built_in_report)
    for number in ("5-1", "7-1", "7-2", "7-3", "7-4", "7-5"):
        frame = results.table(f"table-{number}").frame
        assert len(frame)
        assert frame.filter(regex="ms$|KB$|^d = |^failures$").notna().all(axis=None)
    trees = results.table("table-7-1").frame.set_index("problem")
    assert list(trees.loc["Queens(100)", ["nodes", "failures", "depth"]]) == [138, 22, 96]
    assert set(trees["solutions"]) == {"first", "all", "best"}
    shares = results.table("deep-trees").frame.set_index(["problem", "propagator"])
    assert shares.loc[("Queens(100)", "CT(Δ)"), ["recomputation %", "recollection %"]].max() < 25
