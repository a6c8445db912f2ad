import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests import public_files

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# With pandas and matplotlib loaded, frequent collections are slow.
gc.set_threshold(50_000)

TESTS = Path(__file__).resolve().parent

#: These files go first, so that no process is left with one at the end.
LONGEST = ("test_smoke.py", "test_search.py", "test_obligations.py", "test_tutorial.py")

SLOW = (TESTS / "slow.txt").read_text(encoding="utf-8").splitlines()[1:]
SLOW_PATHS = [TESTS / name for name in SLOW if "::" not in name]


def is_slow(path):
    return any(path.is_relative_to(each) for each in SLOW_PATHS)


def pytest_ignore_collect(collection_path, config):
    """`make check` does not import a slow file, which may need a package that it lacks."""
    return True if config.option.markexpr == "not slow" and is_slow(collection_path) else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    slow_files = set(filter(is_slow, {item.path for item in items}))
    for item in items:
        function = item.nodeid.removeprefix("tests/").partition("[")[0]
        if item.path in slow_files or function in SLOW or "public" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: item.path.name not in LONGEST)


def failed_if_skipped_in_ci(report):
    """CI installs everything, so there only a reason that starts "not applicable" may skip."""
    if os.environ.get("CI") == "true" and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        if not reason.startswith("not applicable"):
            report.outcome, report.longrepr = "failed", f"Skipped, which CI forbids: {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return failed_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return failed_if_skipped_in_ci((yield))


@pytest.fixture(scope="session")
def public():
    """The folder of public instances with known answers."""
    folder = public_files.folder()
    if not public_files.is_complete(folder):
        pytest.skip(
            f"needs public instances, which the project does not contain: `make public-files` "
            f"downloads them to {folder}, or set {public_files.VARIABLE} to a folder that has them"
        )
    return folder
