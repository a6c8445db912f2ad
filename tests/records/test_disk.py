"""Files are written whole or not at all, and never over results."""

import signal
import sys

import pytest

from tablebench.model.errors import InputError
from tablebench.util.disk import is_results_file, replacing
from tests.runner.support import PATIENCE_S, started, wait_for


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_results_are_known_by_name_link_and_content(tmp_path, encoding):
    (renamed := tmp_path / "old.txt").write_text('{"format": 1, "instance": "a"}\n', encoding)
    (link := tmp_path / "link.xml").symlink_to("runs.jsonl")
    for path in (renamed, link, tmp_path / "runs.jsonl", tmp_path / "study.json"):
        with pytest.raises(InputError, match="results file"), replacing(path):
            pass
    (other := tmp_path / "a.json").write_text('{"variables": {}}')
    assert not is_results_file(other)


def test_a_loop_of_links_is_named(tmp_path):
    (loop := tmp_path / "loop").symlink_to("loop")
    with pytest.raises(OSError, match="levels of symbolic links"), replacing(loop / "a.xml"):
        pass


WRITER = """
import pathlib, time
from tablebench.cli.signals import ending_tidily
from tablebench.util.disk import replacing
with ending_tidily(), replacing(pathlib.Path("a.xml")) as file:
    print(flush=True)
    time.sleep(60)
"""


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_partial_file(tmp_path, number):
    def heed():
        signal.signal(number, signal.SIG_DFL)

    (tmp_path / "a.xml").write_text("before")
    with started(tmp_path, program=(sys.executable, "-c", WRITER), preexec_fn=heed) as process:
        process.stdout.readline()
        wait_for(lambda: len(list(tmp_path.iterdir())) == 2)
        process.send_signal(number)
        assert process.wait(PATIENCE_S) == -number
    assert [file.read_text() for file in tmp_path.iterdir()] == ["before"]
