import re
import shutil

import pytest
from lxml import html

from tablebench.report.build import build_report
from tests.report.records import campaign, exported, record, stored, tablebench

TIMES = {"ct-delta": [0.1, 0.2, 1, 2], "basic": [0.4, 0.1, 18, None]}
SOLVER = "=_$x^$ <script>alert(1)</script> & 5% | é"
SERIES = ["../a b", "../a/b", "$\\oops$ \udcff\n日本"]


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    """The results and plots of odd names, with one contradiction."""
    folder = tmp_path_factory.mktemp("odd")
    times = {"ct-delta": [9, 1], "basic": [100, 30], SOLVER: [20, 2]}
    records = [each for name in SERIES for each in campaign(times, 200, series=name)]
    records[0] |= {"status": "unsat", "solutions": 0}
    result = tablebench("plot", stored(folder / "results", records), "--out", folder / "plots")
    assert result.exit_code == 0, result.output
    return folder


@pytest.mark.slow
def test_every_figure_has_its_own_png_and_pdf_inside_the_folder(odd):
    assert sorted(path.name for path in odd.iterdir()) == ["plots", "results"]
    pngs = sorted((odd / "plots").glob("*.png"))
    assert len(pngs) == 4 + len(SERIES)
    assert odd / "plots" / "overall.png" in pngs
    for png in pngs:
        assert png.read_bytes().startswith(b"\x89PNG")
        assert png.with_suffix(".pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
def test_the_page_stands_alone_and_keeps_names_as_text(odd):
    page = html.parse(odd / "plots" / "index.html")
    links = page.xpath("//@src | //@href")
    outside = [link for link in links if not link.startswith(("data:", "#"))]
    assert sorted(outside) == sorted(path.name for path in (odd / "plots").glob("*.pdf"))
    assert len(page.xpath("//script")) == 4
    assert SOLVER in page.xpath("//td/text()")
    assert page.xpath("//section/@id")[0] == "disagreements"


@pytest.mark.slow
def test_exports_keep_names_as_text(odd):
    assert exported(odd / "results")[2]["configuration"] == f"'{SOLVER}"
    latex = tablebench("export", odd / "results", "--format", "latex", "--width", "30cm").stdout
    assert r"CT($\Delta$) & 5 & 70.2" in latex
    assert r"=\_\$x\textasciicircum{}\$ \textless{}script" in latex
    assert r"\& 5\% \textbar{} é &" in latex
    markdown = tablebench(
        "export", odd / "results", "--format", "markdown", "--table", "series"
    ).stdout
    rows = [line for line in markdown.splitlines() if line.startswith("|")]
    assert [len(re.findall(r"(?<!\\)\|", row)) for row in rows] == [11] * (2 + len(SERIES))
    assert "<" not in markdown


@pytest.mark.slow
def test_plotting_again_removes_only_its_own_stale_figures(odd, tmp_path):
    plots = shutil.copytree(odd / "plots", tmp_path / "plots")
    (plots / "mine.png").write_bytes(b"")
    results = stored(tmp_path / "results", campaign(TIMES))
    result = tablebench(
        "plot", results, "--out", plots, "--floor", 1000, "--drop-memouts", "-p", "CT(Δ)"
    )
    assert (
        "Counted: 0 instances. Dropped: 0 with a memory-out; 4 solved by all in under"
        in result.stdout
    )
    assert sorted(path.name for path in plots.iterdir()) == ["index.html", "mine.png"]


def test_options_choose_curves_and_baseline(tmp_path):
    stored(tmp_path, campaign(TIMES, 20) + campaign(TIMES, 20, restoration="trail"))

    def curves(*options):
        return [row["configuration"] for row in exported(tmp_path, *options)][:-1]

    assert curves("--by", "restoration") == curves("-p", "b") == ["trailing", "copying"]
    assert curves("--by", "propagator") == curves("--restoration", "copy") == ["CT(Δ)", "B"]
    assert exported(tmp_path, "--baseline", "ct-delta,trail")[0]["speed-up"] == "1"
    assert len(exported(tmp_path, "--table", "runs")) == 16


@pytest.mark.parametrize("option", ["-p", "--restoration", "--baseline", "--table"])
def test_an_unknown_choice_lists_the_known_ones(tmp_path, option):
    result = tablebench("export", stored(tmp_path, campaign(TIMES)), option, "nonsense")
    assert result.exit_code == 2
    assert "'nonsense': choose from" in result.stderr


def test_all_stands_for_every_name_and_an_error_quotes_what_was_typed(tmp_path):
    stored(tmp_path, campaign(TIMES, 20) + campaign(TIMES, 20, restoration="trail"))
    everything = exported(tmp_path, "-p", "ALL", "--restoration", "copy,all", "--format", "CSV")
    assert everything == exported(tmp_path) and len(everything) == 5
    assert "no configuration 'B'" in tablebench("export", tmp_path, "--baseline", "B").stderr
    assert tablebench("export", tmp_path, "--floor", "nan").exit_code == 2


@pytest.mark.parametrize("command", ["plot", "export", "check"])
def test_the_results_default_to_where_run_writes_them(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    missing = tablebench(command)
    assert (missing.exit_code, "results has no runs.jsonl" in missing.stderr) == (1, True)
    stored(tmp_path / "results", [record(0, "ct", 1)])
    assert tablebench(command, *["--floor", 9] * (command == "plot")).exit_code == 0


def test_folders_are_joined_with_a_warning_for_each_difference(tmp_path):
    def warnings(limit, cpu):
        stored(tmp_path / "a", campaign({"ct": [1]}, 10, machine={"host": "a", "cpu": "fast"}))
        stored(tmp_path / "b", campaign({"dfa": [2]}, limit, machine={"host": "b", "cpu": cpu}))
        return " ".join(build_report([tmp_path / "a", tmp_path / "b"]).report.warnings)

    assert warnings(10, "fast") == ""
    assert "processors: fast; slow" in warnings(10, "slow")
    assert "timeouts: 10 s; 60 s" in warnings(60, "fast")
    assert [row["solved"] for row in exported(tmp_path)] == ["1", "1", "1"]


def test_the_reference_run_is_never_mixed_with_the_users_own(tmp_path):
    stored(tmp_path / "reference", [record(0, "dfa", 1)])
    assert [row["configuration"] for row in exported(tmp_path)] == ["DFA"]
    stored(tmp_path / "mine", [record(0, "basic", 1)])
    assert [row["configuration"] for row in exported(tmp_path)] == ["B"]
    stored(tmp_path, [record(0, "ct", 1)])
    assert [row["configuration"] for row in exported(tmp_path)] == ["CT"]
    assert [row["configuration"] for row in exported(tmp_path / "reference")] == ["DFA"]


@pytest.mark.parametrize(
    ("records", "cause"), [([], "no runs"), ([record(0, "ct", 1, profile=True)], "only profile")]
)
def test_nothing_to_plot_is_an_error(tmp_path, records, cause):
    result = tablebench("plot", stored(tmp_path, records), "--out", tmp_path / "plots")
    assert result.exit_code == 1
    assert cause in result.stderr
