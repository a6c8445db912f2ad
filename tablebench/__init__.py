"""Compare table-constraint propagators.

The names in `__all__` are public. docs/reference/api.md says which submodules are public too.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tablebench.engine.prototypes.prototype import Propagator
    from tablebench.files import load, load_results, save
    from tablebench.model.builder.builder import ModelBuilder
    from tablebench.model.errors import (
        InputError,
        TablebenchError,
        UnsupportedError,
        WrongAnswerError,
    )
    from tablebench.model.model import Model
    from tablebench.model.segmented.conversions import convert_segmented
    from tablebench.solving import PROPAGATORS, RESTORATIONS, Result, solve

__version__ = "0.3.0"

__all__ = [
    "PROPAGATORS",
    "RESTORATIONS",
    "InputError",
    "Model",
    "ModelBuilder",
    "Propagator",
    "Result",
    "TablebenchError",
    "UnsupportedError",
    "WrongAnswerError",
    "convert_segmented",
    "load",
    "load_results",
    "save",
    "solve",
]

_HOMES = (
    "model.errors",
    "engine.prototypes.prototype",
    "model.model",
    "model.segmented.conversions",
    "files",
    "model.builder.builder",
    "solving",
)


def __getattr__(name: str) -> Any:
    """Imports on first use: the command line must set numpy's threads before numpy is loaded."""
    if name in __all__:
        for home in _HOMES:
            if name in vars(module := import_module(f"{__name__}.{home}")):
                return vars(module)[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
