"""Our solutions are exactly the assignments that the official XCSP3 checker accepts."""

import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import pytest

from tablebench.engine.solver import solve
from tablebench.parsers.xcsp3.constraints.readers import READERS
from tablebench.runner.external.programs import ace_jar
from tests.oracles.random_xcsp3 import KINDS, Instance, spaced
from tests.parsers.xcsp_support import load_text, solutions

#: The checker parses its file anew for each assignment. Naming the parser saves a search for it.
JAVA_OPTIONS = [
    *("-Dfile.encoding=UTF-8", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"),
    "-Djavax.xml.parsers.DocumentBuilderFactory="
    "com.sun.org.apache.xerces.internal.jaxp.DocumentBuilderFactoryImpl",
]
SEEDS = range(16)
INSTANCES = {kind: [Instance(kind, seed) for seed in SEEDS] for kind in KINDS}


@pytest.fixture(scope="module")
def accepted(tmp_path_factory):
    """For each instance, the assignments that the checker accepts, with their objectives."""
    if not shutil.which("javac") or not find_spec("pycsp3"):
        pytest.skip("needs a Java development kit, and pycsp3 for the checker")
    folder, asked, lines = tmp_path_factory.mktemp("checker"), [], []
    found = {each: {} for instances in INSTANCES.values() for each in instances}
    for number, instance in enumerate(found):
        (path := folder / f"{number}.xml").write_text(instance.text("checker"), encoding="utf-8")
        for values in instance.assignments():
            given = f"<list> {spaced(instance.domains)} </list><values> {spaced(values)} </values>"
            lines.append(f"{path}\t<instantiation>{given}</instantiation>\n")
            asked.append((instance, values))
    driver = Path(__file__).with_name("Verdicts.java")
    command = ["java", *JAVA_OPTIONS, "-cp", ace_jar(), driver]
    run = subprocess.run(command, input="".join(lines), capture_output=True, text=True, check=True)
    for (instance, values), verdict in zip(asked, run.stdout.splitlines(), strict=True):
        assert verdict.startswith(("OK", "INVALID")), f"{verdict}\n{instance.text('last')}"
        if verdict.startswith("OK"):
            found[instance][values] = int(verdict[2:]) if instance.objective else None
    return found


def test_every_constraint_that_is_read_is_drawn():
    text = spaced(each.text("last") for instances in INSTANCES.values() for each in instances)
    ours_alone = {"segmented", "components", "costStep"}
    assert READERS.keys() - set(re.findall(r"<(\w+)", text)) == ours_alone


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_solutions_are_those_that_the_checker_accepts(kind, accepted, limits, tmp_path):
    assert sum(bool(accepted[each]) for each in INSTANCES[kind]) >= 3
    for instance in INSTANCES[kind]:
        for order in ("first", "last", "shuffled"):
            model, expected = load_text(tmp_path, text := instance.text(order)), accepted[instance]
            if not instance.objective:
                assert solutions(model) == sorted(expected), text
                continue
            best = (max if "<maximize" in text else min)(expected.values(), default=None)
            outcome = solve(model)
            assert outcome.objective == best, text
            if expected:
                named = model.named(outcome.solution)
                assert expected[tuple(map(named.get, instance.domains))] == best, text
