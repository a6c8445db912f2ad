"""The reference, the templates and the built-in baselines keep to one public interface."""

import ast
import re
from functools import cache

import pytest

from tablebench.plugins.named import find_algorithm
from tests.plugins.support import ROOT, template

REFERENCE = (ROOT / "docs/reference/plugin.md").read_text(encoding="utf-8")
DOCUMENTED = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", REFERENCE))))
BASELINES = [
    *sorted((ROOT / "engine/propagators/reduction").glob("[a-z]*.py")),
    ROOT / "engine/propagators/support_lists/gac4r.py",
    ROOT / "engine/propagators/diagrams/mdd4r.py",
    ROOT / "engine/propagators/diagrams/compact_diagram.py",
]
#: The types of the argument of `__init__`, which the baselines import to annotate it.
TYPES = {
    "tablebench.engine.posting.coded_table": "CodedTable",
    "tablebench.engine.propagators.diagrams.layered_graph": "LayeredGraph",
}


def undocumented(text):
    """The attributes and keywords that it uses, and that only the engine defines."""
    nodes = list(ast.walk(ast.parse(text)))
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    structs = [each for each in calls if ast.unparse(each.func) == "cython.struct"]
    used |= {
        at.arg for each in calls if "np." not in ast.unparse(each.func) for at in each.keywords
    }
    own = {at.arg for each in structs for at in each.keywords}
    for each in (at for node in nodes if isinstance(node, ast.ClassDef) for at in node.body):
        own.add(getattr(each, "name", None) or getattr(getattr(each, "target", None), "id", None))
    return used & engine_members() - own - DOCUMENTED


@cache
def engine_members():
    files = [*(ROOT / "engine").rglob("*.pxd")]
    names = {
        name
        for file in files
        for name in re.findall(
            r"(?m)^    (?:cp?def )?(?:[\w*]+ )+(\w+)(?:$|[(\[])", file.read_text()
        )
    }
    for module in (
        "posting/coded_table",
        "propagators/diagrams/layered_graph",
        "propagators/bit_lists",
    ):
        names |= set(
            re.findall(r"(?:self\.|    def )([a-z]\w*)", (ROOT / f"engine/{module}.py").read_text())
        )
    return names


@pytest.mark.parametrize("path", BASELINES, ids=lambda path: path.stem)
def test_a_baseline_uses_nothing_that_a_user_cannot(path):
    named = find_algorithm(path)
    assert set(named.internals) <= TYPES.keys()
    tree = ast.parse(named.source.text)
    for node in tree.body:
        if isinstance(node, ast.ImportFrom) and node.module in TYPES:
            assert [alias.name for alias in node.names] == [TYPES[node.module]]
    annotations = [getattr(node, "annotation", None) for node in ast.walk(tree)]
    types = [at for at in ast.walk(tree) if isinstance(at, ast.Name) and at.id in TYPES.values()]
    assert all(each in annotations for each in types)
    assert undocumented(named.source.text) == set()


@pytest.mark.parametrize("kind", ["compiled", "prototype", "diagram", "diagram_prototype", "cpp"])
def test_a_template_uses_nothing_that_the_reference_omits(kind):
    assert undocumented(template(kind)) == set()


def test_an_undocumented_member_would_be_noticed():
    assert undocumented("self.kernel.arena\ntable.ranked_rows\nf(weak=1)") == {
        "arena",
        "ranked_rows",
        "weak",
    }


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda at: at.name)
def test_an_example_imports_nothing_internal(path):
    assert find_algorithm(path).internals == ()


def test_the_reference_describes_exactly_the_names_that_may_be_imported():
    surface = (ROOT / "tablebench/plugin.pxd").read_text(encoding="utf-8")
    lists = re.findall(r"(?m)^from \S+ cimport (\([^)]*|.*)", surface)
    names = {each.split()[-1] for text in lists for each in text.strip("(,\n").split(",")}
    names |= set(re.findall(r"(?m)^cdef inline \w+ (\w+)", surface))
    section = REFERENCE.split("\n## What a compiled file may import")[1].split("\n## ")[0]
    first_cells = re.findall(r"(?m)^\| (.*?) \|", section)
    documented = {name for cell in first_cells for name in re.findall(r"`(\w+)[^`]*`", cell)}
    assert documented == {name for name in names if not name.startswith("_")}
