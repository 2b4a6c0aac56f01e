"""The stretch of time that a model covers, and when each step can happen in it."""

from functools import cache, cached_property

import numpy as np

from planner.engine.jit import Ints
from planner.model.calendars import Span, gaps
from planner.schedule.bounds import Bounds
from planner.schedule.bounds.lots import Lots
from planner.schedule.features import LONGEST_LAGS
from planner.schedule.hours import new_hours, open_between
from planner.schedule.objective.cost import Cost
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import ACTIVITIES, Shop
from planner.schedule.timetable import Timetable


class Frame:
    """Calendars are modelled as far as `known`, and everything is open after that.

    So the model stays small, and what it rules out is ruled out for the real calendars too.
    """

    def __init__(self, shop: Shop, incumbent: Timetable | None, known: int | None = None) -> None:
        self.shop = shop
        self.incumbent = incumbent
        self.lots = Lots(shop)
        self.known = self._first_guess() if known is None else known
        batches = shop.operations
        fixed = batches["ready"], batches["earliest"], shop.steps["planned_start"]
        self.horizon = max(self.known, *map(_longest, fixed)) + _serial_time(shop, self.lots)
        self.cost = Cost(shop, self.lots.done, self.horizon)
        #: No plan that costs more is of interest.
        self.cap = self.cost.of(incumbent.completion, incumbent.moved(shop)) if incumbent else None
        self.open_spans = cache(self._open_spans)

    @cached_property
    def deadline(self) -> Ints:
        """By order: the latest completion."""
        if self.cap is None:
            return np.full(len(self.shop.orders), self.horizon)
        return self.cost.deadlines(self.cap, self.horizon)

    @cached_property
    def windows(self) -> list[Span]:
        """By step: when its work can begin at the earliest, and must end at the latest."""
        latest = self.deadline[self.shop.steps["order"]] - self.lots.tail
        return list(zip(self.lots.head.tolist(), latest.tolist(), strict=True))

    @cached_property
    def real_until(self) -> int:
        """A plan that is complete by then keeps the real calendars."""
        closings = (
            gaps(self._real_spans(calendar), self.known, NEVER)
            for calendar in range(len(self.shop.hours.calendars))
        )
        return min((closed[0][0] for closed in closings if closed), default=NEVER)

    @cached_property
    def is_relaxation(self) -> bool:
        """A closing lets an operator drop a task or hand it on, which open time does not.

        It can also draw work out until the next step is near enough.
        """
        gains = len(self.shop.skills) > 0 or LONGEST_LAGS.is_in(self.shop)
        return self.real_until == NEVER or not gains

    @cached_property
    def most_provable(self) -> float:
        """The highest cost that a bound from the model is true up to."""
        if self.is_relaxation:
            return np.inf
        return self.cost.after(self.real_until)

    def further(self, incumbent: Timetable | None) -> "Frame | None":
        """A frame that knows twice as much of the calendars, if there is more to know."""
        last_change = max(_longest(self.shop.hours.spans[edge]) for edge in ("opens", "closes"))
        if self.real_until == NEVER or self.known > last_change:
            return None
        return Frame(self.shop, incumbent, 2 * self.real_until - self.shop.now + 1)

    def _first_guess(self) -> int:
        shop = self.shop
        if len(shop.hours.calendars) == 0:
            return shop.now
        if self.incumbent is not None:
            return int(self.incumbent.completion.max())
        soonest = Bounds(shop).worst_overrun(np.zeros(len(shop.orders), np.int64))
        return soonest + (soonest - shop.now) // 2

    def _real_spans(self, calendar: int) -> list[Span]:
        return open_between(self.shop.hours, calendar, 0, NEVER)

    def _open_spans(self, *calendars: int) -> list[Span]:
        """When the model has all of these calendars open."""
        closed = [
            span
            for calendar in calendars
            for span in gaps(self._real_spans(calendar), self.shop.now, self.known)
        ]
        return gaps(closed, self.shop.now, NEVER)


def without_hours_or_crew(shop: Shop) -> Shop:
    """An easier shop, which is always open, needs no operators and limits no wait."""
    facilities, vehicles, arcs = shop.facilities.copy(), shop.vehicles.copy(), shop.arcs.copy()
    arcs["longest"] = NEVER
    for resources in (facilities, vehicles):
        resources["attended"], resources["calendar"] = 0, NONE
    return shop._replace(facilities=facilities, vehicles=vehicles, arcs=arcs, hours=new_hours([]))


def _longest(times: Ints) -> int:
    return int(times[times < NEVER].max(initial=0))


def _serial_time(shop: Shop, lots: Lots) -> int:
    """No chain of tasks that wait for one another is longer, if everything is open."""
    options, batches = shop.options, len(shop.operations)
    counts = shop.steps["end_operation"] - shop.steps["first_operation"]
    waits = counts[options["step"]] * (options["wait"] + _longest(shop.arcs["least"]))
    slowest = -lots.least(-lots.work - options["setup"] - waits)
    ways = shop.ride, shop.drive, shop.drive, shop.orders["pickup"], shop.orders["dropoff"]
    trip = sum(
        map(_longest, (*ways, *(shop.hauls[name] for name in ("pickup", "haul", "dropoff"))))
    )
    trips = batches + int((shop.operations["after"] == NONE).sum())
    changeovers = len(shop.steps) * _longest(shop.changeovers)
    return int(slowest.sum()) + changeovers + trips * (trip + len(ACTIVITIES) * _longest(shop.walk))
