"""The benchmark's checks and tables; never its times."""

import shutil
import sys
from dataclasses import replace
from pathlib import Path

import click
import numpy as np
import pytest

from benchmarks.engine import peers, search_speed, variants
from benchmarks.engine.cases import Case, given_cases
from benchmarks.engine.contests import Contest, Entrant
from benchmarks.engine.gecode import Gecode
from benchmarks.engine.search_speed import SearchSpeed
from tablebench.engine.settings import Settings
from tablebench.generators.registry import find_family
from tablebench.model.search import Phase, ValueOrder, VariableOrder
from tablebench.model.table import Relation, Table
from tablebench.parsers.write import write

needs_gecode = pytest.mark.skipif(not shutil.which("fzn-gecode"), reason="needs fzn-gecode")


def langford(folder, node_limit):
    model = find_family("langford").build({"copies": 2, "numbers": 6})
    write(model, folder / "langford.xml", "xcsp3")
    return Case("langford", model, node_limit, folder / "langford.xml")


@needs_gecode
@pytest.mark.parametrize("node_limit", [20, 21, 100_000])
def test_the_peers_explore_the_same_tree(tmp_path, capsys, node_limit):
    pytest.importorskip("ortools")
    row = peers.measure(langford(tmp_path, node_limit), {"auto": "auto"}, 1, tmp_path)
    assert (row.unequal, sorted(row.runs)) == ([], ["OR-Tools", "auto", "fzn-gecode"])
    peers.report("Trial", [row], ["auto"])
    assert capsys.readouterr().out.count("| langford |") == 3


@needs_gecode
def test_a_solver_with_another_tree_is_not_timed(tmp_path):
    case = langford(tmp_path, 100_000)
    other = find_family("langford").build({"copies": 2, "numbers": 5})
    row = peers.measure(replace(case, model=other), {"auto": "auto"}, 1, tmp_path)
    assert "auto" in row.unequal
    assert list(row.runs) == ["fzn-gecode"]


@pytest.fixture(scope="module")
def gecode(tmp_path_factory):
    if not Path("/usr/include/gecode/int.hh").exists():
        pytest.skip("needs libgecode-dev")
    return Gecode(tmp_path_factory.mktemp("gecode"))


def test_gecodes_own_interface_explores_the_same_tree(gecode, tmp_path, capsys):
    large = find_family("random").build({"values": 14, "tuples": 1000})
    stars = np.array([[True, False], [False, False]])
    extra = Table((0, 1), Relation(np.array([[0, 13], [12, 12]]), False, stars))
    search = (Phase(tuple(range(20)), VariableOrder.INPUT_ORDER, ValueOrder.MAX),)
    mixed = replace(large, constraints=(*large.constraints, extra), search=search)
    speed = SearchSpeed(gecode, [Settings("auto")])
    for case in (langford(tmp_path, 21), Case("large", large, 50), Case("mixed", mixed, 50)):
        speed.measure(case, 1)
    assert not speed.unequal
    assert [row[:2] for row in speed.rows[False]] == [["langford", 21]]
    assert [row[:2] for row in speed.rows[True]] == [["large", 50], ["mixed", 50]]
    speed.report()
    assert capsys.readouterr().out.count("**least**") == 2


def test_a_tree_that_is_not_gecodes_is_not_timed(gecode, tmp_path):
    other = Settings(search=VariableOrder.ANTI_FIRST_FAIL, value_order=ValueOrder.MAX)
    speed = SearchSpeed(gecode, [other])
    speed.measure(langford(tmp_path, 100_000), 1)
    assert (speed.unequal, speed.rows[False][0][-1]) == (["auto on langford"], None)


def test_a_contest_refuses_unequal_trees(tmp_path):
    other = Settings(search=VariableOrder.ANTI_FIRST_FAIL, value_order=ValueOrder.MAX)
    contest = Contest("Trial", {"one": Entrant(Settings()), "other": Entrant(other)})
    with pytest.raises(click.ClickException, match="the trees differ"):
        contest.measure(langford(tmp_path, 100_000), 1)


def test_a_list_names_files_and_their_limits(tmp_path):
    langford(tmp_path, 1)
    (tmp_path / "list.tsv").write_text("file\tspeed_nodes\nlangford.xml\t30\nother.xml\t\n")
    cases = given_cases([tmp_path / "list.tsv"])
    assert [(case.name, case.node_limit) for case in cases] == [("langford", 30)]


def test_a_short_search_and_a_second_copy_do_not_count(gecode, tmp_path, monkeypatch):
    case, speed = langford(tmp_path, 21), SearchSpeed(gecode, [Settings("auto")])
    for name, shortest in [("first", 0), ("copy", 0), ("short", 60)]:
        monkeypatch.setattr(search_speed, "SHORTEST_S", shortest)
        speed.measure(replace(case, name=name), 2)
    assert speed.uncounted == {"copy": "as first", "short": "too short"}


@pytest.mark.slow
def test_another_build_searches_the_same_tree(tmp_path):
    contest = variants.weighted_degree(Path(sys.executable))
    contest.measure(replace(langford(tmp_path, 1), path=None), 1)
    assert len(contest.rows[0]) == 4
