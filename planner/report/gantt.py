"""The data of the Gantt chart, as static/gantt/rows.js reads it.

Tasks are columns of numbers that index the lists of names, which keeps a large plan small.
"""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import UTC
from itertools import chain, pairwise
from typing import Any

from planner.model.clock import Clock
from planner.model.plan import Completion, Plan, Task
from planner.model.plant import Plant
from planner.model.tables import MACHINE_WORK, VEHICLE_WORK
from planner.report.wording import Wording
from planner.schedule.explain import Explainer
from planner.schedule.explain.usage import Resource, Usage

ACTIVITIES = (*MACHINE_WORK, *VEHICLE_WORK, "blocked")
_WEEK = 7 * 86_400_000
#: The chart can be moved this far beyond the plan, and still knows the wall clock.
_MARGIN = 60 * _WEEK


def chart_data(usage: Usage, now: float = 0.0) -> dict[str, Any]:
    """Instants are in the plant's unit. An index of -1 means none."""
    plant, plan, words = usage.plant, usage.plan, Wording(usage.plant)
    tasks = [*usage.tasks, *_standing(usage)]
    rows: list[Resource] = [(row.kind, row.resource) for row in plan.resources]
    resources = list(
        dict.fromkeys([*rows, *(("machine", row.facility) for row in plant.facilities)])
    )
    index = {resource: number for number, resource in enumerate(resources)}
    orders = {row.order: number for number, row in enumerate(plan.orders)}
    activities = {activity: number for number, activity in enumerate(ACTIVITIES)}
    calendars: dict[tuple[float, ...], int] = {}
    hours = [calendars.setdefault(_closed(usage, row), len(calendars)) for row in rows]
    return {
        "clock": _clock(plant, *usage.horizon),
        "span": [_short(instant / plant.clock.unit) for instant in usage.horizon],
        "now": now,
        "activities": ACTIVITIES,
        "names": [name for _, name in resources],
        # The first names are the rows, each with its kind and its index in `closed`.
        "rows": [[kind, calendar] for (kind, _), calendar in zip(rows, hours, strict=True)],
        "closed": list(calendars),
        "orders": [_order(words, row) for row in plan.orders],
        "supplies": list(_supplies(plan, orders, now)),
        "tasks": {
            "order": [orders[task.order] for task in tasks],
            "step": [-1 if task.step is None else task.step for task in tasks],
            "batch": [task.batch or -1 for task in tasks],
            "activity": [activities[task.activity] for task in tasks],
            "from": [index.get(("machine", task.from_ or ""), -1) for task in tasks],
            "machine": [index["machine", task.facility] for task in tasks],
            "vehicle": [index.get(("vehicle", task.vehicle or ""), -1) for task in tasks],
            "operator": [index.get(("operator", task.operator or ""), -1) for task in tasks],
            "start": [_short(task.start) for task in tasks],
            "end": [_short(task.end) for task in tasks],
        },
    }


def causes_data(explainer: Explainer) -> list[list[tuple[str, str, float, bool]]]:
    """Where each order's time goes. It takes longer than the chart, which can begin without it."""
    words = Wording(explainer.usage.plant)
    return [
        [
            (share.label, words.duration(share.time), _short(share.time), share.lost)
            for share in explainer.order(row.order).shares
        ]
        for row in explainer.usage.plan.orders
    ]


def _supplies(plan: Plan, orders: dict[str, int], now: float) -> Iterator[list[Any]]:
    """The order, its step, the order that supplies it, when, and what. Not what is on hand."""
    for peg in plan.pegging:
        supplier = orders.get(peg.supply, -1)
        if supplier >= 0 or peg.ready > now:
            yield [orders[peg.order], peg.step, supplier, _short(peg.ready), peg.component]


def _standing(usage: Usage) -> Iterator[Task]:
    """The time in which a machine or a vehicle cannot get rid of its batch, as tasks."""
    for visit in chain(*usage.sequences.values()):
        for row, since in visit.blocked():
            batch = row.order, row.step, row.batch
            yield Task(*batch, "blocked", None, row.facility, None, None, since, row.end)
    for batch_key, trip in usage.trips.items():
        for before, task in pairwise(trip):
            if before.end < task.start and before.activity != task.activity == "dropoff":
                places = task.from_, task.facility, task.vehicle
                yield Task(*batch_key, "blocked", *places, None, before.end, task.start)


def _closed(usage: Usage, resource: Resource) -> tuple[float, ...]:
    unit = usage.plant.clock.unit
    return tuple(_short(instant / unit) for instant in chain(*usage.closed(resource)))


def _order(words: Wording, row: Completion) -> dict[str, Any]:
    dates = [f"Released {words.instant(row.release)}", f"done {words.instant(row.end)}"]
    if row.due is not None:
        dates.insert(1, f"due {words.deadline(row.due)}")
    return {
        "name": row.order,
        "part": f"{row.quantity:,} \N{MULTIPLICATION SIGN} {row.part}",
        "release": row.release,
        "due": row.due,
        "end": row.end,
        "late": f"{words.duration(row.tardiness)} late" if row.tardiness else "",
        "dates": f"{', '.join(dates)}: {words.duration(max(row.end - row.release, 0.0))} in all.",
    }


def _clock(plant: Plant, begin: int, end: int) -> dict[str, Any]:
    """What the script needs to tell the plant's time without the browser's idea of any zone."""
    clock = plant.clock
    offsets = None if clock.zero is None else list(_offsets(clock, begin, end))
    return {"unit": clock.unit, "unitName": plant.settings.time_unit, "offsets": offsets}


def _offsets(clock: Clock, begin: int, end: int) -> Iterator[tuple[int, int]]:
    """Pairs of an elapsed millisecond, and what to add from then on to get the wall clock."""

    def offset(elapsed: int) -> int:
        moment = clock.moment(elapsed / clock.unit)
        assert moment is not None
        return round(moment.replace(tzinfo=UTC).timestamp() * 1000) - elapsed

    def change(before: int, after: int) -> int:
        old = offset(before)
        return before + bisect_left(range(before, after), True, key=lambda at: offset(at) != old)

    weeks = range(begin - _MARGIN, end + _MARGIN, _WEEK)
    yield weeks[0], offset(weeks[0])
    for before, after in pairwise(weeks):
        if offset(before) != offset(after):
            yield change(before, after), offset(after)


def _short(value: float) -> float:
    """Seven decimals hold a millisecond even in hours."""
    whole = int(value)
    return whole if whole == value else round(value, 7)
