import gc
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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


def pytest_collection_modifyitems(items):
    """The longest files go first, so that no process is left with one at the end."""
    items.sort(key=lambda item: item.path.name not in ("test_smoke.py", "test_tutorial.py"))


@pytest.fixture(scope="session")
def shared():
    """A folder of real instances with known answers, if there is one beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "corpus" / "expected.tsv").exists():
        pytest.skip("no corpus of real instances beside the checkout")
    return folder
