import json
from dataclasses import replace

import pytest

import planner
from planner.examples import example
from planner.model.tables import Order
from tests.service.canned import PLANT, use_method

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def test_the_document_of_a_schedule(workspace, monkeypatch):
    use_method(monkeypatch)
    document = workspace.show(workspace.solve(PLANT))
    text = json.dumps(document)
    assert '"objective": 143, "bound": 143,' in text and '"makespan": 143,' in text
    assert (document["run"], document["state"], document["status"]) == (1, "done", "optimal")
    assert document["operations"][1] == {
        "order": "007",
        "part": "Shaft",
        "step": 20,
        "batch": 1,
        "quantity": 1,
        "facility": "[bold]Lathe",
        "arrive": 30.5,
        "start": 30.5,
        "end": 143,
        "leave": 143,
        "start_at": "2027-03-28T01:30:30+01:00",
        "end_at": "2027-03-28T04:23:00+02:00",
    }
    assert document["tasks"][1]["from"] == "Saw"
    assert document["placements"] == document["routes"] == document["alternatives"] == []


def test_a_plant_with_no_start_has_no_dates(workspace, monkeypatch):
    use_method(monkeypatch)
    run = workspace.solve(replace(PLANT, settings=replace(PLANT.settings, start=None)))
    assert "start_at" not in workspace.show(run)["operations"][0]
    assert workspace.sql("SELECT end_time, end_at FROM v_orders") == [
        {"end_time": 143, "end_at": None}
    ]


def test_the_document_of_a_layout(workspace, monkeypatch):
    use_method(monkeypatch)
    document = workspace.show(workspace.solve(PLANT, problem="line"))
    assert document["routes"] == [
        {"part": "Shaft", "route": None, "facilities": ["Saw", "[bold]Lathe"]}
    ]
    assert [other["objective"] for other in document["alternatives"]] == [150, 151.5]
    assert document["alternatives"][0]["placements"][0]["position"] == 1
    assert document["families"] == [{"part": "Shaft", "cell": "C1"}]


def test_a_refused_solve_stores_nothing(workspace, monkeypatch):
    use_method(monkeypatch)
    for choices in ({"method": "guess"}, {"scenario": "rush"}, {"options": {"flows_from": 9}}):
        with pytest.raises(planner.InputError):
            workspace.solve(PLANT, **choices)
    with pytest.raises(planner.InputError):
        workspace.import_plant(replace(PLANT, orders=(Order(order="A", part="Unknown"),)))
    assert workspace.plants() == workspace.runs() == []


def test_python_gives_the_same_layout_with_and_without_a_database(workspace):
    plant = planner.load(example("exchange"))
    result = planner.solve(plant, "assign", method="modified-exchange", iterations=10_000)
    run = workspace.solve(plant, problem="assign", method="modified-exchange", iterations=10_000)
    assert result.objective == run.objective == 1450
    assert workspace.result(run).placements == result.placements
    with pytest.raises(planner.InputError, match="needs a Workspace"):
        planner.solve(plant, "assign", options={"flows_from": 1})
