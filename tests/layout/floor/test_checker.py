from dataclasses import replace
from functools import cache

import pytest

from planner.layout.floor.checker import check
from planner.model.request import Basis, Request
from tests.layout.slot_plants import example_plant, solve


@cache
def solved():
    plant = example_plant("floor")
    return plant, solve(plant, "floor", "branch-and-bound")


def faults(**changes):
    plant, result = solved()
    return " ".join(check(plant, Request(), Basis(), replace(result, **changes)))


def with_changed(name, **changes):
    rows = solved()[1].placements
    return tuple(replace(row, **changes) if row.facility == name else row for row in rows)


@pytest.mark.parametrize(
    ("name", "changes", "fault"),
    [
        ("F", {"x": 2.5, "y": 2.5, "blocks": "C3"}, "overlaps"),
        ("F", {"x": 1.5, "y": 3.5, "blocks": "B4"}, "F is on none of its sites"),
        ("F", {"x": 1.4}, "F does not stand at the centre"),
        ("G", {"x": 7.5, "y": 6.5, "blocks": "G7:J7"}, "not free floor"),
        ("G", {"x": 5.5, "y": 0.5, "blocks": "E1:H1"}, "G leaves its region"),
        ("G", {"turn": 90}, "G may not take the turn 90"),
        ("G", {"blocks": "E5:G5"}, "are not its shape"),
        ("G", {"moved": True}, "G is wrongly reported"),
        ("G", {"facility": "H"}, "G is placed 0 times"),
    ],
)
def test_each_broken_rule_is_found(name, changes, fault):
    assert fault in faults(placements=with_changed(name, **changes))


def test_wrong_figures_are_found():
    other = solved()[1].alternatives[0]
    assert faults() == ""
    assert "The objective" in faults(objective=7341)
    assert "The cost" in faults(metrics={"cost": 1})
    assert "Alternative 1" in faults(alternatives=(replace(other, objective=7340),))
