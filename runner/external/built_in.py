"""The solvers that need no description: Gecode and ACE."""

import re
import subprocess
from collections.abc import Callable

from tablebench.runner.external.programs import ace_jar, require_program
from tablebench.runner.external.solver import Solver


def gecode() -> Solver:
    require_program("fzn-gecode", "install Gecode (on Debian, the package flatzinc)")
    usage = subprocess.run(["fzn-gecode", "--help"], capture_output=True, check=False)
    version = re.search(rb"- Version: (\S+)", usage.stdout + usage.stderr)
    return Solver(
        name="gecode",
        format="gecode-fzn",
        command=("fzn-gecode", "-s", "{file}"),
        all_solutions=("-a",),
        optimize=("-a",),
        node_limit=("-node", "{node_limit}"),
        version=version[1].decode() if version else None,
    )


def ace() -> Solver:
    require_program("java", "ACE needs a Java runtime")
    # Java collects garbage by the memory that it believes the machine to have, and the rest of
    # the process needs room beside the heap.
    java = ("java", "-XX:MaxRAM={memory_mb}m", "-XX:MaxRAMPercentage=75", "-XX:+UseSerialGC")
    # With a chosen order, nothing else may steer its search: no restarts, nogoods or memory.
    plain = ("-valh=First", "-lc=0", "-ng=NO", "-r_c=2147483647", "-sos=0")
    return Solver(
        name="ace",
        format="xcsp3",
        command=(*java, "-XX:-UsePerfData", "-jar", "{ace_jar}", "{file}", "-npc"),
        all_solutions=("-s=all", "-xe"),
        optimize=("-xe",),
        search=(("dom-ddeg", ("-varh=DdegOnDom", *plain)),),
        version=ace_jar().stem.removeprefix("ACE-"),
    )


BUILT_IN: dict[str, Callable[[], Solver]] = {"gecode": gecode, "ace": ace}
