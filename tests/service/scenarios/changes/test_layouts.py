import math

import pytest

from planner import InputError
from planner.examples import example
from planner.model.blocks import parse_blocks
from planner.service.runs.inputs import basis_of, pin

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

SEARCH = {"iterations": 3000, "threads": 1}
RULES = {"method": "rules", "iterations": 10**6}


def adopt(workspace, name, problem, *changes):
    run = workspace.solve(example(name), problem=problem, **SEARCH)
    scenario = workspace.add_scenario(name, "moved", [f"layout {run.id}", *changes])
    return workspace.result(run), scenario


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("line", "line"),
        ("loop", "loop"),
        ("exchange", "assign"),
        ("cells", "cells"),
        ("demo", "floor"),
    ],
)
def test_the_adopted_places_are_todays(workspace, name, problem):
    first, _ = adopt(workspace, name, problem)
    again = workspace.result(workspace.solve(name, scenario="moved", problem=problem, **SEARCH))
    once = first.metrics.get("move_cost", 0)
    assert again.metrics["today_cost"] == pytest.approx(first.objective - once)


def test_a_turned_machine_keeps_its_blocks(workspace):
    hall = {
        "facilities": [{"facility": "A", "shape": "OXX/X..", "turns": "90 180"}, {"facility": "B"}],
        "flows": [{"from": "A", "to": "B", "amount": 1}],
        "floor": [{"blocks": "A1:B3", "use": "floor"}],
    }
    name = workspace.import_plant(hall).plant
    first = workspace.solve(name, problem="floor", **SEARCH)
    workspace.add_scenario(name, "moved", [f"layout {first.id}"])
    row = workspace.plant(name, scenario="moved").facilities[0]
    assert (row.shape, row.turns) == ("XO/.X/.X", (0, 90))
    second = workspace.solve(name, scenario="moved", problem="floor", **SEARCH)
    before, after = (workspace.result(run).placements[0] for run in (first, second))
    assert parse_blocks(before.blocks) == parse_blocks(after.blocks)
    assert not after.moved


def test_travel_times_follow_the_layout_and_its_flows_follow_a_schedule(workspace):
    today = workspace.solve(example("demo"), **RULES)
    layout = workspace.solve("demo", problem="floor", options={"flows_from": today.id}, **SEARCH)
    workspace.add_scenario("demo", "moved", [f"layout {layout.id}"])
    moved = workspace.solve("demo", scenario="moved", **RULES)
    at = {row.facility: (row.x, row.y) for row in workspace.result(layout).placements}
    hauled = {}
    for task in workspace.result(moved).tasks:
        if task.activity == "haul":
            trip = task.from_, task.facility, task.order, task.step, task.batch
            hauled[trip] = hauled.get(trip, 0) + task.end - task.start
    assert hauled
    (speed,) = {row.speed for row in workspace.plant("demo").vehicles}
    for (origin, to, *_), minutes in hauled.items():
        metres = sum(abs(a - b) for a, b in zip(at[origin], at[to], strict=True))
        assert minutes * 60 == pytest.approx(math.ceil(metres / speed * 60 - 1e-6))
    (contrast,) = workspace.compare(today, moved).against_first
    assert contrast.moved_facilities
    assert ("request", "layout", f"run {layout.id}") in {
        (each.table, each.column, each.after) for each in contrast.inputs
    }


def test_what_is_added_or_moved_afterwards_has_distances_too(workspace):
    later = ["set facilities.Saw.count=2", "set facilities.Drill.x=1.5", "facilities.Drill.y=43.5"]
    layout, scenario = adopt(workspace, "demo", "floor", *later)
    workspace.add_scenario("demo", "aisles", ["set plant.distance=aisle"], parent="moved")
    straight, along = (
        basis_of(workspace.database, pin(workspace.database, "demo", name)).distances
        for name in ("moved", "aisles")
    )
    assert straight["Saw 2", "Wash"] == straight["Saw", "Wash"]
    assert straight["Drill", "Dispatch"] == 6
    assert len(along) == (len(layout.placements) + 1) ** 2
    assert sum(along.values()) > sum(straight.values())
    assert "no place in layout run 1 for Saw 2" in scenario.notes[0]


def test_travel_rows_that_hide_the_distances_are_pointed_out(workspace):
    _, scenario = adopt(workspace, "job-shop", "line")
    assert "hide the new distances" in scenario.notes[0]
    runs = [workspace.solve("job-shop", scenario=name, **RULES) for name in ("base", "moved")]
    assert scenario.notes[0] in workspace.result(runs[1]).notes
    assert any("hide the new distances" in text for text in workspace.compare(*runs).warnings)
    cure = ["remove travel.*", "set vehicles.*.speed=1"]
    assert workspace.change_scenario("job-shop", "moved", cure).notes == ()


def test_only_a_layout_of_the_same_plant_is_adopted(workspace):
    adopt(workspace, "line", "line")
    workspace.solve(example("job-shop"), queue=True)
    for run, message in ((1, "of the plant line"), (2, "has no layout"), (3, "no run 3")):
        with pytest.raises(InputError, match=message):
            workspace.add_scenario("job-shop", "moved", [f"layout {run}"])
