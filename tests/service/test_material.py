"""A fabricator's material, as each way in shows it."""

from dataclasses import replace
from io import BytesIO

import pytest
from openpyxl import load_workbook

import planner
from planner.layout.checking import volumes
from planner.layout.flows import expected_demand, flows_of
from planner.model.request import Basis
from planner.model.tables import Demand
from planner.report import render
from planner.report.network import network
from planner.report.summary import headline
from planner.schedule.explain import Explainer
from tests.schedule.written import tables_of

QUICK = {"method": "rules", "iterations": 300, "threads": 1}
FABRICATOR = {
    "plant": "setting,value; start,2027-01-04 06:00; time_unit,h",
    "parts": "part,lead_time; Cart,; Frame,; Van,; Wheel,2 d",
    "routings": "part,step,facility,run_time; Frame,1,Weld,2; Cart,1,Bench,1; Van,1,Bench,1",
    "components": """
        part,component,quantity
        Cart,Frame,1; Cart,Wheel,4; Frame,Tube,2.5; Van,Motor,1
    """,
    "stock": "part,quantity,available; Tube,10,2027-01-14 06:00",
    "orders": "order,part,quantity,due; W-17,Cart,2,2027-01-12; W-18,Van,1,2027-01-08",
}


def fabricator(**tables):
    return tables_of(**FABRICATOR | tables)


@pytest.fixture
def run(workspace):
    workspace.import_plant(fabricator(), name="fab")
    return workspace.solve("fab", **QUICK)


def test_the_document_and_the_views_have_the_pegging_and_the_shortages(workspace, run):
    document = workspace.show(run)
    assert document["shortages"] == [{"order": "W-18", "component": "Motor", "quantity": 1}]
    assert document["pegging"][0] == {
        "order": "W-17/Frame",
        "step": 1,
        "component": "Tube",
        "quantity": 5,
        "supply": "stock",
        "ready": 240,
        "ready_at": "2027-01-14T06:00:00+00:00",
    }
    rows = workspace.sql("SELECT supply, ready_time FROM v_pegging ORDER BY ready_time")
    assert [tuple(row.values()) for row in rows] == [
        ("purchase", 48),
        ("stock", 240),
        ("W-17/Frame", 244),
    ]
    assert workspace.sql("SELECT order_name FROM v_shortages") == [{"order_name": "W-18"}]
    assert workspace.result(run).left_out == ("W-18",)


def test_why_late_ends_at_the_delivery(workspace, run):
    why = workspace.explain(run, order="W-17")
    assert (
        why.causes[0].label
        == "Waits for Frame (W-17/Frame), which waits for Tube, due in on 14 January"
    )
    assert sum(share.time for share in why.causes) == why.flow_time
    assert (why.empty_shop.late, why.empty_shop.end) == (True, 246)
    path = workspace.explain(run).critical_path
    assert [each.label for each in path] == [
        "Waits for Tube, due in on 14 January",
        "Work on Weld",
        "Work on Bench",
    ]
    with pytest.raises(planner.InputError, match="1 of Motor cannot be had"):
        workspace.explain(run, order="W-18")


def test_why_late_ends_at_a_queue():
    plant = planner.load(
        fabricator(
            components="part,component; Cart,Frame",
            orders="order,part,quantity,due; W-17,Cart,2,90; Rush,Frame,1,2",
        )
    )
    explainer = Explainer(plant, planner.solve(plant, **QUICK))
    assert (
        explainer.order("W-17").shares[0].label
        == "Waits for Frame (W-17/Frame), which queues at Weld behind Rush"
    )
    assert network(explainer).count("dotted") == 1


def test_a_scenario_changes_the_material(workspace, run):
    changes = ["set stock.Tube.available=2027-01-05 06:00", "add stock.Motor, quantity=1"]
    workspace.add_scenario("fab", "Expedited", changes)
    result = workspace.result(workspace.solve("fab", scenario="Expedited", **QUICK))
    assert (result.objective, result.shortages, len(result.orders)) == (0, (), 3)
    with pytest.raises(planner.InputError, match="There is a loop"):
        workspace.add_scenario("fab", "Loop", ["add components.Frame/Cart"])


def test_leaving_an_order_out_does_not_count_as_a_gain(workspace, run):
    workspace.add_scenario("fab", "Motor", ["add stock.Motor, quantity=1, available=500"])
    sweep = workspace.sweep("fab", "stock.Motor.quantity=0,1", scenario="Motor", **QUICK)
    short, whole = sweep.runs
    assert short.objective < whole.objective
    assert (sweep.best, short.outcome) == (whole, "1 left out")
    assert "leaves out W-18" in workspace.compare(run, whole.run).warnings[0]


def test_a_refused_plant_is_not_stored(workspace):
    with pytest.raises(planner.InputError, match="more than 1,000,000,000"):
        workspace.import_plant(fabricator(components="part,component,quantity; Cart,Frame,1e9"))
    assert workspace.sql("SELECT * FROM v_parts") == []


def test_a_firing_tells_used_and_needless_orders_from_vanished_ones(workspace):
    orders = "order,part,due; A,Cart,5; B,Cart,6; C,Cart,7"
    tables = {"orders": orders, "components": "part,component; Cart,Frame"}
    workspace.import_plant(fabricator(**tables), name="fab")
    workspace.add_job("nightly", plant="fab", cron="0 6 * * *", freeze="8 h", **QUICK)
    workspace.run_job("nightly", now="2027-01-04 06:00")
    tables |= {
        "components": "part,component; Cart,Frame; Van,Motor",
        "orders": orders.replace("C,Cart", "C,Van"),
        "progress": "order,step,started; A,1,2",
        "stock": "part,quantity; Frame,1",
    }
    workspace.import_plant(fabricator(**tables), name="fab")
    report = workspace.run_job("nightly", now="2027-01-04 08:30").outcomes[0].report
    assert (list(report["finished_orders"]), list(report["vanished_orders"])) == (["A/Frame"], [])
    assert any("Motor cannot be had: C" in warning for warning in report["warnings"])


def test_the_reports_list_what_to_buy_by_the_date_needed():
    plant = planner.load(fabricator())
    result = planner.solve(plant, **QUICK)
    assert (headline(plant, result)[0].label, headline(plant, result)[0].detail) == (
        "Left out",
        "W-18",
    )
    book = load_workbook(BytesIO(render(plant, result, ".xlsx")))
    assert {"pegging", "shortages"} <= set(book.sheetnames)
    (short, bought) = book["buying"].iter_rows(min_row=2, values_only=True)
    assert (str(short[0]), *short[1:]) == ("2027-01-09 00:00:00", "Motor", 1, "W-18", True, None)
    assert (str(bought[0]), bought[1], str(bought[-1])) == (
        "2027-01-14 10:00:00",
        "Wheel",
        "2027-01-12 10:00:00",
    )
    assert "Shortages and purchases" in render(plant, result, ".html").decode()


def test_with_every_order_left_out_nothing_is_called_done():
    plant = planner.load(fabricator(orders="order,part; W-18,Van"))
    result = planner.solve(plant, **QUICK)
    assert [fact.label for fact in headline(plant, result)] == ["Left out"]
    assert "Motor" in render(plant, result, ".html").decode()


def test_a_layout_counts_the_orders_of_components_or_says_that_it_does_not():
    plant = planner.load(fabricator(stock="part,quantity; Frame,9"))
    assert expected_demand(plant) == volumes(plant) == {"Frame": 2, "Cart": 2, "Van": 1}
    with_demand = replace(plant, demand=(Demand(part="Cart", quantity=5),))
    assert [note.kind for note in flows_of(with_demand, Basis()).notes] == ["unused.components"]
