"""The studies that come with tablebench. Each is a folder with a study.toml and a report.py."""

from importlib import import_module
from pathlib import Path

from tablebench.model.errors import InputError
from tablebench.report.study import Build

FOLDER = Path(__file__).parent


def study_name(path: Path) -> str:
    """A built-in study is named after its folder, and any other after its file."""
    return path.parent.name.replace("_", "-") if path.parent.parent == FOLDER else path.stem


def built_in_studies() -> dict[str, Path]:
    """The file of each, by its name."""
    return {study_name(path): path for path in sorted(FOLDER.glob("*/study.toml"))}


def built_in_report(name: str) -> Build:
    """The report that a study file, or the results of a study, name by its folder."""
    known = sorted(path.parent.name for path in FOLDER.glob("*/report.py"))
    if name not in known:
        raise InputError(
            f"there is no report {name!r}: name a .py file or one of {', '.join(known)}"
        )
    build: Build = import_module(f"tablebench.studies.{name}.report").build
    return build
