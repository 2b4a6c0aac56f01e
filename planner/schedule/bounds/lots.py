"""The least times of each lot, with the shop to itself."""

from collections.abc import Iterator

import numpy as np

from planner.engine.jit import Ints, inner, lean
from planner.engine.references import by_reference
from planner.schedule.arcs import route_lags
from planner.schedule.hours import earliest_end
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import PICKUP, Shop
from planner.schedule.times import batch_time, end_batch_times, fastest_trip, lot_times, trip_times

#: When work on a step's first batch begins, and when its first and its last batch may move on.
TIMES = record("head", "free", "end")
#: The trips of a batch: from the step before, from where it lies, and to the finished store.
ONWARD, FETCH, DELIVERY = range(3)


def groups(keys: Ints) -> Iterator[tuple[int, Ints]]:
    """Each key, from the lowest, with the indices that have it."""
    order = np.argsort(keys, kind="stable")
    values, firsts = np.unique(keys[order], return_index=True)
    return zip(values.tolist(), np.split(order, firsts)[1:], strict=True)


class Lots:
    """Arrays by step or by option. No plan is earlier or quicker than they say."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        #: By option: the load, run and unload of the whole lot and of its last batch; the set-up.
        self.work, self.last_work = lot_times(shop).sum(axis=1), end_batch_times(shop)[1]
        self.setup = _least_setups(shop)
        #: [whole or only its attended part, trip, option]
        self.trips = np.zeros((2, 3, len(shop.options)), np.int64)
        times, last = np.full(len(shop.steps), NEVER, TIMES), shop.orders["last_step"]
        _follow(shop, self.setup, self.trips, times)
        self.head, self.free = times["head"], times["free"]
        #: By order: when it completes.
        self.done: Ints = times["end"][last]
        leaving = shop.options["wait"] + self.trips[0, DELIVERY]
        stage = self.least(self.trips[0, ONWARD] + self.last_work + leaving)
        stages = np.cumsum(stage + route_lags(shop))
        #: By step: the time to the completion of its order, from the end and the start of its work.
        self.tail = self.least(leaving) + stages[last[shop.steps["order"]]] - stages
        #: By step: the time from the end of its work to the next step's start, or to completion.
        self.gap = self.least(leaving) + np.roll(
            self.least(self.trips[0, ONWARD]) + route_lags(shop), -1
        )
        self.rest = self.least(self.work) + self.tail

    def least(self, by_option: Ints) -> Ints:
        return np.minimum.reduceat(by_option, self._shop.steps["first_option"])

    def sum(self, by_operation: Ints) -> Ints:
        return np.add.reduceat(by_operation, self._shop.steps["first_operation"])


@lean
def _follow(shop: Shop, setup: Ints, trips: Ints, times: Records) -> None:
    """Follows the first and the last batch of every step along the arcs."""
    shop = by_reference(shop)
    for option in range(len(shop.options)):
        choice = shop.options[option]
        step, station = shop.steps[choice.step], shop.facilities[choice.facility]
        _find_trips(shop, option, trips)
        lag, end = 0, shop.operations[step.first_operation].earliest
        for number in range(step.first_arc, step.end_arc):
            arc = shop.arcs[number]
            lag += arc.least * arc.carries
            end = max(end, 0 if arc.carries else times[arc.earlier].end + arc.least)
        end = max(end, _end(shop, station.calendar, shop.now, setup[option]))
        lot, before = times[choice.step], times[choice.step - 1]
        for operation in range(step.first_operation, step.end_operation):
            batch = shop.operations[operation]
            arrival = batch.ready + trips[0, FETCH, option] * (batch.origin != NONE)
            if batch.before != NONE:
                free = before.end if operation == step.end_operation - 1 else before.free
                arrival = free + lag + trips[0, ONWARD, option]
            begin = max(end, arrival)
            end = _end(shop, station.calendar, begin, batch_time(shop, operation, option))
            if operation == step.first_operation:
                lot.head, lot.free = min(lot.head, begin), min(lot.free, end + choice.wait)
        lot.end = min(lot.end, end + choice.wait + trips[0, DELIVERY, option])


@inner
def _end(shop: Shop, calendar: int, begin: int, duration: int) -> int:
    """Work that outlasts its calendar makes the plan impossible, and then any bound is true."""
    end = earliest_end(shop.hours, calendar, begin, duration)
    return end if end < NEVER else begin + duration


@inner
def _find_trips(shop: Shop, option: int, trips: Ints) -> None:
    """The least time of each of an option's trips. One with no way counts as none, likewise."""
    here, number = shop.options[option].facility, shop.options[option].step
    step = shop.steps[number]
    last = shop.operations[step.end_operation - 1]
    for kind in range(3):
        first, end, whole, attended = 0, 1, NEVER, NEVER
        if kind == ONWARD and last.before != NONE:
            first, end = shop.steps[number - 1].first_option, shop.steps[number - 1].end_option
        elif kind == FETCH:
            first, end = step.first_operation, step.end_operation
        elif kind == ONWARD or last.after != NONE:
            continue
        for source in range(first, end):
            origin, to = here, shop.finished_store
            if kind == ONWARD:
                origin, to = shop.options[source].facility, here
            elif kind == FETCH:
                origin, to = shop.operations[source].origin, here
            if origin != NONE:
                time = fastest_trip(shop, step.order, origin, to)
                whole, attended = min(whole, time), min(attended, time * bool(len(shop.vehicles)))
                for vehicle in range(len(shop.vehicles) if 0 < time < NEVER else 0):
                    parts = trip_times(shop, step.order, origin, to, vehicle)
                    needs = shop.vehicles[vehicle].attended >> PICKUP
                    time = parts[0] * (needs & 1) + parts[1] * (needs >> 1 & 1)
                    if parts[1] < NEVER:
                        attended = min(attended, time + parts[2] * (needs >> 2 & 1))
        if whole < NEVER:
            trips[0, kind, option], trips[1, kind, option] = whole, attended


def _least_setups(shop: Shop) -> Ints:
    """The shortest set-up that each option could have, whatever goes before it."""
    options = shop.options
    steps, step, facility = shop.steps, options["step"], options["facility"]
    least = options["setup"].copy()
    part = shop.orders["part"][steps["order"]][step]
    # Lots of one family, or else of one part, may share a set-up.
    kin = np.where(shop.families == NONE, -1 - np.arange(len(shop.families)), shop.families)
    if least.any():
        same = facility, kin[part], np.where(kin[part] < 0, steps["number"][step], 0)
        order = np.lexsort(same)
        twins = ~np.any([np.diff(key[order]) for key in same], axis=0)
        least[order[1:][twins]] = least[order[:-1][twins]] = 0
        last_part = shop.facilities["last_part"][facility]
        least[(last_part != NONE) & (kin[last_part] == kin[part])] = 0
    for number, those in groups(facility) if len(shop.changeovers) else ():
        first, side = shop.facilities[["first_changeover", "setup_classes"]][number].tolist()
        if first != NONE:
            square = shop.changeovers[first : first + side * side].reshape(side, side)
            column = shop.setup_class[number, part[those]]
            unlisted = np.where(square.max(axis=0)[column] == NEVER, least[those], NEVER)
            least[those] = np.minimum(square.min(axis=0)[column], unlisted)
    least[steps["resumed"][step] != 0] = NEVER
    return np.where(options["passes"], 0, np.minimum(least, options["setup_left"]))
