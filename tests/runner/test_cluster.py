"""A real Dask scheduler and two workers on loopback, each in a folder of its own."""

import json
import os
import re
import shutil
import socket
import ssl
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from tablebench.model.errors import InputError
from tablebench.runner.cluster.slurm import read_slurm_options
from tests.runner.support import (
    PATIENCE_S,
    lines_of,
    pigeons,
    processes_in,
    prototype,
    started,
    tablebench,
    tiny,
    wait_for,
)

pytest.importorskip("distributed")
pytestmark = pytest.mark.slow

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path):
    def start(name, role, *arguments):
        (folder := tmp_path / name).mkdir()
        program = (sys.executable, "-m", f"distributed.cli.dask_{role}")
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        options["env"] = os.environ | dict.fromkeys(("TMPDIR", "XDG_CACHE_HOME"), str(folder))
        return stack.enter_context(
            started(folder, *arguments, *LOOPBACK, program=program, **options)
        )

    def add_worker(name):
        return start(name, "worker", address, "--nthreads", 1, "--no-nanny")

    with ExitStack() as stack:
        contact = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "scheduler", "--port", 0, "--scheduler-file", contact)
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        yield SimpleNamespace(address=address, scheduler=scheduler, add_worker=add_worker)


def in_mid_run(folder):
    """The worker, its supervisor and a capped process."""
    return len(processes_in(folder)) == 3


def test_each_run_is_recorded_once_though_a_worker_is_killed(tmp_path, cluster):
    hard = [pigeons(tmp_path / "in" / f"{count}.xml", count) for count in (16, 17, 18)]
    tiny(tmp_path / "in" / "easy.xml")
    (tmp_path / "in" / "empty.xml").touch()
    doomed = cluster.add_worker("first")
    # The workers lack this file, as they do the instances.
    prototype(tmp_path / "mine.py")
    arguments = ("run", "in", "-p", "mine.py", "--timeout", 1, "--scheduler", cluster.address)
    with started(tmp_path, *arguments) as command:
        wait_for(lambda: in_mid_run(tmp_path / "first"))
        cluster.add_worker("second")
        doomed.kill()
        assert command.wait(PATIENCE_S) == 0
    records = sorted(lines_of(tmp_path / "results"), key=lambda run: run["instance"])
    assert [(run["instance"], run["series"], run["status"]) for run in records] == [
        *((f"in/{file.name}", "in", "timeout") for file in hard),
        ("in/easy.xml", "in", "sat"),
        ("in/empty.xml", "in", "error"),
    ]
    assert records[-1]["message"] == "in/empty.xml: the file is empty"
    assert not processes_in(tmp_path / "first")
    # On a very busy machine, a timeout may have had too little of a processor to count.
    starved = sum(run["retry"] for run in records if run["status"] == "timeout")
    assert f"{starved} of 5 runs were new" in tablebench(tmp_path, *arguments).stderr


def test_a_propagator_of_several_files_reaches_a_worker_that_lacks_them(tmp_path, cluster):
    own = tmp_path / "own"
    prototype(own / "mine.py", "self.count('calls', STEP)", "from parts.step import STEP", ", k=2")
    (own / "parts").mkdir()
    (own / "parts" / "__init__.py").touch()
    (own / "parts" / "step.py").write_text("STEP = 7")
    assert tablebench(own, "propagator", "new", "--cpp", "native.py").returncode == 0
    arguments = ("run", pigeons(tmp_path / "a.xml", 4), "-p", "own/mine.py:k=1,own/native.py,ct")
    with started(tmp_path, *arguments, "--scheduler", cluster.address) as command:
        # The command has read the files by now. The worker can find neither them nor their build.
        wait_for((tmp_path / "results" / "commands.jsonl").exists)
        shutil.rmtree(own)
        cluster.add_worker("first")
        assert command.wait(5 * PATIENCE_S) == 0
    records = {run["propagator"]: run for run in lines_of(tmp_path / "results")}
    assert [(run["status"], run["nodes"]) for run in records.values()] == 3 * [
        ("unsat", records["ct"]["nodes"])
    ]
    mine = records["mine.py:k=1"]
    assert mine["counters"] == {"calls": 7 * mine["propagations"]}


def test_runs_end_with_the_command_and_a_lost_scheduler_is_reported(tmp_path, cluster):
    folders = [tmp_path / name for name in ("first", "second")]
    for folder in folders:
        cluster.add_worker(folder.name)
    file = pigeons(tmp_path / "a.xml")
    arguments = ("run", file, "--timeout", 500, "--scheduler", cluster.address)
    with started(tmp_path, *arguments):
        wait_for(lambda: all(map(in_mid_run, folders)))
    wait_for(lambda: all(len(processes_in(folder)) == 1 for folder in folders))

    impatient = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "2s"}
    with started(tmp_path, *arguments, env=impatient) as command:
        wait_for(lambda: any(map(in_mid_run, folders)))
        cluster.scheduler.kill()
        errors = command.communicate(timeout=PATIENCE_S)[1]
    assert command.returncode == 1 and "scheduler was lost" in errors
    assert "Traceback" not in errors and lines_of(tmp_path / "results") == []

    gone = tablebench(tmp_path, *arguments, env=impatient)
    assert gone.returncode == 1 and "no Dask scheduler answers" in gone.stderr


#: Slurm as far as dask-jobqueue needs it: a job is a process on this machine.
SBATCH = """#!/bin/sh
cp "$1" job.sh
setsid bash job.sh > job.log 2>&1 &
echo "Submitted batch job $!"
"""
JOBS = """
cores = 1
memory = "2GiB"
nanny = false
death_timeout = 20
scheduler_options.host = "127.0.0.1"
worker_extra_args = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
"""


def test_a_slurm_campaign_lets_only_its_own_jobs_in(tmp_path):
    pytest.importorskip("dask_jobqueue")
    (tools := tmp_path / "bin").mkdir()
    for name, text in {"sbatch": SBATCH, "scancel": '#!/bin/bash\nkill -- "-$1"'}.items():
        (tools / name).write_text(text)
        (tools / name).chmod(0o755)
    (tmp_path / "slurm.toml").write_text(JOBS)
    tiny(tmp_path / "in" / "a.xml")
    pigeons(tmp_path / "in" / "b.xml")
    environment = os.environ | {"PATH": f"{tools}:{os.environ['PATH']}", "TMPDIR": str(tools)}
    arguments = ("run", "in", "-p", "ct", "--timeout", 500, "--slurm", "slurm.toml")
    with started(tmp_path, *arguments, env=environment) as command:
        assert wait_for(lambda: lines_of(tmp_path / "results"))[0]["status"] == "sat"
        (key,) = tmp_path.glob(".dask-jobqueue.worker.key.*")
        assert key.stat().st_mode & 0o077 == 0
        port = re.search(r"tls://127\.0\.0\.1:(\d+)", (tmp_path / "job.sh").read_text())[1]
        stranger = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        stranger.check_hostname, stranger.verify_mode = False, ssl.CERT_NONE
        with (
            pytest.raises((ssl.SSLError, ConnectionError)),
            socket.create_connection(("127.0.0.1", int(port)), PATIENCE_S) as plain,
            stranger.wrap_socket(plain, suppress_ragged_eofs=False) as connection,
        ):
            connection.recv(1)
        command.terminate()
        assert "Traceback" not in command.communicate(timeout=PATIENCE_S)[1]
    wait_for(lambda: not processes_in(tmp_path))
    assert not list(tmp_path.glob(".dask-jobqueue*"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cores = 2", "memory is missing"),
        ("cpus = 2", "unknown key 'cpus'"),
        ("=", "not valid"),
        (f"protocol = 'tcp://'{JOBS}", "a protocol other than tls"),
    ],
)
def test_bad_slurm_options(tmp_path, text, cause):
    pytest.importorskip("dask_jobqueue")
    (tmp_path / "slurm.toml").write_text(text)
    with pytest.raises(InputError, match=f"slurm.toml: {cause}"):
        read_slurm_options(tmp_path / "slurm.toml")
