import pytest


@pytest.fixture(autouse=True)
def _own_cache(monkeypatch, tmp_path_factory):
    """One for the whole run, which parallel workers share."""
    folder = tmp_path_factory.getbasetemp()
    folder = folder.parent if folder.name.startswith("popen-gw") else folder
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder / "cache"))
