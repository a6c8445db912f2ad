"""A file of the user's as it was when it was read, for messages that point into it."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True, slots=True)
class UserFile:
    #: Its relative path in a copy of the user's code, such as `mine.py` or `lib/sets.h`.
    name: str
    #: Where it was found, as the user would write it.
    path: Path
    #: Text is UTF-8 with plain line ends, whatever the file had.
    data: bytes = field(repr=False)
    #: What tracebacks call it: its full path, or for a compiled file a name that is safe in C.
    traced_as: str

    @property
    def text(self) -> str:
        return self.data.decode()

    def location(self, line: int | None) -> str:
        """The file and the line, and that line's text."""
        lines = self.text.split("\n")
        if not line or line > len(lines):
            return str(self.path)
        return f"{self.path}, line {line} ({lines[line - 1].strip()})"


#: The users' files that this process has loaded, by `traced_as`.
LOADED: dict[str, UserFile] = {}
