"""Versions 0.1.0 and 0.2.0 wrote `format-1/` and `format-2/`. Never regenerate them."""

import json
import shutil
from collections import Counter
from pathlib import Path

import pytest
from click.testing import CliRunner

from tablebench.cli.main import main
from tablebench.model.errors import InputError
from tablebench.records.identity import run_key
from tablebench.records.reading import read_records, read_results
from tablebench.records.record import FORMAT, Record
from tablebench.records.series import History
from tablebench.runner.campaign.schedule import Schedule
from tests.runner.support import lines_of, run_of, tiny

STORED = Path(__file__).with_name("format-1")


def test_every_record_and_field_is_still_known():
    records = read_records(STORED, warn=pytest.fail)
    assert Counter(record["status"] for record in records) == {
        **dict.fromkeys(("sat", "unsat", "optimal"), 3),
        **dict.fromkeys(("timeout", "memout", "node-limit", "unsupported", "error"), 1),
    }
    assert set().union(*records) <= set(Record.__annotations__)


def test_format_2_means_what_it_did():
    selection = read_results(STORED.with_name("format-2"), warn=pytest.fail)
    fields = ("series", "propagator", "label", "status")
    assert {tuple(map(record.get, fields)) for record in selection.records} == {
        *(("hard/small", name, None, "unsat") for name in ("mine.py", "ct-delta", "liar")),
        *(("easy/small", name, None, "sat") for name in ("mine.py", "ct-delta")),
        ("easy/small", "liar", None, "wrong"),
        ("easy/small", "ct-delta", "after", "sat"),
    }
    assert len(selection.records) == 7 and "Left out: 2 runs" in selection.warnings[0]
    assert set().union(*selection.records) <= set(Record.__annotations__)


def test_a_stored_run_is_still_recognised(tmp_path):
    file = tiny(tmp_path / "small" / "pair.xml")
    (entry,) = Schedule([run_of(file, propagator="ct-delta")], History([])).planned
    assert run_key(entry.wanted).work in {run_key(each).work for each in read_records(STORED)}


def test_resuming_replaces_the_runs_asked_for_and_keeps_the_rest(tmp_path, campaign, capsys):
    results = shutil.copytree(STORED, tmp_path / "results")
    run = run_of(tiny(tmp_path / "small" / "pair.xml"), propagator="ct-delta")
    assert [len(campaign(run, progress=True).measured) for _ in range(2)] == [1, 0]
    assert "Doing 1 run again" in capsys.readouterr().err
    assert lines_of(results)[:-1] == lines_of(STORED)
    selection = read_results(results)
    assert Counter(each["format"] for each in selection.records) == {1: 13, FORMAT: 1}
    assert {each["series"] for each in selection.records} == {"small", "bad", "hard"}
    assert "Different builds" in selection.warnings[1] and not selection.disagreements


@pytest.mark.parametrize("command", [["check"], ["export", "--format", "csv"]])
def test_the_commands_open_it(command):
    result = CliRunner().invoke(main, [*command, str(STORED)], catch_exceptions=False)
    assert result.exit_code == 0 and result.stdout


def test_further_fields_are_allowed_but_not_a_later_format(tmp_path):
    record = lines_of(STORED)[0] | {"energy_j": 3}
    (tmp_path / "runs.jsonl").write_text(json.dumps(record))
    assert read_records(tmp_path) == [record]
    (tmp_path / "runs.jsonl").write_text(json.dumps(record | {"format": FORMAT + 1}))
    with pytest.raises(InputError, match=r"line 1: .* upgrade tablebench"):
        read_records(tmp_path)


def test_the_manual_names_every_field():
    manual = (Path(__file__).parents[2] / "docs/reference/results.md").read_text()
    assert [name for name in Record.__annotations__ if f"`{name}`" not in manual] == []
