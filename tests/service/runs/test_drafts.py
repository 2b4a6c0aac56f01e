"""A retried run, with the real solvers and the checker."""

from dataclasses import replace

import pytest

import planner
from planner.model.request import Basis, Request
from planner.service.runs import drafts
from planner.service.runs.execution import execute_run
from planner.service.runs.inputs import pin
from planner.service.runs.managing import create_run
from planner.service.solving import Solve
from planner.store.database import database_time
from planner.store.schema.runs import saved_plans

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

#: One saw, and an hour for each order. Only the sequence C, B, A has none late.
PLANT = planner.load(
    {
        "routings": [{"part": "Pin", "step": 1, "facility": "Saw", "run_time": 60}],
        "orders": [
            {"order": name, "part": "Pin", "due": due}
            for name, due in (("A", 180), ("B", 120), ("C", 60))
        ],
    },
    name="shop",
)
EXACT = Request(method="exact", iterations=10_000, threads=1)


def in_sequence(names):
    """A valid plan of the plant with the orders in this sequence."""
    best = Solve(PLANT, EXACT).run()
    starts = {name: 60.0 * turn for turn, name in enumerate(names)}
    rows = tuple(replace(row, start=starts[row.order]) for row in best.operations)
    basis = Basis(start=replace(best, operations=rows, tasks=()), freeze_until=1000)
    return Solve(PLANT, EXACT, basis).run()


def retried(workspace, draft, request=EXACT, **inputs):
    database = workspace.database
    workspace.import_plant(PLANT)
    run = create_run(database, replace(pin(database, "shop"), **inputs), request)
    with database.writing() as connection:
        kept = {"plan": drafts.as_json(draft), "saved_at": database_time(connection)}
        connection.execute(saved_plans.insert().values(run_id=run.id, **kept))
    return execute_run(database, run.id)


def sequence(result):
    return "".join(row.order for row in sorted(result.operations, key=lambda row: row.start))


def test_a_draft_is_not_frozen(workspace):
    result = retried(workspace, in_sequence("ABC"), freeze_until=1000.0)
    assert (sequence(result), result.objective) == ("CBA", 0)
    assert result.note_data[-1].kind == "run.resumed"


def test_the_window_is_that_of_the_published_plan_though_the_draft_is_better(workspace):
    urgent = replace(PLANT, orders=tuple(replace(o, due=240 - o.due) for o in PLANT.orders))
    published = workspace.solve(urgent, method="exact", iterations=10_000, threads=1)
    assert sequence(workspace.result(published)) == "ABC"
    window = {"builds_on": {"start": published.id}, "freeze_until": 30.0}
    result = retried(workspace, in_sequence("CBA"), **window)
    assert (sequence(result)[0], result.objective, result.status) == ("A", 120, "optimal")


def test_a_draft_is_where_every_method_begins(backend):
    draft = in_sequence("CBA")
    rule = Request(method="rules", options={"machine_rule": "sota"}, iterations=1, threads=1)
    assert Solve(PLANT, rule).run().objective > 0
    assert Solve(PLANT, rule, Basis(draft=draft)).run().objective == 0


def test_a_draft_that_wins_claims_no_more_than_this_attempt_has_proved(backend):
    draft, worse = in_sequence("CAB"), replace(in_sequence("ABC"), bound=0.0, status="feasible")
    assert draft.status == "optimal"
    result = drafts.better_of(draft, worse, Solve(PLANT, EXACT))
    assert (result.objective, result.bound, result.status) == (60, 0, "feasible")


def test_a_layout_begins_at_its_draft_but_stays_close_to_its_start(backend):
    plant = planner.load({"flows": [{"from": "A", "to": "B", "amount": 1}]})
    request = Request(problem="line", iterations=100, threads=1)
    start = Solve(plant, request).run()
    mirrored = tuple(replace(row, position=3 - row.position) for row in start.placements)
    for one, other in ((start.placements, mirrored), (mirrored, start.placements)):
        basis = Basis(start=replace(start, placements=one), draft=replace(start, placements=other))
        found = Solve(plant, request, basis).run().placements
        assert {(r.facility, r.position) for r in found} == {(r.facility, r.position) for r in one}
