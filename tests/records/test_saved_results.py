import json

import pytest

from tablebench.model.errors import InputError
from tablebench.records.reading import read_records
from tablebench.records.store import ResultsFile

RECORDS = [{"format": 1, "instance": name, "status": "sat"} for name in ("é.xml", "b.xml")]
TEXT = "".join(json.dumps(record, ensure_ascii=False) + "\r\n" for record in RECORDS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_records_that_an_editor_saved_read_whole(tmp_path, encoding):
    (tmp_path / "runs.jsonl").write_bytes(f"\ufeff{TEXT}".encode(encoding))
    assert read_records(tmp_path, warn=pytest.fail) == RECORDS


def test_runs_are_not_added_to_a_file_in_utf16(tmp_path):
    (tmp_path / "runs.jsonl").write_bytes(TEXT.encode("utf-16"))
    with pytest.raises(InputError, match=r"runs\.jsonl is in UTF-16"):
        ResultsFile(tmp_path)
