from contextlib import closing

import pytest

import planner
from planner.examples import example
from tests.workers.fleet import QUICK, Fleet


@pytest.fixture(scope="session")
def compiled():
    """Fills the cache once, where each worker would otherwise compile for itself."""
    planner.solve(planner.load(example("line")), "line", method="search", iterations=100, threads=1)


@pytest.fixture
def fleet(workspace, database_url, compiled, monkeypatch, tmp_path):
    """Processes that work on the test's database, which holds the plant `line`."""
    for name, value in (QUICK | {"PLANNER_DATABASE_URL": database_url}).items():
        monkeypatch.setenv(name, value)
    workspace.import_plant(example("line"), name="line")
    with closing(Fleet(tmp_path)) as started:
        yield started
    for process in started.processes:
        print(process.args, process.log, sep="\n")


@pytest.fixture
def redis(fleet, monkeypatch):
    monkeypatch.setenv("PLANNER_BROKER_URL", fleet.broker_url)
    return fleet.start_redis()
