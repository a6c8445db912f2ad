import sys

import pytest

#: With these limits, even a small model is deferred and split as a large one would be.
_TINY_LIMITS = {
    **dict.fromkeys(["SMALL", "ENTANGLED", "LINK", "CHEAP"], 4),
    **dict.fromkeys(["ALL_PAIRS", "EARLY_TABLES", "_FEW_COMPARISONS", "AFFORDABLE_ROWS"], 0),
    **{"OPERAND": 2, "NARROW": 2, "WIDE": 3},
}


@pytest.fixture(params=["usual limits", "tiny limits"])
def limits(request, monkeypatch):
    import tablebench.parsers.xcsp3.reader  # noqa: F401 (loads all of tabulation)

    modules = [each for name, each in sys.modules.items() if ".parsers.tabulation" in name]
    for name, value in _TINY_LIMITS.items() if request.param == "tiny limits" else ():
        users = [module for module in modules if hasattr(module, name)]
        assert users, name
        for module in users:
            monkeypatch.setattr(module, name, value)
