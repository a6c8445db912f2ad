"""The <segmented> element of XCSP3."""

import re
from pathlib import Path

import pytest

from tablebench.model.errors import TablebenchError
from tablebench.parsers.load import load
from tablebench.parsers.write import write
from tablebench.plugins.harness.obligations import explore
from tests.segmented.samples import domains_of, network, rows_by_definition, single_model

PAIRS = '<subtable name="t"> (0,1)(1,2) </subtable>'


def read(folder, constraints, variables='<array id="x" size="[4]"> 0..2 </array>'):
    path = folder / "model.xml"
    path.write_text(
        f'<instance format="XCSP3" type="CSP"><variables>{variables}</variables>\n'
        f"<constraints>{constraints}</constraints></instance>"
    )
    return load(path)


def segmented(body, scope="x[0..2]"):
    return f"<segmented><list> {scope} </list>{body}</segmented>"


def test_what_is_written_is_read_back(tmp_path):
    path = tmp_path / "model.xml"
    for model in map(single_model, range(39)):
        write(model, path, "xcsp3")
        before, after = (
            rows_by_definition(each.constraints[0].relation, domains_of(model))
            for each in (model, load(path))
        )
        assert before == after
    for model in map(network, range(4)):
        write(model, path, "xcsp3")
        assert explore(load(path))[0] == explore(model)[0]
        assert len({each.relation for each in load(path).constraints}) == 5


@pytest.mark.parametrize(("form", "name"), [("xcsp2", "model.xml"), ("fzn", "model.fzn")])
def test_other_formats_keep_the_tree(tmp_path, form, name):
    for model in map(network, range(4)):
        write(model, tmp_path / name, form)
        (found, outcome), (expected, reference) = explore(load(tmp_path / name)), explore(model)
        assert ([each[:6] for each in found], outcome.nodes) == (expected, reference.nodes)


def test_segments_narrow_wide_variables_for_other_constraints(tmp_path):
    table = segmented(f"{PAIRS}<tuple> 0,1=t </tuple><tuple> 0=900000000 1=1 </tuple>", "x[]")
    variables = '<array id="x" size="[2]"> 0..1000000000 </array>'
    model = read(tmp_path, f"{table}<intension> eq(mul(x[0],x[1]),2) </intension>", variables)
    assert [each[:2] for each in explore(model)[0]] == [(1, 2)]


def test_sub_tables_are_shared_within_and_between_constraints(tmp_path):
    body = f"{PAIRS}<tuple> 0,1=t 2=* </tuple><tuple> 2,0=t 1=* </tuple>"
    model = read(tmp_path, segmented(body) + segmented(body, "x[1..3]"))
    segments = [each for table in model.constraints for each in table.relation.segments]
    assert len({each.relation for each in segments if hasattr(each, "relation")}) == 1


def test_spacing_unary_rows_and_parameters(tmp_path):
    body = '<subtable name="odd"> 1 </subtable><tuple>\n 1 = %2\t0 =odd </tuple>'
    arguments = "<args> x[0] x[1] 0 </args><args> x[2] x[3] 2 </args>"
    model = read(tmp_path, f"<group>{segmented(body, '%0 %1')}{arguments}</group>")
    assert explore(model)[0] == [(1, 0, 1, 2)]


def test_the_example_in_the_manual(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/reference/segmented.md").read_text(encoding="utf-8")
    model = read(tmp_path, re.search(r"```xml\n(.*?)```", manual, re.DOTALL)[1])
    assert len(explore(model)[0]) == 10


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (f"{PAIRS}<tuple> 0,1=t 1,2=t </tuple>", "tuple 1: its segments overlap in column 1"),
        ("<tuple> 0=* 1=* 2=* </tuple><tuple> 0=1 2=* </tuple>", "tuple 2: column 1 is in no"),
        ("<tuple> 1=* 2=* 3=* </tuple>", "there is no column 3"),
        ("<tuple> 0,1=u 2=* </tuple>", "tuple 1: there is no <subtable> named 'u'"),
        (f"{PAIRS}<tuple> 0,1,2=t </tuple>", "on 3 columns, but has rows of 2"),
        ("<tuple> 0,1=* 2=* </tuple>", "several columns need the name"),
        ("<tuple> (0,1,2) </tuple>", "is not a segment"),
        ("<tuple> 0=1.5 1=* 2=* </tuple>", "real numbers"),
        (PAIRS * 2, "two <subtable> named 't'"),
        ("<subtable> (0,1) </subtable>", "name is missing"),
        ('<subtable name="7"> (0,1) </subtable>', "no name for a <subtable>"),
        ('<subtable name="t"> (0,*) </subtable><tuple> 0,1=t 2=0 </tuple>', "without stars"),
        ('<subtable name="t"> (0,1)(2) </subtable><tuple> 0,1=t 2=0 </tuple>', "<subtable> 't'"),
        ('<subtable name="t"> (0,1)(oops) </subtable>', "<subtable> 't'"),
        ("<supports> (0,1,2) </supports>", "<supports> in this <segmented> is not supported"),
    ],
)
def test_faults_name_the_file_the_line_and_the_cause(tmp_path, body, message):
    with pytest.raises(TablebenchError, match=rf"model\.xml.*line 2.*{message}"):
        read(tmp_path, segmented(body))


def test_a_repeated_variable_is_an_overlap(tmp_path):
    with pytest.raises(TablebenchError, match=r"columns 0 and 1 .* are the same variable"):
        read(tmp_path, segmented("<tuple> 0=* 1=1 </tuple>", "x[0] x[0]"))


def test_symbols_are_refused(tmp_path):
    with pytest.raises(TablebenchError, match="symbolic"):
        read(
            tmp_path, segmented("<tuple> 0=0 </tuple>", "s"), '<var id="s" type="symbolic">a</var>'
        )
