import bz2
import gzip
import lzma
from functools import partial
from pathlib import Path

import pytest

from tablebench.model.errors import InputError, UnsupportedError
from tablebench.parsers import source
from tablebench.parsers.file_names import instance_stem, is_instance
from tests.parsers.xcsp_support import load_text, xcsp3

PACKERS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    partial(lzma.compress, format=lzma.FORMAT_ALONE),
]
TEXT = xcsp3(variables='<var id="café"> 0 1 </var>')


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "latin-1"],
)
@pytest.mark.parametrize("chunk_bytes", [5, 1000])
def test_text_comes_out_clean(tmp_path, monkeypatch, encoding, line_end, chunk_bytes):
    monkeypatch.setattr(source, "CHUNK_BYTES", chunk_bytes)
    (tmp_path / "a").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert source.read_text(tmp_path / "a") == TEXT


@pytest.mark.parametrize(
    ("declared", "actual", "name"),
    [
        ("ISO-8859-2", "iso-8859-2", "łódź"),
        ("UTF-8", "cp1252", "œuf"),
        ("UTF-16", "utf-8", "łódź"),
        ("ISO-8859-1", "utf-8-sig", "łódź"),
        ("UTF-8", "utf-16", "łódź"),
        ("rot13", "utf-8", "łódź"),
    ],
)
def test_a_declaration_counts_only_where_it_can_be_true(tmp_path, declared, actual, name):
    text = f'\n<?xml version="1.0" encoding="{declared}"?>\n{TEXT.replace("café", name)}'
    assert load_text(tmp_path, text.encode(actual)).variables[0].name == name


@pytest.mark.parametrize("pack", PACKERS)
def test_compression_is_told_by_content(tmp_path, pack):
    assert load_text(tmp_path, pack(TEXT.encode("utf-16")), "A.FZN").variables[0].name == "café"


@pytest.mark.parametrize("pack", PACKERS)
def test_broken_archives(tmp_path, pack):
    packed = pack(TEXT.encode())
    with pytest.raises(InputError, match=r"instance\.xml: the compressed file is cut short"):
        load_text(tmp_path, packed[:-9])
    with pytest.raises(InputError, match=r"instance\.xml: the compressed file is"):
        load_text(tmp_path, packed[:30] + b"\xff" * 20 + packed[50:])


def test_the_size_limit_counts_decompressed_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_TEXT_BYTES", 5000)
    with pytest.raises(UnsupportedError, match="limit of 5,000 bytes"):
        load_text(tmp_path, gzip.compress(TEXT.encode() + b" " * 5000))


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "empty"), (b" \n", "empty"), (b"hello", "not XML"), (b"<html/>", "not XCSP")],
)
def test_other_files(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        load_text(tmp_path, content)


def test_names_of_instances():
    names = ["a.b.xml", "a.b.XCSP", "a.b.Fzn.GZ", "a.b.mzn", "a.b.xml.lzma"]
    assert {(is_instance(Path(name)), instance_stem(Path(name))) for name in names} == {
        (True, "a.b")
    }
    assert not any(is_instance(Path(name)) for name in ["a.dzn", "a.gz", "xml", "a.xml.bak"])
