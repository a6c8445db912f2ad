"""What `--encoding` names, and how one is applied. `plugins.encoding_file` adds users' files."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.model.model import Model

Encode = Callable[[Model], Model]

NONE = "none"
#: Each but the first is a module of this folder. A new one takes one more name here.
ENCODINGS = (NONE, "hidden", "factor")


@dataclass(frozen=True, kw_only=True)
class NamedEncoding:
    """An encoding, described without running any of its code."""

    #: For records and labels. A file's is its name without the folder.
    name: str
    #: For a user's encoding: a SHA-256 of its files, the one that was named, and all their content.
    fingerprint: str | None = None
    path: Path | None = field(default=None, compare=False)
    files: dict[str, bytes] = field(default_factory=dict, compare=False, repr=False)
    #: A function that was given to the API.
    function: Encode | None = None

    def load(self) -> Encode | None:
        """None leaves the model as it is."""
        if self.function or self.name == NONE:
            return self.function
        encode: Encode = import_module(f"{__package__}.{self.name}").encode
        return encode

    def apply(self, model: Model) -> Model:
        """The result starts with the variables of `model`. All further ones are auxiliary."""
        if (encode := self.load()) is None:
            return model
        try:
            encoded = encode(model)
        except UnsupportedError as error:
            raise UnsupportedError(f"the encoding {self.name}: {error}") from error
        count = len(model.variables)
        if not isinstance(encoded, Model) or encoded.variables[:count] != model.variables:
            raise InputError(
                f"the encoding {self.path or self.name} must return the build() of a "
                "ModelBuilder(model), which keeps the model's variables"
            )
        added = (replace(each, auxiliary=True) for each in encoded.variables[count:])
        variables = (*model.variables, *added)
        return Model(variables, encoded.constraints, model.objective, model.search, model.aliases)


def built_in_encoding(spelling: str) -> NamedEncoding:
    if (name := spelling.strip().casefold()) not in ENCODINGS:
        raise InputError(f"unknown encoding {spelling!r}: choose from {', '.join(ENCODINGS)}")
    return NamedEncoding(name=name)
