"""A small run with one of everything, whose names are as awkward as names get."""

from datetime import datetime

from planner.model import tables as t
from tests.schedule.explain.plans import plant_of, result_of, task

MARKUP = '</script><img src=x onerror="document.title=1">'
FORMULA = "=1+1"
#: The Saturday before Prague's clocks go from 02:00 to 03:00.
START = datetime(2027, 3, 27, 22)


def small_run(start=START):
    """FORMULA is on the lathe first. MARKUP queues behind it, and ends 2 hours late at hour 10."""
    plant = plant_of(
        {FORMULA: ["Lathe"], MARKUP: ["Lathe", "Fräse"]},
        settings=t.Settings(name="Works", start=start, timezone="Europe/Prague", time_unit="h"),
        orders=[t.Order(order=MARKUP, part=MARKUP, due=8)],
        vehicles=(t.Vehicle(vehicle="Cart"),),
        operators=(t.Operator(operator="Setter"),),
        downtime=(t.Downtime(resource="Fräse", start=0, end=2),),
    )
    tasks = [
        task(FORMULA, 1, "Lathe", 0, 3),
        task(MARKUP, 1, "Lathe", 3, 4, "setup", operator="Setter"),
        task(MARKUP, 1, "Lathe", 4, 6),
        task(MARKUP, 2, "Fräse", 7, 8, "haul", from_="Lathe", vehicle="Cart"),
        task(MARKUP, 2, "Fräse", 8, 10),
    ]
    return plant, result_of(plant, tasks, arrive={(MARKUP, 2): 8}, end={(MARKUP, 1): 7})
