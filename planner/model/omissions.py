"""The orders that no plan can hold. They are named and left out, so that the rest is planned."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from typing import TYPE_CHECKING

from planner.model import limits
from planner.model.calendars import Span
from planner.model.clock import WEEK
from planner.model.machines import Machines
from planner.model.notes import Note, row_keys, warning
from planner.model.pegging import PLACES, Pegging
from planner.model.plan import Shortage
from planner.model.plant import Plant
from planner.model.tables import Order, Routing

if TYPE_CHECKING:
    from planner.model.progress import OpenStep

_DAY = 86_400
#: When a lot's pieces are through a facility, from their routing, their number and their arrival.
_Timing = Callable[[str, Routing, int, float], float]


def omissions(
    plant: Plant, pegging: Pegging, orders: "list[tuple[Order, list[OpenStep]]]", now: int
) -> Iterator[Note]:
    """Each note's rows are orders to leave out. Suppliers come first in `orders`."""
    by_component: dict[str, list[Shortage]] = defaultdict(list)
    for row in pegging.shortages:
        by_component[row.component].append(row)
    for component, rows in by_component.items():
        missing = round(sum(row.quantity for row in rows), PLACES)
        short = row_keys("orders", "order", (row.order for row in rows))
        yield warning("left_out.short", *short, component=component, quantity=missing)
    out = {row.order for row in pegging.shortages}
    horizon = _Horizon(plant, pegging, now) if plant.shifts else None
    too_long, waiting = list[str](), list[str]()
    for order, steps in orders:
        if order.order in out:
            continue
        if out.intersection(pegging.suppliers(order.order)):
            waiting.append(order.order)
        elif horizon and horizon.is_passed_by(order, steps):
            too_long.append(order.order)
        else:
            continue
        out.add(order.order)
    if too_long:
        rest = row_keys("orders", "order", too_long)
        yield warning("left_out.too_long", *rest, years=limits.HORIZON_YEARS)
    if waiting:
        yield warning("left_out.waiting", *row_keys("orders", "order", waiting))


class _Horizon:
    """Shifts are known only so far ahead, and an order may not fit even in an empty shop."""

    def __init__(self, plant: Plant, pegging: Pegging, now: int) -> None:
        self._plant, self._pegging, self._now = plant, pegging, now
        self._end = (now // WEEK + limits.SHIFT_WEEKS) * WEEK
        self._spans = cache(self._open_spans)
        shortest = min((row.end - row.start) % _DAY or _DAY for row in plant.shifts)
        self._stretch = 7 * _DAY / shortest * plant.clock.unit
        self._reopens = max([now, *(plant.clock.milliseconds(row.end) for row in plant.downtime)])
        self._rough: dict[str, float] = {}
        self._soonest: dict[str, float] = {}

    def is_passed_by(self, order: Order, steps: "list[OpenStep]") -> bool:
        """Years of shifts are slow to work out, so a rough and gloomy estimate goes first."""
        name = order.order
        self._rough[name] = self._completion(order, steps, self._rough, self._roughly)
        if self._rough[name] <= self._end:
            return False
        self._soonest[name] = self._completion(order, steps, self._soonest, self._at_best)
        return self._soonest[name] > self._end

    def _completion(
        self, order: Order, steps: "list[OpenStep]", ends: Mapping[str, float], through: _Timing
    ) -> float:
        supplies, unit = self._pegging.supplies.get(order.order, {}), self._plant.clock.unit
        # Steps overlap where the lot moves in batches, so each is then timed for one of them too.
        clock = end = float(steps[0].batches[-1].ready)
        for step in steps:
            for supply in supplies.get(step.number, ()):
                clock = max(clock, supply.due_in(self._now), ends.get(supply.order or "", 0))
            lot, rows = sum(batch.pieces for batch in step.batches), step.alternatives.items()
            begin = clock if step.batches[0].follows or len(step.batches) == 1 else self._now
            end = max(end, min(through(name, row, lot, begin) for name, row in rows))
            first = step.batches[0].pieces
            clock = min(through(n, row, first, begin) + row.wait_time * unit for n, row in rows)
        return max(end, clock)

    def _roughly(self, _: str, row: Routing, pieces: int, begin: float) -> float:
        work = row.setup_time + pieces * (row.load_time + row.run_time + row.unload_time)
        return max(begin, self._reopens) + WEEK + work * self._stretch

    def _at_best(self, facility: str, row: Routing, pieces: int, begin: float) -> float:
        times = {"load": row.load_time, "run": row.run_time, "unload": row.unload_time}
        size = pieces * self._plant.clock.unit
        return max(
            _after(self._spans(facility, activity), begin, size * time)
            for activity, time in (*times.items(), (None, sum(times.values())))
        )

    def _open_spans(self, facility: str, activity: str | None) -> list[Span]:
        return list(self._machines.workable(facility, activity, self._now, self._end))

    @cached_property
    def _machines(self) -> Machines:
        return Machines(self._plant)


def _after(spans: list[Span], begin: float, duration: float) -> float:
    """When work ends. That a machine is never open is a fault of its own, with its own note."""
    if not spans or not duration:
        return begin
    for opens, closes in spans:
        begin = max(begin, opens)
        if begin + duration <= closes:
            return begin + duration
        duration -= max(0, closes - begin)
    return math.inf
