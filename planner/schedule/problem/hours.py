"""Expands the calendars into spans of open time, far enough ahead for any sensible plan."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from operator import attrgetter

from planner.model.calendars import Span, gaps, open_spans
from planner.model.clock import WEEK
from planner.model.errors import InputError
from planner.model.limits import SHIFT_WEEKS
from planner.model.plant import Plant
from planner.model.progress import Remaining
from planner.schedule.hours import Hours, new_hours
from planner.schedule.problem.movers import Movers
from planner.schedule.problem.resources import Resources
from planner.schedule.problem.work import OpenOrders
from planner.schedule.records import NEVER, NONE


def hours_of(
    plant: Plant, resources: Resources, left: Remaining, movers: Movers, now: int
) -> Hours:
    """It also gives each resource its calendar. Like hours share one; always open is NONE."""
    serial = _serial_time(plant, left.orders, movers)
    if serial > NEVER / 4:
        raise InputError("The orders add up to thousands of years of work. Check times and units.")
    horizon = _horizon(plant, left, serial, now)
    down = plant.downtime_of.keys()
    numbers: dict[tuple[str | None, str], int] = {}
    calendars: dict[tuple[Span, ...], int] = {}
    for records, rows in (
        (resources.facilities, [(row.facility, row.calendar) for row in plant.facilities]),
        (resources.vehicles, [(row.vehicle, row.calendar) for row in plant.vehicles]),
        (resources.operators, [(row.operator, row.calendar) for row in plant.operators]),
    ):
        for record, (name, calendar) in zip(records, rows, strict=True):
            if calendar is None and not down & {None, name}:
                continue
            key = calendar, name if name in down else ""
            if key not in numbers:
                spans = open_spans(plant, name, calendar, now, horizon if calendar else NEVER)
                if spans == [(now, horizon)]:
                    # Shifts round the clock leave only the downtime.
                    spans = open_spans(plant, name, None, now, NEVER)
                closes = spans != [(now, NEVER)]
                numbers[key] = calendars.setdefault((*spans,), len(calendars)) if closes else NONE
            record.calendar = numbers[key]
    return new_hours(list(calendars))


def _serial_time(plant: Plant, orders: OpenOrders, movers: Movers) -> float:
    """About how long the work takes with one thing done at a time, on the slowest machines."""
    ways = (movers.ride, movers.drive, movers.walk, movers.hauls["haul"])
    trip = 2 * sum(int(times[times < NEVER].max(initial=0)) for times in ways)
    handling = max((row.pickup_time + row.dropoff_time for row in plant.parts), default=0)
    handling += max(((r.pickup_time or 0) + (r.dropoff_time or 0) for r in plant.hauls), default=0)
    changeover = max(map(attrgetter("time"), plant.setups), default=0)
    blocking = {row.facility for row in plant.facilities if row.out_buffer is not None}
    work = batches = 0.0
    for order, steps in orders:
        for step in steps:
            batches += len(step.batches)
            work += changeover + max(
                row.setup_time
                + order.quantity * (row.load_time + row.run_time + row.unload_time)
                # Batches wait side by side only if the output buffer has room for them all.
                + row.wait_time * (len(step.batches) if facility in blocking else 1)
                for facility, row in step.alternatives.items()
            )
    return (work + batches * handling) * plant.clock.unit + batches * trip


def _horizon(plant: Plant, left: Remaining, serial: float, now: int) -> int:
    if not plant.shifts:
        return NEVER
    orders, pegging, limit = left.orders, left.pegging, now + SHIFT_WEEKS * WEEK
    reopenings = (plant.clock.milliseconds(row.end) for row in plant.downtime)
    ready = (batch.ready for _, steps in orders for step in steps for batch in step.batches)
    needs = (need for order, _ in orders for need in pegging.supplies.get(order.order, {}).values())
    due_in = (supply.due_in(now) for need in needs for supply in need)
    begin = max(now, *(time for time in reopenings if time < limit), *ready, *due_in, 0)
    chain: dict[str, int] = {}
    for order, steps in orders:
        before = (chain.get(name, 0) for name in pegging.suppliers(order.order))
        chain[order.order] = len(steps) + max(before, default=0)
    # Each step of an order may have to wait for next week's shift, for each mover it needs too.
    waits = 4 * max(chain.values(), default=0) + 4
    week = _Week(plant, now)
    weeks = int(serial / week.shortest()) + waits
    if any((row.buffer, row.out_buffer) != (None, None) for row in plant.facilities):
        # Where batches cannot queue, each may wait a week for its vehicle and one for its machine,
        # unless these are all open together.
        batches = sum(len(step.batches) for _, steps in orders for step in steps)
        calendars = [row.calendar for rows in (plant.facilities, plant.vehicles) for row in rows]
        together = week.shared(calendars)
        weeks = max(weeks, min(weeks + 2 * batches, int(serial / max(together, 1)) + waits))
    return min(limit, begin + weeks * WEEK) // WEEK * WEEK


class _Week:
    """The shifts of the week that begins now, with no downtime."""

    def __init__(self, plant: Plant, now: int) -> None:
        self._span, usual = (now, now + WEEK), replace(plant, downtime=())
        self._crews = {None, *(row.calendar for row in plant.operators)}
        self._closed = {
            name: gaps(open_spans(usual, "", name, *self._span), *self._span)
            for name in {row.calendar for row in plant.shifts}
        }

    def shared(self, calendars: Iterable[str | None]) -> int:
        """The time for which they are all open."""
        closed = [span for name in set(calendars) if name for span in self._closed[name]]
        return sum(closes - opens for opens, closes in gaps(closed, *self._span))

    def shortest(self) -> int:
        """The least time that a calendar is open, or that it shares with an operator's."""
        times = map(self.shared, product(self._closed, self._crews))
        return min(filter(None, times), default=WEEK)
