"""An encoding as a setting of the commands, of study files and of the API."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import tablebench
from tablebench.cli.main import main
from tablebench.generators.registry import find_family

PAGE = Path(__file__).parents[2] / "docs" / "how-to" / "encodings.md"
EXAMPLE = re.search(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]
LOSING = EXAMPLE.replace("table.is_plain and ", "")
ADDING = EXAMPLE.replace(
    "builder.table(table.scope[:2], table.rows[:, :2])", "builder.remove(table)"
)
RAISING = EXAMPLE.replace("table.rows[:, :2]", "table.rows[:, 9]")


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("series").mkdir()
    tablebench.save(find_family("dubois").build({"degree": 6}), "series/dubois.xml")

    def invoke(line, text=EXAMPLE):
        Path("mine.py").write_text(text)
        return CliRunner().invoke(main, line.split())

    return invoke


def records():
    return [json.loads(line) for line in Path("results/runs.jsonl").read_text().splitlines()]


@pytest.mark.slow
def test_a_race_of_encodings(command):
    result = command("run -p ct-delta --encoding none,hidden,factor,mine.py series/")
    assert result.exit_code == 0, result.output
    runs = {each["encoding"]: each for each in records()}
    assert {each["status"] for each in runs.values()} == {"unsat"}
    assert runs["factor"]["nodes"] < runs["hidden"]["nodes"] == runs[None]["nodes"]
    assert runs["mine.py"]["encoding_source"] == "mine.py"
    assert [each.read_text() for each in Path("results/sources").rglob("mine.py")] == [EXAMPLE]
    assert "nodes" in result.output
    command("run -p ct-delta --encoding none,mine.py series/", EXAMPLE + "# edited\n")
    assert [each["encoding"] for each in records()[4:]] == ["mine.py"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        (ADDING, "wrong", "rejects"),
        (RAISING, "error", "mine.py, line 8"),
        ("def encode(model):\n    pass\n", "error", "must return"),
        ("def encode(model):\n    while True: pass\n", "timeout", ""),
        ("def encode(model):\n    b'x' * 10**9 * len([model])\n", "memout", ""),
    ],
)
def test_a_faulty_encoding_ends_its_own_run(command, text, status, message):
    command("run -p ct --encoding mine.py --timeout 3 --memory 300M series/", text)
    [record] = records()
    assert record["status"] == status
    assert message in (record["message"] or "")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["mine.py", "hidden", "factor"])
def test_a_right_encoding_passes(command, name):
    result = command(f"encoding test {name}")
    assert (result.exit_code, result.output.splitlines()[-1]) == (
        0,
        f"{name} keeps the solutions of all 300 models.",
    )


@pytest.mark.parametrize(
    ("text", "verdict"), [(LOSING, "It loses"), (ADDING, "It adds"), (RAISING, "mine.py, line 8")]
)
def test_a_wrong_encoding_is_shown_its_smallest_model(command, text, verdict):
    result = command("encoding test mine.py", text)
    assert result.exit_code == 1
    assert verdict in result.output
    assert result.output.count("a table on (") == 1
    assert "x2 in" in result.output and "x3" not in result.output


def test_a_file_without_the_function_is_refused(command):
    result = command("run --encoding mine.py series/", "def rewrite(model): ...")
    assert "mine.py: an encoding needs a function `encode(model)`" in result.output


@pytest.mark.parametrize("form", ["xcsp3", "fzn"])
def test_a_converted_encoding_has_the_same_tree(command, form):
    assert (
        command(f"convert series/dubois.xml --encoding factor --to {form} --out f").exit_code == 0
    )
    encoded = tablebench.solve(tablebench.load("series/dubois.xml"), encoding="factor")
    assert tablebench.solve(tablebench.load("f")).nodes == encoded.nodes


def test_the_api_takes_a_function_whose_variables_are_all_auxiliary():
    def padded(model):
        builder = tablebench.ModelBuilder(model)
        builder.variable("spare", range(5))
        return builder.build()

    builder = tablebench.ModelBuilder()
    builder.variable("x", range(3))
    result = tablebench.solve(builder.build(), encoding=padded, all_solutions=True)
    assert (result.solutions, result.solution) == (3, {"x": 2})
