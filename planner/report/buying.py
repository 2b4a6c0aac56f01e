"""What has to be bought for a plan: its purchases and its shortages, by the date needed."""

import math
from dataclasses import dataclass

from planner.model.plan import Plan
from planner.model.plant import Plant
from planner.model.progress import pegging_of
from planner.report.answers.digest import Cell, Section
from planner.report.wording import Wording, number


@dataclass(frozen=True, slots=True)
class Want:
    """A purchase is needed as its step starts, and a shortage by its top order's due date."""

    needed: float | None
    component: str
    quantity: float
    order: str
    short: bool
    #: The last instant at which the lead time still brings it in for that start.
    order_by: float | None


def wants(plant: Plant, plan: Plan) -> list[Want]:
    found = []
    tops = pegging_of(plant).tops if plan.shortages else {}
    for row in plan.shortages:
        due = tops[row.order].due if row.order in tops else None
        needed = None if due is None else plant.clock.elapsed(due)
        found.append(Want(needed, row.component, row.quantity, row.order, True, None))
    bought = [p for p in plan.pegging if p.supply == "purchase" and p.component not in plant.routes]
    starts = {
        (row.order, row.step): row.start for row in reversed(plan.operations if bought else ())
    }
    lead_times = {row.part: row.lead_time or 0.0 for row in plant.parts}
    for peg in bought:
        start = starts[peg.order, peg.step]
        latest = start - lead_times.get(peg.component, 0.0)
        found.append(Want(start, peg.component, peg.quantity, peg.order, False, latest))
    return sorted(found, key=lambda want: math.inf if want.needed is None else want.needed)


def buying(plant: Plant, plan: Plan) -> Section:
    words = Wording(plant)
    rows: list[tuple[str | Cell, ...]] = [
        (
            want.component,
            number(want.quantity),
            want.order,
            ""
            if want.needed is None
            else (words.deadline if want.short else words.instant)(want.needed),
            Cell("Short", "alarm") if want.order_by is None else words.instant(want.order_by),
        )
        for want in wants(plant, plan)
    ]
    lead = (
        "A purchase is needed as its step starts. What is short has no lead time, so its order is "
        "left out, and the date is the top order's due date."
    )
    columns = ("To buy", "Quantity", "For order", "Needed", "Order by")
    return Section("Shortages and purchases", columns, rows, [1], lead)
