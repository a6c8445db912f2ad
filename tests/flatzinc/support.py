"""What the FlatZinc tests share."""

import os
import shutil
import subprocess

import numpy as np
import pytest

from tablebench.model.checker import check_solutions
from tablebench.parsers.load import load
from tablebench.plugins.harness.obligations import explore

needs_gecode = pytest.mark.skipif(not shutil.which("fzn-gecode"), reason="no fzn-gecode")

PAIR = "var 1..3: p;\nvar 1..3: q;\n"

EVERYTHING = """% Généré à la main; "unclosed
predicate odd(array [int] of var int: x, array [int,int] of set of 1..3: t, var 0.5..1.5: f);
predicate none();
bool: yes = true;
int: three = 0o3;
1..9: five = +5;
float: ratio = -1.5e-3;
float: whole = 2E2;
set of int: some = {16, 0x8, -2,};
set of float: unit = 0.0..1.0;
array [1..2] of bool: truths = [false, yes];
array [1..2] of float: ratios = [1.0, ratio];
array [1..3] of set of int: sets = [{}, 1..20, some];
array[1..6]of int:rows=[-1,0x10, % a comment ] in a table
    2,8, three,4,];
var -1..3: _x :: output_var :: mzn_path("é \\" ; % )");
var {4,8,16}: y :: nested([a(1..2, {3}), b, 1.5], "text", []);
var bool: flag::output_var;
var bool: on = true;
var 1..9: seven = 7;
var int: same :: output_var = y;
var int: z :: is_defined_var;
array [1..2] of var 0..1: old;
array [1..4] of var int: grid :: output_array([0..1,1..2]) = [_x, five, same, three];
array [1..2] of var bool: flags :: output_array([1..2]) = [truths[1], flag];
array [1..0] of var int: none :: output_array([1..0]) = [];
constraint table_int([grid[1], same], rows) :: domain :: "a name";
constraint table_bool([flag, on], [true, true, false, false]);
constraint set_in(y, sets[3]);
constraint int_lin_eq([1,1,-1], [_x,y,z], 0) :: defines_var(z);
constraint int_lt(old[1], old[2]);
constraint int_le_reif(z, seven, false);
constraint regular([1,2], 2, 2, [2,0,0,1], 1, 1..1);
solve :: seq_search([int_search(grid, input_order, indomain_max, complete)]) satisfy; % end"""


def gecode(path):
    """What fzn-gecode prints when it is asked for all solutions, and statistics."""
    # When it optimises with recomputation, Gecode drops whole paths without counting their nodes.
    command = ["fzn-gecode", "-a", "-s", "-c-d", "1", path]
    # Under .ci/sanitized, the preloaded sanitizer would check Gecode too.
    environment = os.environ | {"LD_PRELOAD": ""}
    run = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout


def read(folder, text):
    path = folder / "instance.fzn"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return load(path)


def named_solutions(model):
    """Every solution, checked against the model, as the values of the file's own variables."""
    found, _ = explore(model)
    if found:
        check_solutions(model, np.array(found).reshape(len(found), -1))
    return [model.named(each) for each in found]
