"""What `tablebench convert` may not overwrite, and what it leaves when it is ended."""

import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from tablebench.cli.main import main
from tests.parsers.xcsp_support import xcsp3

RECORD = '{"format": 1, "instance": "a.xml"}\n'

#: Runs the command, and sends it a signal in the middle of writing.
INTERRUPTED = """
import signal, sys
from tablebench.cli.main import main
from tablebench.parsers.write import FORMS, FileFormat

def text(model, number=int(sys.argv.pop())):
    yield "<instance>" * 10000
    signal.raise_signal(number)
    yield "</instance>"

signal.signal(signal.SIGHUP, signal.SIG_DFL)
signal.signal(signal.SIGINT, signal.default_int_handler)
FORMS["xcsp3"] = FileFormat(".xml", text)
main()
"""


@pytest.fixture
def source(tmp_path):
    (tmp_path / "a.xml").write_text(xcsp3())
    return tmp_path / "a.xml"


@pytest.mark.parametrize("name", ["runs.jsonl", "study.json", "renamed.xml", "link.xml", "a.xml"])
def test_results_and_inputs_are_never_overwritten(tmp_path, source, name):
    for results in ("runs.jsonl", "study.json", "renamed.xml"):
        (tmp_path / results).write_text(RECORD)
    (tmp_path / "link.xml").symlink_to("runs.jsonl")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    arguments = ["convert", str(source), "--to", "xcsp3", "--out", str(tmp_path / name)]
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code != 0
    assert ("input file" if name == "a.xml" else f"{name}: this is a results") in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_an_interrupted_conversion_leaves_the_old_file_and_no_other(tmp_path, source, number):
    (tmp_path / "out.xml").write_text("old")
    arguments = [
        "convert",
        source,
        "--to",
        "xcsp3",
        "--out",
        tmp_path / "out.xml",
        str(int(number)),
    ]
    ended = subprocess.run([sys.executable, "-c", INTERRUPTED, *arguments], capture_output=True)
    assert ended.returncode != 0 and b"Traceback" not in ended.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.xml", "out.xml"]
    assert (tmp_path / "out.xml").read_text() == "old"
