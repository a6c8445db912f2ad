"""Gets the public instances that some tests read: `make public-files`.

The project does not contain them. data/public-files.tsv says where each comes from. The folders
`corpus` and `models` each get an expected.tsv, with what Gecode finds in a few seconds.
"""

import csv
import lzma
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from urllib.parse import quote
from urllib.request import urlopen

from tablebench.model.errors import UnsupportedError
from tablebench.parsers.flatzinc.answers import read_answer
from tablebench.parsers.load import load
from tablebench.parsers.write import write

TESTS = Path(__file__).resolve().parent
VARIABLE = "TABLEBENCH_PUBLIC_FILES"
HOST = "https://raw.githubusercontent.com"
PARTS = ("corpus", "models")
COLUMNS = ("file", "kind", "status", "nodes", "failures", "objective", "peer_s")
GECODE_MS = 3000


def is_complete(place):
    return all((place / part / "expected.tsv").exists() for part in PARTS)


def folder():
    """The one that the variable names, else a complete one beside the clone, else tests/public."""
    if os.environ.get(VARIABLE):
        return Path(os.environ[VARIABLE]).resolve()
    beside = TESTS.parents[1] / "shared"
    return beside if is_complete(beside) else TESTS / "public"


def read_rows(path):
    with path.open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


def downloaded(origin, path):
    url = f"{HOST}/{origin['repository']}/{origin['commit']}/{quote(str(path))}"
    try:
        with urlopen(url, timeout=60) as reply:
            return reply.read()
    except OSError as error:
        sys.exit(f"{url}: {error}")


def compiled(origin, work):
    """A PyCSP3 model with the data that it loads by default, as compressed XCSP3."""
    path = PurePosixPath(origin["path"])
    source = downloaded(origin, path)
    (work / path.name).write_bytes(source)
    for name in re.findall(r'load_json_data\("([^"/]+)"', source.decode()):
        (work / name).write_bytes(downloaded(origin, path.with_name(name)))
    command = [sys.executable, path.name, *origin["options"].split(), "-output=compiled.xml"]
    subprocess.run(command, cwd=work, check=True, stdout=subprocess.DEVNULL)
    return lzma.compress((work / "compiled.xml").read_bytes())


def solved_by_gecode(path, work):
    """A row of expected.tsv. The tree is given only for a file that states nothing but tables."""
    try:
        model = load(path)
        write(model, work / "model.fzn", "gecode-fzn")
    except UnsupportedError:
        return {"kind": "mixed"}
    plain = not model.objective and not any(each.tabulated for each in model.constraints)
    row = {"kind": "tables" if plain else "mixed"}
    command = ["fzn-gecode", "-s", "-t", str(GECODE_MS), work / "model.fzn"]
    found = read_answer(subprocess.run(command, capture_output=True, text=True).stdout, model)
    if found.marker == "UNSATISFIABLE":
        row["status"] = "unsat"
    elif len(found.solutions) and not model.objective:
        row["status"] = "sat"
    elif found.complete:
        row |= {"status": "optimal", "objective": model.objective.value(found.solutions[-1])}
    # Where propagation alone fails, Gecode counts no node and we count one.
    if plain and "status" in row and found.statistics["nodes"]:
        row |= {name: found.statistics[name] for name in ("nodes", "failures")}
        row["peer_s"] = found.statistics["solveTime"]
    return row


def fill(place, origins):
    """Files that are there already are not downloaded again."""
    rows = {part: [] for part in PARTS}
    for number, origin in enumerate(origins, start=1):
        print(f"{number} of {len(origins)}: {origin['file']}", flush=True)
        path = place / origin["file"]
        part, _, name = origin["file"].partition("/")
        with TemporaryDirectory() as work:
            if not path.exists():
                is_model = origin["path"].endswith(".py")
                data = (
                    compiled(origin, Path(work)) if is_model else downloaded(origin, origin["path"])
                )
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
            rows[part].append({"file": name, **solved_by_gecode(path, Path(work))})
    for part in PARTS:
        with (place / part / "expected.tsv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, COLUMNS, delimiter="\t", lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows[part])


if __name__ == "__main__":
    if not is_complete(folder()):
        if not shutil.which("fzn-gecode"):
            sys.exit("The answers come from Gecode. Install it: sudo apt install flatzinc")
        fill(folder(), read_rows(TESTS / "data" / "public-files.tsv"))
    print(f"The public files are in {folder()}")
