import json
import signal

import pytest

from planner.model.request import Request
from planner.service.runs.handover import hand_over
from planner.service.runs.inputs import pin
from planner.service.runs.managing import create_run
from planner.store.runs import Ticket
from tests.workers.fleet import until
from tests.workers.runs import LONG, assert_whole, change, ended, queue, row, under_way

on_postgresql = pytest.mark.parametrize("backend", ["postgresql"])
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])

LINE_JOB = {"plant": "line", "cron": "0 6 * * *", "problem": "line", "method": "search"}


@pytest.fixture
def brokered(backend, request):
    """PostgreSQL goes with Redis, and SQLite with nothing."""
    if backend == "postgresql":
        request.getfixturevalue("redis")


def test_sigterm_hands_the_run_back_with_its_plan(workspace, fleet, brokered):
    worker = fleet.start("planner", "worker", PLANNER_LEASE_SECONDS="3600")
    run = queue(workspace, LONG)
    until(lambda: workspace.run(run).objective)
    worker.terminate()
    assert worker.wait(60) == 0
    assert (row(workspace, run)["state"], row(workspace, run)["attempts"]) == ("queued", 0)
    assert workspace.sql("SELECT run_id FROM saved_plans") == [{"run_id": run}]
    assert workspace.status().workers == []
    assert f"run {run}: handed back" in worker.log and "Traceback" not in worker.log


@on_postgresql
def test_solve_follows_a_workers_run_and_ctrl_c_keeps_its_plan(workspace, fleet, redis):
    worker = fleet.start("planner", "worker")
    arguments = ("line", "--problem", "line", "--method", "search", "--time-limit", LONG, "--json")
    follower = fleet.start("planner", "solve", *arguments)
    until(lambda: "best cost" in follower.log)
    follower.send_signal(signal.SIGINT)
    assert follower.wait(60) == 1
    document = json.loads(next(line for line in follower.log.splitlines() if line[0] == "{"))
    assert (document["state"], len(document["placements"])) == ("cancelled", 6)
    assert "run 1: attempt 1 begins" in worker.log


@on_postgresql
def test_a_sweeps_run_makes_way_for_a_job(workspace, fleet, redis):
    fleet.start("planner", "worker")
    request = Request(problem="line", method="search", time_limit=LONG)
    database, inputs = workspace.database, pin(workspace.database, "line")
    sweep = [create_run(database, inputs, request, Ticket(priority=-1)).id for _ in range(3)]
    hand_over(database, sweep)
    under_way(workspace, sweep[0])
    workspace.add_job("nightly", iterations=100, **LINE_JOB)
    assert workspace.run_job("nightly").state == "done"
    assert_whole(workspace, sweep[0])
    assert row(workspace, sweep[0])["attempts"] == 1
    assert not workspace.run(sweep[2]).ended


@on_postgresql
def test_workers_on_one_machine_share_its_cores(workspace, fleet):
    fleet.start("planner", "worker", "--concurrency", 2, PLANNER_CORES="6")
    fleet.start("planner", "worker", PLANNER_CORES="6")
    until(lambda: len(workspace.status().workers) == 2)
    runs = [queue(workspace, LONG) for _ in range(4)]
    until(lambda: workspace.status().backlog.running == 3)
    assert [row(workspace, run)["cores"] for run in runs] == [2, 2, 2, None]


@on_postgresql
def test_two_schedulers_catch_up_on_three_days_with_one_firing(workspace, fleet, redis):
    workspace.add_job("nightly", iterations=100, **LINE_JOB)
    schedulers = [
        fleet.start("planner", "scheduler"),
        fleet.start("celery", "-A", "planner.workers", "beat"),
    ]
    fleet.start("planner", "worker")
    until(lambda: len(workspace.status().workers) == 3)
    change(workspace, "UPDATE jobs SET next_due_at = next_due_at - interval '4 days'")
    until(lambda: workspace.sql("SELECT * FROM v_published"))
    assert workspace.status().problems == []
    for scheduler in schedulers:
        scheduler.terminate()
    assert [scheduler.wait(60) for scheduler in schedulers] == [0, 0]
    assert workspace.sql("SELECT state, run_id FROM v_job_firings") == [
        {"state": "done", "run_id": 1}
    ]


@on_sqlite
def test_with_no_broker_a_worker_takes_runs_and_fires_jobs(workspace, fleet):
    fleet.start("planner", "worker")
    workspace.add_job("nightly", iterations=100, **LINE_JOB)
    change(workspace, "UPDATE jobs SET next_due_at = datetime(next_due_at, '-1 day')")
    assert_whole(workspace, queue(workspace))
    until(lambda: workspace.sql("SELECT * FROM v_job_firings WHERE published"))
    assert workspace.status().problems == []
    workspace.add_scenario("line", "Pinned", ["set facilities.M1.location=Attic"])
    failing = workspace.solve("line", problem="loop", scenario="Pinned", queue=True)
    assert "Attic" in ended(workspace, failing.id).cause


@on_sqlite
def test_readers_a_solve_and_an_import_never_find_sqlite_locked(workspace, fleet, tmp_path):
    source = tmp_path / "large"
    source.mkdir()
    steps = "".join(f"P{row // 10},{row % 10},M{row % 7},5\n" for row in range(20_000))
    (source / "routings.csv").write_text(f"part,step,facility,run_time\n{steps}")
    line = ("line", "--problem", "line", "--method", "search", "--time-limit", LONG)
    solve = fleet.start("planner", "solve", *line)
    until(lambda: workspace.runs(state="running"))
    others = [
        fleet.start("planner", "import", source),
        fleet.start("planner", "import", source, "--plant", "copy"),
        fleet.start("planner", "db", "backup", "copy.db"),
    ]

    def read_and_write():
        assert workspace.sql("SELECT count(*) AS steps FROM v_routings")[0]["steps"] % 20_000 == 0
        workspace.cancel(queue(workspace))
        return workspace.run(1).objective and all(other.poll() is not None for other in others)

    until(read_and_write)
    solve.send_signal(signal.SIGINT)
    assert [process.wait(60) for process in (solve, *others)] == [0, 0, 0, 0]
    assert not any("locked" in process.log for process in fleet.processes)
    assert_whole(workspace, 1)
