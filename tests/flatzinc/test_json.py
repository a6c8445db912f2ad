"""FlatZinc in JSON reads as the same file in FlatZinc's own syntax does."""

import gzip
import json

import pytest

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers.flatzinc.output import solution_text
from tablebench.parsers.flatzinc.reader import read_with_outputs
from tablebench.parsers.load import load
from tablebench.plugins.harness.obligations import explore
from tests.flatzinc.support import named_solutions, read

TEXT = """var {1,2,5}: x :: output_var; var int: y :: output_var; var bool: b :: var_is_introduced;
var 0..1: spare :: var_is_introduced; var int: same = x;
array [1..6] of int: rows = [1,300,2,-4,5,7]; array [1..2] of var int: both = [x,y];
array [1..2] of var bool: flags :: output_array([1..2]) = [b,true];
constraint fzn_table_int(both,rows); constraint fzn_table_int([x,y],[1,300,2,-4,5,7]);
constraint set_in_reif(y,0..infinity,b);
solve :: seq_search([int_search(both,input_order,indomain_max,complete)]) satisfy;"""

JSON = """{"version": "1.0", "variables": {
  "same": {"type": "int", "rhs": "x"},
  "x": {"type": "int", "domain": [[1, 2], [5, 5]], "ann": [{"id": "a", "args": [1.5]}]},
  "y": {"type": "int"}, "b": {"type": "bool", "introduced": true, "defined": true},
  "spare": {"type": "int", "domain": [[0, 1]], "introduced": true}},
"arrays": {"rows": {"a": [1, 300, 2, -4, 5, 7]}, "both": {"a": ["x", "y"]},
  "flags": {"a": ["b", true]}},
"constraints": [{"id": "fzn_table_int", "args": ["both", "rows"]},
  {"id": "fzn_table_int", "args": [["x", "y"], [1, 300, 2, -4, 5, 7]], "ann": [{"string": "é"}]},
  {"id": "set_in_reif", "args": ["y", {"set": [[0, infinity]]}, "b"], "defines": "b"}],
"output": ["x", "y", "flags"],
"solve": {"method": "satisfy", "ann": [{"id": "seq_search", "args": [[
  {"id": "int_search", "args": ["both", "input_order", "indomain_max", "complete"]}]]}]}}"""


def document(**changes):
    variables = {"p": {"type": "int", "domain": [[1, 3]]}}
    fields = {"variables": variables, "constraints": [], "solve": {"method": "satisfy"}}
    return json.dumps(fields | changes)


@pytest.mark.parametrize(
    ("name", "encode"),
    [
        ("a.fzn", str.encode),
        ("a.fzn.json", lambda text: f"\r\n {text}".encode("utf-16")),
        ("A.FZN.JSON.gz", lambda text: gzip.compress(text.encode("latin-1"))),
    ],
)
def test_both_forms_give_the_same_model(tmp_path, name, encode):
    (tmp_path / name).write_bytes(encode(JSON))
    model, expected = load(tmp_path / name), read(tmp_path, TEXT)
    assert named_solutions(model) == named_solutions(expected)
    assert [each["y"] for each in named_solutions(model)] == [7, -4, 300]
    assert model.constraints[0].relation is model.constraints[1].relation
    outputs = read_with_outputs(tmp_path / name)[1]
    printed = "x = 5;\ny = 7;\nflags = array1d(1..2, [true, true]);\n"
    assert solution_text(outputs, explore(model)[0][0]) == printed


@pytest.mark.parametrize(("method", "best"), [("minimize", 1), ("maximize", 3)])
def test_objectives(tmp_path, method, best):
    model = read(tmp_path, document(solve={"method": method, "objective": "p"}))
    assert explore(model)[1].objective == best


def one(name, *args):
    return document(constraints=[{"id": name, "args": args}])


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ('{"variables": {},\n "solve" 1}', InputError, "line 2, column 10: not valid JSON"),
        ('{"n": 8}', InputError, "this JSON is not FlatZinc"),
        ('{"solve": {}, "solve": {}}', InputError, "an object has the key 'solve' twice"),
        (document(variables=[]), InputError, '"variables" must be an object'),
        (document(variables={"q": {}}), InputError, 'variable q: "type" is missing'),
        (document(variables={"q": {"type": "int", "domain": [1, 3]}}), InputError, "variable q: a"),
        (document(arrays={"p": {"a": []}}), InputError, "array p: it is declared twice"),
        (document(output=["q"]), InputError, "output: q is not declared"),
        (document(solve={"method": "minimize"}), InputError, 'solve: "objective" is missing'),
        (document(solve={"method": "count"}), InputError, "solve: the method must be"),
        (one("int_eq", "p", "q"), InputError, "constraint 1: q is not declared"),
        (one("int_eq", "p", None), InputError, "constraint 1: expected a value, found null"),
        (one("int_eq", "p", 1.5), InputError, "constraint 1: int_eq: argument 2 must be an"),
        (one("set_in", "p", {"set": [[1, float("nan")]]}), InputError, "constraint 1: set_in: "),
        (one("circuit", ["p"]), UnsupportedError, "constraint 1: the constraint circuit is not"),
        (one("table_int", ["p"], [1, 2**64]), UnsupportedError, "constraint 1: a number is beyond"),
        (document(variables={"f": {"type": "float"}}), UnsupportedError, "variable f: f is a fl"),
        (document(version="2.0"), UnsupportedError, "this is version '2.0'"),
        ('{"a":' + "[" * 10**5, UnsupportedError, "past the limit of 200 levels"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_bad_file(tmp_path, text, kind, message):
    with pytest.raises(kind) as caught:
        read(tmp_path, text)
    assert f"instance.fzn: {message}" in str(caught.value)
