from dataclasses import replace

import pytest

from planner.model import tables as t
from planner.model.cautions import cautions
from planner.model.plant import Plant
from planner.model.validate import validated

SAW = t.Facility(facility="Saw", group="Cutting", x=0, y=0)
CUT = t.Routing(part="Shaft", step=10, facility="Cutting", run_time=2)
SHOP = Plant(
    facilities=(SAW, t.Facility(facility="Office")),
    routings=(CUT,),
    vehicles=(t.Vehicle(vehicle="Cart", speed=60),),
    orders=(t.Order(order="A", part="Shaft"),),
)
SLOW = {"vehicles": (t.Vehicle(vehicle="Cart"),)}
UNPLACED = {"facilities": (replace(SAW, y=None),)}
UNTIMED = {"routings": (replace(CUT, run_time=0),)}
TRAVEL = {"travel": (t.Travel(mover="vehicles", from_="Saw", to="Saw", time=1),)}
HAULS = {"hauls": (t.Haul(vehicle="Cart", time=1),)}


def causes(changes):
    return [flaw.cause for flaw in cautions(validated(replace(SHOP, **changes)))]


@pytest.mark.parametrize(
    ("changes", "words"),
    [(SLOW, '"Cart" has no speed'), (UNPLACED, '"Saw" lacks x or y'), (UNTIMED, "No step takes")],
)
def test_a_likely_slip_has_one_caution(changes, words):
    assert [words in cause for cause in causes(changes)] == [True]


@pytest.mark.parametrize(
    "changes", [{}, SLOW | TRAVEL, SLOW | HAULS, UNPLACED | TRAVEL, SLOW | UNTIMED | {"orders": ()}]
)
def test_what_may_well_be_meant_has_none(changes):
    assert causes(changes) == []
