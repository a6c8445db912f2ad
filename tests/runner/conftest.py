import pytest

from tablebench.runner.campaign.campaign import run_campaign
from tablebench.runner.launcher import Launcher


@pytest.fixture(scope="module")
def launcher():
    with Launcher() as launcher:
        yield launcher


@pytest.fixture
def results(tmp_path):
    return tmp_path / "results"


@pytest.fixture
def campaign(launcher, results):
    """Carries runs out with one supervisor, which spares each campaign the start of its own."""

    def executor(runs):
        for run, record in launcher.perform(runs):
            # However busy the machine is, a timeout counts.
            yield run, record | {"retry": record["retry"] and record["status"] != "timeout"}

    def campaign(*runs, progress=False, **options):
        return run_campaign(runs, results, executor=executor, progress=progress, **options)

    return campaign


@pytest.fixture
def carry_out(campaign):
    """Gives the names of the instances that were really run."""

    def carry_out(*runs, **options):
        measured = campaign(*runs, **options).measured
        return [record["instance"].rpartition("/")[2] for record in measured]

    return carry_out
