"""`tablebench fetch`, against repositories, archives and a loopback server that are set up here."""

import errno
import io
import os
import random
import socket
import subprocess
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from click.testing import CliRunner

from tablebench.catalogue import catalogue
from tablebench.catalogue.download import UnreachableError
from tablebench.catalogue.draft import Draft
from tablebench.catalogue.repository import Commit
from tablebench.cli.fetch import command
from tablebench.studies.members import original_members
from tablebench.studies.study_file.study import find_study, read_study

NOISE = random.Random(0).randbytes(40_000)


@pytest.fixture(autouse=True)
def _here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)


def fetch(*arguments):
    return CliRunner().invoke(command, [*map(str, arguments), "--out", "out"])


def files(folder="out"):
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file() and path.name != ".fetched.json"
    }


def packed(members, kind="tgz"):
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return stream.getvalue()
    mode = {"tar": "w", "tgz": "w:gz", "tar.xz": "w:xz", "tar.bz2": "w:bz2"}[kind]
    with tarfile.open(fileobj=stream, mode=mode) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type, member.linkname = tarfile.SYMTYPE, content
                archive.addfile(member)
            else:
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
    return stream.getvalue()


def saved(name, content):
    Path(name).write_bytes(content)
    return name


def git(folder, *arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    return subprocess.check_output(["git", "-C", folder, *identity, *arguments], text=True).strip()


@pytest.fixture
def repository(tmp_path, monkeypatch):
    """A repository that has moved on from the commit that the catalogue names."""
    folder = tmp_path / "upstream"
    content = {
        "data/Dubois/a.xml": b"a",
        "data/Dubois/b b.xml": b"b",
        "data/Dubois/a.log": b"log",
        "data/Geom/g.xml": b"g",
        "large/unwanted.xml": NOISE,
        "lat.zip": packed({"lat/qcp-1.xml": b"qcp", "lat/qwh-1.xml": b"qwh"}, "zip"),
    }
    for name, text in content.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text)
    git(folder, "init", "--quiet")
    git(folder, "config", "uploadpack.allowFilter", "true")
    git(folder, "add", ".")
    git(folder, "commit", "--quiet", "-m", "first")
    commit = git(folder, "rev-parse", "HEAD")
    (folder / "data/Dubois/a.xml").write_bytes(b"later")
    git(folder, "commit", "--quiet", "-am", "second")
    entries = {
        "dubois": 'path = "data/Dubois/*.xml"',
        "qcp": 'path = "lat.zip"\nmembers = "*/qcp-*"',
        "models": 'path = "data/Geom/*.xml"\nincluded = ["data/Dubois/a.log"]',
        "paper": 'path = "data/{}/*.xml"\nparts = { gone = "Gone", geom = "Geom" }',
    }
    common = f'repository = "{folder.as_uri()}"\ncommit = "{commit}"\n'
    common += 'about = ""\ninstances = ""\nauthors = ""\n'
    path = tmp_path / "catalogue.toml"
    path.write_text("".join(f"[{name}]\n{common}{rest}\n" for name, rest in entries.items()))
    monkeypatch.setattr(catalogue, "CATALOGUE", path)
    return folder, commit


@pytest.fixture
def server():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            body = packed({"Set/a.xml": NOISE})
            if "private" in self.path:
                self.send_response(401)
                self.send_header("WWW-Authenticate", 'Basic realm="private"')
            else:
                self.send_response(404 if "missing" in self.path else 200)
            if "endless" not in self.path:
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: 1000 if "cut" in self.path else None])

        def log_message(self, *_):
            pass

    asked = []
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}", asked
        running.shutdown()


@pytest.fixture
def dead_url():
    """A port of ours that refuses connections."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{holder.getsockname()[1]}"


@pytest.mark.parametrize("filters", ["true", "false"])
def test_a_series_is_its_paths_at_its_commit(repository, filters):
    git(repository[0], "config", "uploadpack.allowFilter", filters)
    result = fetch("Dubois", "qcp", "paper/geom")
    assert result.output == "out/dubois: 2 files\nout/qcp: 1 file\nout/paper/geom: 1 file\n"
    assert files() == {
        "dubois/a.xml": b"a",
        "dubois/b b.xml": b"b",
        "qcp/qcp-1.xml": b"qcp",
        "paper/geom/g.xml": b"g",
    }


def test_a_series_gets_the_files_that_its_instances_include(repository):
    fetch("models")
    assert files() == {"models/g.xml": b"g", "models/a.log": b"log"}


@pytest.mark.parametrize("way", ["GIT_ASKPASS", "SSH_ASKPASS", "core.askPass", "credential.helper"])
def test_no_password_is_asked_for(repository, server, tmp_path, monkeypatch, way):
    prompt = tmp_path / "prompt"
    prompt.write_text(f"#!/bin/sh\ntouch {tmp_path}/asked\n")
    prompt.chmod(0o755)
    if way.isupper():
        monkeypatch.setenv(way, str(prompt))
    else:
        monkeypatch.setenv("GIT_CONFIG_PARAMETERS", f"'{way}={prompt}'")
    url = f"{server[0]}/private"
    text = catalogue.CATALOGUE.read_text()
    catalogue.CATALOGUE.write_text(text.replace(repository[0].as_uri(), url))
    assert f"{url} asks for a password" in fetch("dubois").output
    assert not (tmp_path / "asked").exists()


def test_a_full_disk_names_the_folder_and_leaves_nothing(repository, server, monkeypatch):
    opened = Path.open

    def full(path, mode="r", *rest, **options):
        return opened(Path("/dev/full") if mode == "wb" else path, mode, *rest, **options)

    archive = saved("Set.tgz", packed({"a.xml": NOISE}))
    monkeypatch.setattr(Path, "open", full)
    for source, folder in (("dubois", "dubois"), (archive, "Set"), (f"{server[0]}/Web.tgz", "Web")):
        error = fetch(source).exception
        assert (error.errno, error.filename) == (errno.ENOSPC, f"out/{folder}")
    assert not list(Path("out").iterdir())


def test_a_full_disk_under_git_is_not_blamed_on_the_network(repository, tmp_path, monkeypatch):
    (tmp_path / "git").write_text(
        '#!/bin/sh\ncase "$*" in --version) echo 2.39;; *" fetch "*) echo fatal: early EOF; '
        "echo fatal: write error: No space left on device; exit 1;; esac\n"
    )
    (tmp_path / "git").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    error = fetch("dubois").exception
    assert (error.errno, error.filename) == (errno.ENOSPC, "out/dubois")


def test_no_other_file_is_downloaded(repository, tmp_path):
    folder, commit = repository
    (clone := tmp_path / "clone").mkdir()
    Commit(folder.as_uri(), commit, clone).fetch(["data/Dubois/*.xml"], "dubois")
    kinds = git(clone, "cat-file", "--batch-all-objects", "--batch-check=%(objecttype)").split()
    assert (kinds.count("commit"), kinds.count("blob")) == (1, 2)


def test_a_second_call_does_nothing_but_replace_lost_files(repository):
    fetch("dubois")
    Path("out/dubois/a.xml").unlink()
    Path("out/dubois/b b.xml").write_bytes(b"edited")
    fetch("dubois")
    assert files() == {"dubois/a.xml": b"a", "dubois/b b.xml": b"edited"}
    repository[0].rename("elsewhere")
    changed = Path("out").stat().st_mtime_ns
    assert fetch("dubois").output == "out/dubois: already there\n"
    assert Path("out").stat().st_mtime_ns == changed


def test_a_missing_part_does_not_stop_the_others(repository):
    result = fetch("paper")
    assert result.exit_code == 1
    assert f"paper/gone: {repository[0].as_uri()} has no data/Gone/*.xml" in result.output
    assert files() == {"paper/geom/g.xml": b"g"}


def test_an_interruption_leaves_only_whole_series(repository, monkeypatch):
    add = Draft.add

    def interrupted(draft, name, read):
        add(draft, name, read)
        if name == "a.xml":
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Draft, "add", interrupted)
        assert fetch("qcp", "dubois").exit_code == 1
    assert [path.name for path in Path("out").iterdir()] == ["qcp"]
    # As a killed process leaves it.
    Path("out/.fetching/draft").mkdir(parents=True)
    Path("out/.fetching/draft/half.xml").write_bytes(b"ha")
    assert fetch("qcp", "dubois").exit_code == 0
    assert sorted(files()) == ["dubois/a.xml", "dubois/b b.xml", "qcp/qcp-1.xml"]


def test_being_offline_is_said(repository, dead_url):
    text = catalogue.CATALOGUE.read_text().replace(repository[0].as_uri(), f"{dead_url}/r")
    catalogue.CATALOGUE.write_text(text)
    for source in ("dubois", f"{dead_url}/Set.tgz"):
        error = fetch(source).exception
        assert isinstance(error, UnreachableError)
        assert dead_url in str(error)
        assert "Is this machine online?" in str(error)
    assert not list(Path("out").iterdir())


def test_git_is_asked_for(repository, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "need git 2.29 or later" in str(fetch("dubois").exception)


@pytest.mark.parametrize("kind", ["tar", "tgz", "tar.xz", "tar.bz2", "zip"])
@pytest.mark.parametrize(("top", "kept"), [("", ""), ("./set/", ""), ("Other/", "Other/")])
def test_an_archive_gets_one_folder(kind, top, kept):
    archive = saved(f"Set.{kind}", packed({f"{top}a.xml": b"a", f"{top}m1/é.xml.lzma": b"e"}, kind))
    assert fetch(archive).output == "out/Set: 2 files\n"
    assert files() == {f"Set/{kept}a.xml": b"a", f"Set/{kept}m1/é.xml.lzma": b"e"}
    assert fetch(archive).output == "out/Set: already there\n"


@pytest.mark.parametrize("kind", ["tgz", "zip"])
@pytest.mark.parametrize("name", ["../x.xml", "a/../../../../x.xml", "{}/x.xml", "..\\x.xml"])
def test_no_member_leaves_its_folder(kind, name, tmp_path):
    archive = saved(f"Set.{kind}", packed({"a.xml": b"a", name.format(tmp_path): b"x"}, kind))
    assert "would be written outside" in fetch(archive).output
    assert list(files(".")) == [archive]


def test_a_link_is_left_out_and_leads_nowhere(tmp_path):
    result = fetch(saved("Set.tgz", packed({"way": str(tmp_path), "way/x.xml": b"x"})))
    assert "'way' is left out" in result.output
    assert sorted(files(".")) == ["Set.tgz", "out/Set/way/x.xml"]


def flipped(content, place):
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


TWO = {"a.xml": NOISE[:512], "b.xml": NOISE}
ZEROS = {"a.xml": bytes(600_000), "b.xml": bytes(600_000)}
BAD_ARCHIVES = {
    "large tgz": (packed(ZEROS), "past the limit of 1,048,576 bytes"),
    "large zip": (packed(ZEROS, "zip"), "past the limit of 1,048,576 bytes"),
    "cut tgz": (packed(TWO)[:20_000], "damaged or cut short"),
    "tar cut between members": (packed(TWO, "tar")[:1024], "damaged or cut short"),
    "damaged tar header": (flipped(packed(TWO, "tar"), 1030), "damaged or cut short"),
    "damaged tgz": (flipped(packed(TWO), 20_000), "damaged or cut short"),
    "damaged zip": (flipped(packed(TWO, "zip"), 20_000), "damaged or cut short"),
    "web page": (b"<html>", "not a whole tar or zip archive"),
    "empty": (b"", "not a whole tar or zip archive"),
    "no instances": (packed({"README": b""}), "holds no instance files"),
    "file and folder": (packed({"a": b"", "a/b.xml": b""}), "a file and a folder of one name"),
    "deep": (packed({"a/" * 60 + "b.xml": b""}), "past the limit of 50 folders"),
}


@pytest.mark.parametrize("case", BAD_ARCHIVES)
def test_a_bad_archive_is_refused_and_leaves_nothing(case):
    content, cause = BAD_ARCHIVES[case]
    result = fetch(saved("Set.tgz", content), "--max-size", "1M")
    assert result.output.startswith("Error: Set.tgz: ")
    assert cause in result.output
    assert not list(Path("out").iterdir())


def test_a_folder_of_other_files_is_left_alone():
    fetch(saved("Set.tgz", packed({"a.xml": b"first"})))
    Path("out/Mine").mkdir()
    Path("out/Mine/a.xml").write_bytes(b"mine")
    for name in ("Set.tgz", "Mine.tgz"):
        assert "holds something else" in fetch(saved(name, packed({"a.xml": b"new"}))).output
    assert files() == {"Set/a.xml": b"first", "Mine/a.xml": b"mine"}


def test_a_url_is_downloaded_once(server):
    url, asked = server
    for _ in range(2):
        assert fetch(f"{url}/files/Set.tar.gz?download=1").exit_code == 0
    assert files() == {"Set/a.xml": NOISE}
    assert len(asked) == 1


@pytest.mark.parametrize("name", ["Série 1", "S%C3%A9rie%201", "Série%201"])
def test_a_url_may_have_spaces_and_accents(server, name):
    url, asked = server
    assert fetch(f"{url}/{name}.tgz?v=é 2").output == "out/Série 1: 1 file\n"
    assert asked == ["/S%C3%A9rie%201.tgz?v=%C3%A9%202"]


@pytest.mark.parametrize(
    ("name", "size", "cause"),
    [
        ("missing", "1M", "the server answered 404"),
        ("cut", "1M", "broke off after 1,000 of"),
        ("large", "10K", "past the limit of 10,240 bytes"),
        ("endless", "10K", "past the limit of 10,240 bytes"),
    ],
)
def test_a_failed_download_leaves_nothing(server, name, size, cause):
    result = fetch(f"{server[0]}/{name}.tgz", "--max-size", size)
    assert cause in result.output + str(result.exception)
    assert not list(Path("out").iterdir())


@pytest.mark.parametrize(("typed", "meant"), [("duboi", "dubois"), ("geom", "ingmar-2017/geom")])
def test_an_unknown_name_gets_a_hint(typed, meant):
    result = fetch(typed)
    assert result.exit_code == 2
    assert f"Did you mean {meant}?" in result.output


def test_the_list_has_every_entry_and_marks_the_unverified():
    listing = fetch("--list").output
    for entry in catalogue.read_catalogue():
        assert f"\n{entry.name} " in listing
        assert (f"\n{entry.name} *" in listing) == entry.unverified
        assert entry.constraints or entry.unverified


@pytest.mark.parametrize(
    ("name", "kind"),
    [("word-square", "large tables"), ("dubois", "small tables"), ("nonograms", "automata")],
)
def test_the_list_says_what_a_series_is_made_of(name, kind):
    [row] = (line for line in fetch("--list").output.splitlines() if line.startswith(f"{name} "))
    assert f"  {kind}  " in row


def test_the_thesis_series_land_in_the_groups_of_its_study():
    [thesis] = (entry for entry in catalogue.read_catalogue() if entry.name == "ingmar-2017")
    for series in thesis.series():
        Path(series.name).mkdir(parents=True)
        Path(series.name, "a.fzn.lzma").touch()
    groups = read_study(find_study("compact-table"), "full", {}).groups
    members, strays = original_members(groups, Path())
    assert not strays
    assert {each.group: each.path.parent.name for each in members} == {n: n for n in thesis.parts}
