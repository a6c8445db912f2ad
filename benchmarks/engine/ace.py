"""The baselines beside ACE's own, on the same tree: is each as fast as in its authors' solver?"""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import click

from benchmarks.engine.tables import means, print_table, ratio
from tablebench.engine.settings import Settings
from tablebench.engine.solver import solve
from tablebench.generators.registry import find_family
from tablebench.model.errors import InputError
from tablebench.parsers.write import write
from tablebench.runner.external.programs import ace_jar

#: With these, ACE explores tablebench's default tree.
SAME_TREE = ("-varh=Dom", "-valh=First", "-lc=0", "-ng=NO", "-r_c=2147483647", "-sos=0")

#: Ours, and the value of ACE's -positive. CMDDO is Cheng and Yap's MDDc, the nearest that ACE has.
PAIRS = {"str2": "STR2", "str3": "STR3", "ct-delta": "CT", "mdd4r": "CMDDO"}

Instance = tuple[str, dict[str, int]]

#: ACE has no node limit, so these have no solution and are searched to the end. They are sized so
#: that its STR2 and STR3 take several seconds, by when Java has compiled them.
INSTANCES: tuple[Instance, ...] = (
    ("rands-jc-2500", {"variables": 24, "constraints": 12}),
    ("a5", {"values": 10, "tuples": 5000, "constraints": 40}),
    ("crosswords-words-vg", {"rows": 9, "columns": 10}),
)

#: In a shorter search, much of ACE's time goes to compiling.
WARM_S = 2.0


def run_ace(path: Path, algorithm: str) -> tuple[int, float]:
    """Its wrong decisions, and the seconds of its search alone."""
    java = ["java", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-jar", str(ace_jar())]
    command = [*java, str(path), "-npc", *SAME_TREE, f"-positive={algorithm}"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    run = re.search(r"run1 .*wrgs:([\d,]+) .*wck:([\d.]+)", done.stdout)
    if not run:
        complaint = (done.stderr.strip() or done.stdout.strip())[-200:]
        raise click.ClickException(f"ACE gave no figures for {path.name}: {complaint}")
    return int(run[1].replace(",", "")), float(run[2])


def report(instances: Sequence[Instance] = INSTANCES, pairs: dict[str, str] = PAIRS) -> list[str]:
    """Prints the times, and returns the runs in which the two trees differed."""
    if not shutil.which("java"):
        raise click.ClickException("java was not found; ACE needs a Java runtime")
    try:
        version = ace_jar().stem
    except InputError as error:
        raise click.ClickException(str(error)) from error
    rows: dict[str, list[Sequence[object]]] = {ours: [] for ours in pairs}
    unequal = []
    with tempfile.TemporaryDirectory() as place:
        for name, parameters in instances:
            click.echo(f"{name} under ACE...", err=True)
            model = find_family(name).build(parameters)
            write(model, path := Path(place, f"{name}.xml"), "xcsp3")
            for ours, theirs in pairs.items():
                wrong_decisions, seconds = run_ace(path, theirs)
                outcome = solve(model, Settings(ours))
                if wrong_decisions != outcome.failures:
                    unequal.append(f"ACE's {theirs} on {name}")
                    continue
                label = name if seconds >= WARM_S else f"{name} (ACE not warm)"
                share = ratio(outcome.search_s, seconds)
                rows[ours].append([label, outcome.failures, seconds, outcome.search_s, share])
    for ours, theirs in pairs.items():
        if rows[ours]:
            title = f"{ours} beside {theirs} of {version}: search seconds"
            header = ["instance", "failures in both", "ACE", ours, f"{ours} ÷ ACE"]
            print_table(title, header, [*rows[ours], means(rows[ours], 4)])
    return unequal


if __name__ == "__main__":
    if differing := report():
        raise SystemExit(f"not timed, since the tree differs: {', '.join(differing)}")
