from dataclasses import replace
from datetime import datetime

import pytest

from planner.model import tables as t
from planner.model.errors import InputError
from planner.model.plant import Plant
from planner.model.validate import validated

SAW = t.Facility(facility="Saw", group="Cutting")
CUT = t.Routing(part="Shaft", step=10, facility="Cutting", run_time=2)
ORDER = t.Order(order="A", part="Shaft")
SHOP = validated(Plant(facilities=(SAW,), routings=(CUT,), orders=(ORDER,)))
SHIFT = t.Shift(calendar="Days", days=(0,), start=0, end=3600)
DATED = t.Settings(start=datetime(2027, 1, 4))
DAY = datetime(2027, 1, 5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"routings": (replace(CUT, facility="Sow"),)},
            'routings Shaft//10/Sow, facility: "Sow" is not in facilities. Did you mean "Saw"?',
        ),
        (
            {"settings": t.Settings(raw_store="Yard")},
            'plant, raw_store: "Yard" is not in facilities',
        ),
        ({"facilities": (replace(SAW, calendar="Days"),)}, '"Days" is not in shifts'),
        (
            {"travel": (t.Travel(mover="vehicle", from_="Saw", to="Saw", time=1),)},
            'mean "vehicles"',
        ),
        ({"orders": (ORDER, ORDER)}, "orders A: Two rows have the same order"),
        ({"orders": (replace(ORDER, part="Cog"),)}, '"Cog" has no routing'),
        ({"demand": (t.Demand(part="Cog", quantity=1),)}, '"Cog" has no routing'),
        ({"orders": (replace(ORDER, route="Fast"),)}, '"Fast" is not a route of "Shaft"'),
        ({"orders": (replace(ORDER, due=DAY),)}, "orders A, due: Dates need a start"),
        (
            {"routings": (replace(CUT, part="007"),), "orders": (replace(ORDER, part="7"),)},
            'mean "007"',
        ),
        ({"operators": (t.Operator(operator="W", home="Cutting"),)}, '"Cutting" is a group'),
        ({"shifts": (SHIFT,)}, "Shifts need a start"),
        ({"facilities": (SAW, t.Facility(facility="Cutting"))}, "both a group and a facility"),
        ({"operators": (t.Operator(operator="Saw"),)}, "both an operator and a facility"),
        ({"vehicles": (t.Vehicle(vehicle="conveyor"),)}, "class of movers"),
        ({"downtime": (t.Downtime(start=5, end=4),)}, "ends before it starts"),
        (
            {"settings": DATED, "downtime": (t.Downtime(start=DAY, end=60),)},
            "ends before it starts",
        ),
        ({"settings": DATED, "downtime": (t.Downtime(start=DAY, end=DAY),)}, "on the day after"),
        ({"forecasts": (t.Forecast(forecast="High", probability=0.9),)}, "add up to 0.9"),
        ({"orders": (replace(ORDER, quantity=10**8),)}, "30 years of work"),
        (
            {"orders": tuple(t.Order(order=n, part="Shaft", quantity=5 * 10**6) for n in "AB")},
            "30 years of work",
        ),
    ],
)
def test_each_flaw_is_the_only_fault(changes, message):
    with pytest.raises(InputError) as caught:
        validated(replace(SHOP, **changes))
    (fault,) = caught.value.faults
    assert message in str(fault)


@pytest.mark.parametrize(
    "changes",
    [
        {"progress": (t.Progress(order="Gone", step=99, facility="Sold"),)},
        {"flows": (t.Flow(from_="Saw", to="Saw", amount=1),) * 2},
        {"settings": DATED, "shifts": (replace(SHIFT, calendar="Cutting"),)},
        {"facilities": (replace(SAW, location="L2"),)},
    ],
)
def test_what_is_untidy_but_allowed(changes):
    plant = replace(SHOP, **changes)
    assert validated(plant) == plant
