"""When jobs fire, and what a firing does with the runs' outcomes. The solvers are canned."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from planner.model.errors import InfeasibleError, InputError
from planner.model.notes import as_text
from planner.service.jobs import firing
from planner.service.jobs.cron import next_due
from planner.service.jobs.managing import list_firings
from planner.service.jobs.settling import settle_firings
from planner.service.runs.execution import execute_run
from planner.store import jobs
from tests.service.canned import PLANT, prove, use_method

PRAGUE = ZoneInfo("Europe/Prague")
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.fixture
def bases(workspace, monkeypatch):
    workspace.import_plant(PLANT)
    return use_method(monkeypatch)


@pytest.fixture
def tick(workspace, bases, monkeypatch):
    """Lets two schedulers look at the jobs at one moment, and then executes what they queued."""

    def at(moment, execute=True):
        monkeypatch.setattr(firing, "database_time", lambda _: moment)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(firing.fire_due, [workspace.database] * 2))
        for run in workspace.runs(state="queued") if execute else ():
            execute_run(workspace.database, run.id)
            settle_firings(workspace.database)

    return at


def add(workspace, cron="0 6 * * *", since=None, **more):
    job = workspace.add_job("nightly", plant="shop", cron=cron, **more)
    if since is not None:
        with workspace.database.writing() as connection:
            jobs.set_next_due(connection, job, next_due(cron, PRAGUE, since))
    return job


def fired(workspace):
    return [each.due_at for each in reversed(list_firings(workspace.database))]


@pytest.mark.parametrize(
    ("night", "cron", "due"),
    [
        ("2027-03-28", "30 2 * * *", ["01:00"]),
        ("2027-03-28", "0 6 * * *", ["04:00"]),
        ("2027-10-31", "30 2 * * *", ["00:30"]),
        ("2027-10-31", "0 6 * * *", ["05:00"]),
        ("2027-10-31", "30 * * * *", ["00:30", "01:30", "02:30", "03:30", "04:30"]),
    ],
)
def test_two_schedulers_fire_each_due_time_once_as_clocks_change(workspace, tick, night, cron, due):
    midnight = utc(night)
    add(workspace, cron, since=midnight)
    for minutes in range(0, 301, 20):
        tick(midnight + timedelta(minutes=minutes))
    assert fired(workspace) == [utc(f"{night} {time}") for time in due]


def test_the_repeated_hour_never_gives_a_time_that_is_past():
    assert next_due("30 2 * * *", PRAGUE, utc("2027-10-31 01:10")) == utc("2027-11-01 01:30")


def test_an_outage_is_made_up_for_by_one_firing_that_plans_from_now(workspace, tick, bases):
    add(workspace, since=utc("2027-03-28"), freeze="8 h")
    for _ in range(2):
        tick(utc("2027-03-31 10:00:20"))
    assert fired(workspace) == [utc("2027-03-31 04:00")]
    assert workspace.jobs()[0].next_due_at == utc("2027-04-01 04:00")
    minutes = 3 * 24 * 60 + 10 * 60 + 1
    assert (bases[0].now, bases[0].freeze_until) == (minutes, minutes + 480)


def test_firings_of_one_job_never_overlap(workspace, tick, bases):
    add(workspace, since=utc("2027-04-01"))
    tick(utc("2027-04-01 04:00"), execute=False)
    with pytest.raises(firing.StillFiringError):
        firing.fire_now(workspace.database, "nightly")
    tick(utc("2027-04-02 04:00"))
    assert len(fired(workspace)) == 1
    tick(utc("2027-04-02 04:01"))
    assert [each.state for each in list_firings(workspace.database)] == ["done", "done"]
    assert bases[1].start.operations == workspace.result(1).operations


def test_a_paused_or_removed_job_does_not_fire_and_its_log_stays(workspace, tick):
    add(workspace)
    assert workspace.pause_job("nightly").paused
    tick(utc("2099-01-01"))
    assert workspace.run_job("nightly").state == "done"
    assert workspace.resume_job("nightly").next_due_at > datetime.now(UTC)
    workspace.remove_job("nightly")
    tick(utc("2099-01-01"))
    assert len(workspace.sql("SELECT * FROM v_job_firings WHERE published")) == 1
    assert add(workspace, "@daily").cron == "@daily"


def test_a_firing_whose_process_died_is_started_again_but_not_for_ever(
    workspace, bases, monkeypatch
):
    monkeypatch.setenv("PLANNER_LEASE_SECONDS", "0.001")
    add(workspace)

    def die(*_):
        raise SystemExit

    for deaths, state in ((2, "running"), (3, "failed")):
        with monkeypatch.context() as doomed:
            doomed.setattr(firing, "_revision", die)
            with pytest.raises(SystemExit):
                firing.fire_now(workspace.database, "nightly")
            for _ in range(deaths - 1):
                with pytest.raises(SystemExit):
                    firing.fire_due(workspace.database)
        firing.fire_due(workspace.database)
        assert list_firings(workspace.database)[0].state == state
        with monkeypatch.context() as patient:
            patient.delenv("PLANNER_LEASE_SECONDS")
            assert workspace.run_job("nightly").state == "done"
    states = [each.state for each in list_firings(workspace.database)]
    assert states == ["done", "failed", "done", "done"]


@pytest.mark.parametrize("error", [ZeroDivisionError, InfeasibleError])
def test_a_run_with_no_plan_fails_the_firing_and_the_plan_stays(
    workspace, bases, monkeypatch, error
):
    def fail(plan, attempt):
        raise error(as_text("No saw.") if error is InfeasibleError else "No saw.")

    add(workspace)
    workspace.run_job("nightly")
    use_method(monkeypatch, fail)
    workspace.run_job("nightly")
    (failed,) = workspace.sql("SELECT * FROM v_job_firings WHERE state = 'failed'")
    assert "No saw." in failed["cause"] and not failed["published"]
    assert workspace.run(1).published
    assert "No saw." in workspace.status().problems[-1]


@on_sqlite
def test_a_plan_published_during_the_firing_is_not_overwritten(workspace, bases, monkeypatch):
    by_hand = workspace.solve("shop")
    add(workspace)
    use_method(monkeypatch, lambda *both: (workspace.publish(by_hand), prove(*both)))
    assert "published in the meantime" in workspace.run_job("nightly").cause
    assert workspace.run(by_hand).published


@on_sqlite
def test_a_broken_scenario_does_not_hold_up_the_others(workspace, bases):
    workspace.add_scenario("shop", "rush", ["set orders.007.weight=5"])
    add(workspace, scenarios=["base", "rush"])
    assert [each.run.published for each in workspace.run_job("nightly").outcomes] == [True, True]
    workspace.import_plant(replace(PLANT, orders=(replace(PLANT.orders[0], order="008"),)))
    second = workspace.run_job("nightly")
    assert (second.state, "Scenario rush" in second.cause) == ("failed", True)
    assert [run.id for run in workspace.runs() if run.published] == [3, 2]


@on_sqlite
@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"cron": "6:00"}, "five fields"),
        ({"cron": "0 25 * * *"}, "Bad hour"),
        ({"cron": "0 6 30 2 *"}, "not a cron expression"),
        ({"freeze": "soon"}, "freeze window"),
        ({"freeze": "8 h", "problem": "line"}, "for schedules"),
        ({"method": "magic"}, "not a method"),
        ({"scenarios": ["rush"]}, "not a scenario"),
        ({"source": "nowhere"}, "nowhere"),
        ({"format": "jsp"}, "no source"),
    ],
)
def test_a_job_that_could_not_work_is_refused(workspace, bases, choices, cause):
    with pytest.raises(InputError, match=cause):
        add(workspace, **choices)
    assert workspace.jobs() == []
