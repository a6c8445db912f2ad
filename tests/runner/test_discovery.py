import pytest

from tablebench.model.errors import InputError
from tablebench.runner.campaign.discovery import find_instances
from tablebench.runner.cluster.packed_instance import pack
from tablebench.runner.instance import Instance


def lay_out(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"% {name}")


def found(*paths):
    return [
        (each.series, each.path.name, each.model and each.model.name)
        for each in find_instances(paths)
    ]


def test_folders_are_searched_once_and_clutter_is_passed_over(tmp_path):
    lay_out(tmp_path, "s/a.XML", "s/t/b.fzn.gz", "s/notes.txt", "s/._a.xml", "__MACOSX/c.xml")
    (tmp_path / "s" / "loop").symlink_to(tmp_path)
    expected = [("s", "a.XML", None), ("t", "b.fzn.gz", None)]
    assert found(tmp_path) == found(tmp_path, tmp_path / "s" / "a.XML") == expected
    assert found(tmp_path / "s" / "notes.txt") == [("s", "notes.txt", None)]


def test_each_data_file_is_an_instance_of_the_nearest_model(tmp_path):
    lay_out(tmp_path, "p/m.mzn", "p/lib.mzn", "p/m.mzc.mzn", "p/1.dzn", "p/big/2.dzn", "q/own.mzn")
    (tmp_path / "p/m.mzn").write_text('include "lib.mzn";')
    paired = [("p", "1.dzn", "m.mzn"), ("big", "2.dzn", "m.mzn")]
    assert found(tmp_path) == [*paired, ("q", "own.mzn", None)]
    assert found(tmp_path / "p/big") == paired[1:]
    assert found(tmp_path / "p/1.dzn") == paired[:1]
    assert found(tmp_path / "q/own.mzn", tmp_path / "p/big") == [("big", "2.dzn", "own.mzn")]


def test_among_several_models_a_namesake_takes_the_data(tmp_path):
    lay_out(tmp_path, "p/a.mzn", "p/b.mzn", "p/a-1.dzn", "p/x.dzn")
    assert [each[1:] for each in found(tmp_path)] == [
        ("a-1.dzn", "a.mzn"),
        ("x.dzn", "a.mzn"),
        ("x.dzn", "b.mzn"),
    ]


def test_finding_nothing_is_an_error(tmp_path):
    lay_out(tmp_path, "deep/er/orphan.dzn")
    warnings = []
    with pytest.raises(InputError, match="no instance files"):
        find_instances([tmp_path], warnings.append)
    assert "orphan.dzn: left out" in warnings[0]


def test_included_files_count_in_the_hash_and_travel_with_the_model(tmp_path):
    lay_out(tmp_path, "p/m.mzn", "lib/part.mzn", "data/1.dzn")
    (tmp_path / "p/m.mzn").write_text('include "../lib/part.mzn"; include "globals.mzn";')
    instance = Instance(tmp_path / "data/1.dzn", model=tmp_path / "p/m.mzn")
    before = instance.digest()
    assert pack(instance).unpack(instance, tmp_path / "worker").digest() == before
    (tmp_path / "lib/part.mzn").write_text("constraint false;")
    assert instance.digest() != before


def test_data_that_a_model_includes_is_no_instance(tmp_path):
    lay_out(tmp_path, "p/m.mzn", "p/words.dzn", "q/own.mzn", "q/words.dzn", "p/1.dzn")
    for model in ("p/m.mzn", "q/own.mzn"):
        (tmp_path / model).write_text('include "words.dzn";')
    assert found(tmp_path) == [("p", "1.dzn", "m.mzn"), ("q", "own.mzn", None)]
