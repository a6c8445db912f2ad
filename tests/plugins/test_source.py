"""What is learnt from a user's file without running it."""

import pickle
import re
from dataclasses import replace

import pytest

from tablebench.engine.settings import Settings
from tablebench.model.errors import InputError
from tablebench.plugins.named import compile_ahead, find_algorithm, make_settings
from tests.plugins.support import FILTER, HEAD, edited, invoke, template, written

PLAIN, COMPILED = HEAD + FILTER, template("compiled")
OF_THE_ENGINE = "from tablebench.engine.propagators.table import TablePropagator\n"


def test_naming_a_file_does_not_run_it(tmp_path):
    text = PLAIN + '    label = "Mine, v2"\n    domain_consistent = False\nraise SystemExit\n'
    named = make_settings(propagator=written(tmp_path, text)).algorithm
    compile_ahead([Settings(named.name, algorithm=named)])
    assert (named.name, named.label, named.domain_consistent) == ("mine.py", "Mine, v2", False)


def test_settings_carry_the_content_and_an_edit_changes_them(tmp_path):
    first = make_settings(propagator=(path := written(tmp_path, PLAIN)))
    second = make_settings(propagator=written(tmp_path, PLAIN + "# more\n"))
    path.unlink()
    assert first.algorithm.fingerprint != second.algorithm.fingerprint
    sent = pickle.loads(pickle.dumps(replace(first, restoration="copy")))
    assert sent.algorithm.load().prototype.__name__ == "Mine"
    assert replace(first, propagator="CT") == Settings("ct")
    with pytest.raises(InputError, match=r"would both be recorded as mine\.py"):
        compile_ahead([first, second])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_another_encoding_reads_like_a_clean_file(tmp_path, encoding, ending):
    clean = find_algorithm(path := written(tmp_path, text := PLAIN + '    label = "Café"\n'))
    path.write_bytes(text.replace("\n", ending).encode(encoding))
    assert find_algorithm(path) == clean


@pytest.mark.parametrize(
    "start",
    [
        "from tablebench import Propagator as Base\n",
        "import tablebench as tb\nclass Base(tb.Propagator): ...\nclass Helper: ...\n",
    ],
)
def test_the_class_is_found_under_any_import_and_beside_its_base(tmp_path, start):
    path = written(tmp_path, start + "class Leaf(Base):\n    def propagate(self, domains): ...\n")
    assert find_algorithm(path).class_name == "Leaf"


MISTAKES = [
    ("x = 1\n", "no class here derives from tablebench.Propagator"),
    ("def (:\n", "line 1: invalid syntax"),
    ("return 1\n", "line 1: 'return' outside function"),
    ("\0", "mine.py"),
    ("#" * 2**21, "at most 1048576 bytes"),
    (PLAIN + "class Other(tablebench.Propagator): ...\n", "line 9: Mine and Other are each"),
    (PLAIN.replace("propagate", "propogate"), "line 4: nothing calls propogate: did you mean"),
    (PLAIN.replace("propagate", "filter"), "line 3: Mine has no method propagate"),
    (PLAIN + "    def _init_(self, table): ...\n", "did you mean __init__?"),
    (PLAIN + "    def update_column(self, column): ...\n", "a prototype has only propagate"),
    (PLAIN + "    label = 'a' * 2\n", "line 9: label must be text in quotes"),
    (PLAIN + "    domain_consistant = False\n", "did you mean domain_consistent?"),
    ("from . import beside\n" + PLAIN, "line 1: the file is in no package"),
    (PLAIN + "    takes = ('star',)\n", "line 9: takes must be a tuple of names in quotes, out of"),
    (PLAIN + "    take = ('stars',)\n", "did you mean takes?"),
    (edited(COMPILED, ("    order: Ints", "    pass")), "self.order is not declared: add a line"),
    (edited(COMPILED, ("self.order[row] =", "self.ordr[row] =")), "did you mean order?"),
    (edited(COMPILED, ("count -= 1", "self.count('rows')")), "self.count needs a line such as"),
    (
        edited(
            COMPILED,
            ("count -= 1", "self.count('row')"),
            ("table: object", "table: object; counters = ('rows',)"),
        ),
        "self.count takes a name in quotes, out of rows",
    ),
    (OF_THE_ENGINE + "class Mine(TablePropagator): ...\n", "line 2: Mine is a plain Python sub"),
    (edited(COMPILED, ("@cython.cclass\n", "")), "Mine lacks the line @cython.cclass"),
    (edited(COMPILED, ("@cython.cfunc\n    def post", "def post")), "post lacks the line @cython"),
    (edited(COMPILED, ("def update_column", "def update_colum")), "did you mean update_column?"),
    (edited(COMPILED, ("return self.publish()", "self.publish()")), "can end without a result"),
    (edited(COMPILED, ("total: Long", "row_count: Long")), "self.row_count belongs to Table"),
    (edited(COMPILED, ("self.total =", "self.arity =")), "self.arity belongs to Table"),
    (edited(COMPILED, ("super().__init__", "dict")), "__init__ must call super().__init__"),
]


@pytest.mark.parametrize(("text", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_a_mistake_is_named_with_its_place(tmp_path, text, message):
    written(tmp_path, "", "beside.py")
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        find_algorithm(path := written(tmp_path, text))
    assert str(caught.value).startswith(str(path))


@pytest.mark.parametrize("name", ["mine.py", "2 fast.py", "pool.py", 'é"$x.py', "none.py", "_.py"])
@pytest.mark.parametrize("options", [[], ["--python"]])
def test_a_new_file_is_a_propagator_under_any_name_and_overwrites_nothing(tmp_path, name, options):
    path = tmp_path / "folder" / name
    assert invoke("new", *options, path).exit_code == 0
    named = find_algorithm(path)
    assert (named.is_prototype, named.internals) == (bool(options), ())
    assert f"    {named.class_name}," not in named.source.text
    path.write_text("precious")
    assert "is not overwritten" in invoke("new", path).output
    assert path.read_text() == "precious"
