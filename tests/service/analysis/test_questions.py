"""Sweeps, comparisons, history and explanations, on shops small enough to work out by hand."""

from dataclasses import replace
from datetime import datetime
from math import fsum

import pytest
from hypothesis import assume, given, settings

import planner
from planner import InputError
from planner.service.analysis import explaining
from planner.service.documents import document
from tests.schedule.plants import shops

RULES = {"method": "rules", "iterations": 10**6, "options": {"machine_rule": "edd"}}
#: One saw and three orders: A is done at 10, B at 20 and C at 30.
SAW = planner.load(
    {
        "routings": [{"part": "Bar", "step": 1, "facility": "Saw", "run_time": 10}],
        "orders": [
            {"order": order, "part": "Bar", "due": due}
            for order, due in (("A", 4), ("B", 15), ("C", 40))
        ],
    },
    name="saw",
)
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


@pytest.fixture
def shop(workspace):
    workspace.solve(SAW, **RULES)
    workspace.add_scenario("saw", "two", ["set facilities.Saw.count=2"])
    return workspace


def test_a_sweep_runs_every_combination(shop):
    sweep = shop.sweep("saw", "facilities.Saw.count=1..3", "orders.A.due=4,", **RULES)
    assert sweep.varied == ("facilities.Saw.count", "orders.A.due")
    assert {run.values: (run.metrics["makespan"], run.objective) for run in sweep.runs} == {
        ("1", "4"): (30, 11),
        ("1", ""): (30, 0),
        ("2", "4"): (20, 6),
        ("2", ""): (20, 0),
        ("3", "4"): (10, 6),
        ("3", ""): (10, 0),
    }
    chart = sweep.digest().charts[0]
    assert [[point.y for point in line] for line in chart.series.values()] == [[11, 6, 6], [0] * 3]
    assert list(chart.series) == ["orders.A.due=4", "orders.A.due=blank"]


@on_sqlite
@pytest.mark.parametrize(
    ("vary", "message"),
    [
        (["facilities.Saw.count=1,2,x"], "set facilities.Saw.count=x"),
        (["facilities.Saw.buffer=1,1"], "given twice"),
        (["orders.A.due=1", "orders.A.due=2"], "each once"),
        (["orders.A.due=1..999999999999"], "more than the limit of 1,000"),
        (["orders.A.due=1..40", "orders.B.due=1..40"], "1,600 runs in a sweep"),
    ],
)
def test_a_refused_sweep_makes_no_run(shop, vary, message):
    with pytest.raises(InputError, match=message):
        shop.sweep("saw", *vary, **RULES)
    assert len(shop.runs()) == 1
    assert shop.sql("SELECT * FROM sweeps") == []


def test_compare_says_what_differed_and_what_came_of_it(shop):
    shop.change_scenario("saw", "two", ["set orders.C.due=19"])
    comparison = shop.compare(1, shop.solve("saw", scenario="two", **RULES))
    (found,) = comparison.against_first
    assert (found.metrics["makespan"], found.metrics["tardiness"]) == (-10, -4)
    assert [(each.table, each.key, each.change) for each in found.inputs] == [
        ("facilities", "Saw 2", "added"),
        ("routings", "Bar//1/Saw 2", "added"),
        ("orders", "C", "changed"),
    ]
    assert [(row.order, row.tardiness_after) for row in found.became_late] == [("C", 1)]
    assert [(row.order, row.end_after) for row in found.became_on_time] == [("B", 10)]
    assert {row.order: row.start_after for row in found.moved_operations} == {"B": 0, "C": 10}
    assert comparison.digest().facts[0].value == "-4 min (-36.4%)"


@on_sqlite
def test_compare_warns_of_what_makes_it_unfair(shop):
    shop.solve("saw", method="rules", objective="makespan", time_limit=30)
    objectives, limits = shop.compare(1, 2).warnings
    assert "different objectives: tardiness and makespan" in objectives
    assert "different time limits: 1,000,000 iterations and 30 s" in limits
    shop.solve("saw", scenario="two", **RULES)
    for bound, is_close in ((11, False), (7, False), (5, True)):
        with shop.database.writing() as connection:
            connection.exec_driver_sql(f"UPDATE runs SET bound = {bound} WHERE id = 1")
        warnings = shop.compare(1, 3).warnings
        assert ["smaller than the gap" in text for text in warnings] == [True] * is_close


@on_sqlite
def test_compare_reads_both_plans_on_one_clock(workspace):
    monday = replace(SAW.settings, start=datetime(2027, 1, 4, 6))
    workspace.solve(replace(SAW, settings=monday), **RULES)
    workspace.solve(replace(SAW, settings=replace(monday, start=datetime(2027, 1, 4, 7))), **RULES)
    (found,) = workspace.compare(1, 2).against_first
    assert [row.start_after - row.start_before for row in found.moved_operations] == [60] * 3


@on_sqlite
def test_compare_needs_two_plans(shop):
    shop.solve("saw", queue=True)
    for runs, message in (([1], "from 2 to"), ([1, 2], "It is queued"), ([1, 3], "no run 3")):
        with pytest.raises(InputError, match=message):
            shop.compare(*runs)


def test_history_and_its_view_have_each_scenarios_own_plans(shop):
    shop.solve("saw", scenario="two", **RULES)
    shop.sweep("saw", "orders.A.due=1", **RULES)
    shop.repeat(3)
    shop.publish(shop.solve(replace(SAW, orders=SAW.orders[:1]), **RULES))
    shop.solve("saw", queue=True)
    expected = [(1, "base", 1, 30, False), (2, "two", 1, 20, False), (5, "base", 2, 10, True)]
    runs = shop.history("saw").runs
    assert [
        (run.run, run.scenario, run.revision, run.metrics["makespan"], run.published)
        for run in runs
    ] == expected
    rows = shop.sql(
        "SELECT run_id, scenario, revision, value, published_at IS NOT NULL FROM v_history "
        "WHERE metric = 'makespan' ORDER BY run_id"
    )
    assert [tuple(row.values()) for row in rows] == expected
    assert [run.run for run in shop.history("saw", scenario="two").runs] == [2]
    assert shop.history("saw", problem="line").digest().charts == []


@on_sqlite
def test_explain_tells_a_queue_from_a_hopeless_date(shop):
    queued, hopeless, fine = (shop.explain(1, order) for order in "BAC")
    assert {part.label: part.time for part in queued.causes} == {
        "Queue at Saw behind A": 10,
        "Work": 10,
    }
    assert document(queued.empty_shop) == {"late": False, "end": 10, "least_tardiness": 0}
    assert document(hopeless.empty_shop) == {"late": True, "end": 10, "least_tardiness": 6}
    assert fine.empty_shop is None
    whole = shop.explain(1)
    assert [each.order for each in whole.critical_path] == ["A", "B", "C"]
    assert (whole.bottlenecks[0].resource, whole.orders[0].order) == ("Saw", "A")


@on_sqlite
def test_an_empty_shop_is_not_decided_without_a_proof(shop, monkeypatch):
    unproved = replace(shop.result(1), bound=0.0, orders=shop.result(1).orders[:1])
    monkeypatch.setattr(explaining.Solve, "run", lambda _: unproved)
    explained = shop.explain(1, "A")
    assert explained.empty_shop.late is None
    assert explained.digest().facts[-1].value == "Not decided"


@on_sqlite
@settings(max_examples=15)
@given(plant=shops(features=("dues", "batches", "vehicles", "operators", "shifts", "set-ups")))
def test_explain_adds_up_for_every_order_of_a_stored_run(workspace, plant):
    run = workspace.solve(plant, **RULES)
    assume(run.has_plan)
    explained = workspace.explain(run)
    assert len(explained.orders) == len(workspace.result(run).orders)
    for order in explained.orders:
        assert fsum(part.time for part in order.causes) == pytest.approx(order.end - order.release)
    assert explained.digest().html()
