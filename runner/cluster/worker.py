"""The task that a Dask worker carries out: one run, started as on the command's own machine."""

import tempfile
from dataclasses import replace
from pathlib import Path

from tablebench import __version__
from tablebench.engine import sources
from tablebench.model.errors import TablebenchError
from tablebench.records.record import Record
from tablebench.runner.cluster.packed_instance import PackedInstance
from tablebench.runner.launcher import Launcher
from tablebench.runner.run import Run, lost_record

#: Its supervisors outlast their tasks, and end by themselves with the worker.
_LAUNCHER = Launcher()


def installation() -> str:
    return f"{__version__} (build {sources.fingerprint()})"


def perform_packed(version: str, run: Run, files: PackedInstance) -> Record:
    from distributed import get_worker

    if version != installation():
        raise TablebenchError(f"it has tablebench {installation()}, and this command {version}")
    # Dask clears a worker's folder, even if the worker was killed.
    with tempfile.TemporaryDirectory(dir=get_worker().local_directory) as name:
        folder = Path(name)
        record = _perform(replace(run, instance=files.unpack(run.instance, folder)))
    fields = run.fields()
    record |= Record(instance=fields["instance"], model=fields["model"])
    if message := record["message"]:
        record["message"] = files.restored(message, folder)
    if log := record["log"]:
        record["log"] = files.restored(log, folder)
    return record


def _perform(run: Run) -> Record:
    for _, record in _LAUNCHER.perform([run], cancelled=_is_cancelled):
        return record
    return lost_record(run, "the run was cancelled")


def _is_cancelled() -> bool:
    """Dask cannot stop a task that has begun, so the task asks whether anyone still waits."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")
