"""What Tab offers for the values of options. Only a shell's request imports this."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from click.shell_completion import BashComplete, CompletionItem, add_completion_class

from tablebench.model.errors import TablebenchError


def completions(typed: str, names: Sequence[str], suffix: str = "", many: bool = True) -> list[str]:
    """For the last part of a comma list: names, files with `suffix`, or a file's parameters."""
    start = typed.rpartition(",")[2] if many else typed
    found = [name for name in names if name.startswith(start.lower())]
    with suppress(OSError, RuntimeError, TablebenchError):
        if suffix == ".py" and ".py:" in start:
            found += _parameters(start)
        elif suffix:
            found += _files(start, suffix)
    return [typed.removesuffix(start) + each for each in found]


def _files(start: str, suffix: str) -> list[str]:
    """It looks one folder down as well."""
    folder, slash, stem = start.rpartition("/")
    found = []
    for entry in sorted(Path(folder + slash).expanduser().iterdir()):
        if entry.name.startswith(stem) and (stem or not entry.name.startswith(".")):
            inner = [*entry.glob(f"*{suffix}")] if entry.is_dir() else []
            ends = [f"/{each.name}" for each in sorted(inner)] or [""]
            paths = (f"{folder}{slash}{entry.name}{end}" for end in ends)
            found += [path for path in paths if path.endswith(suffix)]
    return found


def _parameters(start: str) -> list[str]:
    """Those that are not given yet. The file is read, and not run."""
    from tablebench.plugins.declaration import Declaration
    from tablebench.plugins.user_code import read_user_code

    path = Path(start.partition(".py:")[0] + ".py").expanduser()
    given, _, stem = start.rpartition(":")
    names = Declaration(read_user_code(path, "")).signature.kinds
    return [
        f"{given}:{name}=" for name in names if name.startswith(stem) and f":{name}=" not in given
    ]


@add_completion_class
class _Bash(BashComplete):
    """Bash splits `mine.py:k=1` into five words, and replaces only the last by a completion."""

    def get_completion_args(self) -> tuple[list[str], str]:
        arguments, incomplete = super().get_completion_args()
        words: list[str] = []
        for word in (*arguments, incomplete):
            last = words[-1] if words else ""
            if ".py" in last and (word in (":", "=") or last.endswith((":", "="))):
                words[-1] += word
            else:
                words.append(word)
        # A separator at the cursor is not replaced either.
        replaced = "" if incomplete in (":", "=") else incomplete
        self._kept = words[-1].removesuffix(replaced) if words[-1] != incomplete else ""
        return words[:-1], words[-1]

    def format_completion(self, item: CompletionItem) -> str:
        rest = str(item.value).removeprefix(self._kept)
        return super().format_completion(CompletionItem(rest, item.type))
