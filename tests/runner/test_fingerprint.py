"""The fingerprint of a run covers the code that it executes, and no other."""

import pytest

from tablebench.engine import sources
from tests.test_architecture import ROOT, imports_of

FINGERPRINTS = {
    "run": sources.fingerprint,
    "tree": sources.tree_fingerprint,
    "conversion": sources.conversion_fingerprint,
}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    (tmp_path / "engine").mkdir()
    (tmp_path / "setup.py").touch()
    monkeypatch.setattr(sources, "ENGINE", tmp_path / "engine")
    monkeypatch.setattr(sources, "manifest", dict)
    monkeypatch.setattr(sources, "_survey", sources._survey.__wrapped__)
    return tmp_path


@pytest.mark.parametrize(
    ("name", "changed"),
    [
        ("model/checker.py", "run tree conversion"),
        ("parsers/xcsp3/reader.py", "run tree conversion"),
        ("parsers/minizinc/library/fzn_table_int.mzn", "run tree conversion"),
        ("encoding/hidden.py", "run tree"),
        ("engine/search/brancher.py", "run tree"),
        ("engine/propagators/ct.py", "run"),
        ("tablebench/plugin.pxd", "run"),
        ("parsers/xcsp3/writer.py", "conversion"),
        ("engine/sources.py", ""),
        ("plugins/harness/oracle.py", ""),
        ("report/build.py", ""),
        ("tablebench/__init__.py", ""),
    ],
)
def test_which_fingerprints_an_edit_changes(checkout, name, changed):
    (file := checkout / name).parent.mkdir(parents=True, exist_ok=True)
    file.write_text("")
    before = {kind: find() for kind, find in FINGERPRINTS.items()}
    file.write_text("# a comment\n")
    assert [
        kind for kind, find in FINGERPRINTS.items() if find() != before[kind]
    ] == changed.split()


def test_the_modules_left_out_are_those_that_no_run_imports():
    files = {
        path.relative_to(ROOT).as_posix(): path
        for folder in sources.FOLDERS
        for path in (ROOT / folder).rglob("*.py")
    }
    left_out = {name for name in sources.NOT_EXECUTED if name.endswith(".py")}
    assert left_out <= files.keys()
    executed = [files[name] for name in files.keys() - left_out] + [ROOT / "runner/engine_run.py"]
    names = {name.replace(".", "/") for path in executed for name in imports_of(path)}
    imported = {f"{each}.py" for name in names for each in (name, name.rpartition("/")[0])}
    assert imported & left_out <= {"engine/sources.py"}

    # The engine loads modules by name, so only the readers' imports can all be seen.
    readers = {name for name in files if name.startswith("parsers/") and "__init__" not in name}
    writers = {name.replace(".", "/") for each in left_out for name in imports_of(files[each])}
    for_writing = {f"{name.rpartition('/')[0]}.py" for name in writers} - imported
    assert readers & for_writing <= left_out
