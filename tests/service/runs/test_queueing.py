import pytest

from planner.engine.stopwatch import COMPILER
from planner.model.errors import InputError
from planner.model.request import Request
from planner.service.runs.execution import execute_run
from planner.service.runs.inputs import pin
from planner.service.runs.managing import create_run
from planner.service.runs.queueing import recover_lost
from planner.service.workers.machine import claim_next
from planner.service.workers.tuning import tuning
from planner.store.runs import Ticket
from tests.service.canned import PLANT, SCHEDULE, prove, use_method
from tests.workers.fleet import until
from tests.workers.runs import change


@pytest.fixture
def run(workspace, monkeypatch):
    use_method(monkeypatch)
    return workspace.solve(PLANT, time_limit=3600, queue=True).id


def lose(workspace):
    change(workspace, "UPDATE runs SET lease_until = '2000-01-01 00:00:00' WHERE state = 'running'")


def test_by_default_a_lost_run_is_going_again_within_two_minutes():
    settings = tuning()
    # One patrol finds it, and at worst a second stands in for its message.
    assert (settings.lease + 2 * settings.patrol).total_seconds() <= 90


@pytest.mark.parametrize("text", ["0", "-1", "nan", "soon"])
def test_a_setting_that_makes_no_sense_is_refused(monkeypatch, text):
    monkeypatch.setenv("PLANNER_LEASE_SECONDS", text)
    with pytest.raises(InputError, match="PLANNER_LEASE_SECONDS"):
        tuning()


def test_a_lost_run_is_retried_a_limited_number_of_times(workspace, run):
    for state in ("queued", "queued", "failed"):
        claim_next(workspace.database, "far:1")
        recover_lost(workspace.database)
        assert workspace.run(run).state == "running"
        lose(workspace)
        assert "stopped answering" in workspace.status().problems[-1]
        recover_lost(workspace.database)
        assert workspace.run(run).state == state
    assert "far:1 stopped answering" in workspace.run(run).cause


def test_a_lease_lives_through_compiling_and_shows_the_standing(workspace, run, monkeypatch):
    def compile_slowly(plan, attempt):
        attempt.best.offer(plan, 150)
        COMPILER.begin()
        lose(workspace)
        until(lambda: not workspace.status().backlog.lost and workspace.run(run).objective == 150)
        COMPILER.end()
        prove(plan, attempt)

    monkeypatch.setenv("PLANNER_LEASE_SECONDS", "1")
    use_method(monkeypatch, compile_slowly)
    assert execute_run(workspace.database, run).objective == 143


def test_a_retry_starts_from_the_saved_plan_and_is_never_worse(workspace, run, monkeypatch):
    def search_until_lost(plan, attempt):
        attempt.best.offer(plan, 150)
        until(lambda: workspace.sql("SELECT run_id FROM saved_plans"))
        change(workspace, "UPDATE runs SET state = 'queued', claim = NULL")
        until(lambda: attempt.budget.stopped)

    monkeypatch.setenv("PLANNER_LEASE_SECONDS", "0.5")
    use_method(monkeypatch, search_until_lost)
    assert execute_run(workspace.database, run) is None
    bases = use_method(monkeypatch, lambda plan, attempt: attempt.best.offer(plan, 160))
    assert execute_run(workspace.database, run).objective == 150
    assert bases[0].start is None
    assert bases[0].draft.tasks == workspace.result(run).tasks == SCHEDULE.tasks


def test_a_run_that_nobody_holds_is_cancelled_at_once(workspace, run):
    lost = claim_next(workspace.database, "far:1").run_id
    lose(workspace)
    for each in (lost, lost, workspace.solve("shop", queue=True).id):
        assert workspace.cancel(each).state == "cancelled"
        assert execute_run(workspace.database, each) is None
    with pytest.raises(InputError, match="ended as done"):
        workspace.cancel(workspace.solve("shop"))


def test_a_cancel_does_not_wait_for_the_compiler(workspace, run, monkeypatch):
    def compile_until_cancelled(plan, attempt):
        COMPILER.begin()
        workspace.cancel(run)
        until(lambda: workspace.run(run).ended)
        COMPILER.end()

    monkeypatch.setenv("PLANNER_LEASE_SECONDS", "1")
    use_method(monkeypatch, compile_until_cancelled)
    execute_run(workspace.database, run)
    assert (workspace.run(run).state, workspace.run(run).has_plan) == ("cancelled", False)


def test_runs_are_taken_by_priority_while_cores_are_free(workspace, run, monkeypatch):
    monkeypatch.setenv("PLANNER_CORES", "4")
    database, inputs = workspace.database, pin(workspace.database, "shop")
    create_run(database, inputs, Request(), Ticket(priority=-1))
    urgent = create_run(database, inputs, Request(threads=3), Ticket(priority=1)).id
    first, second, third = (claim_next(database, f"here:{number}") for number in range(3))
    assert (first.run_id, first.cores, second.run_id, second.cores) == (urgent, 3, run, 1)
    assert third is None
