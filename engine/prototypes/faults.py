"""Says where in a propagator an exception arose."""

from traceback import walk_tb

from tablebench.engine.user_file import LOADED
from tablebench.model.errors import TablebenchError

BUILT_IN_FOLDER = "engine/propagators/"


class PropagatorError(TablebenchError):
    """A user's propagator does not compile, or breaks a rule of the interface."""


class MachineError(PropagatorError):
    """It cannot be compiled here, through no fault of its own: a tool is missing, or disk space."""


def misuse(instance: object, method: str, cause: str) -> PropagatorError:
    """For a rule that a prototype is found to have broken once `method` has returned."""
    location = type(instance).__name__
    if code := getattr(getattr(type(instance), method), "__code__", None):
        file = LOADED[code.co_filename].path if code.co_filename in LOADED else code.co_filename
        location = f"{file}, line {code.co_firstlineno}"
    return PropagatorError(f"{location}, in {method}: {cause}")


def explain(error: BaseException) -> str | None:
    """The file, the line and the exception, if it passed through a propagator.

    Of the user's own lines it gives the innermost, also when the exception came from a library.
    """
    if isinstance(error, PropagatorError):
        return str(error)
    cause = f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
    frames = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
    for file, line in reversed(frames):
        if file in LOADED:
            return f"{LOADED[file].location(line)}: {cause}"
    if isinstance(error, TablebenchError):
        return None
    for file, line in reversed(frames):
        if BUILT_IN_FOLDER in file:
            return f"{file[file.rindex(BUILT_IN_FOLDER) :]}, line {line}: {cause}"
    return None
