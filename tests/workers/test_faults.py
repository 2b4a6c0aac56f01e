"""Whatever breaks, each run ends exactly once, with its whole plan or with a cause."""

import os
import signal
import time

import psycopg
import pytest

from planner.service.workers.broker import announce
from tests.workers.fleet import until
from tests.workers.runs import LONG, assert_whole, change, ended, queue, row, under_way

pytestmark = pytest.mark.parametrize("backend", ["postgresql"])

# So slow a patrol leaves it to the messages to wake a worker.
ONLY_MESSAGES = {"PLANNER_SWEEP_SECONDS": "3600"}


@pytest.fixture(autouse=True)
def each_run_ends_once(workspace, fleet):
    change(
        workspace,
        """
        CREATE TABLE endings (run_id integer);
        CREATE FUNCTION count_ending() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NULL; END';
        CREATE TRIGGER ending AFTER UPDATE ON runs FOR EACH ROW
        WHEN (NEW.state NOT IN ('queued', 'running') OR OLD.state NOT IN ('queued', 'running'))
        EXECUTE FUNCTION count_ending()
        """,
    )
    yield
    endings = workspace.sql("SELECT run_id FROM endings ORDER BY run_id")
    assert endings == workspace.sql("SELECT run_id FROM v_runs ORDER BY run_id")


def test_a_killed_workers_run_goes_on_from_its_saved_plan(workspace, fleet, redis):
    first, run = fleet.start("planner", "worker"), queue(workspace, LONG)
    under_way(workspace, run)
    first.kill_all()
    second = fleet.start("planner", "worker")
    assert_whole(workspace, run)
    assert "went on from its best plan" in workspace.result(run).notes[-1]
    assert f"run {run}: queued again" in second.log


def test_a_paused_worker_that_wakes_without_its_lease_stores_nothing(workspace, fleet, redis):
    first, run = fleet.start("planner", "worker"), queue(workspace, LONG)
    under_way(workspace, run)
    first.signal_all(signal.SIGSTOP)
    second = fleet.start("planner", "worker")
    assert_whole(workspace, run)
    stored = workspace.show(run)
    second.kill_all()
    first.signal_all(signal.SIGCONT)
    until(lambda: f"run {run}: its claim is gone" in first.log)
    assert workspace.show(run) == stored
    assert_whole(workspace, queue(workspace))


def test_a_restart_of_redis_that_loses_the_queue_loses_no_run(workspace, fleet, redis):
    fleet.start("planner", "worker")
    busy = queue(workspace, LONG)
    under_way(workspace, busy)
    waiting = [queue(workspace), queue(workspace)]
    redis.kill_all()
    fleet.start_redis()
    workspace.cancel(busy)
    for run in (*waiting, queue(workspace)):
        assert_whole(workspace, run)
    assert (workspace.run(busy).state, workspace.run(busy).has_plan) == ("cancelled", True)


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP])
def test_a_run_is_made_while_redis_is_down_or_frozen(workspace, fleet, redis, caplog, fault):
    redis.signal_all(fault)
    fleet.start("planner", "worker")
    run = queue(workspace)
    assert "cannot be reached" in caplog.text
    assert_whole(workspace, run)


def test_dropped_database_connections_are_made_again(workspace, fleet, redis, postgresql):
    name = workspace.database.url.database
    worker = fleet.start("planner", "worker", PLANNER_LEASE_SECONDS="60")
    run = queue(workspace, 2)
    until(lambda: workspace.run(run).objective)
    with psycopg.connect(postgresql.get_uri(), autocommit=True) as server:
        server.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        drop = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s"
        server.execute(drop, [name])
        until(lambda: f"run {run}: trying again" in worker.log)
        server.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert_whole(workspace, run)
    assert row(workspace, run)["attempts"] == 1
    assert_whole(workspace, queue(workspace))


def test_a_message_that_comes_twice_makes_one_attempt(workspace, fleet, redis):
    fleet.start_ready("celery", "-A", "planner.workers", "worker", "-c", 2, **ONLY_MESSAGES)
    time.sleep(0.5)
    first = queue(workspace, 0.5)
    announce([first, first, 999])
    assert_whole(workspace, first)
    announce([first])
    assert_whole(workspace, queue(workspace))
    assert row(workspace, first)["attempts"] == 1


def test_a_run_that_kills_its_process_every_time_fails_with_the_cause(workspace, fleet, redis):
    fleet.start("planner", "worker", PLANNER_LEASE_SECONDS="3600")
    run = queue(workspace, LONG)
    for attempt in (1, 2, 3):
        until(lambda attempt=attempt: row(workspace, run)["attempts"] == attempt)
        os.kill(int(row(workspace, run)["worker"].rpartition(":")[2]), signal.SIGKILL)
    failed = ended(workspace, run)
    assert (failed.state, failed.has_plan) == ("failed", False)
    assert "each of 3 attempts" in failed.cause and "signal 9" in failed.cause
    assert_whole(workspace, queue(workspace))


def test_a_run_that_kills_its_whole_worker_every_time_fails_too(workspace, fleet, redis):
    run, limits = queue(workspace, LONG), {"PLANNER_ATTEMPTS": "2", "PLANNER_LEASE_SECONDS": "3600"}
    for attempt in (1, 2):
        worker = fleet.start("planner", "worker", **limits)
        until(lambda attempt=attempt: row(workspace, run)["attempts"] == attempt)
        worker.kill()
        until(lambda: workspace.run(run).state != "running")
    assert "each of 2 attempts" in workspace.run(run).cause
