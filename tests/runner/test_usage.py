"""What all commands share: bad usage, TOML files, and files with the newer kinds of constraint."""

import json

import pytest
from click.testing import CliRunner

from tablebench.cli.main import main
from tablebench.runner.toml_file import read_toml
from tests.runner.support import lines_of, tiny, xcsp

PAIRS = """<instance format="XCSP3" type="CSP"><variables>
<var id="p" type="{}"> (7,-4..-2) (90,10..11) </var>
</variables></instance>"""


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", ".", "--jobs", 10**20], "--jobs"),
        (["run", ".", "--repeat", 10**20], "--repeat"),
        (["reproduce", "--jobs", 10**20], "--jobs"),
        (["reproduce", "nonsense"], "no study 'nonsense'"),
        (["reproduce", "Segmented", "--scale", "SMOKE", "--set", "a=1"], "--set: no group"),
        (["reproduce", "segmented", "--set", "size=x"], "--set: size must be an integer"),
    ],
)
def test_a_wrong_value_is_bad_usage(tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    result = invoke(*arguments)
    assert result.exit_code == 2
    assert cause in result.stderr


@pytest.mark.parametrize("text", ["a = " + "9" * 5000, "a = " + "[" * 5000], ids=["long", "deep"])
def test_toml_beyond_pythons_limits_is_refused(tmp_path, text):
    file = tmp_path / "a.toml"
    file.write_text(text)
    for command in (["reproduce"], ["run", tiny(tmp_path / "a.xml"), "--solver"]):
        assert f"{file}: not valid TOML" in invoke(*command, file).stderr


@pytest.mark.parametrize(
    ("kind", "feature"), [("tuple", "tuple-variable"), ("intervalPair", "interval-pair")]
)
def test_info_shows_the_values_of_a_tuple_variable(tmp_path, kind, feature):
    (tmp_path / "a.xml").write_text(PAIRS.format(kind))
    row = json.loads(invoke("info", "--json", tmp_path).stdout)
    assert (row["domain_size"], row["domains"], row["features"]) == ([5, 5], [-4, 90], [feature])


def test_info_counts_the_tuples_of_a_segmented_table(tmp_path):
    tuples = "<tuple> 0=1 1=* </tuple><tuple> 0=* 1=2 </tuple>"
    xcsp(tmp_path / "a.xml", 2, 3, f"<segmented><list> x[] </list>{tuples}</segmented>")
    row = json.loads(invoke("info", "--json", tmp_path).stdout)
    assert (row["table_size"], row["features"]) == ([2, 2], ["segmented-table"])


def test_an_external_solver_is_not_given_tuple_variables(tmp_path):
    (tmp_path / "a.xml").write_text(PAIRS.format("intervalPair"))
    (tmp_path / "s.toml").write_text('[mine]\nformat = "fzn"\ncommand = ["true", "{file}"]')
    invoke("run", tmp_path / "a.xml", "--solver", tmp_path / "s.toml", "--out", tmp_path / "r")
    [record] = lines_of(tmp_path / "r")
    assert record["status"] == "unsupported"
    assert record["message"].endswith("p: mine takes no tuple variables")


@pytest.mark.parametrize(
    ("text", "encoding", "warned"),
    [
        ("решатель", "cp1251", True),
        ("求解器", "gbk", True),
        ("решатель", "utf-8-sig", False),
        ("求解器", "utf-16", False),
    ],
)
def test_toml_in_a_code_page_is_said_not_to_be_utf8(tmp_path, capsys, text, encoding, warned):
    (file := tmp_path / "a.toml").write_bytes(f"a = 1\r\nb = '{text}'".encode(encoding))
    assert (read_toml(file)["b"] == text) != warned
    assert (f"{file}: line 2: the file is not UTF-8" in capsys.readouterr().err) == warned
