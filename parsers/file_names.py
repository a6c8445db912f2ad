"""What the name of an instance file says: its format, its compression and its stem."""

from pathlib import Path

FORMAT_SUFFIXES = (".xml", ".xcsp", ".fzn", ".mzn")
COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz", ".lzma")


def is_instance(path: Path) -> bool:
    """Whether the name is that of an instance file, plain or compressed, in any letter case."""
    return format_suffix(path) in FORMAT_SUFFIXES


def format_suffix(path: Path) -> str:
    """The suffix under any suffix of compression, in lower case."""
    return _uncompressed(path).suffix.lower()


def instance_stem(path: Path) -> str:
    """The file's name without its suffixes of format and compression."""
    plain = _uncompressed(path)
    return plain.stem if is_instance(path) else plain.name


def _uncompressed(path: Path) -> Path:
    """The name without its suffix of compression, and with .fzn in place of .fzn.json."""
    plain = Path(path.stem) if path.suffix.lower() in COMPRESSION_SUFFIXES else path
    return Path(plain.stem) if plain.name.lower().endswith(".fzn.json") else plain
