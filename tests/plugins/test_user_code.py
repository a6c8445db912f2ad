"""The user's other files are found, are part of the fingerprint, and run as they were read."""

import pickle
import shutil

import pytest

import tablebench
from tablebench.engine.prototypes.faults import explain
from tablebench.plugins.harness.random_models import random_network
from tablebench.plugins.importing import run_main
from tablebench.plugins.user_code import read_user_code
from tests.plugins.support import FILTER, HEAD, tree_of, written

FILES = {
    "src/mine.py": "import json, numpy, first\nfrom kit.inner import deep\nimport far_away\n",
    "src/first.py": "def later():\n    import second\n    return second.VALUE\n",
    "src/second.py": "VALUE = 1\n",
    "src/kit/__init__.py": "",
    "src/kit/inner/deep.py": "from ..leaf import VALUE\n",
    "src/kit/leaf.py": "VALUE = 2\n",
    "path/far_away.py": "VALUE = 3\n",
}
NATIVE = {
    "src/mine.py": "# distutils: include_dirs = headers\nfrom cython.cimports.decl import f\n",
    "src/decl.pxd": 'from more cimport g\ncdef extern from "a.h":\n    int f()\n',
    "src/more.pxd": 'cdef extern from "<math.h>":\n    int g()\n',
    "src/a.h": '#include <stdio.h>\n#include <b.h>\n #  include "../common/c.hpp"\n',
    "src/a.c": '#include "a.h"\n',
    "src/headers/b.h": "",
    "common/c.hpp": '#include "d.hpp"\n',
    "common/d.hpp": "",
}


def laid_out(folder, files):
    for name, text in files.items():
        written(folder, text, name)
    for unused in ("unused.py", "json.py", "numpy.py", "unused.h"):
        written(folder, "1 / 0", f"src/{unused}")
    return folder / "src/mine.py"


@pytest.mark.parametrize("files", [FILES, NATIVE], ids=["python", "c"])
def test_each_file_that_is_used_counts_and_a_copy_reads_the_same(tmp_path, monkeypatch, files):
    path = laid_out(tmp_path, files)
    monkeypatch.syspath_prepend(tmp_path / "path")
    code = read_user_code(path)
    assert len(code.files) == len(files)
    fingerprints = {code.fingerprint}
    for name, text in files.items():
        written(tmp_path, text + "\n", name)
        fingerprints.add(read_user_code(path).fingerprint)
    assert len(fingerprints) == len(files) + 1
    for name, data in code.files.items():
        assert ".." not in name and not name.startswith("/")
        written(tmp_path / "copy", data.decode(), name)
    assert read_user_code(tmp_path / "copy/mine.py").fingerprint == code.fingerprint


def test_modules_run_as_they_were_read_and_two_versions_do_not_mix(tmp_path, monkeypatch):
    path = laid_out(tmp_path / "all", FILES)
    monkeypatch.syspath_prepend(tmp_path / "all/path")
    sent = [pickle.dumps(read_user_code(path))]
    written(tmp_path, "VALUE = 10\n", "all/src/second.py")
    sent.append(pickle.dumps(read_user_code(path)))
    shutil.rmtree(tmp_path / "all")
    for at in (0, 1, 0):
        main = run_main(pickle.loads(sent[at]))
        assert (main.first.later(), main.deep.VALUE, main.far_away.VALUE) == (10**at, 2, 3)


@pytest.mark.parametrize(
    "line",
    [
        "sys.path.insert(0, str(Path(__file__).parent.parent / 'lib'))",
        "sys.path.append(os.path.join(os.path.dirname(__file__), '..', 'lib'))",
        "LIB = '{}/lib'\nsys.path += [LIB]",
    ],
)
def test_a_folder_that_the_file_adds_to_the_path_is_searched(tmp_path, line):
    written(tmp_path, "", "lib/added.py")
    path = written(tmp_path, f"{line.format(tmp_path)}\nimport added\n", "src/mine.py")
    assert list(read_user_code(path).files) == ["mine.py", "added.py"]


def test_an_import_that_cannot_be_followed_draws_a_warning(tmp_path, monkeypatch, caplog):
    written(tmp_path, "", "lib/computed.py")
    monkeypatch.syspath_prepend(tmp_path / "lib")
    run_main(read_user_code(written(tmp_path, "__import__('comp' + 'uted')\n")))
    assert "lib/computed.py in a way that cannot be followed" in caplog.text


def test_a_base_class_may_be_in_another_file_whose_lines_are_reported(tmp_path):
    written(tmp_path, HEAD + FILTER + "        1 / self.divisor\n", "common.py")
    variant = "import common\nclass Variant(common.Mine):\n    divisor = {}\n"
    model = random_network(101)
    assert tree_of(model, written(tmp_path, variant.format(1))) == tree_of(model, "ct")
    with pytest.raises(ZeroDivisionError) as caught:
        tablebench.solve(model, written(tmp_path, variant.format(0)))
    assert f"{tmp_path}/common.py, line 9 (1 / self.divisor)" in explain(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("import broken\n", r"broken\.py, line 2: invalid syntax"),
        ("# distutils: sources = gone.c\n", r"mine\.py: there is no gone\.c"),
    ],
)
def test_a_fault_in_another_file_is_named(tmp_path, text, message):
    written(tmp_path, "\ndef (:\n", "broken.py")
    with pytest.raises(tablebench.InputError, match=message):
        read_user_code(written(tmp_path, text))
