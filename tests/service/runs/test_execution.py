import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace

import pytest

from planner.model.errors import InfeasibleError, InputError, PlannerError
from planner.model.notes import as_text
from planner.model.plan import Plan
from planner.model.request import Request
from planner.model.tables import Flow
from planner.service.runs.execution import execute_run
from planner.service.runs.inputs import inputs_of, pin, plant_of
from planner.service.runs.managing import create_run
from planner.store import plans
from planner.store.runs import Ticket
from planner.store.scenarios import Change
from tests.service.canned import LAYOUT, PLANT, SCHEDULE, prove, use_method


@pytest.mark.parametrize(("problem", "plan"), [("schedule", SCHEDULE), ("line", LAYOUT)])
def test_a_stored_result_is_the_one_that_was_found(workspace, monkeypatch, problem, plan):
    use_method(monkeypatch)
    run = workspace.solve(PLANT, problem=problem, queue=True)
    assert (run.state, workspace.result(run).operations) == ("queued", ())
    found = execute_run(workspace.database, run.id)
    assert workspace.result(run) == found
    assert Plan(**{field.name: getattr(found, field.name) for field in fields(Plan)}) == plan


def test_only_one_of_several_callers_executes_a_run(workspace, monkeypatch):
    bases = use_method(monkeypatch)
    run = workspace.solve(PLANT, queue=True)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: execute_run(workspace.database, run.id), range(4)))
    assert (len(bases), results.count(None)) == (1, 3)


def test_a_caller_that_lost_its_claim_stores_nothing(workspace, monkeypatch):
    def lose_the_claim(plan, attempt):
        with workspace.database.writing() as connection:
            connection.exec_driver_sql("UPDATE runs SET claim = 'another'")
        prove(plan, attempt)

    use_method(monkeypatch, lose_the_claim)
    run = workspace.solve(PLANT, queue=True)
    assert execute_run(workspace.database, run.id) is None
    assert workspace.run(run).state == "running"
    assert workspace.sql("SELECT * FROM v_operations") == []


def test_a_plan_is_stored_whole_or_not_at_all(workspace, monkeypatch):
    use_method(monkeypatch)
    save = plans.save_plan
    monkeypatch.setattr(plans, "save_plan", lambda *arguments: (save(*arguments), 1 / 0))
    with pytest.raises(ZeroDivisionError):
        workspace.solve(PLANT)
    run = workspace.run(1)
    assert (run.state, run.objective) == ("failed", None)
    assert run.cause == "ZeroDivisionError: division by zero"
    assert workspace.sql("SELECT * FROM v_operations") == []


def test_a_plan_that_the_checker_refuses_is_neither_stored_nor_published(workspace, monkeypatch):
    use_method(monkeypatch, broken=["Two lots share the saw."])
    with pytest.raises(PlannerError, match="Two lots share the saw"):
        workspace.solve(PLANT)
    assert workspace.sql("SELECT * FROM v_tasks") == []
    with pytest.raises(InputError, match="no plan to publish"):
        workspace.publish(1)


def test_a_proof_that_no_plan_exists_is_kept(workspace, monkeypatch):
    def refute(plan, attempt):
        raise InfeasibleError(as_text("Nobody can work the saw."))

    use_method(monkeypatch, refute)
    run = workspace.solve(PLANT)
    assert (run.state, run.status, run.cause) == ("done", "infeasible", "Nobody can work the saw.")


def test_a_run_pins_its_inputs(workspace, monkeypatch):
    bases, database = use_method(monkeypatch), workspace.database
    first = workspace.solve(PLANT)
    inputs = replace(
        pin(database, "shop"),
        changes=(Change("set", "orders", ("007",), {"quantity": "2"}),),
        now=5.0,
        freeze_until=60.0,
        builds_on={"start": first.id},
    )
    request = Request(objective="makespan", time_limit=2.5, iterations=9, threads=1, seed=4)
    run = create_run(database, inputs, request)
    workspace.import_plant(replace(PLANT, orders=()))
    assert (inputs_of(database, run.id), workspace.run(run).request) == (inputs, request)
    assert plant_of(database, inputs_of(database, first.id)) == PLANT
    execute_run(database, run.id)
    assert (bases[-1].now, bases[-1].freeze_until) == (5, 60)
    assert bases[-1].start.operations == SCHEDULE.operations


def test_a_repeated_key_makes_one_run(workspace, monkeypatch):
    use_method(monkeypatch)
    workspace.import_plant(PLANT)
    inputs, ticket = pin(workspace.database, "shop"), Ticket(idempotency_key="erp-17")
    with ThreadPoolExecutor(3) as pool:
        made = set(
            pool.map(
                lambda _: create_run(workspace.database, inputs, Request(), ticket).id, range(3)
            )
        )
    assert made == {run.id for run in workspace.runs()} and len(made) == 1


def test_a_layout_takes_the_trips_of_a_stored_schedule(workspace, monkeypatch):
    bases = use_method(monkeypatch)
    schedule = workspace.solve(PLANT)
    layout = workspace.solve("shop", problem="line", options={"flows_from": schedule.id})
    assert bases[-1].flows == (Flow(from_="Saw", to="[bold]Lathe", amount=1.0),)
    with pytest.raises(InputError, match="needs a schedule plan"):
        workspace.solve("shop", problem="line", options={"flows_from": layout.id})


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_slow_start_comes_off_the_time_limit_up_to_half(workspace, monkeypatch):
    limits = []
    use_method(monkeypatch, lambda plan, attempt: limits.append(attempt.budget.seconds))
    for wait in (0, 3000, 9000):
        run = workspace.solve(PLANT, time_limit=10_000, queue=True)
        execute_run(workspace.database, run.id, began=time.monotonic() - wait)
    assert limits == pytest.approx([10_000, 7500, 5000], rel=0.01)
