"""Work that is reported on Wednesday must not be planned from Monday."""

from dataclasses import replace

import pytest

import planner
from planner.model.request import Request
from planner.service.runs.inputs import pin
from planner.service.runs.submitting import KeyTakenError, queue_run

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

QUICK = {"method": "rules", "iterations": 1, "threads": 1}
WEDNESDAY = 2 * 24 * 60


def shop(start="2021-01-04 06:00", finished=WEDNESDAY):
    """The one hour that is left was due a day after the start."""
    tables = {
        "plant": {"start": start},
        "routings": [
            {"part": "Pin", "step": step, "facility": facility, "run_time": 60}
            for step, facility in ((1, "Saw"), (2, "Lathe"))
        ],
        "orders": [{"order": "A", "part": "Pin", "due": 24 * 60}],
        "progress": [{"order": "A", "step": 1, "started": 0, "finished": finished}],
    }
    return planner.load(tables, name="shop")


def kinds(result):
    return [note.kind for note in result.note_data if note.is_a("now")]


def test_a_solve_begins_at_the_latest_report_and_says_so(workspace):
    run = workspace.solve(shop(), **QUICK)
    for result in (planner.solve(shop(), **QUICK), workspace.result(run)):
        assert (result.operations[0].start, result.objective) == (WEDNESDAY, 24 * 60 + 60)
        assert result.notes == (
            "The plan begins at Wed 6 Jan 06:00, the time of the latest report.",
        )
        assert result.note_data[0].step == ("A", 1)
    assert workspace.sql("SELECT now_time FROM v_runs") == [{"now_time": WEDNESDAY}]


def test_a_repeat_keeps_the_stored_now_and_a_sweep_and_a_scenario_find_their_own(workspace):
    run = workspace.solve(shop(), **QUICK)
    workspace.import_plant(shop(finished=100))
    assert workspace.repeat(run).now == WEDNESDAY
    sweep = workspace.sweep("shop", "progress.A/1.finished=200,300", **QUICK)
    assert [workspace.run(each.run).now for each in sweep.runs] == [200, 300]
    assert workspace.solve("shop", problem="line", iterations=1).now == 0


@pytest.mark.parametrize(("now", "said"), [(0, ["now.before_reports"]), (5000, [])])
def test_a_now_that_is_asked_for_is_kept_with_a_warning_if_it_is_early(workspace, now, said):
    run = workspace.solve(shop(), now=str(now), **QUICK)
    assert (run.now, kinds(workspace.result(run))) == (now, said)


@pytest.mark.parametrize("start", [None, "2199-01-07 06:00"])
def test_a_firing_goes_by_the_reports_where_the_clock_says_nothing(workspace, start):
    workspace.import_plant(shop(start))
    workspace.add_job("nightly", plant="shop", cron="@daily", **QUICK)
    (outcome,) = workspace.run_job("nightly").outcomes
    assert outcome.run.now == outcome.report["now"] == WEDNESDAY


def test_a_report_from_the_future_does_not_postpone_a_firing(workspace):
    workspace.import_plant(shop(finished="2050-01-06 06:00"))
    workspace.add_job("nightly", plant="shop", cron="@daily", **QUICK)
    (outcome,) = workspace.run_job("nightly").outcomes
    assert outcome.run.clock.moment(outcome.run.now).year < 2050
    assert "progress is reported up to Thu 6 Jan 2050" in outcome.report["warnings"][0]


def test_a_repeated_request_is_the_same_though_new_reports_have_come(workspace):
    def ask(now=None):
        return queue_run(workspace.database, pin(workspace.database, "shop"), Request(), now, "key")

    workspace.import_plant(shop())
    first = ask()
    workspace.import_plant(replace(shop(), progress=()))
    assert ask().id == first.id
    with pytest.raises(KeyTakenError):
        ask("5")
