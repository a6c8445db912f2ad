"""A build that no longer fits its sources is noticed, by content."""

import json
import os

import pytest

from tablebench.engine import sources
from tablebench.engine.settings import Settings
from tablebench.model.errors import TablebenchError

FILES = {
    "engine/fast.py": b"import cython\n",
    "engine/core/bits.pxd": b"ctypedef int Word\n",
    "parsers/lexer.py": b"import cython\n",
}


def forget():
    sources.manifest.cache_clear()
    sources._survey.cache_clear()


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for name, content in {**FILES, "engine/plain.py": b"", "setup.py": b""}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    built = {"sources": {name: sources.digest(content) for name, content in FILES.items()}}
    (tmp_path / "engine" / sources.MANIFEST).write_text(json.dumps(built))
    monkeypatch.setattr(sources, "ENGINE", tmp_path / "engine")
    forget()
    yield tmp_path
    forget()


@pytest.mark.parametrize("name", [*FILES, "engine/new.py"])
def test_an_edit_that_was_not_compiled_is_named(checkout, name):
    (checkout / name).write_bytes(b"# changed\nimport cython\n")
    os.utime(checkout / name, (0, 0))
    with pytest.raises(TablebenchError, match=f"stale: {name} changed .* Run `make install`"):
        Settings("ct").algorithm.load()


def test_the_fingerprint_follows_content_and_not_dates(checkout):
    before = sources.fingerprint()
    (checkout / "engine/fast.py").touch()
    forget()
    assert sources.fingerprint() == before
    (checkout / "engine/plain.py").write_text("edited = True\n")
    forget()
    assert sources.fingerprint() != before


def test_the_real_manifest_covers_modules_declarations_headers_and_flags():
    built = sources.manifest()
    some = {"engine/core/store.py", "engine/core/bits.pxd", "plugins/backtrace.h"}
    assert some | {"engine/compiler_flags.py"} <= built["sources"].keys()
    assert "-O3" in built["flags"]
