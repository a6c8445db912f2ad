import csv
import io
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tablebench.plugins.named import find_algorithm
from tablebench.records.reading import read_records
from tablebench.studies.built_in import built_in_studies
from tablebench.studies.members import generate, generated_members
from tablebench.studies.study_file.study import find_study, read_study
from tests.report.records import tablebench

pytestmark = pytest.mark.usefixtures("blank_figures")


def reproduce(*arguments, status=0):
    result = tablebench("reproduce", *arguments)
    assert result.exit_code == status, result.output
    return result


def series_of(results):
    result = tablebench("export", results, "--table", "series")
    return {row["series"]: row["instances"] for row in csv.DictReader(io.StringIO(result.stdout))}


def test_a_dry_run_forecasts_and_writes_nothing(study_file, tmp_path):
    told = reproduce(study_file(), "--out", tmp_path / "out", "--dry-run", "-j", 2).stdout
    assert "5 files to generate and 10 runs, 2 at a time" in told
    assert "the runs take 2 minutes" in told
    assert not (tmp_path / "out").exists()


def test_an_unfinished_study_is_plotted_as_such_and_then_completed(study_file, tmp_path):
    path, runs = study_file(), tmp_path / "results" / "runs.jsonl"
    reproduce(path, "--out", tmp_path)
    assert series_of(runs.parent) == {"Random": "3", "ring": "2"}
    kept = b"".join(runs.read_bytes().splitlines(keepends=True)[:6])
    runs.write_bytes(kept + b'{"format": 1, "inst')
    assert "it lacks 4 runs" in tablebench("export", runs.parent).stderr

    shutil.rmtree(tmp_path / "instances" / "ring")
    assert "is unfinished" not in reproduce(path, "--out", tmp_path).stderr
    assert runs.read_bytes().startswith(kept)
    assert len(read_records(runs, warn=lambda _: None)) == 10
    assert (
        "0 files to generate and 0 runs" in reproduce(path, "--out", tmp_path, "--dry-run").stdout
    )


def test_ctrl_c_keeps_the_finished_runs_and_says_how_to_go_on(study_file, tmp_path):
    path = study_file({"[4, 5]": "[4, 60]"}, 'groups = ["ring"]')
    runs = tmp_path / "results" / "runs.jsonl"
    command = [sys.executable, "-m", "tablebench", "reproduce", path, "--out", tmp_path, "-j", "4"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (runs.exists() and runs.read_text().count("\n") == 2):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        told = process.communicate()[1]
    assert "The same command continues" in told
    assert "Traceback" not in told
    assert (
        "0 files to generate and 2 runs" in reproduce(path, "--out", tmp_path, "--dry-run").stdout
    )


def test_originals_go_to_the_group_that_their_folder_names(study_file, tmp_path):
    root = tmp_path / "originals"
    for folder, count in (("Rand_3_20/part", 2), ("other", 1)):
        tablebench("generate", "random", "--tuples", 9, "--count", count, "--out", root / folder)
    (root / "Rand_3_20" / "torn.xml").write_text("<instance")
    (root / "Rand_3_20" / "loop").symlink_to(root / "Rand_3_20")
    result = reproduce(study_file(), "--instances", root, "--out", tmp_path)
    assert "no folder is named after them: ring." in result.stderr
    assert f"1 file in {root / 'other'}." in result.stderr
    assert "1 unreadable or unsupported" in result.stdout
    assert series_of(tmp_path / "results") == {"Random": "2"}
    assert not (tmp_path / "instances").exists()

    refusal = reproduce(study_file(), "--instances", root / "other", status=1)
    assert "named after a group: ring, random-tables" in refusal.stderr


def test_other_folders_may_be_groups_and_a_sample_is_evenly_spaced(study_file, tmp_path):
    root, path = tmp_path / "instances", study_file({'title = "Mine"': "other_folders = true"})
    tablebench("generate", "random", "--tuples", 9, "--count", 12, "--out", root / "set" / "new")
    members = generated_members(read_study(path, "smoke").groups, root / "mine-smoke")
    generate(members, root / "mine-smoke", 1)
    reproduce(path, "--instances", root, "--sample", 2, "--out", tmp_path / "out")
    ran = {(r["series"], r["instance"][-11:]) for r in read_records(tmp_path / "out" / "results")}
    assert ran == {("set/new", "_seed-3.xml"), ("set/new", "_seed-9.xml")}


def test_a_users_propagator_joins_the_race_and_no_claim_sees_it(study_file, prototype, tmp_path):
    (tmp_path / "report.py").write_text(
        "from tablebench.report.content import Claim, Section\n"
        "def build(study):\n"
        "    seen = str(study.compare('main').labels)\n"
        "    return [Section('S', claims=[Claim('Seen.', seen, True)])]\n"
    )
    more = 'groups = ["ring"]\nwhere = { degree = 4 }'
    path = study_file({'title = "Mine"': 'report = "report.py"'}, more)
    reproduce(path, "-p", f"{prototype},dfa", "--out", tmp_path)
    export = ("export", tmp_path / "results", "--report", tmp_path / "report.py")
    assert "['CT(Δ)', 'B']" in tablebench(*export, "--table", "claims").stdout
    table = tablebench(*export).stdout
    solved = {row["configuration"]: row["solved"] for row in csv.DictReader(io.StringIO(table))}
    assert solved == dict.fromkeys(["CT(Δ)", "B", "DFA", "rows", "virtual best"], "1")


@pytest.mark.parametrize("name", built_in_studies())
def test_every_study_has_one_race(name):
    study = read_study(find_study(name), "quick")
    *own, race = study.joined_by([find_algorithm("ct-b")]).experiments
    assert own == study.experiments
    assert "ct-b" in {each.propagator for each in race.settings}


def test_a_worker_that_is_killed_leaves_no_partial_file(study_file, tmp_path, monkeypatch):
    def die(model, path, form):
        path.with_name(".draft.partial").touch()
        os._exit(1)

    monkeypatch.setattr("tablebench.studies.members.write", die)
    reproduce(study_file(), "--out", tmp_path, status=1)
    assert [path.name for path in (tmp_path / "instances").rglob("*")] == [".generated"]


def test_a_failed_run_on_a_generated_file_fails_the_study(study_file, tmp_path):
    damaged = tmp_path / "instances" / "ring" / "dubois_degree-4.xml"
    damaged.parent.mkdir(parents=True)
    damaged.write_text("<instance")
    result = reproduce(study_file(more='groups = ["ring"]'), "--out", tmp_path, status=1)
    assert "2 runs failed" in result.stderr


def test_a_users_report_runs_only_when_it_is_named(study_file, tmp_path):
    report = tmp_path / "mine.py"
    report.write_text(
        "from tablebench.report.content import Claim, Section\n"
        "def build(study):\n"
        "    nodes = study.runs('main').groupby('parameter_degree')['nodes'].max()\n"
        "    return [Section('Trees', claims=[Claim('It grows.', str(nodes.to_dict()), True)])]\n"
    )
    path = study_file({'title = "Mine"': 'report = "mine.py"'}, 'groups = ["ring"]')
    assert reproduce(path, "--out", tmp_path).stdout.splitlines() == [
        "verdict  claim",
        "held     It grows.",
        "",
        f"The figures and measurements are in {tmp_path / 'plots' / 'index.html'}",
    ]
    claims = ("export", tmp_path / "results", "--table", "claims", "--format", "markdown")
    assert "there is no table 'claims'" in tablebench(*claims).stderr
    assert (
        "| It grows. | {4: 95.0, 5: 191.0} | held |"
        in tablebench(*claims, "--report", report).stdout
    )


def test_plot_keeps_studies_apart_from_each_other_and_from_own_runs(
    study_file, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    path = study_file({'["CT(Δ)", "basic"]': '"ct"'}, 'groups = ["ring"]')
    for scale in ("smoke", "quick"):
        reproduce(path, "--scale", scale)
    assert tablebench("plot", "results", "--out", "again").exit_code == 0
    assert sorted(page.parent.name for page in Path("again").rglob("index.html")) == [
        "mine-quick",
        "mine-smoke",
    ]
    tablebench("run", "-p", "dfa", "instances/mine-smoke")
    told = tablebench("plot", "results").stdout
    assert "2 runs from results. Not included: results/mine-quick, results/mine-smoke." in told


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["nothing"], 2, "compact-table, restoration"),
        (["-p", "absent.py"], 2, "absent.py: no such file"),
        (["--set", "degree"], 2, "NAME=VALUE"),
        (["--set", "degree=5", "--instances", "."], 2, "--instances uses none"),
    ],
)
def test_bad_usage_is_explained(arguments, status, message):
    assert message in reproduce(*arguments, status=status).stderr


def test_a_shown_study_is_a_study_file(tmp_path):
    copy = tmp_path / "copy.toml"
    copy.write_bytes(reproduce("restoration", "--show").stdout_bytes)
    dry = ("--dry-run", "--out", tmp_path)
    assert reproduce(copy, *dry).stdout == reproduce("restoration", *dry).stdout
